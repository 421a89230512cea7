"""Ctrl-C stops any long call, ends its work and keeps its rows. benches/speed.py measures how soon."""

import os
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path

import pytest
import wsp_lab as wsp
from support import ENDLESS, PATIENCE_SECONDS, wait_until

# It tells its process id, and then waits.
WAITING_SOLVER = {"name": "waiting", "command": ["sh", "-c", "echo $$ > {dir}/pid.new; mv pid.new pid; exec sleep 600"]}


def interrupt_when(has_begun):
    """Sends this process alone a Ctrl-C, as some notebooks do. That the thread runs shows that the GIL is free."""

    def interrupt():
        wait_until(has_begun)
        os.kill(os.getpid(), signal.SIGINT)

    threading.Thread(target=interrupt, daemon=True).start()


def threads():
    return set(os.listdir("/proc/self/task"))


def is_alive(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except OSError:
        return False


@pytest.mark.parametrize(
    "call",
    [
        wsp.solve,
        wsp.explain,
        lambda instance: wsp.solve(instance, jobs=2),
        lambda instance: wsp.solve(instance, "reference"),
        lambda _: wsp.generate(100, 2_000_000),
    ],
    ids=["solve", "explain", "two jobs", "reference", "generate"],
)
def test_work_in_this_process_ends(call):
    instance = wsp.generate(**ENDLESS)
    before = threads()
    start = time.process_time()
    interrupt_when(lambda: time.process_time() > start + 0.1)
    with pytest.raises(KeyboardInterrupt):
        call(instance)
    wait_until(lambda: threads() <= before)


def test_an_external_solver_ends():
    interrupt_when(Path("pid").exists)
    with pytest.raises(KeyboardInterrupt):
        wsp.solve(wsp.generate(6, 6), WAITING_SOLVER)
    wait_until(lambda: not is_alive(int(Path("pid").read_text())))


def test_a_calibration_ends():
    seen = []
    interrupt_when(lambda: seen)
    with pytest.raises(KeyboardInterrupt):
        wsp.calibrate(150, 1500, jobs=1, progress=seen.append)


def test_an_experiment_keeps_its_rows_and_continues():
    experiment = {"points": {"k": [10, 150], "n": "10k"}, "instances": 5, "calibration_instances": 10}
    seen = []
    interrupt_when(lambda: any("150" in progress.stage for progress in seen))
    with pytest.raises(KeyboardInterrupt):
        wsp.run(experiment, "out", jobs=1, progress=seen.append)
    kept = wsp.load("out").runs
    assert kept.height == 5
    assert wsp.run(experiment, "out", max_k=10, instances=6).runs.head(5).equals(kept)


def test_the_program_does_not_outlive_a_killed_interpreter():
    script = f"import wsp_lab as wsp; wsp.solve(wsp.generate(6, 6), {WAITING_SOLVER!r})"
    with subprocess.Popen([sys.executable, "-c", script], env={**os.environ, "TMPDIR": os.getcwd()}) as python:
        wait_until(Path("pid").exists)
        python.kill()
    wait_until(lambda: not is_alive(int(Path("pid").read_text())))


def test_importing_and_solving_leave_signals_threads_and_cores_alone():
    script = """
def state():
    with open("/proc/self/status") as status:
        return [line for line in status if line.startswith(("SigCgt", "SigIgn", "Threads", "Cpus_allowed"))]
before = state()
import wsp_lab as wsp
wsp.solve(wsp.generate(10, 50, sod=9))
wsp.calibrate(10, 50)
assert state() == before, (state(), before)
"""
    subprocess.run([sys.executable, "-c", script], check=True, timeout=PATIENCE_SECONDS)
