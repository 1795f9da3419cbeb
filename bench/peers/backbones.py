"""The metric backbone as it is found in Python: backbones.py METHOD GRAPH SECONDS.

METHOD is `distanceclosure`, or `dijkstra` for SciPy's searches with a limit. Prints the seconds of
the computation alone, and the edges kept unless it was stopped after SECONDS.
"""

import signal
import sys
import time
from collections.abc import Callable

import distanceclosure
import networkx as nx
import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

SOURCES_AT_ONCE = 50


def by_distanceclosure(source: str) -> Callable[[], int]:
    graph = nx.read_weighted_edgelist(source, nodetype=int)
    return lambda: int(distanceclosure.metric_backbone(graph).number_of_edges())


def by_dijkstra(source: str) -> Callable[[], int]:
    u, v, weights = np.loadtxt(source, unpack=True)
    ends = np.concatenate([u, v]).astype(np.int32), np.concatenate([v, u]).astype(np.int32)
    graph = csr_array((np.tile(weights, 2), ends))

    def compute() -> int:
        arcs = 0
        for first in range(0, graph.shape[0], SOURCES_AT_ONCE):
            rows = graph[first : first + SOURCES_AT_ONCE].tocoo()
            sources = np.arange(first, first + rows.shape[0])
            distances = dijkstra(graph, indices=sources, limit=rows.data.max(initial=0))
            arcs += int(np.count_nonzero(distances[rows.row, rows.col] == rows.data))
        return arcs // 2

    return compute


def stop(*_: object) -> None:
    raise TimeoutError


def main(method: str, source: str, seconds: str) -> None:
    compute = {"distanceclosure": by_distanceclosure, "dijkstra": by_dijkstra}[method](source)
    signal.signal(signal.SIGALRM, stop)
    signal.setitimer(signal.ITIMER_REAL, float(seconds))
    start = time.perf_counter()
    try:
        kept = str(compute())
    except TimeoutError:
        kept = ""
    signal.setitimer(signal.ITIMER_REAL, 0)
    print(time.perf_counter() - start, kept)


if __name__ == "__main__":
    main(*sys.argv[1:])
