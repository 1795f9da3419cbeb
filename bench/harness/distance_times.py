"""The times of the `distance` suite's index: distance_times.py PROGRAM GRAPH STRETCH ROWS RUNS

Each program gets a new process, and prints JSON: the seconds of each kind of work, and `check`, a
sum of distances that all must agree on. The slow ones are timed on a sample, and scaled.
"""

import copy
import json
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import numpy.typing as npt

from harness.graphs import read_columns
from harness.spanflow import THREADS

Figures = dict[str, float]
Array = npt.NDArray[Any]

SIDE, LARGE_SIDE = 1_000, 10_000
SAMPLE_SECONDS = 1.0
"""A sample of sources or pairs is doubled until it takes this long."""
CHECKED_ROWS = 4
UNITS = 1000
"""RoutingKit's weights are integers. This many are one of the graph's."""


@dataclass(frozen=True)
class Case:
    u: Array
    v: Array
    weights: Array
    """The edges, among the vertices `0..vertices`."""
    vertices: int
    sources: Array
    targets: Array
    stretch: float
    rows: int
    runs: int

    def check(self, rows: object) -> float:
        table = np.array(rows, np.float64)
        assert table.shape == (CHECKED_ROWS, SIDE)
        return float(table[np.isfinite(table)].sum())


def _case(path: str, stretch: str, rows: str, runs: str) -> Case:
    u, v, weights = read_columns(Path(path))
    labels, ends = np.unique(np.concatenate([u, v]), return_inverse=True)
    rng, count = np.random.default_rng(1), len(labels)
    sources, targets = (np.resize(rng.permutation(count), max(count, LARGE_SIDE)) for _ in "st")
    edges = ends[: len(u)], ends[len(u) :], weights.astype(np.float64)
    return Case(*edges, count, sources, targets, float(stretch), int(rows) or count, int(runs))


def _seconds(call: Callable[[], object], runs: int = 1) -> float:
    def once() -> float:
        start = time.perf_counter()
        result = call()
        seconds = time.perf_counter() - start
        del result
        return seconds

    return median(once() for _ in range(runs))


def _each(call: Callable[[int], object], most: int) -> float:
    """The seconds for each item, of a call that is given how many to take."""
    count = 8
    while (seconds := _seconds(partial(call, count))) < SAMPLE_SECONDS and count < most:
        count = min(most, count * (8 if 8 * seconds < SAMPLE_SECONDS else 2))
    return seconds / count


def _of_oracle(case: Case, oracle: Any) -> Figures:
    """What this spanflow and the last release are asked alike."""
    s, t = case.sources, case.targets
    return {
        "one row": _each(lambda n: [oracle.distances(int(u)).size for u in s[:n]], SIDE),
        "pair": _each(lambda n: oracle.distance(s[:n], t[:n]), LARGE_SIDE),
        "one pair": _each(lambda n: list(map(oracle.distance, s[:n].tolist(), t.tolist())), SIDE),
        "check": case.check(oracle.distance(s[:CHECKED_ROWS, None], t[:SIDE])),
    }


def _oracle(case: Case) -> Any:
    import spanflow

    return spanflow.Oracle((case.u, case.v, case.weights), case.stretch, threads=THREADS)


def ours(case: Case) -> Figures:
    plain, s, t = _oracle(case), case.sources, case.targets
    copies = [copy.deepcopy(plain) for _ in range(case.runs)]
    building = median(_seconds(partial(it.distance, 0, 0, index=True)) for it in copies)
    oracle = copies[0]
    del copies
    with TemporaryDirectory() as folder:
        oracle.save(path := Path(folder, "saved"))
        size, loading = path.stat().st_size, _seconds(lambda: oracle.load(path), case.runs)
    return {
        "index": building,
        "bytes": size / len(case.u),
        "load": loading,
        "table": _seconds(lambda: oracle.distances(s[:SIDE], t[:SIDE]), case.runs),
        "large": _seconds(lambda: oracle.distances(s[:LARGE_SIDE], t[:LARGE_SIDE]), case.runs),
        "row": _seconds(lambda: oracle.distances(s[: case.rows]), case.runs) / case.rows,
        "tall": _seconds(lambda: plain.distances(s[:SIDE], t[:5]), case.runs),
        "wide": _seconds(lambda: plain.distances(s[:5], t[:SIDE]), case.runs),
        **_of_oracle(case, oracle),
    }


def release(case: Case) -> Figures:
    oracle, s, t = _oracle(case), case.sources, case.targets
    return {
        "table": SIDE * _each(lambda n: oracle.distance(s[:n, None], t[:SIDE]), SIDE),
        # The first touch of fresh memory can cost more than the search, so this is repeated.
        "row": median(
            _each(lambda n: oracle.distances(s[:n]), case.rows) for _ in range(case.runs)
        ),
        **_of_oracle(case, oracle),
    }


def scipy(case: Case) -> Figures:
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import dijkstra

    ends = np.r_[case.u, case.v].astype(np.int32), np.r_[case.v, case.u].astype(np.int32)
    matrix, s = csr_array((np.tile(case.weights, 2), ends)), case.sources
    row = _each(lambda n: dijkstra(matrix, indices=s[:n]), case.rows)
    check = case.check(dijkstra(matrix, indices=s[:CHECKED_ROWS])[:, case.targets[:SIDE]])
    # It takes no targets, so everything costs whole rows.
    return {"table": SIDE * row, "row": row, "pair": row, "check": check}


def igraph(case: Case) -> Figures:
    from igraph import Graph

    graph = Graph(case.vertices, np.c_[case.u, case.v], edge_attrs={"w": case.weights.tolist()})
    s, t = case.sources.tolist(), case.targets[:SIDE].tolist()

    def between(sources: object, targets: object) -> Any:
        return graph.distances(sources, targets, "w", algorithm="dijkstra")

    return {
        "table": SIDE * _each(lambda n: between(s[:n], t), SIDE),
        "row": _each(lambda n: between(s[:n], None), case.rows),
        "pair": _each(lambda n: list(map(between, s[:n], t)), SIDE),
        "check": case.check(between(s[:CHECKED_ROWS], t)),
    }


def routingkit(case: Case) -> Figures:
    """Its own good order needs coordinates, which the graph lacks, so METIS gives the order."""
    import pymetis
    import routingkit_cch as cch
    from scipy.sparse import csr_array

    tails, heads = np.r_[case.u, case.v], np.r_[case.v, case.u]
    lists = csr_array((np.ones(len(tails)), (tails, heads)))
    weights = np.tile(np.rint(UNITS * case.weights).astype(np.int64), 2).tolist()
    start = time.perf_counter()
    order, _ = pymetis.nested_dissection(pymetis.CSRAdjacency(lists.indptr, lists.indices))
    hierarchy = cch.CCH(list(order), tails.tolist(), heads.tolist(), False)
    metric = cch.CCHMetric(hierarchy, weights)
    building = time.perf_counter() - start
    s, t, query = case.sources.tolist(), case.targets.tolist(), cch.CCHQuery(metric)
    some, many, every = (
        cch.CCHOneToMany(metric, targets)
        for targets in (t[:SIDE], t[:LARGE_SIDE], list(range(case.vertices)))
    )

    def each_row(search: Any, most: int) -> float:
        return _each(lambda n: [len(search.distances_from(u)) for u in s[:n]], most)

    return {
        "index": building,
        "table": SIDE * each_row(some, SIDE),
        "large": LARGE_SIDE * each_row(many, LARGE_SIDE),
        "row": each_row(every, case.rows),
        "pair": _each(lambda n: [query.run(s[i], t[i]).distance for i in range(n)], LARGE_SIDE),
        "check": case.check([some.distances_from(u) for u in s[:CHECKED_ROWS]]) / UNITS,
    }


PROGRAMS: list[Callable[[Case], Figures]] = [ours, release, scipy, igraph, routingkit]

if __name__ == "__main__":
    program = next(program for program in PROGRAMS if program.__name__ == sys.argv[1])
    print(json.dumps(program(_case(*sys.argv[2:]))))
