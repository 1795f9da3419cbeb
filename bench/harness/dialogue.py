"""Talking to a program that answers each batch of lines, as `spanflow watch` does."""

import os
import subprocess
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from harness.process import BenchError, Command, words


@dataclass(frozen=True)
class Answer:
    seconds: float
    gain: int
    """The edges added, less those removed."""
    changes: int
    """The edges added, and those removed."""


class Dialogue:
    """Unbuffered pipes: a timed exchange is one write and, as a rule, one read."""

    def __init__(self, child: subprocess.Popen[bytes], log: IO[bytes]) -> None:
        assert child.stdin and child.stdout
        self._pid, self._log = child.pid, log
        self._input, self._output = child.stdin.fileno(), child.stdout.fileno()

    def ask(self, batch: bytes) -> Answer:
        """Sends a batch, which must fit in a pipe, and reads up to the answer's blank line."""
        chunks, tail = [], b"\n"
        start = time.perf_counter()
        os.write(self._input, batch)
        while tail != b"\n\n":
            chunks.append(os.read(self._output, 1 << 16))
            if not chunks[-1]:
                raise BrokenPipeError
            tail = (tail + chunks[-1][-2:])[-2:]
        seconds = time.perf_counter() - start
        text = b"".join([b"\n", *chunks])
        added, removed = text.count(b"\n+"), text.count(b"\n-")
        return Answer(seconds, added - removed, added + removed)

    def said(self) -> str:
        """Its standard error so far."""
        self._log.seek(0)
        return self._log.read().decode(errors="replace")

    def memory(self, field: str) -> int:
        """`VmRSS`, the resident size now, or `VmHWM`, its peak so far; in bytes."""
        status = Path(f"/proc/{self._pid}/status").read_text()
        return 1024 * int(status.partition(f"{field}:")[2].split()[0])


@contextmanager
def dialogue(command: Command) -> Iterator[Dialogue]:
    pipe = subprocess.PIPE
    with (
        tempfile.TemporaryFile() as log,
        subprocess.Popen(words(command), stdin=pipe, stdout=pipe, stderr=log) as child,
    ):
        talk = Dialogue(child, log)
        try:
            yield talk
        except BrokenPipeError:
            said = talk.said()[-2000:]
            raise BenchError(f"`{' '.join(words(command))}` ended early:\n{said}") from None
        finally:
            child.kill()
