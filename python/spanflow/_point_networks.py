"""Building a network on points, and checking one."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple, NoReturn

import numpy as np
from numpy.typing import NDArray

from spanflow import _native
from spanflow._edges import Edges, FilePath
from spanflow._kinds import NO_EDGES, load
from spanflow._messages import Listener, listening, warn
from spanflow._options import LAYOUT, Keywords, SpannerOptions, among
from spanflow._points import Points
from spanflow._values import Array, Ends, as_integers, mapped

_NO_WEIGHTS = "the weight of a pair is the distance between its points"
_REASONS = {
    **dict.fromkeys(LAYOUT, "Points() takes the options for a table or a file"),
    **dict.fromkeys(("weight", "unweighted", "missing_weight", "transform"), _NO_WEIGHTS),
    "both_directions": "they have no rows of edges to keep",
    "directed": "a distance is the same both ways",
}


@dataclass(frozen=True, eq=False)
class PointReport:
    """What `report` returns for `Points`."""

    edges: Edges
    """As from `spanner`."""
    stretch_bound: float
    """No path between two points is longer than this many times their distance."""
    algorithm: str
    rounds: int

    @property
    def kept_weight(self) -> float:
        """The sum of the edges' lengths."""
        return math.fsum(self.edges.weight)

    @property
    def mask(self) -> NoReturn:
        """Points have none."""
        raise AttributeError(f"{NO_EDGES}; the report has .edges")


class _Network(NamedTuple):
    """Edges between the indices of some points. It writes them for `Edges`."""

    points: Points
    u: Array
    v: Array
    lengths: Array

    def write(
        self, rows: NDArray[np.uintp], path: FilePath, keywords: Keywords, listener: Listener
    ) -> None:
        chosen = self.u[rows], self.v[rows], self.lengths[rows]
        self.points._points.write(chosen, path, keywords, listener)

    def edges(self, numbers: Array | None) -> Edges:
        """With the `numbers` of all points for vertices, or without those, with their ids."""
        if numbers is None:
            ends = Ends(self.u, self.v, self.points.vertices)
        else:
            ends = Ends(numbers[self.u], numbers[self.v])
        return Edges(
            weight=self.lengths,
            directed=False,
            description=self.points._description(),
            _ends=ends,
            _numbers=None if numbers is None else np.sort(numbers),
            _file=self,
            _paths=[],
            _keywords={},
            _rows=np.arange(len(self.u), dtype=np.uintp),
        )


def _refuse(names: Iterable[str], keywords: Keywords) -> None:
    for name in sorted(keywords.keys() & set(names)):
        if keywords[name] is not False or name == "header":
            raise TypeError(f"{name}= does not apply to points: {_REASONS[name]}")


def refuse_graph_keywords(keywords: Keywords) -> None:
    _refuse(_REASONS, keywords)


def _built(points: Points, keywords: Keywords) -> tuple[_Network, _native.GeometricSpanner]:
    refuse_graph_keywords(keywords)
    with listening(keywords.get("progress")) as listener:
        built = points._points.spanner(keywords, listener)
        warn(_native.idle_keywords(keywords))
        columns = built["u"], built["v"], built["lengths"]
        if keywords.get("verify"):
            test = {**keywords, "stretch": built["stretch_bound"]}
            if not (verdict := points._points.verify(columns, True, test, listener))["holds"]:
                raise RuntimeError(f"the result failed its verification: {verdict}")
    return _Network(points, *columns), built


def report_on(points: Points, keywords: Keywords) -> PointReport:
    network, built = _built(points, keywords)
    numbers = np.arange(len(points)) if points._ids is None else as_integers(points._ids)
    return PointReport(network.edges(numbers), built["stretch_bound"], "greedy", built["rounds"])


def kept_whole(points: Points, keywords: Keywords) -> tuple[Edges, Keywords, float]:
    """The spanner as a graph with its vertices in the points' order, the keywords under which a
    build keeps all of it, and its stretch."""
    network, built = _built(points, keywords)
    spent = SpannerOptions.__optional_keys__ - {"threads", "progress"}
    whole = {**among(keywords, keywords.keys() - spent), "stretch": 1, "algorithm": "clusters"}
    return network.edges(None), whole, built["stretch_bound"]


def verdict_on(points: Points, network: object, keywords: Keywords) -> dict[str, Any]:
    """The fields of a `Verdict`. The keywords for columns and weights are about the network."""
    _refuse(("directed", "transform", "missing_weight"), keywords)
    if isinstance(network, np.ndarray) and network.dtype == bool and network.ndim == 1:
        raise TypeError(f"{NO_EDGES}; give the network's edges")
    with listening(keywords.get("progress")) as listener:
        graph = load(network, keywords, listener)
        if graph.directed:
            raise ValueError("the network is directed, and a distance is the same both ways")
        u, v, labels = graph.numbered()
        indices = _indices(points, labels)
        columns = indices[u], indices[v], np.asarray(graph.weights, np.float64)
        found = points._points.verify(columns, graph.is_weighted, keywords, listener)
    worst, foreign, ids = found["worst_pair"], found["foreign_edge"], points._ids
    return {
        "holds": found["holds"],
        "worst_stretch": found["worst_stretch"],
        "worst_edge": worst if worst is None or ids is None else (ids[worst[0]], ids[worst[1]]),
        "mean_stretch": found["mean_stretch"],
        "foreign_edge": None if foreign is None else graph.pair(foreign),
        "checked_edges": found["checked_pairs"],
        "averaged_edges": found["averaged_pairs"],
    }


def _indices(points: Points, labels: list[Any]) -> Array:
    """The point of each label, or -1. A file has only the text of an id, so that will do too."""
    index: dict[Any, int] = {label: at for at, label in enumerate(points.vertices)}
    if not all(label in index for label in labels):
        texts = points._points.ids() or map(str, index)
        by_text = {text: at for at, text in enumerate(texts)}
        return mapped(lambda label: index.get(label, by_text.get(str(label), -1)), labels)
    return mapped(index.__getitem__, labels)
