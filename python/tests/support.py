"""What the tests share: the project's files, the command line, and some instances and experiments."""

import os
import subprocess
import sys
import time
from pathlib import Path

PROJECT = Path(__file__).resolve().parents[2]
FIXTURES = PROJECT / "tests/fixtures"
PROGRAM = os.environ.get("WSP_PROGRAM", str(Path(sys.executable).with_name("wsp")))
PATIENCE_SECONDS = 120

# No solver decides this in a test's lifetime.
ENDLESS = {"k": 150, "n": 1500, "am3": 150, "sod": 300}
DENSE = {
    "name": "dense",
    "authorisations": {"model": "density", "share": "p"},
    "constraints": [{"type": "at-most", "count": "k"}, {"type": "sod", "count": "calibrate"}],
}
SMALL = {"points": {"k": [10, 12, 14], "n": "10k"}, "instances": 4, "calibration_instances": 10}


def command_line(*arguments, input=None):
    command = [PROGRAM, *map(str, arguments)]
    return subprocess.run(command, input=input, capture_output=True, text=True, timeout=PATIENCE_SECONDS)


def refusal(*arguments):
    """The message with which the command line refuses some input."""
    ended = command_line(*arguments)
    assert ended.returncode == 2
    return ended.stderr.removeprefix("error: ").rstrip("\n")


def wait_until(has_happened):
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not has_happened():
        assert time.monotonic() < deadline
        time.sleep(0.01)
