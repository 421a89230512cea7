"""Solving, checking, explaining and calibrating give what the command line gives."""

import dataclasses
import json
import multiprocessing
import pickle
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from datetime import timedelta
from pathlib import Path

import numpy as np
import pytest
import wsp_lab as wsp
from support import DENSE, ENDLESS, PROJECT, command_line

ORDER = PROJECT / "examples/purchase-order.txt"
SAMPLE = [wsp.generate(10, 30, am3=5, sod=12, wl=1, instance=number) for number in range(12)]


@pytest.mark.parametrize("solver", ["native", "reference"])
def test_verdicts_plans_and_nodes_are_the_command_lines(solver):
    answers = [wsp.solve(instance, solver, unique=True) for instance in SAMPLE]
    assert {answer.verdict for answer in answers} == {"sat", "unsat"}
    for instance, answer in zip(SAMPLE, answers, strict=True):
        printed = command_line("solve", "-", "--json", "--unique", "--solver", solver, input=instance.to_text())
        expected = json.loads(printed.stdout)
        assert (answer.verdict, answer.nodes, answer.unique) == tuple(map(expected.get, ["verdict", "nodes", "unique"]))
        assert answer.plan == (expected["plan"] and dict(enumerate(expected["plan"], 1)))
        assert answer.solve_seconds > 0


def test_a_large_instance_has_the_command_lines_nodes_and_any_number_of_jobs_its_verdict():
    instance = wsp.generate(42, 420, am3=42, sod=86)
    expected = json.loads(command_line("solve", "-", "--json", input=instance.to_text()).stdout)
    assert wsp.solve(instance).nodes == expected["nodes"]
    assert wsp.solve(instance, jobs=2).verdict == expected["verdict"]


def test_an_answer_prints_as_the_command_line_does():
    assert str(wsp.solve(wsp.read(ORDER))) + "\n" == command_line("solve", ORDER).stdout


@pytest.mark.parametrize("solver", ["cadical-pbpb", "CPSAT-CS", "z3-pbpb"])
def test_external_solvers_agree(solver):
    for verdict in ["sat", "unsat"]:
        instance = next(each for each in SAMPLE if wsp.solve(each).verdict == verdict)
        answer = wsp.solve(instance, solver, time_limit="1m", memory_limit="4GB")
        assert (answer.verdict, answer.solver) == (verdict, solver.lower())
        assert answer.plan is None or wsp.check(instance, answer) == []


def test_solvers_lists_versions():
    versions = wsp.solvers()
    assert versions["cpsat-pbpb"] == "9.15.6755"
    assert versions["native"]


def test_a_solver_of_ones_own():
    instance = wsp.read(ORDER)
    race = PROJECT / "examples/own-solver/race.yaml"
    assert wsp.solve(wsp.generate(6, 20, sod=3), "backtrack", experiment=race).verdict == "sat"
    plan = "".join(f"s{step}: u1\\n" for step in range(1, 7))
    with pytest.raises(wsp.RunError, match="plan is invalid"):
        wsp.solve(instance, {"command": ["sh", "-c", f"printf 'sat\\n{plan}'"]})


@pytest.mark.parametrize("limit", [0.01, "10ms", timedelta(milliseconds=10), np.float32(0.01)])
def test_a_time_limit_gives_unknown(limit):
    answer = wsp.solve(wsp.generate(**ENDLESS), time_limit=limit)
    assert (answer.verdict, answer.plan, answer.detail) == ("unknown", None, "timeout")


def test_a_time_limit_binds_every_kind_of_search():
    instance = wsp.generate(**ENDLESS)
    assert wsp.solve(instance, "reference", time_limit=0.01).verdict == "unknown"
    assert wsp.explain(instance, time_limit=0.01).verdict == "unknown"
    answer = wsp.solve(instance, {"command": ["sh", "-c", "while :; do :; done"]}, time_limit=0.05)
    assert (answer.verdict, answer.detail) == ("unknown", "timeout")


def test_violations_are_the_command_lines_in_every_form_of_plan():
    users = [2, 2, 1, 4, 1, 4]
    text = "".join(f"s{step}: u{user}\n" for step, user in enumerate(users, 1))
    Path("plan.txt").write_text(text)
    expected = command_line("check", ORDER, "plan.txt").stdout.splitlines()[1:]
    assert len(expected) == 6
    for plan in [dict(enumerate(users, 1)), users, np.array(users), text, Path("plan.txt")]:
        violations = wsp.check(wsp.read(ORDER), plan)
        assert list(map(str, violations)) == expected
    assert [(each.step, each.user, each.position) for each in violations[1:3]] == [(6, 4, None), (None, None, 0)]


@pytest.mark.parametrize(
    "text",
    [
        ORDER.read_text(),
        ORDER.read_text().replace("Separation-of-duty s1 s4", "Separation-of-duty s1 s3"),
        ORDER.read_text().replace("Binding-of-duty s1 s3", "Binding-of-duty s1 s6"),
        ORDER.read_text().replace("#Steps: 6", "#Steps: 8"),
    ],
    ids=["sat", "conflict", "one constraint", "nobody authorised"],
)
def test_explanations_are_the_command_lines(text):
    explanation = wsp.explain(wsp.parse(text))
    expected = json.loads(command_line("explain", "-", "--json", input=text).stdout)
    assert {name: getattr(explanation, name) for name in expected} == expected
    assert f"{explanation.verdict}\n{explanation}\n" == command_line("explain", "-", input=text).stdout


@pytest.mark.parametrize("family", ["sod", "wl"])
def test_counts_are_the_command_lines(family):
    found = wsp.calibrate(k=12, n=60, family=family, instances=50, seed=2, curves=True)
    printed = command_line(
        "calibrate", "-k12", "-n60", "--family", family, "--instances=50", "--seed=2", "--curves", "--json"
    )
    expected = json.loads(printed.stdout)
    assert {name: getattr(found, name) for name in expected} == expected
    assert found.instance(3) == wsp.generate(recipe=expected["recipe"], instance=3)


def test_the_reference_count_is_reproduced():
    assert wsp.calibrate(k=18, n=90, family="sod", instances=1000, seed=1).count == 27


def test_a_family_of_ones_own_calibrates_as_in_an_experiment():
    found = wsp.calibrate(12, 60, DENSE, parameters={"p": 0.3}, instances=30, curves=True)
    study = {"kind": "calibration", "points": {"k": 12, "n": 60}, "parameters": {"p": 0.3}, "families": [DENSE]}
    results = wsp.run({**study, "instances": 30, "curves": True}, "out")
    assert (found.count, found.parameters) == (results.pt["count"].item(), {"p": 0.3})
    assert found.probes.equals(results.probes.select(found.probes.columns))


def test_what_the_package_gives_can_be_pickled():
    instance = wsp.read(ORDER)
    for value in [wsp.solve(instance), wsp.explain(instance), wsp.check(instance, [1] * 6), wsp.calibrate(8, 40)]:
        assert pickle.loads(pickle.dumps(value)) == value
    answer = wsp.solve(instance)
    assert answer == wsp.solve(instance) != dataclasses.replace(answer, verdict="unsat")


def test_threads_and_processes_give_the_same_answers():
    expected = list(map(wsp.solve, SAMPLE))
    with ThreadPoolExecutor(2) as threads:
        assert list(threads.map(wsp.solve, SAMPLE)) == expected
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as processes:
        assert list(processes.map(wsp.solve, SAMPLE)) == expected
        with pytest.raises(wsp.InputError, match="size limit"):
            processes.submit(wsp.generate, 0, 1).result()
