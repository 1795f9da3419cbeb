"""Approximate distances."""

from __future__ import annotations

import re
from collections.abc import Callable, Hashable, Iterable
from typing import TYPE_CHECKING, Any, TypeVar, overload

import numpy as np
from numpy.typing import NDArray

from spanflow import _native
from spanflow._containers import as_array
from spanflow._graph import Arrays
from spanflow._job import started
from spanflow._messages import listening
from spanflow._options import Progress, SpannerOptions, among, checked
from spanflow._point_networks import kept_whole
from spanflow._points import Points
from spanflow._spanner import build
from spanflow._values import Array, as_label, mapped

if TYPE_CHECKING:
    from typing_extensions import Unpack

T = TypeVar("T")
Distances = NDArray[np.float64]
Vertices = list[Any] | range | NDArray[Any]


class Oracle:
    """Answers distance queries on a graph by searching its spanner.

    It takes what `spanner` does. Each answer is the length of a real path: at least the true
    distance, and at most `stretch_bound` times it, or infinite if there is no path. Threads may
    share an oracle, and it can be pickled.

    >>> oracle = spanflow.Oracle((["a", "b", "a"], ["b", "c", "c"], [3, 4, 6]), 1.5)
    >>> oracle.distance("a", "c"), oracle.path("a", "c")
    (7.0, ['a', 'b', 'c'])
    """

    vertices: list[Any]
    """In the graph's own order. Those of a table, a file or columns rise if they are integers."""
    stretch_bound: float

    def __init__(
        self, graph: object, stretch: float | None = None, **options: Unpack[SpannerOptions]
    ) -> None:
        keywords, bound = checked(options, SpannerOptions, stretch=stretch), None
        if isinstance(graph, Points):
            graph, keywords, bound = kept_whole(graph, keywords)
        with started(graph, keywords) as job:
            built = build(job)
            u, v, self._labels = job.graph.numbered(built["kept"])
            # A loop at each vertex puts them in order, and keeps those that have no edge.
            loops = np.arange(len(self._labels))
            weights = np.concatenate([np.ones(len(loops)), job.graph.weights[built["kept"]]])
            u, v = np.concatenate([loops, u]), np.concatenate([loops, v])
            self._spanner = Arrays(u, v, weights, [], job.graph.weighing)
            self._keywords = among(job.keywords, {"directed", "threads"})
            self._index = {label: position for position, label in enumerate(self._labels)}
            self._index.update(job.graph.aliases())
            self.vertices = list(self._labels)
            self.stretch_bound = bound or built["stretch_bound"]
            self._searcher = self._exact()

    def _exact(self) -> _native.Oracle:
        """At stretch 1 clusters keep every edge at no cost, but they take no direction."""
        algorithm = "greedy" if self._keywords["directed"] else "clusters"
        keywords = {**self._keywords, "stretch": 1, "algorithm": algorithm}
        return _native.Oracle(self._spanner, keywords)

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_searcher"}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self._searcher = self._exact()

    def __repr__(self) -> str:
        return f"<Oracle of {len(self._labels):,} vertices, stretch {self.stretch_bound:g}>"

    @overload
    def distance(
        self, sources: Vertices, targets: object, *, progress: Progress = None
    ) -> Distances: ...
    @overload
    def distance(
        self, sources: object, targets: Vertices, *, progress: Progress = None
    ) -> Distances: ...
    @overload
    def distance(
        self, sources: int | str, targets: int | str, *, progress: Progress = None
    ) -> float: ...
    @overload
    def distance(self, sources: object, targets: object, *, progress: Progress = None) -> Any: ...
    def distance(self, sources: object, targets: object, *, progress: Progress = None) -> Any:
        """The distance between two vertices, or an array for lists or arrays, which broadcast.

        >>> oracle = spanflow.Oracle(([0, 1, 5], [1, 2, 6], [3, 4, 1]), 1)
        >>> oracle.distance([0, 2, 0], [2, 1, 5])
        array([ 7.,  4., inf])
        >>> oracle.distance(0, [1, 2])
        array([3., 7.])
        """
        first, second = self._positions(sources), self._positions(targets)
        if isinstance(first, int) and isinstance(second, int):
            return self._ask(self._searcher.distance, first, second)
        u, v = np.broadcast_arrays(first, second)
        with listening(progress) as listener:
            return self._ask(self._searcher.between, _flat(u), _flat(v), listener).reshape(u.shape)

    def distances(self, sources: object = None, *, progress: Progress = None) -> Distances:
        """A row for each source, or for every vertex, with its distances to all `vertices`.

        >>> oracle = spanflow.Oracle(([0, 1], [1, 2], [3, 4]), 1)
        >>> oracle.distances([2, 0])
        array([[7., 4., 0.],
               [0., 3., 7.]])
        >>> oracle.distances(1)
        array([3., 0., 4.])
        """
        count = len(self._labels)
        rows = np.arange(count) if sources is None else np.asarray(self._positions(sources))
        with listening(progress) as listener:
            return self._ask(self._searcher.rows, _flat(rows), listener).reshape(*rows.shape, count)

    def path(self, source: Hashable, target: Hashable) -> list[Any] | None:
        """The vertices of a path of length `distance`, ends included, or `None` if there is none.

        >>> spanflow.Oracle(nx.path_graph(4), 3).path(3, 1)
        [3, 2, 1]
        """
        route = self._ask(self._searcher.path, self._position(source), self._position(target))
        return None if route is None else [self._labels[position] for position in route]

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
        is_one = isinstance(given, str | bytes) or not isinstance(given, Iterable)
        # Among the vertices of a grid, (9, 9) is no pair of vertices.
        if is_one or (isinstance(given, tuple) and given and given[0] not in self._index):
            return self._position(given)
        return mapped(self._position, given)


def _flat(positions: Array) -> NDArray[np.uint32]:
    return positions.astype(np.uint32).ravel()
