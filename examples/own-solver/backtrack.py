"""A small solver for family `sod`, to show what `wsp run` expects of one: `sat` and a plan, or `unsat`."""

import sys
import time
from dataclasses import dataclass, field
from pathlib import Path


@dataclass
class Workflow:
    authorised: dict[str, list[str]] = field(default_factory=dict)
    # The fewest and the most users that each scope may get.
    bounds: list[tuple[int, int, list[str]]] = field(default_factory=list)


def read(path: Path) -> Workflow:
    workflow = Workflow()
    for keyword, *words in map(str.split, path.read_text().splitlines()):
        if keyword == "#Steps:":
            workflow.authorised = {f"s{step + 1}": [] for step in range(int(words[0]))}
        elif keyword == "Authorisations":
            for step in words[1:]:
                workflow.authorised[step].append(words[0])
        elif keyword == "Separation-of-duty":
            workflow.bounds.append((len(words), len(words), words))
        elif keyword == "At-most-k":
            workflow.bounds.append((1, int(words[0]), words[1:]))
        elif not keyword.startswith("#"):
            sys.exit(f"{keyword} is not supported")
    return workflow


def can_hold(workflow: Workflow, plan: dict[str, str]) -> bool:
    """Whether a partial plan leaves every scope a way to meet its bounds."""
    for fewest, most, scope in workflow.bounds:
        users = [plan[step] for step in scope if step in plan]
        distinct = len(set(users))
        unassigned = len(scope) - len(users)
        if distinct > most or distinct + unassigned < fewest:
            return False
    return True


def extensions(workflow: Workflow, plan: dict[str, str], step: str) -> list[dict[str, str]]:
    """The ways to give one more step a user."""
    candidates = ({**plan, step: user} for user in workflow.authorised[step])
    return [candidate for candidate in candidates if can_hold(workflow, candidate)]


def extend(workflow: Workflow, plan: dict[str, str]) -> dict[str, str] | None:
    """Completes a partial plan if that is possible, starting with the step that has the fewest users left."""
    choices = [extensions(workflow, plan, step) for step in workflow.authorised if step not in plan]
    if not choices:
        return plan
    for extended in min(choices, key=len):
        complete = extend(workflow, extended)
        if complete is not None:
            return complete
    return None


def main() -> None:
    workflow = read(Path(sys.argv[1]))
    start = time.process_time()
    plan = extend(workflow, {})
    print(f"c solve_seconds {time.process_time() - start}")
    if plan is None:
        print("unsat")
        return
    print("sat")
    for step, user in plan.items():
        print(f"{step}: {user}")


if __name__ == "__main__":
    main()
