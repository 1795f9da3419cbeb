"""Square matrices of lengths, whose zeros mean what they do in `scipy.sparse.csgraph`."""

from typing import Any

import numpy as np

from spanflow._graph import Graph
from spanflow._messages import warn
from spanflow._options import Keywords
from spanflow._values import Array, Ends, Mask, ends_of, places

_DIRECTED = (
    "the matrix is not symmetric, and is read as undirected; "
    "directed=True follows its arcs, and directed=False confirms this"
)


class _Matrix(Graph):
    """Every entry is an edge. Those of one pair of vertices share their fate."""

    takes = frozenset({"zeros"})

    def __init__(self, matrix: Any, ends: Ends, weights: Array, keywords: Keywords) -> None:
        self._matrix = matrix
        if weights.dtype.kind in "if":
            weights = _with_harmless_diagonal(ends, weights, keywords)
        super().__init__(ends, weights, keywords, np.arange(matrix.shape[0]))
        self.may_be_one_way = False

    def describe(self, edge: int) -> str:
        return f"edge {self.pair(edge)}"

    def mask(self, kept: Array) -> Mask:
        """Both entries of a kept pair stay."""
        return self.spread(kept, np.ones(len(kept), bool), False)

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
    """0, infinity and NaN are no edge. In a masked array only masked entries are none."""

    title = "a NumPy matrix"

    def __init__(self, matrix: Array, keywords: Keywords) -> None:
        _check_square(matrix, _advice(matrix.shape))
        values = np.asarray(matrix)
        if values.dtype.kind not in "biuf":
            raise TypeError(f"a matrix holds real numbers, not {values.dtype}")
        is_masked = np.ma.isMaskedArray(matrix)
        if is_masked:
            present = ~np.ma.getmaskarray(matrix)
        else:
            present = (values != np.inf) & (values == values)
        self._keeps_zeros = _zeros_are_edges(keywords, by_default=is_masked)
        if not self._keeps_zeros:
            zeros = present & (values == 0)
            present &= ~zeros
            if values.dtype != bool:
                _tell_of_zeros(np.count_nonzero(zeros) - np.trace(zeros), keywords)
        self._present = present
        u, v = np.nonzero(present)
        super().__init__(matrix, Ends(u, v), values[present], keywords)
        if _may_be_directed(self.ends, keywords):
            is_mirrored = (present == present.T) & ((values == values.T) | ~present)
            np.fill_diagonal(is_mirrored, True)
            warn([] if is_mirrored.all() else [_DIRECTED])

    def arranged(self, values: Array, otherwise: Any) -> Array:
        square = np.full(self._present.shape, otherwise, values.dtype)
        square[self._present] = values
        return square

    def subgraph(self, mask: Mask) -> Any:
        result = self._matrix.copy()
        dropped = self.arranged(~mask, False)
        if np.ma.isMaskedArray(result):
            result[dropped] = np.ma.masked
        elif self._keeps_zeros:
            result = result if result.dtype.kind == "f" else result.astype(np.float64)
            result[dropped] = np.inf
            np.fill_diagonal(result, 0)
        else:
            result[dropped] = 0
        return result


class Sparse(_Matrix):
    """Stored entries are edges, zeros too unless they fill a block. Repeated entries add up."""

    title = "a SciPy matrix"

    def __init__(self, matrix: Any, keywords: Keywords) -> None:
        _check_square(matrix)
        self._entries = entries = matrix.tocoo()
        weights = entries.data
        if not getattr(matrix, "has_canonical_format", True):
            sums = entries.tocsr()
            if sums.nnz < entries.nnz:
                weights = np.asarray(sums[entries.row, entries.col]).ravel()
        u, v = entries.row, entries.col
        self._present: Mask | slice = slice(None)
        is_padded = matrix.format == "bsr" and matrix.blocksize != (1, 1)
        if not _zeros_are_edges(keywords, by_default=not is_padded):
            self._present = present = weights != 0
            _tell_of_zeros(int(np.count_nonzero(~present & (u != v))), keywords)
            u, v, weights = u[present], v[present], weights[present]
        super().__init__(matrix, ends_of(u, v), weights, keywords)
        if _may_be_directed(self.ends, keywords):
            # One product each way tells, at a fraction of the cost of a transposed copy.
            probe = np.random.default_rng(0).uniform(1, 2, matrix.shape[0])
            is_mirrored = np.allclose(entries @ probe, probe @ entries, 1e-12, 0, equal_nan=True)
            warn([] if is_mirrored else [_DIRECTED])

    def arranged(self, values: Array, otherwise: Any) -> Array:
        if isinstance(self._present, slice):
            return values
        stored = np.full(len(self._present), otherwise, values.dtype)
        stored[self._present] = values
        return stored

    def subgraph(self, mask: Mask) -> Any:
        entries, mask = self._entries, self.arranged(mask, False)
        kept = (entries.data[mask], (entries.row[mask], entries.col[mask]))
        result = type(entries)(kept, shape=entries.shape)
        # In larger blocks, an edge of length 0 could not be told from the zeros that fill them.
        is_blocked = self._matrix.format == "bsr"
        return result.tobsr((1, 1)) if is_blocked else result.asformat(self._matrix.format)


def _zeros_are_edges(keywords: Keywords, by_default: bool) -> bool:
    if (zeros := keywords.get("zeros")) not in (None, "edges", "gaps"):
        raise ValueError(f"zeros must be one of 'edges', 'gaps', not {zeros!r}")
    return by_default if zeros is None else zeros == "edges"


def _tell_of_zeros(count: int, keywords: Keywords) -> None:
    """Under any transform but the complement, a similarity of 0 is no edge either way."""
    transform = keywords.get("transform")
    if count and "zeros" not in keywords and transform in (None, "complement"):
        length = 0 if transform is None else 1
        what = f"{count} zeros off the diagonal are read as no edge"
        warn([f'{what}; zeros="edges" gives them length {length}, and zeros="gaps" confirms this'])


def _may_be_directed(ends: Ends, keywords: Keywords) -> bool:
    """One triangle alone is a usual way to hold an undirected graph."""
    return "directed" not in keywords and bool((ends.u < ends.v).any() and (ends.u > ends.v).any())


def _with_harmless_diagonal(ends: Ends, weights: Array, keywords: Keywords) -> Array:
    """Loops are never kept, so the diagonal may hold any number: -1e-16, say, or a Laplacian's."""
    loops = np.flatnonzero(ends.u == ends.v)
    has_transform, values = "transform" in keywords, weights[loops]
    is_usable = (values >= 0) & (values <= 1 if has_transform else values < np.inf)
    if not is_usable.all():
        weights = weights.copy()
        weights[loops[~is_usable]] = 1 if has_transform else 0
    return weights


def _advice(shape: tuple[int, ...]) -> str:
    """What an array that is not square may be."""
    if len(shape) == 1:
        return "; for the condensed distances of pdist, pass scipy.spatial.distance.squareform(d)"
    ways = []
    if len(shape) == 2 and shape[0] in (2, 3):
        ways.append("for an edge_index, pass tuple(edge_index)")
    if len(shape) == 2 and shape[1] in (2, 3):
        ways.append("for an edge in each row, pass tuple(array.T)")
    if len(shape) == 2:
        ways.append("for a point in each row, pass spanflow.Points(array)")
    return "".join(f"; {way}" for way in ways)


def _check_square(matrix: Any, hint: str = "") -> None:
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise ValueError(f"a matrix must be square, not of the shape {matrix.shape}{hint}")
