"""Bad input raises `InputError`, and nothing else."""

import contextlib
import inspect
import warnings
from pathlib import Path

import numpy as np
import pytest
import wsp_lab as wsp
from support import DENSE, SMALL, refusal
from wsp_lab import _program

INSTANCE = wsp.generate(6, 4, sod=2)
WORKFLOW = wsp.Workflow(["a", "b"], users=["ann"])

CASES = {
    "k must be a whole number": lambda: wsp.generate(18.5, 180),
    "sod must be a whole number": lambda: wsp.generate(18, 180, sod=True),
    "seed must be a whole number": lambda: wsp.generate(18, 180, seed=2**64),
    "give the number of steps": lambda: wsp.generate(18),
    "outside the size limit of 1 to 1024": lambda: wsp.Workflow([]),
    "past the size limit": lambda: wsp.generate(1024, 10**7),
    "did you mean `published`": lambda: wsp.generate(18, 180, rule="publshed"),
    "did you mean `listing`": lambda: INSTANCE.to_text("listng"),
    "did you mean `native`": lambda: wsp.solve(INSTANCE, "natve"),
    "did you mean `quick`": lambda: wsp.run("quik"),
    "did you mean `sual`": lambda: wsp.calibrate(18, 180, "sul"),
    "in the experiment: unknown key `instanses`": lambda: wsp.run({"points": {"k": 9, "n": 9}, "instanses": 3}),
    "give nothing with it but instance": lambda: wsp.generate(5, recipe=INSTANCE.recipe),
    "parameters are for a family of your own": lambda: wsp.generate(18, 180, parameters={"p": 1}),
    "calibrated count": lambda: wsp.generate(18, 180, family=DENSE, parameters={"p": 0.5}),
    "native solver only": lambda: wsp.solve(INSTANCE, "reference", jobs=2),
    "time_limit must be a duration": lambda: wsp.solve(INSTANCE, time_limit=float("nan")),
    "not an amount of memory": lambda: wsp.solve(INSTANCE, "cadical-pbpb", memory_limit="lots"),
    "no plan to check": lambda: wsp.check(INSTANCE, None),
    "there is no step 0": lambda: wsp.check(INSTANCE, dict.fromkeys(range(6), 1)),
    "there is no user 5": lambda: wsp.check(INSTANCE, [5] * 6),
    "has 2 users, but there are 6 steps": lambda: wsp.check(INSTANCE, [1, 1]),
    "b has no user": lambda: wsp.check(WORKFLOW, {"a": "ann"}),
    "cannot write": lambda: INSTANCE.save("no/such/folder.txt"),
    "nowhere is not a folder": lambda: wsp.load("nowhere"),
    "runs.csv": lambda: wsp.load("."),
}


@pytest.mark.parametrize("message", CASES)
def test_the_message_says_what_is_wrong(message):
    with pytest.raises(ValueError) as raised:
        CASES[message]()
    assert isinstance(raised.value, wsp.InputError)
    assert message in str(raised.value)


def test_messages_are_the_command_lines():
    Path("e.yaml").write_text("points: {k: 9, n: 9}\nfamilies: [sood]\n")
    with pytest.raises(wsp.InputError) as raised:
        wsp.run(Path("e.yaml"))
    assert str(raised.value) == refusal("run", "e.yaml")
    with pytest.raises(wsp.InputError) as raised:
        wsp.generate(3, 9, am3=1)
    assert str(raised.value) == refusal("generate", "-k3", "-n9", "--am3=1")


def test_a_wrong_program_is_named(monkeypatch):
    monkeypatch.setenv("WSP_PROGRAM", "true")
    with pytest.raises(wsp.InputError, match="WSP_PROGRAM is `true`"):
        wsp.solvers()


@pytest.mark.parametrize(
    ("script", "mode", "cause"),
    [
        ("#!/bin/sh\necho 'version GLIBC_2.99 not found' >&2; exit 1", 0o755, "GLIBC_2.99 not found"),
        ("#!/bin/sh\nkill -ILL $$", 0o755, "Illegal instruction"),
        ("#!/no/such/loader", 0o755, "loader or interpreter is missing"),
        ("#!/bin/sh", 0o644, "Permission denied"),
    ],
)
def test_a_program_that_does_not_start_is_quoted(script, mode, cause, monkeypatch):
    program = Path("wsp").absolute()
    program.write_text(script)
    program.chmod(mode)
    monkeypatch.setattr(_program, "found_programs", {})
    monkeypatch.setattr(_program, "places", lambda: ["absent", str(program), None])
    monkeypatch.delenv("WSP_PROGRAM", raising=False)
    with pytest.raises(wsp.RunError, match=f"wsp does not start: .*{cause}"):
        wsp.solvers()
    for named, message in [(program, cause), ("absent", "no such file")]:
        monkeypatch.setenv("WSP_PROGRAM", str(named))
        with pytest.raises(wsp.InputError, match=message):
            wsp.solvers()


ODD_VALUES = [None, -1, 10**30, float("nan"), "", "--help", "\0", "\ud800", b"\xff", [[]], {(): ()}, object()]
ODD_VALUES += [np.array(1), np.timedelta64(1, "M"), np.timedelta64("NaT", "s")]
TINY = {**SMALL, "points": {"k": 6, "n": 12}, "instances": 1, "calibration_instances": 2, "name": "tiny"}
CALLS = [
    (wsp.generate, {"k": 6, "n": 4}),
    (wsp.parse, {}),
    (wsp.read, {}),
    (wsp.solve, {"instance": INSTANCE}),
    (wsp.check, {"instance": INSTANCE, "plan": [1] * 6}),
    (wsp.explain, {"instance": INSTANCE}),
    (wsp.calibrate, {"k": 6, "n": 12, "instances": 2}),
    (wsp.run, {"experiment": TINY, "max_k": 1}),
    (wsp.load, {}),
    (wsp.merge, {"folder": "."}),
    (wsp.Workflow, {"steps": ["a"]}),
    (INSTANCE.authorised, {}),
    (INSTANCE.encode, {"to": "opb"}),
    (INSTANCE.save, {"path": "saved"}),
    (WORKFLOW.copy().authorise, {"user": "ann", "steps": "a"}),
    (WORKFLOW.copy().super_user_at_least, {"limit": 1, "steps": "a", "super_users": "ann"}),
    (WORKFLOW.copy().one_team, {"steps": "a", "teams": [["ann"]]}),
    (WORKFLOW.copy().any_of, {"options": []}),
]


@pytest.mark.parametrize("weight", [np.timedelta64(2), np.array([1, 2]), np.complex128(2), 2**1024])
def test_a_weight_is_a_real_number(weight):
    with pytest.raises(wsp.InputError, match="weight must be a number"):
        WORKFLOW.copy().one_team(steps="a", teams=[["ann"]], weight=weight)


@pytest.mark.parametrize(("function", "usual"), CALLS, ids=[function.__name__ for function, _ in CALLS])
def test_no_odd_value_of_any_argument_raises_anything_else(function, usual):
    warnings.simplefilter("ignore", wsp.WspWarning)
    for name in inspect.signature(function).parameters:
        for value in ODD_VALUES:
            with contextlib.suppress(wsp.InputError):
                function(**{**usual, name: value})
