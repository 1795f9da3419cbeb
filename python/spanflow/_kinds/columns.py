"""A tuple `(u, v)` or `(u, v, w)`."""

from collections.abc import Sequence
from itertools import compress
from typing import Any

import numpy as np

from spanflow._containers import as_array, filtered, library_of
from spanflow._graph import Graph
from spanflow._options import Keywords
from spanflow._values import Column, Mask, ends_of, listed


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
    if type(column) is np.ndarray and column.ndim == 1:
        return column
    if isinstance(column, Sequence) and not isinstance(column, str | bytes):
        return column
    if not hasattr(column, "__array__"):
        raise TypeError(f"a column is an array or a sequence, not {type(column).__name__}")
    values = as_array(column)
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
    if library_of(column) in ("polars", "pyarrow"):
        return filtered(column, mask)
    return column[mask]
