"""Wall time and peak memory of whole processes."""

import os
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Sequence
from contextlib import ExitStack, suppress
from dataclasses import dataclass, field
from pathlib import Path

Command = Sequence[str | int | float | Path]


class BenchError(Exception):
    """A measurement could not be made."""


@dataclass(frozen=True)
class Usage:
    """What a run cost. After a time limit, `seconds` is a lower bound and memory is unknown."""

    seconds: float
    peak_bytes: int
    """The largest peak resident size of any one of its processes."""
    timed_out: bool = False
    processor_seconds: float = field(default=0, kw_only=True)


def words(command: Command) -> list[str]:
    return [str(word) for word in command]


def progress(message: str) -> None:
    print(f"  {message[:150]}", file=sys.stderr, flush=True)


def prepare(command: Command, folder: Path | None = None) -> None:
    """Runs a step that is not measured, keeping its output off the tables."""
    progress(" ".join(words(command)))
    if subprocess.run(words(command), stdout=sys.stderr, cwd=folder, check=False).returncode:
        raise BenchError(f"`{' '.join(words(command))}` failed")


def measure(*commands: Command, limit: float | None = None, output: Path | None = None) -> Usage:
    """Starts the commands together, and waits for the last to end.

    An earlier `output` is removed first, as freeing its blocks is no part of the run.

    Memory comes from GNU time. A child's `ru_maxrss` starts at the size of the process that
    forked it, which for this interpreter would hide the peak of a small run.
    """
    if output:
        output.unlink(missing_ok=True)
    with tempfile.TemporaryDirectory() as folder, ExitStack() as cleanup:
        peaks = [Path(folder, f"{i}.peak") for i in range(len(commands))]
        logs = [Path(folder, f"{i}.log") for i in range(len(commands))]
        start = time.perf_counter()
        children = [
            subprocess.Popen(
                words(["/usr/bin/time", "-f", "%M %U %S", "-o", peak, *command]),
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=cleanup.enter_context(log.open("wb")),
                process_group=0,
            )
            for command, peak, log in zip(commands, peaks, logs, strict=True)
        ]
        cleanup.callback(_kill, children)
        if limit is not None:
            # `wait` with a timeout polls, which would round short times up.
            timer = threading.Timer(limit, _kill, [children])
            cleanup.callback(timer.cancel)
            timer.start()
        statuses = [child.wait() for child in children]
        seconds = time.perf_counter() - start
        if limit is not None and seconds >= limit and any(statuses):
            return Usage(limit, 0, timed_out=True)
        for command, status, log in zip(commands, statuses, logs, strict=True):
            if status:
                said = log.read_text(errors="replace")[-2000:]
                raise BenchError(f"`{' '.join(words(command))[:500]}` exited {status}:\n{said}")
        figures = [peak.read_text().split() for peak in peaks]
        processor = sum(float(user) + float(system) for _, user, system in figures)
        return Usage(seconds, 1024 * max(int(f[0]) for f in figures), processor_seconds=processor)


def _kill(children: Sequence[subprocess.Popen[bytes]]) -> None:
    for child in children:
        if child.returncode is None:
            with suppress(ProcessLookupError):
                os.killpg(child.pid, signal.SIGKILL)


def output_of(command: Command, folder: Path | None = None) -> str:
    progress(line := " ".join(words(command)))
    done = subprocess.run(
        words(command), cwd=folder, stdout=subprocess.PIPE, text=True, check=False
    )
    if done.returncode:
        raise BenchError(f"`{line}` failed")
    return done.stdout
