"""Approximate distances."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Hashable, Iterable
from numbers import Real
from typing import TYPE_CHECKING, Any, TypeVar, overload

import numpy as np
from numpy.typing import DTypeLike, NDArray

from spanflow import _native
from spanflow._containers import as_array
from spanflow._edges import FilePath
from spanflow._graph import Arrays
from spanflow._job import started
from spanflow._messages import listening
from spanflow._options import Progress, SpannerOptions, among, checked
from spanflow._point_networks import kept_whole
from spanflow._points import Points
from spanflow._saved_vertices import as_text, from_text
from spanflow._spanner import build
from spanflow._values import Array, as_label, mapped

if TYPE_CHECKING:
    from typing_extensions import Self, Unpack

T = TypeVar("T")
Distances = NDArray[np.float64]
Positions = NDArray[np.uint32]
Index = bool | None
Vertices = list[Any] | range | NDArray[Any]


class Oracle:
    """Answers distance queries on a graph from its spanner.

    It takes what `spanner` does, so the stretch is 5 unless one is given; at 1 the answers are
    exact. Each is the length of a real path: at least the true distance, and at most
    `stretch_bound` times it, or infinite if there is no path. Threads may share an oracle, and it
    can be saved or pickled.

    A call with many queries first builds an index, if they repay that, and later calls use it too.
    `index=True` builds it at once, and with `index=False` it is neither built nor used. A call's
    own `index` overrules the oracle's.

    >>> roads = (["a", "b", "a"], ["b", "c", "c"], [3, 4, 6])
    >>> spanflow.Oracle(roads, stretch=1).distance("a", "c")
    6.0
    >>> oracle = spanflow.Oracle(roads, stretch=1.5)
    >>> oracle.distance("a", "c"), oracle.path("a", "c")
    (7.0, ['a', 'b', 'c'])
    """

    vertices: list[Any]
    """In the graph's own order. Those of a table, a file or columns rise if they are integers."""
    stretch_bound: float

    def __init__(
        self,
        graph: object,
        stretch: float | None = None,
        *,
        index: Index = None,
        **options: Unpack[SpannerOptions],
    ) -> None:
        self._wants_index = _checked_index(index)
        keywords, bound = checked(options, SpannerOptions, stretch=stretch), None
        if isinstance(graph, Points):
            graph, keywords, bound = kept_whole(graph, keywords)
        with started(graph, keywords) as job:
            built = build(job)
            u, v, self._labels = job.graph.numbered(built["kept"])
            spanner = Arrays(u, v, job.graph.weights[built["kept"]], [], job.graph.weighing)
            self._keywords = among(job.keywords, {"directed", "threads"})
            self._index = {label: position for position, label in enumerate(self._labels)}
            self._index.update(job.graph.aliases())
            self.vertices = list(self._labels)
            self.stretch_bound = bound or built["stretch_bound"]
            algorithm = "greedy" if bound else built["algorithm"]
            self._searcher = self._searcher_of(spanner, algorithm=algorithm)
            if self._wants_index:
                self._searcher.build_index(job.listener)

    def _searcher_of(self, spanner: Arrays, **more: object) -> _native.Oracle:
        keywords = {**self._keywords, **more}
        return _native.Oracle(spanner, len(self._labels), self.stretch_bound, keywords)

    @property
    def has_index(self) -> bool:
        """Whether the index has been built."""
        return self._searcher.has_index

    def save(self, path: FilePath, *, progress: Progress = None) -> None:
        """Writes the vertices, the spanner and the index to a file, which the command reads too.

        It builds the index first, unless the oracle has `index=False`. Vertices may be numbers,
        strings, or tuples of those; `pickle` takes any.

        >>> spanflow.Oracle(([0, 1], [1, 2], [3, 4]), stretch=1).save("roads.oracle")
        >>> oracle = spanflow.Oracle.load("roads.oracle")
        >>> oracle.distance(0, 2), oracle.has_index
        (7.0, True)
        """
        with listening(progress) as listener:
            self._searcher.save(path, as_text(self._labels), self._wants_index, listener)

    @classmethod
    def load(cls, path: FilePath, *, index: Index = None, threads: int | None = None) -> Self:
        """Reads what `save` or the command's `--save` wrote. It runs no code from the file."""
        oracle = cls.__new__(cls)
        oracle._wants_index = _checked_index(index)
        oracle._keywords = {} if threads is None else {"threads": threads}
        oracle._searcher, kind, texts = _native.Oracle.load(path, oracle._keywords)
        oracle._labels = from_text(kind, texts)
        oracle._index = {label: position for position, label in enumerate(oracle._labels)}
        if len(oracle._index) < len(oracle._labels):
            raise ValueError(f"{path}: two of its vertices are the same in Python")
        oracle.vertices = list(oracle._labels)
        oracle.stretch_bound = oracle._searcher.stretch_bound
        if oracle._wants_index:
            oracle._searcher.build_index(None)
        return oracle

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_searcher": self._searcher.to_bytes()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        # Release 2 pickled the spanner's edges, and had no index.
        if "_spanner" in state:
            self._wants_index = None
            self._searcher = self._searcher_of(vars(self).pop("_spanner"))
        else:
            self._searcher = _native.Oracle.from_bytes(state["_searcher"], self._keywords)

    def __repr__(self) -> str:
        return f"<Oracle of {len(self._labels):,} vertices, stretch {self.stretch_bound:g}>"

    @overload
    def distance(
        self, sources: Vertices, targets: object, *, index: Index = None, progress: Progress = None
    ) -> Distances: ...
    @overload
    def distance(
        self, sources: object, targets: Vertices, *, index: Index = None, progress: Progress = None
    ) -> Distances: ...
    @overload
    def distance(
        self,
        sources: int | str,
        targets: int | str,
        *,
        index: Index = None,
        progress: Progress = None,
    ) -> float: ...
    @overload
    def distance(
        self, sources: object, targets: object, *, index: Index = None, progress: Progress = None
    ) -> Any: ...
    def distance(
        self, sources: object, targets: object, *, index: Index = None, progress: Progress = None
    ) -> Any:
        """The distance between two vertices, or an array for lists or arrays, which broadcast.

        >>> oracle = spanflow.Oracle(([0, 1, 5], [1, 2, 6], [3, 4, 1]), stretch=1)
        >>> oracle.distance([0, 2, 0], [2, 1, 5])
        array([ 7.,  4., inf])
        >>> oracle.distance(0, [1, 2])
        array([3., 7.])
        """
        first, second = self._positions(sources), self._positions(targets)
        index = self._index_for(index)
        if isinstance(first, int) and isinstance(second, int):
            return self._ask(self._searcher.distance, (first, second), index)
        pairs = _pairs(first, second)
        with listening(progress) as listener:
            found = self._ask(self._searcher.distances, pairs.ravel(), index, listener)
        return found.reshape(pairs.shape[:-1])

    def distances(
        self,
        sources: object = None,
        targets: object = None,
        *,
        limit: float | None = None,
        dtype: DTypeLike | None = None,
        out: NDArray[Any] | None = None,
        index: Index = None,
        progress: Progress = None,
    ) -> NDArray[Any]:
        """A table with a row for each source and a column for each target; by default `vertices`.

        Distances above `limit` are given as `inf`. `dtype` is `float64`, or `float32`, to which
        distances are rounded up. `out` is an array of the table's shape, in C order, to write into
        and return: a memory map, say.

        >>> oracle = spanflow.Oracle(([0, 1], [1, 2], [3, 4]), stretch=1)
        >>> oracle.distances([2, 0])
        array([[7., 4., 0.],
               [0., 3., 7.]])
        >>> oracle.distances([2, 0], [0, 1], limit=5, dtype=np.float32)
        array([[inf,  4.],
               [ 0.,  3.]], dtype=float32)
        >>> oracle.distances(1)
        array([3., 0., 4.])
        """
        if limit is not None and (isinstance(limit, bool) or not isinstance(limit, Real)):
            raise TypeError(f"limit must be a number, not {limit!r}")
        rows, columns, index = self._axis(sources), self._axis(targets), self._index_for(index)
        table = _table(rows, columns, dtype, out)
        ends, cells = (rows.ravel(), columns.ravel()), np.asarray(table).reshape(-1)
        limit = math.inf if limit is None else float(limit)
        with listening(progress) as listener:
            self._ask(self._searcher.table, ends, limit, cells, index, listener)
        return table

    def path(self, source: Hashable, target: Hashable) -> list[Any] | None:
        """The vertices of a path of length `distance`, ends included, or `None` if there is none.

        >>> spanflow.Oracle(nx.path_graph(4), stretch=1).path(3, 1)
        [3, 2, 1]
        """
        pair = self._position(source), self._position(target)
        return self._labelled(self._ask(self._searcher.path, pair, self._wants_index))

    def paths(
        self, sources: object, targets: object, *, index: Index = None, progress: Progress = None
    ) -> Any:
        """A `path` for each pair, in lists that nest as the array of `distance` would.

        Pairs with an end in common share a search.

        >>> oracle = spanflow.Oracle(([0, 1, 5], [1, 2, 6], [3, 4, 1]), stretch=1)
        >>> oracle.paths(0, [2, 0, 5])
        [[0, 1, 2], [0], None]
        """
        pairs = _pairs(self._positions(sources), self._positions(targets))
        with listening(progress) as listener:
            routes = self._ask(
                self._searcher.paths, pairs.ravel(), self._index_for(index), listener
            )
        paths = np.fromiter(map(self._labelled, routes), object, len(routes))
        return paths.reshape(pairs.shape[:-1]).tolist()

    def _labelled(self, route: list[int] | None) -> list[Any] | None:
        return None if route is None else list(map(self._labels.__getitem__, route))

    def _index_for(self, call: Index) -> Index:
        return self._wants_index if call is None else _checked_index(call)

    def _axis(self, given: object) -> Positions:
        if given is None:
            return np.arange(len(self._labels), dtype=np.uint32)
        return np.asarray(self._positions(given), np.uint32)

    def _ask(self, query: Callable[..., T], *arguments: object) -> T:
        """The message about an overflow has the vertices' positions, for which we put labels."""
        try:
            return query(*arguments)
        except ValueError as error:
            if not (found := re.match(r"the distance from (\d+) to (\d+)(.*)", str(error))):
                raise
            u, v = self._labels[int(found[1])], self._labels[int(found[2])]
            raise ValueError(f"the distance from {u!r} to {v!r}{found[3]}") from None

    def _position(self, vertex: object) -> int:
        try:
            return self._index[vertex]
        except KeyError:
            if (label := as_label(vertex)) in self._index:
                return self._index[label]
            raise ValueError(f"the graph has no vertex {vertex!r}") from None

    def _positions(self, given: Any) -> int | Array:
        """A tuple is one vertex if the graph has it, and otherwise several."""
        try:
            return self._index[given]
        except (KeyError, TypeError):
            pass
        if hasattr(given, "__array__") and not isinstance(given, np.generic):
            array = np.asarray(as_array(given))
            return mapped(self._position, array.ravel()).reshape(array.shape)
        if isinstance(given, list) and given and isinstance(given[0], list):
            return np.array([self._positions(row) for row in given])
        is_one = isinstance(given, str | bytes) or not isinstance(given, Iterable)
        # Among the vertices of a grid, (9, 9) is no pair of vertices.
        if is_one or (isinstance(given, tuple) and given and given[0] not in self._index):
            return self._position(given)
        return mapped(self._position, given)


def _checked_index(index: object) -> Index:
    if index is not None and not isinstance(index, bool | np.bool_):
        raise TypeError(f"index must be True, False or None, not {index!r}")
    return None if index is None else bool(index)


def _pairs(sources: int | Array, targets: int | Array) -> Positions:
    """The two broadcast against each other, along a last axis of their own."""
    ends = np.broadcast_arrays(np.asarray(sources, np.uint32), np.asarray(targets, np.uint32))
    return np.stack(ends, axis=-1)


def _table(rows: Array, columns: Array, dtype: DTypeLike | None, out: object) -> Array:
    """`out` if the table can be written to it, or without one a new array."""
    shape = rows.shape + columns.shape
    if out is not None and not isinstance(out, np.ndarray):
        raise TypeError(f"out must be a NumPy array or memory map, not {type(out).__name__}")
    kind = np.dtype(out.dtype if dtype is None and out is not None else dtype)
    if kind not in (np.float64, np.float32):
        raise TypeError(f"distances are float64 or float32, not {kind}")
    if out is None:
        _native.Oracle.check_room(rows.size, columns.size, kind.itemsize)
        return np.empty(shape, kind)
    if (out.shape, out.dtype) != (shape, kind):
        raise ValueError(f"out must be {kind} of shape {shape}, not {out.dtype} of {out.shape}")
    if not (out.flags.c_contiguous and out.flags.aligned and out.flags.writeable):
        raise ValueError("out must be writable, aligned and contiguous in C order")
    return out
