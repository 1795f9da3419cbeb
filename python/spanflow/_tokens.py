"""The vertices of a changing graph, as the Rust side takes them."""

from collections.abc import Callable, Hashable
from itertools import count
from numbers import Integral
from typing import Any

Token = int | str | tuple[int]


class Tokens:
    """Whole numbers and text stand for themselves. Any other label gets a place in a table."""

    def __init__(self) -> None:
        self._tokens: dict[Hashable, tuple[int]] = {}
        self._labels: dict[tuple[int], Hashable] = {}
        self._places = count()
        self._used: set[tuple[int]] = set()

    def of(self, label: Any) -> Token:
        if isinstance(label, str) and (label.isascii() or _is_unicode(label)):
            return label
        # As in a dict, 1.0 is the vertex 1.
        is_whole = isinstance(label, int | Integral) or (
            isinstance(label, float) and label % 1 == 0
        )
        if is_whole and abs(int(label)) < 1 << 127:
            return int(label)
        if (token := self._tokens.get(label)) is None:
            if label is None or label != label:
                raise ValueError(f"{label!r} cannot be a vertex")
            token = self._tokens[label] = (next(self._places),)
            self._labels[token] = label
        self._used.add(token)
        return token

    def label(self, token: Token) -> Any:
        return self._labels[token] if isinstance(token, tuple) else token

    def prune(self, is_vertex: Callable[[Token], bool]) -> None:
        """Forgets the labels that a call has named, and that the graph now lacks."""
        while self._used:
            if not is_vertex(token := self._used.pop()):
                del self._tokens[self._labels.pop(token)]


def _is_unicode(text: str) -> bool:
    return not any("\ud800" <= letter <= "\udfff" for letter in text)
