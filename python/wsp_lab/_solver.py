"""The process in which a user's solver function runs, once. src/race/custom.rs has its command."""

import json
import os
import resource
import sys
import time
from pathlib import Path

from ._check import users_by_step
from ._functions import restored, taken_by
from ._names import NUMBERS
from ._read import instance_from
from ._solve import Answer


def cpu_seconds() -> float:
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + children.ru_utime + children.ru_stime


def main(attachment: Path, file: Path) -> None:
    # What the function prints must not be taken for its answer.
    out = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)
    sys.stdout = sys.stderr

    request = json.loads(attachment.read_text())
    function, values = restored(request["pickle"])
    options = {name: values[name][text] for name, text in request["options"]}
    repeat = taken_by(function, {"repeat": int(os.environ.get("WSP_REPEAT", 1))}, by_name_only=True)
    instance = instance_from(file.read_bytes())
    print("c wsp: solving", file=out, flush=True)

    start = cpu_seconds()
    found = function(instance, **{**repeat, **options})
    seconds = cpu_seconds() - start

    verdict, plan, nodes = "unsat" if found is None else "sat", found, None
    if isinstance(found, Answer):
        verdict, plan, nodes = found.verdict, found.plan, found.nodes
    by_step = None if plan is None else users_by_step(plan, instance, NUMBERS, partial=False)
    users = by_step and [by_step[step] for step in sorted(by_step)]
    print(
        json.dumps({"verdict": verdict, "plan": users, "solve_seconds": seconds, "nodes": nodes}), file=out, flush=True
    )


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]))
