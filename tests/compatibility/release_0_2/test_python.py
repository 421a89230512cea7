"""The Python package of release 0.2.0, and pickles that it wrote. Never edit this file: see mod.rs."""

import dataclasses
import datetime
import functools
import inspect
import pickle
import shutil
from pathlib import Path

import polars as pl
import pytest
import wsp_lab as wsp

STORED = Path(__file__).resolve().parent / "stored"
NAMES = (STORED / "python-names.txt").read_text("utf-8").splitlines()


@pytest.fixture(autouse=True)
def copy_of_stored(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(STORED, tmp_path / "stored"))


@pytest.fixture
def stored():
    return pickle.loads(Path("objects.pickle").read_bytes())


def assert_columns(results):
    for frame, *columns in map(str.split, Path("python-columns.txt").read_text("utf-8").splitlines()):
        assert set(columns) <= {f"{name}:{kind}" for name, kind in getattr(results, frame).schema.items()}, frame


@pytest.mark.parametrize("line", NAMES, ids=lambda line: line.partition("(")[0])
def test_every_call_of_a_name_is_still_accepted(line):
    name, _, parameters = line.partition("(")
    found = functools.reduce(getattr, name.split("."), wsp)
    assert name.split(".")[0] in wsp.__all__
    if not parameters:
        assert inspect.isclass(found) or not callable(found)
        return
    old = inspect.signature(eval(f"lambda {parameters[:-1]}: None")).parameters
    new = {name: each for name, each in inspect.signature(found).parameters.items() if not name.startswith("_")}
    for position, was in enumerate(old.values()):
        now = new[was.name]
        if was.kind == was.KEYWORD_ONLY:
            assert now.kind in (was.kind, was.POSITIONAL_OR_KEYWORD), was
        else:
            assert (now.kind, list(new).index(was.name)) == (was.kind, position), was
        assert was.default is was.empty or repr(now.default) == repr(was.default), was
    for added in (each for name, each in new.items() if name not in old):
        assert added.default is not added.empty or added.kind in (added.VAR_POSITIONAL, added.VAR_KEYWORD), added


def test_version_and_exceptions(stored):
    assert wsp.__version__ == wsp.VERSION
    bases = [(wsp.InputError, ValueError), (wsp.RunError, RuntimeError), (wsp.WspWarning, UserWarning)]
    for error, kinds in zip(stored["errors"], [*bases, (wsp.InputError, KeyError)], strict=True):
        assert all(isinstance(error, kind) for kind in kinds)
    assert list(map(str, stored["errors"])) == ["wrong", "failed", "doubtful", "no such figure"]


def test_pickles_have_every_attribute_and_pickle_again(stored):
    listed = [*stored.pop("constraints"), *stored.pop("violations")]
    del stored["errors"], stored["figures"]
    for value in [*stored.values(), *listed]:
        kind = type(value)
        assert kind is getattr(wsp, kind.__name__) and str(value) and repr(value)
        assert pickle.loads(pickle.dumps(value)) == value
        # That includes what later releases add.
        for name in dir(kind):
            if not name.startswith("_"):
                getattr(value, name)
        if dataclasses.is_dataclass(value):
            assert dataclasses.replace(value) == value
    for name in ["parsed", "answer", "calibration", "verification", "progress", "figure"]:
        assert stored[name] in {stored[name]}


@pytest.mark.parametrize(
    ("name", "steps", "users"),
    [
        ("named", ["draft", "prüfen", "file", "pay"], ["ann", "bob", "cy"]),
        ("odd", [10, (2, "b"), datetime.date(2020, 1, 2), None], [3, frozenset({1}), 0.5]),
    ],
)
def test_pickled_workflows_equal_new_ones_and_take_more_rules(stored, name, steps, users):
    (a, b, c, d), (x, y, z) = steps, users
    new = wsp.Workflow(steps, users)
    for user, granted in [(x, steps), (y, [b, c, d]), (z, [d])]:
        new.authorise(user, granted)
    new.separate(a, b)
    new.bind(a, c)
    new.at_most(2, [a, b, c])
    new.at_least(3, steps)
    new.super_user_at_least(1, [a, c], [x])
    new.one_team([a, b], [[x, y], [z]])
    new.assignment_dependent(a, d, [x], [y, z])
    new.capacity(x, 2)
    new.any_of([{b: [y]}, {b: [z], d: [x]}])
    old = stored[name]
    assert old == new == old.copy() and old.to_instance() == stored["parsed"]
    assert (old.steps, old.users, old.authorised(b)) == (steps, users, [x, y])
    assert wsp.solve(old).plan == {a: x, b: y, c: x, d: z}
    old.separate(a, c)
    assert wsp.solve(old).verdict == "unsat" and 9 in wsp.explain(old).positions


def test_pickled_instances_and_what_was_found_about_them(stored):
    parsed, generated, constraints = stored["parsed"], stored["generated"], stored["constraints"]
    assert generated == wsp.generate(6, 12, am3=2, sod=3, instance=4) == wsp.generate(recipe=generated.recipe)
    assert (parsed.k, parsed.n, parsed.recipe, parsed.authorised(2)) == (4, 3, None, [1, 2])
    assert parsed.constraints == constraints and parsed.constraints[0].line == constraints[0].line == 7
    assert " ".join(each.type for each in constraints) == "sod bod at-most at-least sual wl ada capacity any-of"
    assert (constraints[4].limit, constraints[4].steps, constraints[4].user_sets) == (1, [1, 3], [[1]])
    assert constraints[8].options == [[(2, [2])], [(2, [3]), (4, [1])]] and "s2" in constraints[8].sentence

    answer, why, violations = stored["answer"], stored["explanation"], stored["violations"]
    assert (answer.verdict, answer.solver, answer.nodes, answer.unique, answer.detail) == ("sat", "native", 0, True, "")
    assert answer.plan == {1: 1, 2: 2, 3: 1, 4: 3} and answer.solve_seconds > 0 and "s4: u3" in str(answer)
    assert wsp.check(parsed, answer) == wsp.check(stored["named"], stored["named_answer"]) == []
    assert "pay: cy" in str(stored["named_answer"])
    assert (why.verdict, why.steps, why.positions, why.lines, why.minimal) == ("unsat", [], [0, 1], [7, 8], True)
    assert f"line 8: {why.constraints[1]}" in str(why)
    for found in [violations, wsp.check(parsed, [1, 3, 1, 1])]:
        places = [(each.line, each.step, each.user, each.position) for each in found]
        assert places[:2] == [(6, 2, 3, None), (10, None, None, 3)] and "u3" in found[0].sentence


def test_other_pickles(stored):
    found, checked, figure = stored["calibration"], stored["verification"], stored["figure"]
    assert (found.family, found.k, found.n, found.parameters["cost"]) == ("dense", 6, 12, 0.4)
    assert (found.count, found.count_low, found.count_high, found.count_sat75, found.count_sat25) == (4, 0, 26, 1, 16)
    assert (found.sat_share, found.instances, found.undecided, found.base_sod, found.note) == (0.5, 6, 0, 0, None)
    assert found.instance(1) == wsp.generate(recipe=found.recipe, instance=1) and found.time_limit_seconds == 600
    probes = found.probes.select("count", "sat", "unsat", "unknown")
    assert probes.row(0) == (0, 5, 1, 0) and probes.dtypes == [pl.Int64] * 4
    assert checked and (checked.status, checked.checker_version) == ("verified", "3.0.2")
    assert checked.detail and checked.check_seconds > 0
    assert stored["progress"] == wsp.Progress(stage="solving", done=1, total=2)
    assert (figure.name, figure.svg, figure.png) == ("cactus", "<svg/>", b"\x89PNG")
    assert dict(stored["figures"]) == {"cactus": figure}


@pytest.mark.filterwarnings("ignore:.* has changed since it was loaded")
def test_pickled_results():
    """Their folder is /proc/self/cwd/study, which is the copy on any machine. A bare frame stands before them."""
    with open("results.pickle", "rb") as file:
        try:
            pickle.load(file)
        except Exception as error:
            pytest.skip(f"this polars cannot read the pickles of polars 2.1: {error}")
        results = pickle.load(file)
    assert results.runs.height == 8 and results.instance(0).recipe == results.runs["recipe"][0]
    assert_columns(results)


# Another CPU, or a busy one, gives a warning.
@pytest.mark.filterwarnings("ignore::wsp_lab.WspWarning")
def test_stored_results_are_loaded_and_continued():
    results = wsp.load("study")
    assert_columns(results)
    assert results.folder == Path("study").absolute() and results.manifest["experiment"]["name"] == "study"
    assert sorted(results.parameters) == ["cause", "cost", "repeat"]
    assert results.summary["cost"].to_list() == [0.4, 0.4, 0.6, 0.6] and "<svg" in results.figures["boundary-cost"].svg
    continued = wsp.run("study.yaml", "study", instances=3, allow_mixed=True, jobs=1, progress=False)
    assert continued.runs.height == 12 and set(results.runs.rows()) < set(continued.runs.rows())
