"""Running experiments, and loading their folders."""

import csv
import json
import pickle
import shutil
import warnings
from pathlib import Path

import numpy as np
import polars as pl
import pytest
import wsp_lab as wsp
from polars.testing import assert_frame_equal
from support import DENSE, FIXTURES, PROJECT, SMALL, command_line
from wsp_lab import _tables

STORED = ["runs", "sweep", "pt", "probes", "thresholds"]
DERIVED = ["summary", "sweep_summary", "fits", "ratios", "frontier"]


def cells(path, *columns):
    with open(path) as file:
        return [tuple(row[column] for column in columns) for row in csv.DictReader(file)]


def contents(folder):
    return {path: path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}


@pytest.fixture
def large_files(monkeypatch):
    """Has every folder read as large ones are."""
    monkeypatch.setattr(_tables, "MOST_BYTES_FOR_THE_PROGRAM", 0)


def test_a_dict_a_file_and_the_command_line_give_the_same_rows():
    Path("e.yaml").write_text(json.dumps(SMALL))
    assert command_line("run", "e.yaml", "--out=cli").returncode == 0
    expected = cells("cli/runs.csv", "recipe", "count", "status", "nodes")
    assert len(expected) == 12
    as_python = {**SMALL, "points": {"k": np.arange(10, 15, 2), "n": "10k"}, "instances": np.int64(4)}
    for results in [wsp.run(as_python, Path("a[0]*")), wsp.run("e.yaml"), wsp.load("cli")]:
        assert results.runs.select("recipe", "count", "status", "nodes").cast(pl.String).rows() == expected
    assert wsp.load("results/e").manifest["experiment"]["name"] == "e"


def test_flags_change_a_built_in_experiment_and_a_second_run_continues():
    first = wsp.run("quick", "q", max_k=18, max_n=90, instances=1, jobs=1)
    second = wsp.run("quick", "q", max_k=18, max_n=90, instances=2, time_limit="1m")
    assert (first.runs.height, second.runs.height) == (5, 10)
    assert_frame_equal(second.runs.filter(instance=0), first.runs)
    with pytest.warns(wsp.WspWarning, match="has changed since it was loaded"):
        assert first.summary["instances"].to_list() == [2] * 5


@pytest.mark.parametrize("name", ["007", "1e3", "true", "NA", "=1+1", 'a, "b"', "größe"])
def test_a_familys_name_stays_as_it_was_typed(name, monkeypatch):
    family = {"name": name, "constraints": [{"type": "sod", "count": "calibrate"}]}
    results = wsp.run({**SMALL, "points": {"k": 6, "n": 12}, "families": [family]}, "out")
    monkeypatch.setattr(_tables, "MOST_BYTES_FOR_THE_PROGRAM", 0)
    for frame in [results.runs, results.pt, results.summary, wsp.load("out").runs]:
        assert set(frame["family"]) == {name}


def test_a_study_has_typed_parameters_and_its_rows_give_their_instances():
    study = {**SMALL, "points": {"k": 10, "n": 50}, "parameters": {"p": np.linspace(0.2, 0.4, 3)}, "families": [DENSE]}
    results = wsp.run(study, "out")
    assert results.parameters == ["p"]
    assert results.pt["p"].to_list() == results.summary["p"].to_list() == [0.2, 0.3, 0.4]
    for index, row in enumerate(results.runs.iter_rows(named=True)):
        answer = wsp.solve(results.instance(row))
        assert (answer.verdict, answer.nodes) == (row["status"], row["nodes"])
        assert results.instance(index) == results.instance(results.runs[index]) == results.instance(row)
    with pytest.raises(wsp.InputError, match="neither a `recipe` nor a `file`"):
        results.instance(results.summary.row(0, named=True))
    assert_frame_equal(pickle.loads(pickle.dumps(results)).runs, results.runs)


def test_rows_of_files_give_their_instances_unless_those_have_changed(monkeypatch):
    instance = wsp.generate(6, 9, sod=3)
    path = Path("one.txt").absolute()
    instance.save(path)
    results = wsp.run({"files": ["one.txt"]}, "out")
    monkeypatch.chdir("out")
    assert results.instance(0) == instance
    wsp.generate(6, 9, sod=4).save(path)
    with pytest.raises(wsp.InputError, match="has changed"):
        results.instance(0)


def test_a_folder_of_release_0_1_0_has_todays_columns_and_is_left_as_it_is():
    shutil.copytree(FIXTURES / "format-1", "old")
    before = contents("old")
    old = wsp.load("old")
    new = wsp.run(SMALL, "new")
    for name in STORED + DERIVED:
        assert getattr(old, name).schema == getattr(new, name).schema
    expected = {"k": pl.Int64, "seed": pl.UInt64, "file": pl.String, "encode_seconds": pl.Float64, "count": pl.Int64}
    assert {name: old.runs.schema[name] for name in expected} == expected
    assert (old.summary.schema["complete"], old.pt.schema["count_high"]) == (pl.Boolean, pl.Int64)
    assert [wsp.solve(old.instance(row)).verdict for row in range(20)] == old.runs["status"].to_list()
    assert old.figures.get("no such figure") is None
    assert contents("old") == before


def test_summaries_and_figures_are_the_programs():
    results = wsp.run({**SMALL, "solvers": ["native", "cadical-pbpb"], "instances": 2}, "out")
    for name in ["summary", "fits", "ratios"]:
        frame = getattr(results, name)
        assert frame.height > 0
        assert_frame_equal(frame, pl.read_csv(f"out/{name}.csv", schema=frame.schema))
    assert set(results.figures) == {path.stem for path in Path("out/plots").iterdir()}
    figure = results.figures["scaling-10k"]
    for extension in ["svg", "png"]:
        figure.save(Path(f"f.{extension}"))
        assert Path(f"f.{extension}").read_bytes() == Path(f"out/plots/scaling-10k.{extension}").read_bytes()
    assert figure._repr_svg_() == Path("f.svg").read_text()
    with pytest.raises(wsp.InputError, match=r"\.svg or \.png"):
        figure.save("f.eps")
    with pytest.raises(KeyError, match="Did you mean 'scaling-10k'"):
        results.figures["scaling10k"]
    assert "<svg" in results.report().read_text()
    assert "<td" in results._repr_html_()


def test_a_frontier_search_loads():
    frontier = wsp.load(PROJECT / "results/reference/solver-matrix").frontier
    assert frontier.height > 0
    assert (frontier.schema["largest_k"], frontier.schema["settled"]) == (pl.Int64, pl.Boolean)


def test_shards_are_loaded_before_and_after_a_merge(large_files):
    for shard in ["1/2", "2/2"]:
        with pytest.warns(wsp.WspWarning, match="Shard"):
            results = wsp.run(SMALL, "out", shard=shard)
    assert results.runs.height == 12
    assert_frame_equal(wsp.merge("out").runs, results.runs)


def test_failed_runs_are_rows_and_a_warning():
    experiment = {**SMALL, "instances": 1, "solvers": [{"name": "broken", "command": ["false"]}]}
    with pytest.warns(wsp.WspWarning, match="runs failed"):
        assert set(wsp.run(experiment, "out").runs["status"]) == {"error"}


def test_a_spent_budget_is_a_warning():
    with pytest.warns(wsp.WspWarning, match="budget is spent"):
        assert wsp.run({"points": {"k": 150, "n": 1500}}, "out", budget=0.1, jobs=1).runs.is_empty()


def test_progress_is_shown_only_where_it_is_wanted(capfd):
    seen = []
    wsp.run(SMALL, "quiet")
    wsp.run(SMALL, "told", progress=seen.append)
    assert capfd.readouterr() == ("", "")
    assert seen[-1].done == seen[-1].total > 0
    wsp.calibrate(10, 50, progress=True)
    assert "calibrating" in capfd.readouterr().err


def in_todays_form(fixture):
    shutil.copytree(FIXTURES / fixture, "out")
    assert command_line("merge", "out").returncode == 0


@pytest.mark.parametrize("fixture", ["format-1", "format-2"])
def test_only_files_in_todays_form_are_read_without_the_program(fixture, large_files, monkeypatch):
    expected = wsp.load(FIXTURES / fixture)
    assert expected.runs["recipe"].null_count() == 0
    in_todays_form(fixture)
    monkeypatch.delattr(_tables, "from_program")
    results = wsp.load("out")
    for name in STORED:
        assert_frame_equal(getattr(results, name), getattr(expected, name))
    with pytest.raises(NameError, match="from_program"):
        wsp.load(FIXTURES / fixture)


def test_a_parameter_keeps_the_name_of_a_later_column():
    family = {"name": "f", "constraints": [{"type": "sod", "count": "cause"}]}
    results = wsp.run({**SMALL, "parameters": {"cause": 2}, "families": [family]}, "out")
    assert (results.runs.schema["cause"], results.runs.schema["wsp_cause"]) == (pl.Float64, pl.String)


EDITS = {
    "a last row cut short": lambda text: text[:-3],
    "a retried run": lambda text: text + text.splitlines()[1].replace("native,sat", "native,unsat") + "\n",
    "semicolons and decimal commas": lambda text: text.replace(",", ";").replace(";0.", ";0,"),
    "Windows line endings": lambda text: text.replace("\n", "\r\n"),
    "a blank line": lambda text: text + "\n",
    "capitals": lambda text: text.replace("native", "Native"),
    "a capital status": lambda text: text.replace(",sat,", ",SAT,"),
    "NA for no value": lambda text: text.replace(",,", ",NA,"),
    "a negative time": lambda text: text.replace("sat,0.", "sat,-0.", 1),
    "a misspelt family": lambda text: text.replace("dense,", "dence,", 1),
    "a short row": lambda text: text + "dense,10,50\n",
}


@pytest.mark.parametrize("edit", EDITS)
def test_an_edited_file_gives_the_same_whatever_its_size(edit, monkeypatch):
    def outcome():
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            try:
                return wsp.load("out").runs.rows(), [str(each.message) for each in caught]
            except wsp.InputError as error:
                return str(error)

    in_todays_form("format-2")
    runs = Path("out/runs.csv")
    edited = EDITS[edit](runs.read_text())
    assert edited != runs.read_text()
    runs.write_bytes(edited.encode())
    when_small = outcome()
    monkeypatch.setattr(_tables, "MOST_BYTES_FOR_THE_PROGRAM", 0)
    assert outcome() == when_small
