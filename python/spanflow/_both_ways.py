"""Noticing a graph that lists every edge both ways, as PyG's `edge_index` does."""

import numpy as np

from spanflow._values import Array, Ends, distinct

# The golden ratio's bits. Two pairs seldom get the same key, and the worst of that is a warning.
_MULTIPLIER = np.uint64(0x9E3779B97F4A7C15)
_PROBES = 3


def is_listed_both_ways(ends: Ends) -> bool:
    """Whether there is an edge besides loops, and each `(u, v)` has a `(v, u)`."""
    u, v, _ = ends
    # Nearly every other graph lacks the reverse of one of its first edges, and is spared sorting.
    for edge in range(min(len(u), _PROBES)):
        if not np.count_nonzero(v[u == v[edge]] == u[edge]):
            return False
    rising, falling = u < v, u > v
    if not rising.any():
        return False
    return np.array_equal(_pairs(u[rising], v[rising]), _pairs(v[falling], u[falling]))


def _pairs(lower: Array, higher: Array) -> Array:
    return distinct(lower.astype(np.uint64) * _MULTIPLIER + higher.astype(np.uint64))
