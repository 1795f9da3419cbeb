"""A tuple `(u, v)` or `(u, v, w)`."""

from collections.abc import Sequence
from itertools import compress
from typing import Any

import numpy as np

from spanflow._graph import Graph
from spanflow._options import Keywords
from spanflow._values import Array, Column, Mask, ends_of, listed


class Columns(Graph):
    title = "a tuple of columns"

    def __init__(self, columns: tuple[Any, ...], keywords: Keywords) -> None:
        if len(columns) not in (2, 3):
            raise ValueError(f"a tuple is (u, v) or (u, v, w), and this has {len(columns)} items")
        self._columns = columns
        u, v, *w = found = [as_column(column) for column in columns]
        if len(set(map(len, found))) > 1:
            raise ValueError(f"the columns differ in length: {list(map(len, found))}")
        super().__init__(ends_of(u, v), w[0] if w else None, keywords)

    def subgraph(self, mask: Mask) -> Any:
        columns = (_select(column, mask) for column in self._columns)
        return getattr(self._columns, "_make", tuple)(columns)


def as_column(column: Any) -> Column:
    """Python's sequences stay, as NumPy would make text of `[1, "a"]` and a matrix of pairs."""
    if isinstance(column, Sequence) and not isinstance(column, str | bytes):
        return column
    if not hasattr(column, "__array__"):
        raise TypeError(f"a column is an array or a sequence, not {type(column).__name__}")
    # PyTorch shows NumPy only a tensor without gradients, in main memory.
    values: Array = np.asanyarray(column.detach().cpu() if hasattr(column, "detach") else column)
    if values.ndim != 1:
        raise ValueError(
            f"a column has one dimension, not the shape {values.shape}; "
            "for an edge_index, pass (*edge_index, weights)"
        )
    return values


def _select(column: Any, mask: Mask) -> Any:
    if isinstance(column, Sequence):
        kept = listed(compress(column, mask))
        return tuple(kept) if isinstance(column, tuple) else kept
    if type(column).__module__.startswith(("polars", "pyarrow")):
        return column.filter(mask)
    return column[mask]
