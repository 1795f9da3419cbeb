"""Graphs of kinds that `generators` lacks, as a check against fitting to its graphs."""

from collections.abc import Callable
from pathlib import Path

import numpy as np
import numpy.typing as npt
import pyarrow as pa
from pyarrow import csv

Column = npt.NDArray[np.int64]
Columns = tuple[Column, Column, Column]
EDGES = 3_000_000


def _communities(rng: np.random.Generator) -> Columns:
    vertices, size = 200_000, 200
    u = rng.integers(0, vertices, EDGES)
    near = u // size * size + rng.integers(0, size, EDGES)
    v = np.where(rng.random(EDGES) < 0.9, near, rng.integers(0, vertices, EDGES))
    names = rng.permutation(vertices)
    return names[u], names[v], rng.integers(1, 10**6, EDGES)


def _bipartite(rng: np.random.Generator) -> Columns:
    users, items = 300_000, 20_000
    chosen = (rng.random(EDGES) ** 3 * items).astype(np.int64)
    return rng.integers(0, users, EDGES), users + chosen, rng.integers(1, 1000, EDGES)


def _tied_grid(rng: np.random.Generator) -> Columns:
    side = 1225
    cells = rng.permutation(side * side).reshape(side, side)
    u = np.concatenate([cells[:, :-1].ravel(), cells[:-1].ravel()])
    v = np.concatenate([cells[:, 1:].ravel(), cells[1:].ravel()])
    return u, v, rng.integers(0, 5, len(u))


def _flat(rng: np.random.Generator) -> Columns:
    u, v = rng.integers(0, 20_000, (2, 1_000_000))
    return u, v, np.ones_like(u)


def _items(rng: np.random.Generator) -> Columns:
    users, edges = 200_000, 1_000_000
    chosen = np.minimum(rng.zipf(1.3, edges), 20_000)
    return rng.integers(0, users, edges), users + chosen, rng.integers(10**6, 2 * 10**6, edges)


def _blobs(rng: np.random.Generator) -> Columns:
    count = 2000
    points = rng.random((12, 2))[rng.integers(0, 12, count)] + rng.normal(0, 0.01, (count, 2))
    u, v = np.triu_indices(count, 1)
    return u, v, 1 + (1e9 * np.linalg.norm(points[u] - points[v], axis=1)).astype(np.int64)


def _grid_chords(rng: np.random.Generator) -> Columns:
    side, chords = 316, 50_000
    cells = np.arange(side * side).reshape(side, side)
    u = np.concatenate([cells[:, :-1].ravel(), cells[:-1].ravel()])
    v = np.concatenate([cells[:, 1:].ravel(), cells[1:].ravel()])
    weights = np.r_[rng.integers(1000, 2000, len(u)), rng.integers(20_000, 30_000, chords)]
    ends = rng.integers(0, side * side, (2, chords))
    return np.r_[u, ends[0]], np.r_[v, ends[1]], weights


FAMILIES: dict[str, Callable[[np.random.Generator], Columns]] = {
    "communities-3m": _communities,
    "bipartite-3m": _bipartite,
    "tied-grid-3m": _tied_grid,
    "flat-1m": _flat,
    "items-1m": _items,
    "blobs-2m": _blobs,
    "grid-chords-250k": _grid_chords,
}


def write_columns(columns: Columns, path: Path) -> None:
    table = pa.table(columns, names=["u", "v", "weight"])
    csv.write_csv(table, path, csv.WriteOptions(include_header=False, delimiter=" "))
