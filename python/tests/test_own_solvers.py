"""A function as a solver, comparing two folders, and figures for a paper."""

import subprocess
import time
from pathlib import Path

import polars as pl
import pytest
import wsp_lab as wsp

SMALL = {"points": {"k": 8, "n": "10k"}, "instances": 6}


def test_a_function_gets_its_options_as_they_were_given():
    def solve(instance, share, order, repeat):
        assert (type(share), order) in [(float, sorted), (type(None), sorted)]
        print("unsat, says the log. Effort:", repeat)
        return wsp.solve(instance).plan

    options = {"share": [1.0, None], "order": [sorted]}
    mine = {"name": "mine", "function": solve, "options": options, "statistics": {"effort": r"Effort: (\d)"}}
    results = wsp.run({**SMALL, "instances": 3, "repeats": 2, "solvers": ["native", mine]}, out="out")
    assert results.ratios["solver"].to_list()[1:] == ["mine[share=1.0][order=sorted]", "mine[share=None][order=sorted]"]
    own = results.runs.filter(pl.col("solver") != "native")
    assert own["status"].to_list() == 2 * results.runs.filter(solver="native")["status"].to_list()
    assert own["effort"].to_list() == own["repeat"].to_list()
    assert results.summary["mean_effort"].drop_nulls().to_list() == [1.5, 1.5]


def spins(instance):
    while True:
        time.process_time()


@pytest.mark.parametrize(
    ("function", "status", "detail"),
    [
        (lambda instance: 1 / 0, "error", "ZeroDivisionError"),
        (lambda instance: [1] * instance.k, "error", "its plan is invalid"),
        (lambda instance: True, "error", "plan"),
        (spins, "timeout", ""),
    ],
)
def test_a_function_that_goes_wrong_gives_a_row(function, status, detail):
    experiment = {**SMALL, "instances": 1, "time_limit": 0.3, "solvers": [{"name": "mine", "function": function}]}
    with pytest.warns(wsp.WspWarning):
        row = wsp.run(experiment, out="out").runs.row(0, named=True)
    assert row["status"] == status and detail in (row["detail"] or "")


def test_an_option_that_the_function_lacks_is_refused():
    mine = {"name": "mine", "function": lambda instance: None, "options": {"depth": [1]}}
    with pytest.raises(wsp.InputError, match="has no argument `depth`"):
        wsp.run({**SMALL, "solvers": [mine]}, out="out")


def test_compare_gives_the_columns_of_ratios():
    old = wsp.run(SMALL, out="old")
    schema = wsp.run(SMALL, out="new").ratios.schema
    old.runs.with_columns(solve_seconds=2.0).write_csv("old/runs.csv")
    old.runs.with_columns(solve_seconds=0.5).write_csv("new/runs.csv")
    compared = wsp.compare(old, "new", out="figures")
    assert compared.schema == schema
    assert compared.select("geometric_ratio", "wins", "p_value").rows() == [(0.25, 6, 2 / 2**6)]
    assert Path("figures/compare-native.svg").exists()


def test_a_figure_is_saved_for_paper_and_has_its_points():
    results = wsp.run({**SMALL, "points": {"k": [8, 10], "n": "10k"}, "labels": {"k": "Tasks"}}, out="out")
    figure = results.figures["scaling-10k"]
    assert figure.data.select("x", "y").rows() == results.summary.select("k", "mean_seconds").rows()
    figure.save("x.pdf", style="paper", width=3)
    assert " 216 x " in subprocess.check_output(["pdfinfo", "x.pdf"], text=True)
    assert "Tasks" in subprocess.check_output(["pdftotext", "x.pdf", "-"], text=True)
    with pytest.raises(wsp.InputError, match="wide"):
        figure.save("x.pdf", width="1cm")
