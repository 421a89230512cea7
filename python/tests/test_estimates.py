"""Estimates, the progress of a solve, and counts by plans alone."""

import os
import pickle
import signal

import pytest
import wsp_lab as wsp

HARD = {"k": 95, "n": 950, "am3": 95, "sod": 200}


class EnoughError(Exception):
    pass


def test_an_estimate_has_an_interval_unless_there_is_a_plan():
    found = wsp.estimate(wsp.generate(**HARD), work=30_000)
    assert found.verdict == "unknown" and 1e8 < found.nodes_low < found.nodes < found.nodes_high
    assert "95% interval" in str(found) and not found.other_engines_lead
    assert pickle.loads(pickle.dumps(found)) == found == wsp.estimate(wsp.generate(**HARD), work=30_000)

    easy = wsp.estimate(wsp.generate(k=18, n=180, sod=5))
    assert (easy.verdict, easy.nodes, easy.final) == ("sat", None, True)
    with pytest.raises(wsp.InputError, match="work"):
        wsp.estimate(wsp.generate(k=18, n=180), work=0)


@pytest.mark.parametrize("with_proof", [False, True])
def test_a_long_solve_shows_its_progress(with_proof, tmp_path):
    seen = []

    def show(progress):
        seen.append(progress)
        if len(seen) > 1 and progress.total is not None:
            raise EnoughError

    with pytest.raises(EnoughError):
        wsp.solve(wsp.generate(**HARD), progress=show, proof=tmp_path / "p.pbp" if with_proof else None)
    last = seen[-1]
    assert last.stage == "solving" and 0 < last.done < 1e8 < last.total
    assert 1 <= seen[0].seconds < last.seconds < last.seconds_left
    assert last.text.startswith("solving: ")


def test_a_stopped_solve_says_how_far_it_got(capsys):
    instance = wsp.generate(**HARD)
    answer = wsp.solve(instance, time_limit=1.5, progress=True)
    assert (answer.verdict, answer.detail) == ("unknown", "timeout") and answer.advice.startswith("Stopped after")
    assert "solving: " in capsys.readouterr().err
    with pytest.raises(KeyboardInterrupt, match="Stopped after"):
        wsp.solve(instance, progress=lambda _: os.kill(os.getpid(), signal.SIGINT))


def test_a_count_by_plans_alone_is_a_lower_bound():
    sample = {"k": 24, "n": 240, "instances": 20}
    exact, found = wsp.calibrate(**sample), wsp.calibrate(**sample, plans_only=True, work=400)
    assert (found.note, found.plans_only_work, found.count_high, found.parameters) == ("plans-only", 400, None, {})
    assert found.plans_only_rise < found.count <= exact.count and exact.plans_only_work is None
    with pytest.raises(wsp.InputError, match="plans_only"):
        wsp.calibrate(**sample, work=400)
