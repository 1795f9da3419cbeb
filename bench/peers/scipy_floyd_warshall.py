"""SciPy's Floyd-Warshall on a graph: scipy_floyd_warshall.py GRAPH.

All distances are what a stretch-1 spanner of a dense graph takes. Prints the seconds of that call
alone, without reading the graph or choosing the edges.
"""

import sys
import time

import numpy as np
from scipy.sparse.csgraph import floyd_warshall


def main(source: str) -> None:
    u, v, weights = np.loadtxt(source, unpack=True)
    matrix = np.zeros((int(max(u.max(), v.max())) + 1,) * 2)
    matrix[u.astype(np.int64), v.astype(np.int64)] = weights
    start = time.perf_counter()
    floyd_warshall(matrix, directed=False)
    print(time.perf_counter() - start)


if __name__ == "__main__":
    main(*sys.argv[1:])
