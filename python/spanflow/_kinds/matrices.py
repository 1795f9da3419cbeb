"""Square matrices of lengths, whose zeros mean what they do in `scipy.sparse.csgraph`."""

from typing import Any

import numpy as np

from spanflow._graph import Graph
from spanflow._options import Keywords
from spanflow._values import Array, Ends, Mask, ends_of, places


class _Matrix(Graph):
    """Every entry is an edge. Those of one pair of vertices share their fate."""

    def __init__(self, matrix: Any, ends: Ends, weights: Array, keywords: Keywords) -> None:
        self._matrix = matrix
        super().__init__(ends, weights, keywords, np.arange(matrix.shape[0]))

    def describe(self, edge: int) -> str:
        return f"edge {self.pair(edge)}"

    def spread(self, edges: Array, values: Array, otherwise: Any) -> Array:
        if not len(edges):
            return super().spread(edges, values, otherwise)
        u, v, _ = self.ends
        if not self.directed:
            u, v = np.minimum(u, v), np.maximum(u, v)
        pairs = u.astype(np.uint64) * np.uint64(self._matrix.shape[0]) + v.astype(np.uint64)
        order = np.argsort(pairs[edges], kind="stable")
        known = pairs[edges[order]]
        nearest = np.minimum(places(pairs, known), len(known) - 1)
        return np.where(known[nearest] == pairs, values[order][nearest], otherwise)


class Dense(_Matrix):
    """0, infinity and NaN are no edge. In a masked array the masked entries are, and 0 is one."""

    title = "a NumPy matrix"

    def __init__(self, matrix: Array, keywords: Keywords) -> None:
        _check_square(matrix, "; for an edge_index, pass tuple(edge_index)")
        values = np.asarray(matrix)
        if values.dtype.kind not in "biuf":
            raise TypeError(f"a matrix holds real numbers, not {values.dtype}")
        if np.ma.isMaskedArray(matrix):
            present = ~np.ma.getmaskarray(matrix)
        else:
            present = (values != 0) & (values != np.inf) & (values == values)
        self._present = present
        u, v = np.nonzero(present)
        super().__init__(matrix, Ends(u, v), values[present], keywords)

    def arranged(self, values: Array, otherwise: Any) -> Array:
        square = np.full(self._present.shape, otherwise, values.dtype)
        square[self._present] = values
        return square

    def subgraph(self, mask: Mask) -> Any:
        result = self._matrix.copy()
        result[self.arranged(~mask, False)] = np.ma.masked if np.ma.isMaskedArray(result) else 0
        return result


class Sparse(_Matrix):
    """Every stored entry is an edge, zeros too. Repeated entries add up."""

    title = "a SciPy matrix"

    def __init__(self, matrix: Any, keywords: Keywords) -> None:
        _check_square(matrix)
        self._entries = entries = matrix.tocoo()
        weights = entries.data
        if not getattr(matrix, "has_canonical_format", True):
            sums = entries.tocsr()
            if sums.nnz < entries.nnz:
                weights = np.asarray(sums[entries.row, entries.col]).ravel()
        super().__init__(matrix, ends_of(entries.row, entries.col), weights, keywords)

    def subgraph(self, mask: Mask) -> Any:
        entries = self._entries
        kept = (entries.data[mask], (entries.row[mask], entries.col[mask]))
        result = type(entries)(kept, shape=entries.shape)
        # Larger blocks would be filled up with zeros, which are edges.
        is_blocked = self._matrix.format == "bsr"
        return result.tobsr((1, 1)) if is_blocked else result.asformat(self._matrix.format)


def _check_square(matrix: Any, hint: str = "") -> None:
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise ValueError(f"a matrix must be square, not of the shape {matrix.shape}{hint}")
