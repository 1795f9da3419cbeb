"""The routes that stand in for dropped edges."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice
from typing import TYPE_CHECKING, Any, NamedTuple

from spanflow import _backbone, _native, _spanner
from spanflow._graph import Graph
from spanflow._job import started
from spanflow._options import BackboneOptions, DetourOptions, checked
from spanflow._values import rows

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Detour(NamedTuple):
    """A dropped edge, and a shortest route between its ends over those that were kept."""

    source: Any
    target: Any
    distance: float
    path: list[Any]
    """The vertices from `source` to `target`."""


def detours(
    graph: object, stretch: float | None = None, **options: Unpack[DetourOptions]
) -> list[Detour]:
    """A `Detour` for each edge that `backbone` drops, or with a stretch, that `spanner` does.

    Any other option of `spanner`, such as `keep`, also makes it a spanner's. Detours are in the
    order of the edges. Loops and the heavier of parallel edges have none.

    >>> roads = (["a", "b", "a"], ["b", "c", "c"], [3, 4, 6])
    >>> spanflow.detours(roads)
    []
    >>> spanflow.detours(roads, 1.5)
    [Detour(source='a', target='c', distance=7.0, path=['a', 'b', 'c'])]
    """
    keywords = checked(options, DetourOptions, stretch=stretch)
    of_spanner = keywords.keys() - BackboneOptions.__optional_keys__
    if of_spanner and "kind" in keywords:
        raise TypeError(f"kind= is for a backbone, and {min(of_spanner)}= for a spanner")
    with started(graph, {**keywords, "detours": True}) as job:
        built = _spanner.build(job) if of_spanner else _backbone.build(job)
        return list(_walk(job.graph, built["detours"]))


def _walk(graph: Graph, found: _native.Detours) -> Iterator[Detour]:
    *ends, labels = graph.numbered(found["edges"])
    steps = rows(*graph.numbered(found["routes"])[:2])
    for source, target, length, hops in rows(*ends, found["lengths"], found["hops"]):
        at, path = source, [labels[source]]
        for u, v in islice(steps, hops):
            at = v if at == u else u
            path.append(labels[at])
        yield Detour(labels[source], labels[target], length, path)
