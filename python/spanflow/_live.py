"""The spanner of a changing graph."""

from __future__ import annotations

import math
import os
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from numbers import Real
from threading import Lock
from typing import TYPE_CHECKING, Any, Literal, TypeVar

import numpy as np

from spanflow import _native
from spanflow._graph import Arrays
from spanflow._job import started
from spanflow._kinds.rows import EdgeList
from spanflow._messages import warn
from spanflow._options import LiveOptions, ReadOptions, among, checked
from spanflow._tokens import Token, Tokens
from spanflow._values import mapped

if TYPE_CHECKING:
    from typing_extensions import Unpack

T = TypeVar("T")
Edge = tuple[Any, Any, float]

_SETTINGS = LiveOptions.__optional_keys__ - ReadOptions.__optional_keys__ | {
    "stretch",
    "directed",
    "threads",
}
"""The keywords that outlast the reading of the first graph."""


@dataclass(frozen=True)
class Difference:
    """What a batch did to a `LiveSpanner`. An edge is `(u, v, weight)`, and leaves as it came."""

    removed: list[Edge]
    added: list[Edge]
    replanned: bool
    """The spanner was built again from the whole graph: by clusters, under a new plan."""


class LiveSpanner:
    """Keeps the spanner of a changing graph, and answers distance queries on it.

    It starts from any graph that `spanner` takes, or from none. `algorithm="greedy"` keeps far
    fewer edges than clusters, and is the default for a directed graph and for a stretch above 1
    and below 3. The stretch holds after every batch. When a fresh build would keep far fewer edges
    it builds again, unless `vertices=` fixes a plan for clusters. Threads may share it, and take
    turns. A pickle holds its graph and its settings, from which the spanner is built anew.

    >>> live = spanflow.LiveSpanner(stretch=3)
    >>> live.apply(add=[("a", "b", 3), ("b", "c", 4)]).replanned
    False
    >>> live.apply(remove=[("a", "b")], add=[("a", "c", 1)])
    Difference(removed=[('a', 'b', 3.0)], added=[('a', 'c', 1.0)], replanned=False)
    >>> len(live), live.distance("a", "b"), live.path("a", "b")
    (2, 5.0, ['a', 'c', 'b'])
    """

    def __init__(
        self, graph: object = None, stretch: float | None = None, **options: Unpack[LiveOptions]
    ) -> None:
        keywords = checked(options, LiveOptions, stretch=stretch)
        if "transform" in keywords:
            raise ValueError("a LiveSpanner takes no transform=; give it lengths")
        self._unweighted = bool(keywords.get("unweighted"))
        with started(([], []) if graph is None else graph, keywords) as job:
            u, v, labels = job.graph.numbered()
            self._tokens = Tokens(job.graph.aliases())
            self._settings = among(job.keywords, _SETTINGS)
            arrays = Arrays(u, v, job.graph.weights, [], job.graph.weighing)
            self._start(arrays, [self._tokens.of(label) for label in labels])
        self._settings["algorithm"] = self.algorithm
        warn(_native.idle_keywords(self._settings))
        if self.algorithm == "clusters" and self.stretch_bound < 3 and "preset" not in keywords:
            warn(
                ['below stretch 3, clusters keep every edge; algorithm="greedy" takes any stretch']
            )

    def _start(self, arrays: Arrays, tokens: list[Token]) -> None:
        self._lock, self._process = Lock(), os.getpid()
        self._live = _native.LiveSpanner(arrays, tokens, self._settings)
        self._tokens.prune(self._live.has_vertex)

    def __getstate__(self) -> dict[str, Any]:
        with self._turn():
            return {
                "edges": self._live.edges(True),
                "tokens": self._tokens.copy(),
                "settings": self._settings,
                "unweighted": self._unweighted,
            }

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._tokens, self._settings = state["tokens"], state["settings"]
        self._unweighted, edges = state["unweighted"], state["edges"]
        places: dict[Token, int] = {}
        ends = mapped(
            lambda end: places.setdefault(end, len(places)),
            (end for edge in edges for end in edge[:2]),
        )
        weights = np.array([weight for *_, weight in edges], np.float64)
        self._start(Arrays(ends[::2], ends[1::2], weights, [], {}), list(places))

    @contextmanager
    def _turn(self) -> Iterator[None]:
        # The thread that held the lock is not in the child, and may have left half a batch.
        if self._lock.locked() and self._process != os.getpid():
            raise RuntimeError(
                "this process was forked while another thread was using the LiveSpanner; "
                "fork between its calls, or send the child a pickle"
            )
        self._process = os.getpid()
        with self._lock:
            try:
                yield
            finally:
                self._tokens.prune(self._live.has_vertex)

    def apply(
        self, *, add: Iterable[Sequence[Any]] = (), remove: Iterable[Sequence[Any]] = ()
    ) -> Difference:
        """Removes some edges, then adds some, and returns what that did to the spanner.

        An edge is `(u, v, weight)` or `(u, v)`. Without a weight, the one added weighs 1 and the
        one removed is the pair's lightest. Parallel edges count separately, even equal ones.
        A batch with a bad edge changes nothing.
        """
        given = {"remove": list(remove), "add": list(add)}
        with self._turn():
            removals, additions = (
                [self._change(edge, name, index) for index, edge in enumerate(edges)]
                for name, edges in given.items()
            )
            weighted = [(u, v, 1.0 if weight is None else weight) for u, v, weight in additions]
            try:
                removed, added, replanned = self._live.apply(removals, weighted)
            except _native.EdgeError as error:
                index = error.args[1]
                edge = given["remove"][index]
                raise ValueError(f"remove[{index}]: the graph has no edge {edge!r}") from None
            return Difference(self._labelled(removed), self._labelled(added), replanned)

    def _change(self, edge: Any, name: str, index: int) -> tuple[Token, Token, float | None]:
        if isinstance(edge, str) or not hasattr(edge, "__len__") or len(edge) not in (2, 3):
            raise TypeError(f"{name}[{index}]: expected (u, v) or (u, v, weight), not {edge!r}")
        u, v, *rest = edge
        weight = None
        if rest and not self._unweighted:
            if not isinstance(rest[0], float | int | Real):
                raise TypeError(f"{name}[{index}]: the weight {rest[0]!r} is not a number")
            if not 0 <= (weight := float(rest[0])) < math.inf:
                raise ValueError(f"{name}[{index}]: the weight {weight} is not finite and >= 0")
        return self._tokens.of(u), self._tokens.of(v), weight

    def _labelled(self, edges: list[tuple[Token, Token, float]]) -> list[Edge]:
        label = self._tokens.label
        return EdgeList((label(u), label(v), weight) for u, v, weight in edges)

    def distance(self, source: Hashable, target: Hashable) -> float:
        """At least the distance in the graph, and at most `stretch_bound` times it.

        It is infinite if there is no path, as from a vertex that has no edge.
        """
        with self._turn():
            return self._ask(self._live.distance, source, target)

    def path(self, source: Hashable, target: Hashable) -> list[Any] | None:
        """The vertices of a path of length `distance`, ends included, or `None` without one."""
        with self._turn():
            route = self._ask(self._live.path, source, target)
            return None if route is None else [self._tokens.label(token) for token in route]

    def _ask(self, query: Callable[[Token, Token], T], source: Hashable, target: Hashable) -> T:
        ends = self._tokens.of(source), self._tokens.of(target)
        try:
            return query(*ends)
        except ValueError as error:
            cause = str(error).rpartition(" is above ")[2]
            raise ValueError(
                f"the distance from {source!r} to {target!r} is above {cause}"
            ) from None

    def edges(self) -> list[Edge]:
        """The spanner's edges, as `add_weighted_edges_from` of NetworkX takes them."""
        with self._turn():
            return self._labelled(self._live.edges(False))

    def graph(self) -> list[Edge]:
        """The graph's edges, loops and parallel ones included: all that it takes to start again."""
        with self._turn():
            return self._labelled(self._live.edges(True))

    @property
    def algorithm(self) -> Literal["greedy", "clusters"]:
        """The one that keeps the spanner."""
        with self._turn():
            return "greedy" if self._live.is_greedy() else "clusters"

    @property
    def stretch_bound(self) -> float:
        """No distance grows by more than this factor. Under `preset=` it follows the graph."""
        with self._turn():
            return self._live.stretch_bound()

    def __len__(self) -> int:
        with self._turn():
            return self._live.size()

    def __repr__(self) -> str:
        return f"<LiveSpanner of {len(self):,} edges, stretch {self.stretch_bound:g}>"
