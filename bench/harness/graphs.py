"""The benchmark inputs, made when first needed: files of `u v [weight]`, or of a point a line."""

import gzip
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import numpy.typing as npt
from pyarrow import csv

from harness import generators
from harness.families import FAMILIES, write_columns
from harness.point_sets import ALL_CITIES, POINT_SETS, POINTS, cities
from harness.process import BenchError, prepare

ONE_MILLION = ("uniform-1m", "rmat-1m", "nearest-1m")
TEN_MILLION = ("uniform-10m", "rmat-10m", "nearest-10m")

SHAPED = ("social-1m", "social-10m", "planar-3m", "embedding-1m", "complete-2m")

CLIFFS = (
    "cities-500k",
    "cities-4m",
    *(
        f"{shape}-{size}"
        for shape in ("plane", "tenths", "twins", "fan", "chords", "acyclic")
        for size in ("200k", "2m")
    ),
)

GENERATED = {
    "star-1m": "star --vertices 1000000",
    "grid-1m": "grid --vertices 1000000",
    "sparse-1m": "uniform --vertices 1000000 --edges 3000000 --max-weight 1000000",
    "uniform-100m": "uniform --vertices 1000000 --edges 100000000 --max-weight 1000000",
    "sparse-100m": "uniform --vertices 20000000 --edges 100000000 --max-weight 1000000",
}
"""Arguments of `spanflow generate`."""


def _snap_rows(path: Path) -> Iterable[str]:
    return gzip.decompress(path.read_bytes()).decode().splitlines()


def _steinlib_rows(path: Path) -> Iterable[str]:
    return (line[2:].strip() for line in path.read_text().splitlines() if line.startswith("E "))


PUBLIC: dict[str, tuple[str, Callable[[Path], Iterable[str]]]] = {
    "facebook": ("facebook_combined.txt.gz", _snap_rows),
    "world-highways": ("world-highways.txt.gz", _snap_rows),
    "world666": ("world666.stp", _steinlib_rows),
}
"""Public files, rewritten as edge lists so that every program reads the same."""

WHOLE = {"whole-200k": "tenths-200k", "whole-2m": "tenths-2m"}
"""Graphs that are others with their weights times ten."""

GRAPHS = (*PUBLIC, *ONE_MILLION, *TEN_MILLION, *SHAPED, *CLIFFS, *WHOLE, *FAMILIES, *GENERATED)
NAMES = (*GRAPHS, *POINT_SETS)


@dataclass(frozen=True)
class Graph:
    name: str
    path: Path


def read_columns(path: Path) -> list[npt.NDArray[Any]]:
    """The columns of a file of numbers separated by single spaces."""
    table = csv.read_csv(
        path, csv.ReadOptions(autogenerate_column_names=True), csv.ParseOptions(delimiter=" ")
    )
    return [column.to_numpy() for column in table.columns]


@dataclass(frozen=True)
class Graphs:
    folder: Path
    shared: Path
    spanflow: Path

    def lacks(self, name: str) -> bool:
        """Whether a graph is made from a public file that is absent. If so, a note says that."""
        file = self._public_file(name)
        if file is None or file.exists() or (self.folder / f"{name}.txt").exists():
            return False
        print(f"\nSkipping {name}, as {file} is absent; --shared names its folder.", flush=True)
        return True

    def _public_file(self, name: str) -> Path | None:
        if name in generators.CITIES or name == ALL_CITIES:
            return self.shared / "graphs" / "cities.csv.gz"
        return self.shared / "graphs" / PUBLIC[name][0] if name in PUBLIC else None

    def get(self, name: str) -> Graph:
        """One of `NAMES`, or the path of an edge list."""
        if name not in NAMES:
            if not Path(name).is_file():
                raise BenchError(f"{name} is neither a file nor one of {', '.join(NAMES)}")
            return Graph(Path(name).stem, Path(name))
        path = self.folder / f"{name}.txt"
        if not path.exists():
            # A run that is interrupted must leave no half of a graph.
            self._make(name, draft := path.with_suffix(".draft.txt"))
            draft.rename(path)
        return Graph(name, path)

    def _make(self, name: str, path: Path) -> None:
        self.folder.mkdir(parents=True, exist_ok=True)
        rng, file = np.random.default_rng(1), self._public_file(name)
        if name in GENERATED:
            prepare([self.spanflow, "generate", *GENERATED[name].split(), "-o", path])
        elif name in FAMILIES:
            write_columns(FAMILIES[name](rng), path)
        elif name in WHOLE:
            u, v, weight = read_columns(self.get(WHOLE[name]).path)
            write_columns((u, v, np.rint(10 * weight).astype(np.int64)), path)
        elif name in POINTS:
            np.savetxt(path, POINTS[name](rng), fmt="%.17g")
        elif file is None:
            generators.write(generators.GRAPHS[name](rng), rng, path)
        elif name == ALL_CITIES:
            np.savetxt(path, cities(file), fmt="%.5f")
        elif name in generators.CITIES:
            generators.write(generators.cities(file, generators.CITIES[name]), rng, path)
        else:
            path.write_text("".join(f"{row}\n" for row in PUBLIC[name][1](file)))
