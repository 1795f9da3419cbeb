"""Backbones and distortions."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, TypeVar, overload

import numpy as np
from numpy.typing import NDArray

from spanflow import _native
from spanflow._edges import Edges, FilePath
from spanflow._job import Job, started
from spanflow._options import BackboneRowOptions, checked
from spanflow._values import Mask

if TYPE_CHECKING:
    from typing_extensions import Unpack

G = TypeVar("G")


@overload
def backbone(graph: FilePath, **options: Unpack[BackboneRowOptions]) -> Edges: ...
@overload
def backbone(graph: G, **options: Unpack[BackboneRowOptions]) -> G: ...
def backbone(graph: Any, **options: Unpack[BackboneRowOptions]) -> Any:
    """The subgraph of all edges that are shortest paths, in which no distance changes.

    Unlike at stretch 1, an edge that ties with a detour stays. `kind="ultrametric"` measures a
    path by its heaviest edge. The graph, `verify`, `both_directions`, and the options for
    columns, weights, direction, threads and progress, are as for `spanner`.

    >>> calls = (["amy", "bo", "amy"], ["bo", "cy", "cy"], [8, 4, 2])
    >>> spanflow.backbone(calls, transform="inverse")
    (['amy', 'bo'], ['bo', 'cy'], [8, 4])
    """
    with started(graph, checked(options, BackboneRowOptions)) as job:
        job.warn_of_one_way()
        return job.graph.subgraph(job.graph.mask(build(job)["kept"]))


def backbone_mask(graph: object, **options: Unpack[BackboneRowOptions]) -> Mask:
    """For each edge, in the order of `spanner_mask`, whether `backbone` keeps it.

    >>> spanflow.backbone_mask(([0, 1, 0], [1, 2, 2], [3, 4, 7]))
    array([ True,  True,  True])
    >>> spanflow.backbone_mask(([0, 1, 0], [1, 2, 2], [3, 4, 7]), kind="ultrametric")
    array([ True,  True, False])
    """
    with started(graph, checked(options, BackboneRowOptions)) as job:
        job.warn_of_one_way()
        return job.graph.arranged(job.graph.mask(build(job)["kept"]), False)


def distortion(graph: object, **options: Unpack[BackboneRowOptions]) -> NDArray[np.float64]:
    """For each edge, in the order of `spanner_mask`, its length over the distance between its ends.

    That is 1 in the `backbone`, and otherwise more. It is NaN for a loop, for the heavier of
    parallel edges, and for what is no edge. With `both_directions=True`, the reverse of a row
    shares its distortion.

    >>> spanflow.distortion(([0, 1, 0, 2], [1, 2, 2, 2], [3, 4, 14, 1]))
    array([ 1.,  1.,  2., nan])
    """
    with started(graph, checked(options, BackboneRowOptions, distortion=True)) as job:
        job.warn_of_one_way()
        built = build(job)
        ratios = job.graph.spread(built["measured"], built["distortions"], np.nan)
        return job.graph.arranged(ratios, np.nan)


def build(job: Job) -> _native.Backbone:
    if job.keywords.get("verify") and job.keywords.get("kind") == "ultrametric":
        raise ValueError("verify=True adds up a path's weights, so it is for the metric backbone")
    arrays = job.graph.arrays()
    built = _native.backbone(arrays, job.keywords, job.listener)
    job.insist(arrays, built["kept"], 1)
    return built
