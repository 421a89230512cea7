"""Solves a CP-SAT text model on one thread, and answers as a DIMACS solver would.

Arguments: the model's file, how many of its first variables to print, and any of CP-SAT's parameters as NAME=VALUE.
"""

import sys
import time
from pathlib import Path

from ortools.sat.python import cp_model


def main(path: Path, plan_variables: int, options: list[str]) -> None:
    model = cp_model.CpModel()
    # This reports bad text by its result, and does not raise.
    if not model.proto.parse_text_format(path.read_text()):
        sys.exit(f"{path} is not a CP-SAT model")
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.catch_sigint_signal = False
    for option in options:
        if not solver.parameters.merge_text_format(option.replace("=", ": ", 1)):
            sys.exit(f"CP-SAT refuses the option {option}")

    start = time.process_time()
    print(f"c wsp: solving\nc startup_seconds {start}", flush=True)
    status = solver.solve(model)
    print(f"c solve_seconds {time.process_time() - start}")
    print(f"c nodes {solver.num_branches}")

    if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        values = list(solver.response_proto.solution)[:plan_variables]
        print("s SATISFIABLE")
        print("v", *(f"x{number}={value}" for number, value in enumerate(values, 1) if value))
    elif status == cp_model.INFEASIBLE:
        print("s UNSATISFIABLE")
    elif status == cp_model.MODEL_INVALID:
        sys.exit(f"invalid model: {model.validate()}")
    else:
        print("s UNKNOWN")


if __name__ == "__main__":
    main(Path(sys.argv[1]), int(sys.argv[2]), sys.argv[3:])
