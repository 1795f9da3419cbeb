"""Warnings, and progress in a terminal or a notebook."""

import sys
import time
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from typing import Any

from spanflow._options import Progress

Listener = Callable[[str, float], object] | None

_WIDTH = 30
_NOT_CALLERS = ("spanflow.", "contextlib")


def warn(notices: Iterable[str]) -> None:
    """Shows each as a warning about the line that called the package."""
    if not (notices := list(notices)):
        return
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith(_NOT_CALLERS):
        frame, level = frame.f_back, level + 1
    for notice in notices:
        warnings.warn(notice, stacklevel=level)


def listening(progress: Progress) -> AbstractContextManager[Listener]:
    """What the `progress` keyword asks for, as a function of a phase and its fraction."""
    if callable(progress):
        return nullcontext(progress)
    if progress not in (None, False, True):
        raise TypeError(f"progress must be True, False or a function, not {progress!r}")
    return _showing_bar() if progress and sys.stderr is not None else nullcontext()


@contextmanager
def _showing_bar() -> Iterator[Listener]:
    bar = _NotebookBar() if _is_notebook() else _TerminalBar()
    try:
        yield bar.show
        bar.show("done", 1.0)
    finally:
        bar.close()


def _is_notebook() -> bool:
    ipython: Any = sys.modules.get("IPython")
    return ipython is not None and hasattr(ipython.get_ipython(), "kernel")


class _TerminalBar:
    def __init__(self) -> None:
        self._start = time.monotonic()
        self._shown = ""

    def show(self, phase: str, fraction: float) -> None:
        bar = "#" * int(_WIDTH * fraction)
        seconds = time.monotonic() - self._start
        line = f"{phase:9} [{bar:{_WIDTH}}] {fraction:4.0%} {seconds:.0f} s"
        if line != self._shown:
            self._shown = line
            self._draw(line, fraction)

    def _draw(self, line: str, fraction: float) -> None:
        print(f"\r{line}", end="", file=sys.stderr, flush=True)

    def close(self) -> None:
        if self._shown:
            print(file=sys.stderr)


class _NotebookBar(_TerminalBar):
    """An HTML element, which needs no widgets. A console with a kernel shows the text instead."""

    def __init__(self) -> None:
        super().__init__()
        self._handle: Any = None

    def _draw(self, line: str, fraction: float) -> None:
        html = f'<progress value="{fraction:.3f}"></progress> {line.split()[0]} {fraction:.0%}'
        forms = {"text/html": html, "text/plain": line}
        if self._handle:
            self._handle.update(forms, raw=True)
        else:
            display = sys.modules["IPython.display"].display
            self._handle = display(forms, raw=True, display_id=True)

    def close(self) -> None:
        pass
