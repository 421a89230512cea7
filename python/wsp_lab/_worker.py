"""The process in which a user's generator function runs. src/experiment/family/generator/worker.rs starts it."""

import json
import os
import random
import signal
import sys
import threading
import time
import traceback
from collections.abc import Callable
from typing import IO, Any

from . import _arguments as checked
from ._functions import restored, taken_by
from ._instance import Instance
from ._workflow import Workflow

WATCH_INTERVAL_SECONDS = 0.2


def number(text: str) -> int | float:
    try:
        return int(text)
    except ValueError:
        return float(text)


def generated(function: Callable[..., object], arguments: list[list[str]]) -> bytes:
    values: dict[str, Any] = {name: number(text) for name, text in arguments}
    # Without the count, so that a higher count can add to the same draws. A text seeds alike in every Python.
    values["rng"] = random.Random(" ".join(f"{name}={text}" for name, text in arguments if name != "count"))
    made = function(**taken_by(function, values))
    if isinstance(made, Workflow | Instance):
        made = made.to_text()
    if not isinstance(made, str | bytes):
        raise checked.wrong("what a generator returns", "a Workflow, an Instance or a text", made)
    return made.encode() if isinstance(made, str) else made


def end_with(parent: int) -> None:
    """The program may be killed while the function is busy, and so not reading its input."""
    while os.getppid() == parent:
        time.sleep(WATCH_INTERVAL_SECONDS)
    os.killpg(0, signal.SIGKILL)


def reply(out: IO[bytes], kind: str, body: bytes = b"") -> None:
    out.write(f"{kind} {len(body)}\n".encode() + body)
    out.flush()


def serve(requests: IO[str], out: IO[bytes]) -> None:
    try:
        function, _ = restored(requests.readline())
        reply(out, "ok")
        for line in requests:
            request = json.loads(line)
            text = generated(function, request["arguments"])
            if len(text) > request["most_bytes"]:
                reply(out, "long")
            else:
                reply(out, "ok", text)
    except Exception:
        reply(out, "failed", traceback.format_exc().encode(errors="replace"))


def main() -> None:
    threading.Thread(target=end_with, args=[os.getppid()], daemon=True).start()
    # What the function reads or prints must not mix with requests and replies.
    own_input, own_output = os.fdopen(os.dup(0)), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    sys.stdout = sys.stderr
    serve(own_input, own_output)


if __name__ == "__main__":
    main()
