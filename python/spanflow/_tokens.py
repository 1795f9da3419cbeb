"""The vertices of a changing graph, as the Rust side takes them."""

from collections.abc import Callable, Hashable
from decimal import Decimal
from numbers import Integral, Real
from typing import Any

import numpy as np

from spanflow._values import as_label

Token = int | str | tuple[int]


class Tokens:
    """Whole numbers and text stand for themselves. Any other label gets a place in a table."""

    def __init__(self, aliases: dict[str, int]) -> None:
        self._aliases = aliases
        self._tokens: dict[Hashable, tuple[int]] = {}
        self._labels: dict[tuple[int], Hashable] = {}
        self._places = 0
        self._used: set[tuple[int]] = set()

    def of(self, label: Any) -> Token:
        if isinstance(label, str) and (label.isascii() or _is_unicode(label)):
            return self._aliases.get(label, label)
        label = as_label(label)
        # As in a dict, 1.0 is the vertex 1.
        is_whole = isinstance(label, int | Integral) or (
            isinstance(label, Real | Decimal | np.bool_) and _is_whole(label)
        )
        if is_whole and not isinstance(label, np.timedelta64) and abs(int(label)) < 1 << 127:
            return int(label)
        if (token := self._tokens.get(label)) is None:
            if label is None or label != label:
                raise ValueError(f"{label!r} cannot be a vertex")
            token = self._tokens[label] = (self._places,)
            self._places += 1
            self._labels[token] = label
        self._used.add(token)
        return token

    def copy(self) -> "Tokens":
        other = Tokens(self._aliases)
        other._tokens, other._labels = dict(self._tokens), dict(self._labels)
        other._places = self._places
        return other

    def label(self, token: Token) -> Any:
        return self._labels[token] if isinstance(token, tuple) else token

    def prune(self, is_vertex: Callable[[Token], bool]) -> None:
        """Forgets the labels that a call has named, and that the graph now lacks."""
        while self._used:
            if not is_vertex(token := self._used.pop()):
                del self._tokens[self._labels.pop(token)]


def _is_whole(number: Any) -> bool:
    try:
        return bool(int(number) == number)
    except (OverflowError, ValueError):
        return False


def _is_unicode(text: str) -> bool:
    return not any("\ud800" <= letter <= "\udfff" for letter in text)
