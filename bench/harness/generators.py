"""The seeded graphs that the targets are set on."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.random import Generator
from pyarrow import csv
from scipy.spatial import Delaunay, cKDTree

Rows = tuple[Any, Any, Any]
"""Arrays of the two ends, and of the weights or else `None`."""


def uniform(rng: Generator, n: int, m: int) -> Rows:
    return rng.integers(0, n, m), rng.integers(0, n, m), rng.integers(1, 1_000_001, m)


def rmat(rng: Generator, scale: int, m: int) -> Rows:
    """Unweighted, heavy-tailed, with the Graph500 probabilities."""
    u, v = np.zeros(m, np.int64), np.zeros(m, np.int64)
    for _ in range(scale):
        r = rng.random(m)
        u = 2 * u + (r >= 0.76)
        v = 2 * v + (((r >= 0.57) & (r < 0.76)) | (r >= 0.95))
    rename = rng.permutation(1 << scale)
    return rename[u], rename[v], None


def nearest(rng: Generator, n: int, neighbours: int) -> Rows:
    """Nearest-neighbour graph of points in a 4-dimensional cube, weighted by distance."""
    points = rng.random((n, 4))
    distance, index = cKDTree(points).query(points, neighbours + 1)
    return (
        np.repeat(np.arange(n), neighbours),
        index[:, 1:].ravel(),
        1 + (distance[:, 1:].ravel() * 1e6).astype(np.int64),
    )


def social(rng: Generator, scale: int, m: int) -> Rows:
    """Heavy-tailed and sparse, as large networks are, with real weights of many magnitudes."""
    u, v, _ = rmat(rng, scale, m)
    return u, v, np.round(rng.lognormal(0, 1.5, m), 6) + 1e-6


def planar(rng: Generator, n: int) -> Rows:
    """Like a road map: a triangulation whose edges wind by up to a half."""
    points = rng.random((n, 2))
    corners = Delaunay(points).simplices.astype(np.int64)
    u, v = corners.ravel(), np.roll(corners, 1, axis=1).ravel()
    length = np.linalg.norm(points[u] - points[v], axis=1) * rng.uniform(1, 1.5, len(u))
    return u, v, 1 + (length * 1e6).astype(np.int64)


def embedding(rng: Generator, n: int, neighbours: int) -> Rows:
    """Nearest neighbours in 50 clouds in 10 dimensions, where few edges have a short detour."""
    points = rng.normal(0, 2, (50, 10))[rng.integers(0, 50, n)] + rng.normal(0, 1, (n, 10))
    distance, index = cKDTree(points).query(points, neighbours + 1, workers=-1)
    return (
        np.repeat(np.arange(n), neighbours),
        index[:, 1:].ravel(),
        np.round(distance[:, 1:].ravel(), 6),
    )


def complete(rng: Generator, n: int) -> Rows:
    """All distances among points in a square."""
    points, (u, v) = rng.random((n, 2)), np.triu_indices(n, 1)
    return u, v, 1 + (np.linalg.norm(points[u] - points[v], axis=1) * 1e6).astype(np.int64)


def tenths(rng: Generator, m: int) -> Rows:
    """Lengths with one decimal, so that many sums tie but for rounding."""
    return rng.integers(0, m // 10, m), rng.integers(0, m // 10, m), rng.integers(1, 12, m) / 10


def twins(rng: Generator, m: int) -> Rows:
    """Two hubs that share all their neighbours."""
    return np.arange(m) % 2, 2 + np.arange(m) // 2, rng.integers(1000, 2000, m)


def fan(rng: Generator, m: int) -> Rows:
    """A path, and a hub whose edges tie with the way along it."""
    i = np.arange(1, m // 2 + 1)
    return np.r_[0 * i, i], np.r_[i, i + 1], np.r_[i + 1, np.ones_like(i)]


def chords(rng: Generator, m: int) -> Rows:
    """A long path of short edges, with long ones between random places: streets and flights."""
    n = m // 2
    return (
        np.r_[np.arange(n), rng.integers(0, n, n)],
        np.r_[np.arange(n) + 1, rng.integers(0, n, n)],
        np.repeat([1, n // 100], n),
    )


def plane(rng: Generator, n: int) -> Rows:
    """As `complete`, with lengths that are not rounded."""
    points, (u, v) = rng.random((n, 2)), np.triu_indices(n, 1)
    return u, v, np.linalg.norm(points[u] - points[v], axis=1)


def cities(path: Path, n: int) -> Rows:
    """All great-circle distances among the n largest cities of a table."""
    table = csv.read_csv(path).sort_by([("population", "descending")])[:n]
    (lat, lon), (u, v) = np.radians([table["latitude"], table["longitude"]]), np.triu_indices(n, 1)
    half = (
        np.sin((lat[u] - lat[v]) / 2) ** 2
        + np.cos(lat[u]) * np.cos(lat[v]) * np.sin((lon[u] - lon[v]) / 2) ** 2
    )
    return u, v, 2 * 6371 * np.arcsin(np.sqrt(half))


def acyclic(rng: Generator, m: int) -> Rows:
    """To be read as arcs."""
    u, v, weight = uniform(rng, m // 10, m)
    return np.minimum(u, v), np.maximum(u, v), weight


GRAPHS: dict[str, Callable[[Generator], Rows]] = {
    "uniform-1m": lambda r: uniform(r, 10_000, 1_000_000),
    "uniform-10m": lambda r: uniform(r, 100_000, 10_000_000),
    "rmat-1m": lambda r: rmat(r, 15, 1_200_000),
    "rmat-10m": lambda r: rmat(r, 18, 11_000_000),
    "nearest-1m": lambda r: nearest(r, 20_000, 90),
    "nearest-10m": lambda r: nearest(r, 200_000, 90),
    "social-1m": lambda r: social(r, 17, 1_050_000),
    "social-10m": lambda r: social(r, 21, 10_100_000),
    "planar-3m": lambda r: planar(r, 1_000_000),
    "embedding-1m": lambda r: embedding(r, 50_000, 30),
    "complete-2m": lambda r: complete(r, 2_000),
    "plane-200k": lambda r: plane(r, 633),
    "plane-2m": lambda r: plane(r, 2_000),
    **{
        f"{shape.__name__}-{size}": partial(shape, m=m)
        for shape in (tenths, twins, fan, chords, acyclic)
        for size, m in (("200k", 200_000), ("2m", 2_000_000))
    },
}

CITIES = {"cities-500k": 1_000, "cities-4m": 3_000}
"""By graph, its number of cities."""


def write(rows: Rows, rng: Generator, path: Path) -> None:
    """Writes `u v [weight]` lines in a random order, without loops or repeated pairs."""
    u, v, weight = rows
    _, first = np.unique(np.minimum(u, v) << 32 | np.maximum(u, v), return_index=True)
    order = rng.permutation(first[u[first] != v[first]])
    columns = {"u": u[order], "v": v[order]} | ({} if weight is None else {"w": weight[order]})
    csv.write_csv(pa.table(columns), path, csv.WriteOptions(include_header=False, delimiter=" "))
