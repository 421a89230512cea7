"""Finds and runs the `wsp` program, which does all that needs other processes or a results folder.

While it runs, it sends the messages of src/cli/caller.rs.
"""

import json
import os
import selectors
import shutil
import signal
import subprocess
import sysconfig
import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import IO, Any

from . import _native
from ._errors import InputError, RunError, warn
from ._progress import Display, Progress, ProgressChoice, display_for, of_solve

ANSWERED, FAILED, BAD_INPUT, UNKNOWN = range(4)
INTERRUPTED = (128 + signal.SIGINT, -signal.SIGINT)
# A signal does not always end a wait, so no wait is longer than this.
SIGNAL_INTERVAL_SECONDS = 0.05
# The program gets so long to clear up. It loses no row if it is then killed.
GRACE_SECONDS = 0.6

found_programs: dict[str | None, str] = {}


@dataclass
class Reply:
    """What a run of the program gave."""

    status: int = ANSWERED
    output: bytes = b""
    troubles: list[str] = field(default_factory=list)
    """Why the outcome is less than was asked for."""
    messages: dict[str, Any] = field(default_factory=dict)
    """The last message of each kind."""

    def json(self) -> Any:  # noqa: ANN401
        return json.loads(self.output)

    def text_of(self, kind: str) -> str:
        """The last message of a kind, if there was one."""
        return str(self.messages.get(kind, {}).get("text", ""))


def places() -> Iterator[str | None]:
    """Where pip says that it put the program, where pip usually does, and the path."""
    from importlib import metadata

    for distribution in metadata.distributions(name="wsp-lab"):
        yield from (str(file.locate()) for file in distribution.files or [] if file.name == "wsp")
    # `pip install --target` moves the program beside the package, and does not say so.
    yield os.path.join(os.path.dirname(os.path.dirname(__file__)), "bin", "wsp")
    yield os.path.join(sysconfig.get_path("scripts"), "wsp")
    yield shutil.which("wsp")


def fault_of(path: str) -> str | None:
    """Why a file is not this version's program, in the words of the system or the loader if it does not start."""
    try:
        ended = subprocess.run([path, "--version"], stdin=subprocess.DEVNULL, capture_output=True)
    except FileNotFoundError:
        return "does not start: its loader or interpreter is missing"
    except OSError as error:
        return f"does not start: {error.strerror}"
    if ended.stdout.strip() == f"wsp {_native.VERSION}".encode():
        return None
    if ended.returncode == 0:
        return f"is not the `wsp` program of version {_native.VERSION}"
    status = signal.strsignal(-ended.returncode) if ended.returncode < 0 else f"exit status {ended.returncode}"
    return f"does not start: {ended.stderr.decode(errors='replace').strip() or status}"


def find(named: str | None) -> str:
    """The program that `WSP_PROGRAM` names, or else the one that came with the package."""
    if named in found_programs:
        return found_programs[named]
    faults = []
    for place in [named if os.sep in named else shutil.which(named)] if named else places():
        if place and os.path.exists(path := os.path.abspath(place)):
            if (fault := fault_of(path)) is None:
                return found_programs.setdefault(named, path)
            faults.append((path, fault))
    if named:
        cause = f"which {faults[0][1]}" if faults else "but there is no such file"
        raise InputError(f"WSP_PROGRAM is `{named}`, {cause}")
    if faults:
        raise RunError(" ".join(faults[0]))
    raise RunError(f"the `wsp` program of version {_native.VERSION} was not found: install wsp-lab again")


def flags(**values: object) -> list[str]:
    """`--name=value` for each value that is given, and `--name` for `True`."""
    given = {name.replace("_", "-"): value for name, value in values.items()}
    return [
        f"--{name}" if value is True else f"--{name}={value}"
        for name, value in given.items()
        if value is not None and value is not False
    ]


def call(arguments: Sequence[str], *, experiment: bytes = b"", progress: ProgressChoice = False) -> Reply:
    """Runs the program to its end. `experiment` is its standard input.

    Whatever is raised meanwhile, such as `KeyboardInterrupt`, stops it.
    """
    display = display_for(progress)
    command = [find(os.environ.get("WSP_PROGRAM")), *arguments]
    environment = {**os.environ, "WSP_CALLER": str(os.getpid())}
    with tempfile.TemporaryFile() as source, tempfile.TemporaryFile() as output:
        source.write(experiment)
        source.seek(0)
        try:
            process = subprocess.Popen(command, stdin=source, stdout=output, stderr=subprocess.PIPE, env=environment)
        except OSError as error:
            raise RunError(f"cannot start {command[0]}: {error.strerror}") from error
        try:
            reply = listen(process, display)
        finally:
            stop(process)
            display.close()
        output.seek(0)
        reply.output = output.read()
    raise_unless_answered(reply)
    return reply


def listen(process: "subprocess.Popen[bytes]", display: Display) -> Reply:
    assert process.stderr is not None
    reply = Reply()
    for line in lines(process.stderr):
        message = json.loads(line) if line.startswith('{"kind":') else {"kind": "trouble", "text": line}
        kind = message.pop("kind")
        reply.messages[kind] = message
        if kind == "progress":
            display.show(Progress(**message))
        elif kind == "solving":
            display.show(of_solve(message))
        elif kind == "warning":
            warn(message["text"])
        elif kind == "finished":
            display.close()
        elif kind == "trouble":
            reply.troubles.append(message["text"])
        elif kind == "note" and "finished" not in reply.messages:
            display.note(message["text"])
    reply.status = process.wait()
    return reply


def lines(pipe: IO[bytes]) -> Iterator[str]:
    unfinished = b""
    with selectors.DefaultSelector() as selector:
        selector.register(pipe, selectors.EVENT_READ)
        while True:
            if not selector.select(SIGNAL_INTERVAL_SECONDS):
                continue
            received = os.read(pipe.fileno(), 1 << 16)
            if not received:
                return
            *finished, unfinished = (unfinished + received).split(b"\n")
            yield from (line.decode(errors="replace") for line in finished)


def stop(process: "subprocess.Popen[bytes]") -> None:
    """Ends the program, unless it has ended."""
    assert process.stderr is not None
    process.stderr.close()
    process.terminate()
    try:
        process.wait(GRACE_SECONDS)
    except subprocess.TimeoutExpired:
        process.kill()
        process.wait()


def raise_unless_answered(reply: Reply) -> None:
    said = "\n".join(reply.troubles)
    if reply.status == BAD_INPUT:
        raise InputError(reply.text_of("error") or said)
    if reply.status in INTERRUPTED:
        raise KeyboardInterrupt
    if reply.status not in (ANSWERED, FAILED, UNKNOWN):
        raise RunError(f"the `wsp` program ended with status {reply.status}. {said}".strip())
