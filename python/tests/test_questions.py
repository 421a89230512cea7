"""Workflow files, and the questions that people ask of a workflow."""

import json
import math
import os
import pickle
import random
import signal
import sys
import threading
from pathlib import Path

import pytest
import wsp_lab as wsp
import yaml
from support import ENDLESS, PROJECT, command_line, refusal, wait_until

sys.path.append(str(PROJECT / "python/benches"))
from repair_model import RepairModel

EXAMPLE = PROJECT / "examples/purchase-to-pay/process.yaml"
AWKWARD = ["no", "On", "007", "1_000", "12:30", "2024-01-02", "<<", "=", "~", "a: b", "<b>", "two\nlines", "Zoë 😀", ""]


def from_program(*arguments):
    return json.loads(command_line(*arguments, "--json").stdout)


def test_the_answers_are_the_programs():
    process = wsp.read(EXAMPLE)
    assert process.roles["treasurer"] == ["Qin Zhao"] and process.grant_cost == 4
    Path("given.txt").write_text("raise order: Hana Sato")
    for answer, keys, arguments in [
        (wsp.resilience(process, 2), "absences blocking indispensable final", ["resilience", "--absent", 2]),
        (wsp.options(process, {"raise order": "Hana Sato"}), "options final", ["options", "--given", "given.txt"]),
        (wsp.solve(process, fewest_users=True), "plan users minimal lower_bound", ["solve", "--fewest-users"]),
    ]:
        expected = from_program(*arguments, EXAMPLE)
        assert all(getattr(answer, key) == expected[key] for key in ["verdict", *keys.split()])
        assert pickle.loads(pickle.dumps(answer)) == answer
    assert wsp.options(process, Path("given.txt")) == wsp.options(process, {"raise order": "Hana Sato"})

    process.separate("approve vendor", "approve payment", "release payment", "reconcile bank", name="Audit", weight=8)
    process.save("strict.yaml")
    for allow, cost in [("waive,grant", 4), ("waive", 8)]:
        found, expected = wsp.repair(process, allow=allow), from_program("repair", "strict.yaml", "--allow", allow)
        assert found.cost == cost
        assert all(getattr(found, key) == expected[key] for key in ["verdict", "cost", "plan", "waived", "granted"])
    assert found.waived == [process.constraints[position] for position in found.positions]
    assert wsp.explain(process).shortage.users == ["Olga Ivanova", "Pablo Ruiz", "Qin Zhao"]
    assert str(wsp.explain(process).shortage) in command_line("explain", "strict.yaml").stdout


def test_a_saved_workflow_is_the_same_to_us_and_to_another_yaml_reader():
    workflow = wsp.Workflow(AWKWARD, AWKWARD, grant_cost="hard")
    for name in AWKWARD:
        workflow.authorise(name, [name, "no"])
    workflow.attribute("on", [f"0{number}x" for number in range(len(AWKWARD))])
    workflow.separate("<<", "a: b", by="on", name="yes", weight=0.1)
    workflow.save("saved.yaml")
    assert (
        wsp.read("saved.yaml")
        == wsp.parse(workflow.to_text("yaml"))
        == pickle.loads(pickle.dumps(workflow))
        == workflow
    )
    loaded = yaml.safe_load(Path("saved.yaml").read_text())
    assert loaded["steps"] == list(loaded["users"]) == AWKWARD and loaded["constraints"][0]["name"] == "yes"
    assert wsp.parse(json.dumps(loaded)) == workflow
    assert wsp.check(workflow, command_line("solve", "saved.yaml").stdout) == []
    assert "<b>" not in wsp.options(workflow)._repr_html_()


def test_names_that_are_no_text_work_but_two_that_print_alike_are_not_saved():
    workflow = wsp.Workflow([1, (2, 3)], [7, "7"])
    workflow.authorise(7, [1, (2, 3)])
    workflow.separate(1, (2, 3), weight=2)
    found = wsp.repair(workflow)
    assert (found.cost, [grant["user"] for grant in found.granted]) == (1, ["7"])
    assert wsp.repair(workflow, allow=["waive"]).waived == ["1 and (2, 3) must go to different users"]
    with pytest.raises(wsp.InputError, match='two users would both be called "7"'):
        workflow.save("alike.yaml")
    assert not Path("alike.yaml").exists()


def test_bad_input_is_refused_in_the_programs_words():
    Path("slip.yaml").write_text("steps: [pay]\nusers: {Ann: {steps: [pey]}}\n")
    with pytest.raises(wsp.InputError) as raised:
        wsp.read("slip.yaml")
    assert str(raised.value) == refusal("solve", "slip.yaml")
    process = wsp.read(EXAMPLE)
    for call, cause in [
        (lambda: process.bind("raise order", "select vendor", weight=-1), "negative"),
        (lambda: wsp.repair(process, allow="wave"), "did you mean `waive`"),
        (lambda: wsp.options(process, {"raise order": "Qin Zhao"}), "Qin Zhao is not authorised for raise order"),
        (lambda: wsp.options(process, {"raise ordr": "Hana Sato"}), "Did you mean 'raise order'"),
        (lambda: wsp.solve(process, "reference", fewest_users=True), "native solver"),
    ]:
        with pytest.raises(wsp.InputError, match=cause):
            call()
    assert process == wsp.read(EXAMPLE)


def test_a_half_done_plan_is_checked():
    process = wsp.read(EXAMPLE)
    given = {"collect quotes": "Hana Sato", "raise order": None}
    assert wsp.check(process, given, partial=True) == []
    (broken,) = wsp.check(process, {**given, "select vendor": "Hana Sato"}, partial=True)
    assert str(broken).startswith("line 39: Fair tender: ")


def test_ctrl_c_carries_the_best_answer_so_far():
    instance = wsp.generate(**ENDLESS)
    assert not wsp.repair(instance, time_limit=0.2).final
    before = os.times().user

    def interrupt():
        wait_until(lambda: os.times().user > before + 0.3)
        os.kill(os.getpid(), signal.SIGINT)

    threading.Thread(target=interrupt, daemon=True).start()
    with pytest.raises(KeyboardInterrupt, match="Not final") as raised:
        wsp.repair(instance)
    best = raised.value.answer
    assert best.verdict == "feasible" and best.lower_bound < best.cost == len(wsp.check(instance, best.plan))


def mid_sized(rng):
    """Its weights too. It has a constraint of every type."""
    steps, users = range(rng.randint(10, 14)), range(rng.randint(8, 16))
    workflow = wsp.Workflow(steps, users, grant_cost=rng.choice([1, 2, "hard"]))
    for user in users:
        workflow.authorise(user, rng.sample(steps, 5))
    workflow.attribute("grade", [rng.randint(1, 4) for _ in users])

    def scope(size):
        return rng.sample(steps, size)

    def some():
        return rng.sample(users, len(users) // 3)

    additions = [lambda **more: workflow.separate(scope(2), **more)] * 18
    additions += [lambda **more: workflow.at_most(3, scope(5), **more)] * 7
    additions += [
        lambda **more: workflow.bind(scope(2), **more),
        lambda **more: workflow.at_least(4, scope(5), **more),
        lambda **more: workflow.separate(scope(3), by="grade", **more),
        lambda **more: workflow.at_most(2, scope(4), by="grade", **more),
        lambda **more: workflow.senior(*scope(2), "grade", **more),
        lambda **more: workflow.super_user_at_least(2, scope(3), some(), **more),
        lambda **more: workflow.one_team(scope(2), [some(), some()], **more),
        lambda **more: workflow.assignment_dependent(*scope(2), some(), some(), **more),
        lambda **more: workflow.capacity(rng.choice(users), 1, **more),
        lambda **more: workflow.any_of([{rng.choice(steps): some()}], when={"at-least": 2, "steps": scope(2)}, **more),
    ]
    weights = [rng.choice([1, 1, 1, 2, 2, 3, 5, math.inf]) for _ in additions]
    for add, weight in zip(additions, weights, strict=True):
        add(weight=weight)
    return workflow, weights


def test_repair_agrees_with_cp_sat():
    costs = set()
    for seed in range(30):
        workflow, weights = mid_sized(random.Random(seed))
        cost, _ = RepairModel(workflow.to_instance(), weights, workflow.grant_cost).cheapest()
        assert wsp.repair(workflow).cost == cost, seed
        costs.add(cost)
    assert len(costs) > 4
    for number in range(3):
        instance = wsp.generate(k=16, n=160, am3=16, sod=65, instance=number)
        assert wsp.repair(instance, allow="waive").cost == RepairModel(instance, [1] * 81, math.inf).cheapest()[0]
