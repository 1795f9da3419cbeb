"""The seeded sets of points, an array row for each point."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray
from pyarrow import csv

Points = NDArray[Any]


def towns(rng: Generator, n: int) -> Points:
    """Clouds of very different sizes, with empty land between them."""
    count = round(n**0.5)
    town = rng.integers(0, count, n)
    centres, offsets = rng.random((count, 2)), rng.normal(0, 1, (n, 2))
    points: Points = centres[town] + offsets * rng.lognormal(-6, 0.7, count)[town, None]
    return points


def globe(rng: Generator, n: int) -> Points:
    """Latitude and longitude in degrees, even over the whole sphere."""
    return np.column_stack(
        [np.degrees(np.arcsin(rng.uniform(-1, 1, n))), rng.uniform(-180, 180, n)]
    )


def torus(rng: Generator, n: int) -> Points:
    """A scanned surface: two dimensions within three."""
    a, b = rng.uniform(0, 2 * np.pi, (2, n))
    return np.column_stack([(3 + np.cos(b)) * np.cos(a), (3 + np.cos(b)) * np.sin(a), np.sin(b)])


def cities(path: Path) -> Points:
    """Latitude and longitude of every row of a table."""
    table = csv.read_csv(path)
    return np.column_stack([table["latitude"], table["longitude"]])


ALL_CITIES = "cities-235k"

POINTS: dict[str, Callable[[Generator], Points]] = {
    "square-20k": lambda r: r.random((20_000, 2)),
    "square-100k": lambda r: r.random((100_000, 2)),
    "square-1m": lambda r: r.random((1_000_000, 2)),
    "towns-100k": lambda r: towns(r, 100_000),
    "lattice-90k": lambda r: r.permutation(np.indices((300, 300)).reshape(2, -1).T),
    "globe-100k": lambda r: globe(r, 100_000),
    "cube-100k": lambda r: r.random((100_000, 3)),
    "torus-100k": lambda r: torus(r, 100_000),
}

POINT_SETS = (*POINTS, ALL_CITIES)


def point_options(name: str, stretch: float) -> str:
    """The command's flags for a spanner of the set `name`."""
    metric = " --metric sphere" if name.startswith(("globe", "cities")) else ""
    return f"--points --stretch {stretch}{metric}"
