"""Attributes in workflows, and generators that are Python functions."""

import itertools
import pickle
import random
import time

import pytest
import wsp_lab as wsp
from support import command_line

SMALL = {"points": {"k": [10, 12], "n": "10k"}, "instances": 4, "calibration_instances": 12}


def office():
    workflow = wsp.Workflow(["raise", "approve", "pay"])
    for user in ["ann", "bob", "cy", "di"]:
        workflow.authorise(user, workflow.steps)
    workflow.attribute("site", {"ann": "north", "bob": "north", "cy": "south", "di": "east"})
    workflow.attribute("grade", [1, 10, 2, 2.0])
    return workflow


def valid_plans(workflow):
    plans = itertools.product(workflow.users, repeat=len(workflow.steps))
    return [plan for plan in plans if not wsp.check(workflow, list(plan))]


@pytest.mark.parametrize(
    ("add", "count"),
    [
        (lambda w: w.separate("raise", "pay", by="site"), 40),
        (lambda w: w.bind("raise", "pay", by="Grade"), 24),
        (lambda w: w.at_most(2, w.steps, by="site"), 52),
        (lambda w: w.at_least(3, w.steps, by="site"), 12),
        (lambda w: w.senior("approve", "raise", by="grade"), 20),
        (lambda w: w.any_of([{"pay": "di"}], when=[{"at-most": 1, "steps": ["raise", "approve"]}]), 52),
        (lambda w: w.any_of([], when={"at_least": 2, "steps": w.steps}), 4),
    ],
)
def test_each_constraint_allows_its_plans_and_survives_every_round_trip(add, count):
    workflow = office()
    add(workflow)
    plans = valid_plans(workflow)
    assert len(plans) == count
    assert tuple(wsp.solve(workflow).plan.values()) in plans
    instance = workflow.to_instance()
    assert wsp.parse(workflow.to_text("listing")) == instance == instance.to_workflow().to_instance()
    assert pickle.loads(pickle.dumps(workflow)) == workflow == workflow.copy()


def test_explanations_speak_of_attributes_by_name():
    workflow = office()
    workflow.attribute("s1", [1, 2, 3, 4])
    workflow.senior("approve", "raise", by="s1")
    workflow.bind("approve", "raise")
    sentence = "approve must go to a user with a higher s1 than the user of raise"
    assert wsp.explain(workflow).constraints[0] == sentence


def test_faults_with_attributes_are_named():
    workflow = office()
    with pytest.raises(wsp.InputError, match="did you mean `site`"):
        workflow.separate("raise", "pay", by="sitte")
    with pytest.raises(wsp.InputError, match="needs numbers"):
        workflow.senior("raise", "pay", by="site")
    with pytest.raises(wsp.InputError, match="'ann'"):
        workflow.attribute("team", {"ann": None})
    with pytest.warns(wsp.WspWarning, match="case or spacing"):
        workflow.attribute("site", {"bob": "North"})
    workflow.authorise("ed", "pay")
    with pytest.raises(wsp.InputError, match="'ed' has no value of the attribute 'site'"):
        wsp.solve(workflow)


def run(generator, out="out", **keys):
    return wsp.run({**SMALL, "families": [{"name": "mine", "generator": generator, "count": "calibrate"}], **keys}, out)


def test_a_function_is_calibrated_as_the_family_that_it_imitates():
    def like_sod(k, n, count, seed, instance):
        print("this is no part of the instance")
        return wsp.generate(k, n, am3=k, sod=count, seed=seed, instance=instance).to_workflow()

    results, expected = run(like_sod), wsp.run(SMALL, "sod")
    assert results.pt["count"].equals(expected.pt["count"])
    assert results.runs["status"].equals(expected.runs["status"])
    assert results.instance(5) == expected.instance(5)
    assert results.probe_verdicts.height > 50 and "scaling-10k" in results.figures
    assert run(like_sod, instances=5).runs.height == 10

    family = {"generator": like_sod, "count": "calibrate"}
    found = wsp.calibrate(k=10, n=100, family=family, instances=12)
    assert found.count == expected.pt["count"][0]
    assert (
        found.instance(1) == expected.instance(1) == wsp.generate(10, 100, family=family, count=found.count, instance=1)
    )


def test_rng_depends_on_all_but_the_count():
    def drawn(k, n, count, rng, p):
        return wsp.generate(k, n, sod=count, seed=rng.getrandbits(32)).to_text() + f"# {range(p)}"

    def rights(count=1, p=1, **others):
        family = {"generator": drawn, "count": "calibrate"}
        return wsp.generate(10, 100, family=family, count=count, parameters={"p": p}, **others).authorised(1)

    assert rights() == rights(count=2)
    assert all(rights() != other for other in [rights(p=2), rights(seed=2), rights(instance=1)])


@pytest.mark.parametrize(
    ("function", "said"),
    [
        (lambda count, rng: 1 / 0, "ZeroDivisionError"),
        (lambda count, rng: None, "a Workflow, an Instance or a text"),
        (lambda count, rng: __import__("os")._exit(3), "ended its process"),
        (lambda count, rng: time.sleep(100), "time limit"),
        (lambda count, rng: "#" * 70_000_000, "size limit"),
        (lambda k, n, count, rng: wsp.generate(k, n, seed=random.getrandbits(32)), "two different instances"),
    ],
)
def test_a_function_that_misbehaves_stops_the_run(function, said):
    family = {"name": "mine", "generator": function, "count": "calibrate", "time_limit": 2}
    with pytest.raises((wsp.InputError, wsp.RunError), match=f"(?s)family `mine`.*{said}"):
        wsp.run({**SMALL, "families": [family]}, "out")


def test_a_function_that_has_changed_stops_the_run_and_its_folder_needs_no_python_to_be_drawn():
    run(lambda k, n, count, instance: wsp.generate(k, n, am3=k, sod=count, instance=instance))
    with pytest.raises((wsp.InputError, wsp.RunError), match="no longer gives"):
        run(lambda k, n, count, instance: wsp.generate(k, n, am3=k, sod=count, instance=instance, seed=2))
    assert command_line("plot", "out").returncode == 0
