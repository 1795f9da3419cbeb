"""The measurements of the `small` suite: the seconds for one small graph, as JSON."""

import json
import time
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import spanflow

GRAPHS, VERTICES, EDGES = 1000, 30, 100


def _each(call: Callable[[Any], object], graphs: Sequence[Any]) -> float:
    call(graphs[0])
    start = time.perf_counter()
    for graph in graphs:
        call(graph)
    return (time.perf_counter() - start) / GRAPHS


def main() -> None:
    rng = np.random.default_rng(1)
    u, v = rng.integers(VERTICES, size=(2, GRAPHS, EDGES))
    w = rng.random((GRAPHS, EDGES))
    graphs, offsets = list(zip(u, v, w, strict=True)), VERTICES * np.arange(GRAPHS)[:, None]
    union = ((u + offsets).ravel(), (v + offsets).ravel(), w.ravel())
    seconds = {
        "`spanner_mask`": _each(spanflow.spanner_mask, graphs),
        "`spanner_mask`, unweighted": _each(spanflow.spanner_mask, [g[:2] for g in graphs]),
        "`backbone_mask`": _each(spanflow.backbone_mask, graphs),
        "its share of one call on the union": _each(spanflow.spanner_mask, [union]),
    }
    print(json.dumps(seconds))


if __name__ == "__main__":
    main()
