"""Spanners."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, TypeVar, overload

from spanflow import _native
from spanflow._edges import Edges, FilePath
from spanflow._job import Job, started
from spanflow._kinds import NO_EDGES
from spanflow._messages import warn
from spanflow._options import SpannerRowOptions, checked
from spanflow._point_networks import PointReport, report_on
from spanflow._points import Points
from spanflow._values import Mask

if TYPE_CHECKING:
    from typing_extensions import Unpack

G = TypeVar("G")


@overload
def spanner(
    graph: FilePath | Points, stretch: float | None = None, **options: Unpack[SpannerRowOptions]
) -> Edges: ...
@overload
def spanner(graph: G, stretch: float | None = None, **options: Unpack[SpannerRowOptions]) -> G: ...
def spanner(graph: Any, stretch: float | None = None, **options: Unpack[SpannerRowOptions]) -> Any:
    """A subgraph in which no distance grows by more than the factor `stretch`.

    It has the type of `graph`, with all its vertices and attributes. Loops are dropped, and of
    parallel edges only the lightest can stay.

    Parameters
    ----------
    graph
        A graph of NetworkX or igraph. A square SciPy matrix, in which a stored 0 is an edge, or a
        NumPy one, in which 0, inf and NaN are none. A tuple of columns `(u, v)` or `(u, v, w)`.
        A list of edges `(u, v, w)`. A table of pandas, Polars or PyArrow. A path or `Edges`, which
        give `Edges`. `Points`, which stand for all their pairs, and give `Edges`.
    stretch : float, default 5
        At least 1.
    keep : int, float or str
        In place of a stretch: the most edges to keep, or a share such as `0.2` or `"20%"`.
    k : int
        In place of a stretch: keep about n^(1 + 1/k) edges.
    algorithm : "greedy", "clusters" or "balls"
        Greedy keeps the fewest edges, and is the default. Clusters are faster.
    t, preset, rounds, sampling, vertices, trials
        As the command's flags. Any of them makes clusters the default.
    seed : int, default 1
        For clusters and balls.
    gamma : float
        For balls.
    directed : bool
        The default is what the graph's class says, and otherwise False.
    both_directions : bool
        Keep the reverse row `(v, u)` of each kept `(u, v)` too, as PyG needs. If every edge is
        listed both ways, there is a warning until this or `directed` is given.
    weight, source, target
        Name an attribute or a column. The default is `weight`, `length`, `distance`, `cost` or
        the like. Numbers under any other name are an error, until this or `unweighted` is given.
    unweighted : bool
        Give every edge the weight 1.
    missing_weight : "skip" or float
        What to do with an edge without a weight, which is otherwise an error.
    transform : "inverse", "proximity", "log" or "complement"
        Turn similarities w into the lengths 1/w, 1/w - 1, -ln w or 1 - w.
    zeros : "edges" or "gaps"
        Whether a 0 off a matrix's diagonal is an edge of length 0, or none.
    format, member, delimiter, header, size_limit
        For a file, as in `read`.
    verify : bool
        Check the result independently, and raise `RuntimeError` if that fails.
    threads, workers : int
        The default is one for each core. The result does not depend on them.
    progress : bool or callable
        Show a bar, or call a function with the name of a phase and the fraction of it done.

    Raises
    ------
    ValueError, TypeError
        For a bad option, or a bad edge, which is named.

    Examples
    --------
    >>> spanflow.spanner((["a", "b", "a"], ["b", "c", "c"], [3, 4, 6]), 1.5)
    (['a', 'b'], ['b', 'c'], [3, 4])
    >>> spanflow.spanner(np.array([[0, 3, 6], [3, 0, 4], [6, 4, 0]]), keep=2)
    array([[0, 3, 0],
           [3, 0, 4],
           [0, 4, 0]])
    """
    if isinstance(graph, Points):
        return report(graph, stretch, **options).edges
    with started(graph, checked(options, SpannerRowOptions, stretch=stretch)) as job:
        job.warn_of_one_way()
        return job.graph.subgraph(job.graph.mask(build(job)["kept"]))


def spanner_mask(
    graph: object, stretch: float | None = None, **options: Unpack[SpannerRowOptions]
) -> Mask:
    """For each edge, whether `spanner` keeps it.

    Edges are in the order of the rows, of `G.edges`, of igraph's ids, or of `A.tocoo()`. The mask
    of a NumPy matrix has its shape.

    >>> spanflow.spanner_mask(([0, 0, 1], [1, 2, 2], [3, 6, 4]), 1.5)
    array([ True, False,  True])
    """
    if isinstance(graph, Points):
        raise TypeError(f"{NO_EDGES}; spanner() gives the edges that are kept")
    return report(graph, stretch, **options).mask


@dataclass(frozen=True, eq=False)
class Report:
    """What `report` returns."""

    mask: Mask
    """As from `spanner_mask`."""
    stretch_bound: float
    """No distance grew by more than this factor."""
    algorithm: str
    rounds: int
    kept_weight: float = math.nan
    """The sum of the kept edges' lengths. An edge that is kept in both directions counts once."""
    weight_share: float = math.nan
    """That over the sum for all distinct edges."""


@overload
def report(  # type: ignore[overload-overlap]
    graph: Points, stretch: float | None = None, **options: Unpack[SpannerRowOptions]
) -> PointReport: ...
@overload
def report(
    graph: object, stretch: float | None = None, **options: Unpack[SpannerRowOptions]
) -> Report: ...
def report(
    graph: object, stretch: float | None = None, **options: Unpack[SpannerRowOptions]
) -> Report | PointReport:
    """As `spanner_mask`, with the stretch that a budget or a `k` came to, and the kept weight.

    For `Points` it has the edges in place of a mask.

    >>> spanflow.report(([0, 0, 1], [1, 2, 2], [3, 5, 4]), keep=2).stretch_bound
    1.4
    """
    if isinstance(graph, Points):
        return report_on(graph, checked(options, SpannerRowOptions, stretch=stretch))
    with started(graph, checked(options, SpannerRowOptions, stretch=stretch)) as job:
        job.warn_of_one_way()
        built = build(job)
        mask = job.graph.arranged(job.graph.mask(built["kept"]), False)
        weights = built["kept_weight"], built["weight_share"]
        return Report(mask, built["stretch_bound"], built["algorithm"], built["rounds"], *weights)


def build(job: Job) -> _native.Spanner:
    warn(_native.idle_keywords(job.keywords))
    arrays = job.graph.arrays()
    built = _native.spanner(arrays, job.keywords, job.listener)
    job.insist(arrays, built["kept"], built["stretch_bound"])
    return built
