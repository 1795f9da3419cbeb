"""Checking a spanner."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from spanflow import _native
from spanflow._edges import Edges
from spanflow._graph import Arrays, Graph
from spanflow._job import Job, started
from spanflow._kinds import is_path, kind_of, load
from spanflow._kinds.matrices import Dense
from spanflow._options import LAYOUT, VerifyOptions, among, checked
from spanflow._point_networks import verdict_on
from spanflow._points import Points
from spanflow._values import Array, mapped

if TYPE_CHECKING:
    from typing_extensions import Unpack


@dataclass(frozen=True)
class Verdict:
    """What `verify` found. It is true if the spanner holds.

    An edge's stretch is the spanner's distance between its ends, over its weight.
    """

    holds: bool
    """Whether the spanner is a subgraph in which every checked edge is within the stretch."""
    worst_stretch: float
    """It is infinite if the spanner parts the ends of an edge."""
    worst_edge: tuple[Any, Any] | None
    mean_stretch: float
    foreign_edge: tuple[Any, Any] | None
    """An edge that the graph lacks, or has with another weight. Both stretches are NaN then."""
    checked_edges: int
    averaged_edges: int
    """The edges behind the mean: all up to 250,000, and beyond that a sample."""

    def __bool__(self) -> bool:
        return self.holds


def verify(
    graph: object, spanner: object, stretch: float, **options: Unpack[VerifyOptions]
) -> Verdict:
    """Checks that `spanner` is a subgraph in which no distance grows by more than `stretch`.

    The two may be of different kinds, and `spanner` may be a mask of `graph`. A violation is no
    error: it is in the `Verdict`. `sample=N` looks at only N edges, and `exact_mean=True` averages
    over all. The options for columns, weights, direction, threads and progress are as for
    `spanner`, and apply to both.

    If `graph` is `Points`, every pair of them is an edge, and `spanner` is any network on them. Its
    weights must be their distances to within a millionth, unless it has none.

    >>> roads = (["a", "b", "a"], ["b", "c", "c"], [3, 6, 6])
    >>> verdict = spanflow.verify(roads, spanflow.spanner(roads, 2), 1.2)
    >>> verdict.holds, verdict.worst_stretch
    (False, 1.5)
    """
    if isinstance(graph, Points):
        keywords = checked(options, VerifyOptions, stretch=stretch)
        return Verdict(**verdict_on(graph, spanner, keywords))
    with started(graph, checked(options, VerifyOptions, stretch=stretch)) as job:
        if (kept := _kept_by(spanner, job.graph)) is not None:
            other, whole = job.graph, job.graph.arrays()
            part = whole.of(kept)
        else:
            other = _load_beside(spanner, graph, job)
            whole, part = _labelled_alike(job.graph, other)
        try:
            found = _native.verify(whole, part, job.keywords, job.listener)
        except _native.EdgeError as error:
            other.raise_if_own(error, "the spanner, ")
            raise
        worst, foreign = found["worst_edge"], found["foreign_edge"]
        if foreign is not None and kept is not None:
            foreign = int(kept[foreign])
        return Verdict(
            holds=found["holds"],
            worst_stretch=found["worst_stretch"],
            worst_edge=None if worst is None else job.graph.pair(worst),
            mean_stretch=found["mean_stretch"],
            foreign_edge=None if foreign is None else other.pair(foreign),
            checked_edges=found["checked_edges"],
            averaged_edges=found["averaged_edges"],
        )


def _kept_by(mask: object, graph: Graph) -> Array | None:
    """The indices of the edges that `mask` keeps, if it is a mask of `graph`."""
    if not isinstance(mask, np.ndarray) or mask.dtype != bool:
        return None
    edges = graph.arranged(np.arange(len(graph)), -1)
    if mask.shape == edges.shape:
        kept: Array = edges[mask]
        return kept if (kept >= 0).all() else None
    if mask.ndim == 1:
        raise ValueError(f"the mask has the shape {mask.shape}, and the edges {edges.shape}")
    return None


def _load_beside(spanner: object, graph: object, job: Job) -> Graph:
    keywords = job.keywords
    if isinstance(graph, Edges) and is_path(spanner):
        keywords = {**graph._keywords, **keywords}
        # These tell of the graph's own file.
        keywords = among(keywords, keywords.keys() - {"format", "member"} | job.keywords.keys())
    if kind_of(spanner) is Dense and not np.ma.isMaskedArray(spanner):
        # Its zeros are the edges that were dropped, and no cause for a warning.
        keywords = {"zeros": "gaps", **keywords}
    unusable = LAYOUT - kind_of(spanner).takes
    return load(spanner, among(keywords, keywords.keys() - unusable), job.listener)


def _labelled_alike(graph: Graph, spanner: Graph) -> tuple[Arrays, Arrays]:
    if graph.ends.labels is None and spanner.ends.labels is None:
        return graph.arrays(), spanner.arrays()
    (u, v, labels), (x, y, others) = graph.numbered(), spanner.numbered()
    index = {label: position for position, label in enumerate(labels)}
    moved = mapped(lambda label: index.setdefault(label, len(index)), others)
    return (
        Arrays(u, v, graph.weights, [], graph.weighing),
        Arrays(moved[x], moved[y], spanner.weights, [], spanner.weighing),
    )
