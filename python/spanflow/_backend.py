"""NetworkX's backend: `nx.spanner(G, 3, weight="weight", backend="spanflow")`."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, cast

import networkx as nx

from spanflow import _native
from spanflow._job import started
from spanflow._kinds.networks import Network
from spanflow._options import SpannerOptions, checked
from spanflow._spanner import build

_PARAMETERS = ("G", "stretch", "weight", "seed")


def convert_from_nx(graph: Any, *arguments: object, **keywords: object) -> Any:
    """We work on NetworkX's own graphs."""
    return graph


def convert_to_nx(result: Any, *, name: str | None = None) -> Any:
    return result


def can_run(name: str, arguments: object, keywords: object) -> bool:
    return name == "spanner"


def should_run(name: str, arguments: Sequence[Any], keywords: Mapping[str, Any]) -> bool | str:
    """Unless we are asked for by name, weights that we refuse are left to NetworkX."""
    given = {**dict(zip(_PARAMETERS, arguments, strict=False)), **keywords}
    if (weight := given.get("weight")) is None or given.keys() - set(_PARAMETERS):
        return True
    links = (data for _, others in given["G"].adjacency() for data in others.values())
    try:
        are_lengths = all(0 <= data[weight] < math.inf for data in links)
    except (KeyError, TypeError, ValueError):
        are_lengths = False
    return are_lengths or "some weights are not finite numbers of at least 0"


def spanner(G: Any, stretch: float, weight: Any = None, seed: Any = None, **options: Any) -> Any:
    """As in NetworkX, no `weight` means none, and the result has no other attribute."""
    # NetworkX has cached `G` as its own conversion, and would warn that this may be stale.
    (getattr(G, "__networkx_cache__", None) or {}).get("backends", {}).pop("spanflow", None)
    number = nx.utils.create_py_random_state(seed).randrange(2**32)
    options = {"weight": weight, "unweighted": weight is None, **options}
    keywords = checked(options, SpannerOptions, stretch=stretch)
    # NetworkX always has a seed, so it deserves no warning where the algorithm has no use for one.
    seeded = {**keywords, "seed": number}
    if _native.idle_keywords(seeded) == _native.idle_keywords(keywords):
        keywords = seeded
    with started(G, keywords) as job:
        edges = cast(Network, job.graph).edges(job.graph.mask(build(job)["kept"]))
        result = nx.Graph()
        result.add_nodes_from((node, {}) for node in G)
        result.add_edges_from(
            (u, v, {weight: data[weight]} if weight is not None and weight in data else {})
            for u, v, data in edges
        )
        return result
