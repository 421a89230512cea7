"""Workers that are forked after polars has started its threads."""

import multiprocessing
import subprocess
import sys

import polars as pl
import pytest
import wsp_lab as wsp
from polars.testing import assert_frame_equal
from support import PATIENCE_SECONDS, SMALL
from wsp_lab import _forked, _tables

pytestmark = pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")

FRAMES = ["runs", "sweep", "pt", "probes", "thresholds", "summary", "sweep_summary", "fits", "ratios", "frontier"]
STUDY = {**SMALL, "families": [{"name": '=a, "ö"', "constraints": [{"type": "sod", "count": "calibrate"}]}]}


def in_child(work):
    """The work is inherited, and only its result is pickled."""
    context = multiprocessing.get_context("fork")
    receiver, sender = context.Pipe(duplex=False)
    child = context.Process(target=lambda: sender.send(work()))
    child.start()
    sender.close()
    try:
        assert receiver.poll(PATIENCE_SECONDS), "the child hangs"
        return receiver.recv()
    finally:
        child.kill()
        child.join()


@pytest.fixture
def results():
    return wsp.run(STUDY, "out")


def test_a_child_runs_and_loads_and_its_frames_are_the_parents(results, monkeypatch):
    monkeypatch.setattr(_tables, "MOST_BYTES_FOR_THE_PROGRAM", 0)
    assert in_child(lambda: wsp.run(STUDY, "other").runs["recipe"].to_list()) == results.runs["recipe"].to_list()
    frames = in_child(lambda: [getattr(loaded, name) for loaded in [wsp.load("out"), results] for name in FRAMES])
    for name, frame in zip(FRAMES * 2, frames, strict=True):
        assert type(frame) is pl.DataFrame
        assert_frame_equal(frame, getattr(results, name))
    assert_frame_equal(in_child(lambda: results).runs, results.runs)
    assert in_child(lambda: results.instance(results.runs[1])) == results.instance(1)
    assert_frame_equal(in_child(lambda: wsp.calibrate(8, 20).probes), wsp.calibrate(8, 20).probes)


def test_every_reader_gives_what_it_does_in_the_parent():
    piece = pl.DataFrame({"n": [1, None, 3] * 20_000, "text": ["a", "b", None] * 20_000})
    large = pl.concat([piece, piece], rechunk=False)
    arguments = {"slice": [2, 3], "row": [1], "get_column": ["n"], "__contains__": ["n"]}
    arguments |= {f"__{name}__": [1] for name in ["eq", "ne", "lt", "le", "gt", "ge"]}

    def read(value, name):
        given = {**arguments, "equals": [value], "item": [0] * len(value.shape)}.get(name, [])
        found = getattr(value > 1 if name in ("any", "all") else value, name)
        found = found(*given) if callable(found) and name != "dtype" else found
        return repr([next(found)] if hasattr(found, "__next__") else found)

    def read_all():
        frame = _forked.usable(large)
        readings = [read(frame, name) for name in _forked.FRAME_READERS.split()]
        readings += [read(frame["n"], name) for name in _forked.SERIES_READERS.split()]
        return [*readings, repr([frame[3], frame[1:3], frame[["text"]], frame[0, "n"], frame["n"][2]])]

    assert in_child(read_all) == read_all()


def test_what_needs_threads_raises_and_names_spawn(results):
    def compute():
        runs = results.runs
        for work in [
            lambda: runs.filter(pl.col("k") > 10),
            lambda: runs.head().group_by("k").len(),
            lambda: runs.lazy().collect(),
            lambda: runs[[2, 0]],
            lambda: runs["k"].sort(),
            lambda: runs.to_dict()["k"].median(),
            lambda: pl.concat([runs, runs]),
            lambda: wsp.load("out").summary.write_csv(),
        ]:
            with pytest.raises(wsp.RunError, match="spawn"):
                work()
        return runs.height

    assert in_child(compute) == 12


@pytest.mark.parametrize(
    ("in_parent", "expected"),
    [("", "4"), ("pl.read_csv('out/runs.csv').sort('k')", "RunError")],
    ids=["polars is unused", "only polars is used"],
)
def test_a_child_that_imports_the_package_knows_what_its_parent_did(results, in_parent, expected):
    script = f"""
import os, signal, polars as pl
{in_parent}
if os.fork() == 0:
    signal.alarm({PATIENCE_SECONDS})
    import wsp_lab as wsp
    runs = wsp.load("out").runs
    try:
        print(runs.filter(k=10).height, flush=True)
    except wsp.RunError:
        print("RunError", flush=True)
    os._exit(0)
os.wait()
"""
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout.strip() == expected
