"""What numpy, pandas and polars hold gives the same as Python's own dicts, lists and numbers."""

import pickle
import sqlite3
from collections import namedtuple
from types import MappingProxyType

import numpy as np
import pandas as pd
import polars as pl
import pytest
import wsp_lab as wsp
from support import DENSE, SMALL


def database_row(pairs):
    database = sqlite3.connect(":memory:")
    database.row_factory = sqlite3.Row
    row = database.execute("select " + ", ".join(f'? as "{key}"' for key in pairs), list(pairs.values())).fetchone()
    database.close()
    return row


KEYED = {
    "mapping": MappingProxyType,
    "series": pd.Series,
    "pandas row": lambda pairs: pd.DataFrame([pairs]),
    "polars row": lambda pairs: pl.DataFrame([pairs]),
    "named tuple": lambda pairs: namedtuple("Row", pairs)(**pairs),
    "record": lambda pairs: pd.DataFrame([pairs]).to_records(index=False)[0],
    "database row": database_row,
}
LISTS = {
    "array": np.array,
    "series": pd.Series,
    "filtered series": lambda values: pd.Series(values, index=range(7, 7 + len(values))),
    "polars series": pl.Series,
    "pandas column": lambda values: pd.DataFrame({"column": values}),
    "polars column": lambda values: pl.DataFrame({"column": values}),
}
FRAMES = [pd.DataFrame, pl.DataFrame]
each_keyed = pytest.mark.parametrize("keyed", KEYED.values(), ids=KEYED)
each_list = pytest.mark.parametrize("listed", LISTS.values(), ids=LISTS)


@pytest.fixture
def order():
    order = wsp.Workflow(["create", "approve"], users=["Ann Ng", "Bo"])
    order.authorise("Ann Ng", ["create"])
    order.authorise("Bo", ["approve"])
    return order


@pytest.mark.parametrize("keyed", [*KEYED.values(), lambda pairs: pd.Series(pairs).to_frame("user")])
def test_a_plan_is_read_by_its_keys(order, keyed):
    assert len(wsp.check(order, keyed({"approve": "Ann Ng", "create": "Bo"}))) == 2
    assert wsp.check(order, keyed({"approve": "Bo", "create": "Ann Ng"})) == []


def test_a_plan_without_keys_is_in_step_order(order):
    for name in LISTS.keys() - {"filtered series"}:
        assert wsp.check(order, LISTS[name](["Ann Ng", "Bo"])) == []
        assert len(wsp.check(order, LISTS[name](["Bo", "Ann Ng"]))) == 2
    assert wsp.check(order.to_instance(), pd.Series({2: 2.0, 1: 1.0})) == []


def test_an_unclear_plan_is_refused_or_warned_of(order):
    with pytest.raises(wsp.InputError, match="'create' stands twice"):
        wsp.check(order, pd.Series(["Bo", "Ann Ng", "Bo"], index=["create", "create", "approve"]))
    with pytest.raises(wsp.InputError, match="plan must be a dict"):
        wsp.check(order, pd.DataFrame({"Ann Ng": [1, 2], "Bo": [3, 4]}))
    backwards = wsp.Workflow([1, 0])
    backwards.authorise("a", [1])
    backwards.authorise("b", [0])
    assert wsp.check(backwards, pd.Series(["b", "a"], index=pd.Index([0, 1]))) == []
    with pytest.warns(wsp.WspWarning, match="step order"):
        assert wsp.check(backwards, pd.Series(["a", "b"])) == []


def granted(steps, names=("create", "approve")):
    workflow = wsp.Workflow(names)
    workflow.authorise("Cy", steps)
    return [step for step in workflow.steps if workflow.authorised(step)]


@each_keyed
@pytest.mark.parametrize(("yes", "no"), [(True, False), (1, 0), (1.0, float("nan")), (True, None)])
def test_marks_grant_the_true_steps(keyed, yes, no):
    assert granted(keyed({"approve": no, "create": yes})) == ["create"]


@each_keyed
def test_a_lone_false_grants_nothing(keyed):
    assert granted(keyed({"approve": False})) == []


@each_list
def test_a_list_grants_its_values(listed):
    assert granted(listed(["approve"])) == ["approve"]
    assert granted(listed([1, 0]), names=range(10)) == [0, 1]


def test_other_groups():
    assert granted({"create": np.True_, "approve": pd.NA}) == ["create"]
    assert granted(pd.Series({"create": np.nan})) == []
    assert granted(pd.Series([False, False, True]), names=range(3)) == [2]
    assert granted(dict.fromkeys(["approve"])) == ["approve"]
    assert wsp.Workflow({"a": 0, "b": 1}, users=pd.Series({"Ann": True, "Bo": False})) == wsp.Workflow(
        ["a", "b"], "Ann"
    )
    with pytest.warns(wsp.WspWarning, match="every key counts"):
        granted({"approve": "no"})
    table = pd.DataFrame({"create": [1, 0], "approve": [0, 0]})
    for unclear in [np.array([True, False]), table, {"create": "x", "approve": False}]:
        with pytest.raises(wsp.InputError, match="a dict of names and Booleans"):
            granted(unclear, names=[0, 1, "create", "approve"])


@each_keyed
def test_rules_take_marks_and_keyed_options(order, keyed):
    plain = order.copy()
    plain.super_user_at_least(1, ["create"], ["Bo"])
    plain.any_of([{"approve": "Bo", "create": "Ann Ng"}])
    order.super_user_at_least(np.float32(1), keyed({"approve": False, "create": True}), keyed({"Bo": True}))
    order.any_of([keyed({"approve": "Bo", "create": "Ann Ng"})])
    assert order == plain


@pytest.mark.parametrize("name", ["Ann NG", " ann  ng", "AnnNg", "Ann\u00a0Ng", "Ánn Ng", "Ann_Ng\u200b", "Soren", "7"])
def test_a_known_name_in_another_spelling_is_a_warning(name):
    workflow = wsp.Workflow(["sign"])
    for user in ["Ann Ng", "Søren", 7, -7, "u1_12", "u11_2", "Anne Ng", "Ann Ng"]:
        workflow.authorise(user, "sign")
    with pytest.warns(wsp.WspWarning, match=r"looks like ('Ann Ng'|'Søren'|7)\."):
        workflow.authorise(name, "sign")
    assert workflow.users[-1] == name


def test_a_name_near_a_listed_one_is_a_warning(order):
    for workflow in [order.copy(), pickle.loads(pickle.dumps(order))]:
        with pytest.warns(wsp.WspWarning, match="Did you mean 'Ann Ng'"):
            workflow.authorise("Anne Ng", "approve")
    order.authorise("Cyril", "approve")
    with pytest.warns(wsp.WspWarning, match="empty cell"):
        order.authorise(np.nan, "approve")
    wsp.Workflow(["sign"], users=["Ann Ng", "Ann NG"]).authorise("Ann NG", "sign")


@each_keyed
def test_parameters_and_shapes_may_be_anything_with_keys(keyed):
    expected = wsp.generate(8, 20, family=DENSE, count=3, parameters={"p": 0.2})
    assert wsp.generate(8, 20, family=pd.Series(DENSE), count=3, parameters=keyed({"p": 0.2})) == expected
    assert wsp.generate(8, 20, wl=1, shapes=keyed({"wl_teams": 3.0})) == wsp.generate(8, 20, wl=1, shapes="wl_teams=3")


def test_a_solver_may_be_a_series(order):
    solver = pd.Series({"name": "gloomy", "command": np.array(["sh", "-c", "echo unsat"])})
    assert wsp.solve(order, solver).verdict == "unsat"


def test_an_experiment_may_hold_arrays_series_and_frames():
    def recipes(out, points, parameters, **more):
        study = {**SMALL, "families": [DENSE], "instances": 1, "points": points, "parameters": parameters, **more}
        return wsp.run(study, out).runs.select("recipe", "time_limit_seconds").rows()

    expected = recipes("plain", {"k": [8, 10], "n": 20}, {"p": 0.3}, time_limit=120)
    limit = np.timedelta64(2, "m")
    cases = [({"k": listed([8.0, 10.0]), "n": np.array(20)}, {"p": np.float32(0.3)}) for listed in LISTS.values()]
    cases += [(frame({"k": np.linspace(8, 10, 2), "n": [20, 20]}), frame({"p": [0.3]})) for frame in FRAMES]
    cases += [(pd.Series({"n": 20, "k": pd.Series({"small": 8, "large": 10})}), pd.Series({"p": 0.3}))]
    for number, (points, parameters) in enumerate(cases):
        assert recipes(str(number), points, parameters, time_limit=limit) == expected


def test_a_row_may_be_anything_with_keys_and_a_limit_any_duration():
    limits = [np.timedelta64(90, "s"), np.timedelta64(90 * 10**9, "ns"), pd.Timedelta("90s"), np.array(90)]
    for number, limit in enumerate(limits):
        results = wsp.run(SMALL, str(number), max_k=np.float32(10), time_limit=limit, progress=np.False_)
        assert set(results.runs["time_limit_seconds"]) == {90}
    row = results.runs.row(1, named=True)
    for keyed in KEYED.values():
        assert results.instance(keyed(row)) == results.instance(1)
    with pytest.raises(wsp.InputError, match="has 2 rows"):
        results.instance(pd.DataFrame([row, row]))
    with pytest.raises(wsp.InputError, match="whole number"):
        wsp.generate(np.timedelta64(8, "ns"), 20)
