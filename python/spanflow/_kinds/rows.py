"""A list of edges `(u, v, w)` or `(u, v)`."""

from itertools import compress
from numbers import Real
from typing import Any

from spanflow._graph import Graph
from spanflow._options import Keywords
from spanflow._values import Mask, batches, ends_of, listed


class EdgeList(list[Any]):
    """A list that is known to hold edges, however few."""


class Rows(Graph):
    title = "a list of edges"

    def __init__(self, rows: list[Any], keywords: Keywords) -> None:
        width = _width(rows)
        if not isinstance(rows, EdgeList) and _may_be_columns(rows):
            raise TypeError(
                f"a list of {len(rows)} items could hold edges or columns; "
                "pass tuple(zip(*edges)) for edges, or tuple(columns) for columns"
            )
        self._rows = rows
        u, v, *w = (listed(row[at] for row in rows) for at in range(width))
        super().__init__(ends_of(u, v), w[0] if w else None, keywords)

    def subgraph(self, mask: Mask) -> list[Any]:
        return EdgeList(listed(compress(self._rows, mask)))


def _width(rows: list[Any]) -> int:
    widths: set[int] = set()
    for batch in batches(rows):
        widths.update(len(row) if isinstance(row, tuple | list) else 0 for row in batch)
    if widths not in (set(), {2}, {3}):
        raise TypeError(
            "a list holds edges, all (u, v, weight) or all (u, v); "
            "for columns pass a tuple, and for a matrix a NumPy array"
        )
    return max(widths, default=3)


def _may_be_columns(rows: list[Any]) -> bool:
    """As `[u, v]` or `[u, v, w]` would be."""
    return len(rows) == 2 or (len(rows) == 3 and all(isinstance(item, Real) for item in rows[2]))
