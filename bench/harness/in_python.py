"""The measurements of the `python` suite: in_python.py JOB GRAPH STRETCH ARGUMENT...

Each job gets a new process, and prints its figures as JSON.
"""

import json
import signal
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import Any

import networkx as nx
import numpy as np
import numpy.typing as npt
import spanflow
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from harness.graphs import read_columns

Figures = dict[str, float]
Columns = tuple[npt.NDArray[Any], npt.NDArray[Any], npt.NDArray[Any]]

LEAST_SECONDS = 1.5
MOMENTS = 5


def _read(path: Path) -> Columns:
    u, v, *weights = read_columns(path)
    return u, v, weights[0].astype(np.float64) if weights else np.ones(len(u))


def _timed(call: Callable[[], Any], runs: int = 1) -> tuple[float, Any]:
    """The median time, and the last result."""
    seconds = []
    for _ in range(runs):
        result = None
        start = time.perf_counter()
        result = call()
        seconds.append(time.perf_counter() - start)
    return median(seconds), result


def _both_ways(u: npt.NDArray[Any], v: npt.NDArray[Any], w: npt.NDArray[Any]) -> Any:
    """SciPy searches this faster than it does one triangle with `directed=False`."""
    ends = (np.concatenate([u, v]).astype(np.int32), np.concatenate([v, u]).astype(np.int32))
    return csr_array((np.tile(w, 2), ends))


def networks(path: Path, stretch: int, runs: str) -> Figures:
    graph = nx.Graph()
    graph.add_weighted_edges_from(zip(*(column.tolist() for column in _read(path)), strict=True))
    seconds, ours = _timed(lambda: spanflow.spanner(graph, stretch), int(runs))
    backend, _ = _timed(lambda: nx.spanner(graph, stretch, "weight", backend="spanflow"), int(runs))
    networkx, theirs = _timed(lambda: nx.spanner(graph, stretch, "weight", seed=1))
    assert spanflow.verify(graph, ours, stretch)
    return {
        "seconds": seconds,
        "backend": backend,
        "kept": ours.number_of_edges(),
        "networkx": networkx,
        "networkx_kept": theirs.number_of_edges(),
    }


def _peak_bytes() -> int:
    status = Path("/proc/self/status").read_text().split()
    return 1024 * int(status[status.index("VmHWM:") + 1])


def columns(path: Path, stretch: int, rust_call: str) -> Figures:
    with TemporaryDirectory() as folder:
        files = [Path(folder, name) for name in "uvw"]
        for column, file in zip(_read(path), files, strict=True):
            column.tofile(file)
        edges = tuple(map(np.fromfile, files, (np.int64, np.int64, np.float64)))
        command, pipe = [rust_call, str(stretch), *map(str, files)], subprocess.PIPE
        with subprocess.Popen(command, stdin=pipe, stdout=pipe, text=True) as rust:
            assert rust.stdin and rust.stdout
            mask_of = spanflow.spanner_mask
            ours: list[tuple[float, float]] = []
            theirs: list[tuple[float, float]] = []
            while sum(seconds for seconds, _ in ours) < LEAST_SECONDS:
                # This sets the peak to the present size.
                Path("/proc/self/clear_refs").write_text("5")
                before = _peak_bytes()
                seconds, mask = _timed(lambda: mask_of(edges, stretch))
                ours.append((seconds, (_peak_bytes() - before) / len(mask)))
                print(file=rust.stdin, flush=True)
                seconds, rise, kept = map(float, rust.stdout.readline().split())
                theirs.append((seconds, rise / len(mask)))
                assert kept == mask.sum()
    return {
        "seconds": median(seconds for seconds, _ in ours),
        "rust_seconds": median(seconds for seconds, _ in theirs),
        "bytes": ours[0][1],
        "rust_bytes": theirs[0][1],
    }


def oracle(path: Path, stretch: int, runs: str, count: str) -> Figures:
    edges = _read(path)
    vertices = np.unique(edges[:2])
    sources = np.random.default_rng(1).permutation(vertices)[: int(count)]
    seconds, ours = _timed(lambda: spanflow.Oracle(edges, stretch).distances(sources), int(runs))
    matrix = _both_ways(*edges)
    scipy, true = _timed(lambda: dijkstra(matrix, indices=sources))
    true = true[:, vertices]
    assert ((true <= ours * (1 + 1e-9)) & (ours <= true * (stretch + 1e-9))).all()
    joined = np.isfinite(true) & (true > 0)
    return {"seconds": seconds, "scipy": scipy, "error": np.mean(ours[joined] / true[joined])}


def interrupts(path: Path, stretch: int) -> Figures:
    u, v, w = edges = _read(path)
    named, matrix = (u.astype(str), v.astype(str), w), _both_ways(*edges)
    calls = {
        "`spanner` of columns": lambda: spanflow.spanner(edges, stretch),
        "`spanner` of columns of text": lambda: spanflow.spanner(named, stretch),
        "`spanner` of a sparse matrix": lambda: spanflow.spanner(matrix, stretch),
        "`read`": lambda: spanflow.read(path),
        "`Oracle` and `distances`": lambda: spanflow.Oracle(edges, stretch).distances(u[:300]),
    }
    signal.signal(signal.SIGALRM, signal.default_int_handler)
    return {name: _longest_delay(call) for name, call in calls.items()}


def _longest_delay(call: Callable[[], object]) -> float:
    whole, _ = _timed(call)
    delays = []
    for moment in (np.arange(MOMENTS) + 0.5) * whole / MOMENTS:
        start = time.perf_counter()
        try:
            signal.setitimer(signal.ITIMER_REAL, moment)
            call()
            signal.setitimer(signal.ITIMER_REAL, 0)
        except KeyboardInterrupt:
            delays.append(time.perf_counter() - start - moment)
    return float(max(delays))


JOBS: list[Callable[..., Figures]] = [networks, columns, oracle, interrupts]

if __name__ == "__main__":
    name, graph_path, stretch_text, *rest = sys.argv[1:]
    job = next(job for job in JOBS if job.__name__ == name)
    print(json.dumps(job(Path(graph_path), int(stretch_text), *rest)))
