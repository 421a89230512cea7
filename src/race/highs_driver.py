"""Solves an LP file with HiGHS on one thread, and answers as a DIMACS solver would.

Arguments: the file, how many of its first variables to print, and any of HiGHS's options as NAME=VALUE.
"""

import sys
import time

import highspy


def main(path: str, plan_variables: int, options: list[str]) -> None:
    highs = highspy.Highs()  # type: ignore[no-untyped-call]
    for option in ["output_flag=false", "threads=1", *options]:
        name, value = option.split("=", 1)
        if highs.setOptionValue(name, value) != highspy.HighsStatus.kOk:
            sys.exit(f"HiGHS refuses the option {option}")
    if highs.readModel(path) == highspy.HighsStatus.kError:
        sys.exit(f"{path} is not an LP file")

    start = time.process_time()
    print(f"c wsp: solving\nc startup_seconds {start}", flush=True)
    highs.run()
    print(f"c solve_seconds {time.process_time() - start}")
    print(f"c nodes {max(highs.getInfo().mip_node_count, 0)}")

    status = highs.getModelStatus()
    if status == highspy.HighsModelStatus.kOptimal:
        # HiGHS numbers its columns as it meets them, so they are known by their names.
        values = zip(highs.getLp().col_names_, highs.getSolution().col_value, strict=True)
        print("s SATISFIABLE")
        print("v", *(name for name, value in values if value > 0.5 and int(name[1:]) <= plan_variables))
    elif status == highspy.HighsModelStatus.kInfeasible:
        print("s UNSATISFIABLE")
    else:
        print("s UNKNOWN")
        print(highs.modelStatusToString(status), file=sys.stderr)


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]), sys.argv[3:])
