"""Graph files."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, Protocol

import numpy as np
from numpy.typing import NDArray

from spanflow import _native
from spanflow._messages import Listener, listening, warn
from spanflow._options import Keywords, Progress, ReadOptions, among, checked, with_columns_as_text
from spanflow._values import Array, Ends, as_integers, listed, rows

if TYPE_CHECKING:
    from typing_extensions import Unpack

FilePath = str | os.PathLike[str]


class Origin(Protocol):
    """What edges come from, and can write some of them by their rows."""

    def write(
        self, rows: NDArray[np.uintp], path: FilePath, keywords: Keywords, listener: Listener
    ) -> None: ...


@dataclass(frozen=True, eq=False, repr=False)
class Edges:
    """The edges of a file in its order, from `read`, or those of a spanner of `Points`. Any call
    takes them for a graph.

    `source`, `target` and `weight` are arrays. Vertices are integers if all the file's are, and
    otherwise strings. Iterating gives `(source, target, weight)` for each edge.
    They can be pickled.

    >>> edges = spanflow.read("roads.csv", weight="km")
    >>> len(edges), edges.vertices
    (3, ['Ayr', 'Bath', 'Cork'])
    >>> list(edges[edges.weight > 5])
    [('Ayr', 'Cork', 6.0)]
    """

    weight: NDArray[np.float64]
    """The lengths, after any transform."""
    directed: bool
    description: str
    """The format and the columns that were used."""
    _ends: Ends
    _numbers: Array | None
    _file: Origin | None
    """A pickle lacks an open file, and reads `_paths` again if it has to write."""
    _paths: list[Path]
    _keywords: Keywords
    _rows: NDArray[np.uintp]
    _is_weighted: bool = True

    @property
    def source(self) -> NDArray[Any]:
        return self._labelled(self._ends.u)

    @property
    def target(self) -> NDArray[Any]:
        return self._labelled(self._ends.v)

    @property
    def vertices(self) -> list[Any]:
        """All that the file names, with an edge or not."""
        return list(self._ends.labels or ()) if self._numbers is None else listed(self._numbers)

    def _labelled(self, ends: Array) -> Array:
        return ends if self._ends.labels is None else np.array(self._ends.labels, object)[ends]

    def __len__(self) -> int:
        return len(self.weight)

    def __iter__(self) -> Iterator[tuple[Any, Any, float]]:
        return rows(self.source, self.target, self.weight)

    def __getitem__(self, chosen: NDArray[Any] | list[int] | list[bool] | slice) -> Edges:
        """The edges that a mask, some indices or a slice choose."""
        if np.ndim(left := self._rows[chosen]) != 1:
            raise TypeError(f"edges are chosen by a mask, indices or a slice, not by {chosen!r}")
        u, v, labels = self._ends
        ends = Ends(u[chosen], v[chosen], labels)
        return replace(self, weight=self.weight[chosen], _ends=ends, _rows=left)

    def __getstate__(self) -> dict[str, Any]:
        keywords = among(self._keywords, self._keywords.keys() - {"progress"})
        origin = None if isinstance(self._file, _native.File) else self._file
        return {**vars(self), "_file": origin, "_keywords": keywords}

    def _reopened(self, listener: Listener) -> Origin:
        if not all(path.is_file() or path.is_dir() for path in self._paths):
            names = ", ".join(map(str, self._paths))
            raise FileNotFoundError(f"these edges can only be written from their file: {names}")
        again, _ = _read(self._paths, self._keywords, listener)
        is_within = len(again) > self._rows.max(initial=0) or not len(self)
        if not (again._file and is_within and list(again[self._rows]) == list(self)):
            raise RuntimeError(f"{self._paths[0]} has changed since these edges were read")
        return again._file

    def __repr__(self) -> str:
        return f"<{len(self):,} edges of {self.description}>"

    def write(
        self, path: FilePath, *, output_format: str | None = None, progress: Progress = None
    ) -> None:
        """Writes these rows as the command does: as they were written, with all their columns.

        The format is the one that the extension names, or else the input's. The file that they
        were read from must not have changed. Edges between `Points` may also go to `.geojson`
        or `.svg`.

        >>> spanflow.spanner("roads.csv", 1.5, weight="km").write("sparse.csv")
        >>> print(Path("sparse.csv").read_text(), end="")
        from,to,km,name
        Ayr,Bath,3,A1
        Bath,Cork,4.0,A3
        """
        keywords = {} if output_format is None else {"output_format": output_format}
        with listening(progress) as listener:
            file = self._file or self._reopened(listener)
            file.write(np.ascontiguousarray(self._rows), path, keywords, listener)


def read(path: FilePath | Sequence[FilePath], **options: Unpack[ReadOptions]) -> Edges:
    """Reads a graph in any format that the command does: a file, a folder, or a list of parts.

    `format`, `member` (of an archive), `delimiter`, `header`, `zeros` (in a matrix) and
    `size_limit` (in bytes) are as the command's flags. Those of `spanner` for columns, weights,
    direction, threads and progress apply too. What the command prints as a notice is a warning.

    >>> edges = spanflow.read("roads.csv", weight="km")
    >>> edges.source, edges.weight
    (array(['Ayr', 'Ayr', 'Bath'], dtype=object), array([3., 6., 4.]))
    """
    keywords = checked(options, ReadOptions)
    with listening(keywords.get("progress")) as listener:
        return read_checked(path if isinstance(path, list | tuple) else [path], keywords, listener)


def read_checked(paths: Sequence[Any], keywords: Keywords, listener: Listener) -> Edges:
    if not paths:
        raise ValueError("there is no file to read")
    for path in paths:
        if path != "-":
            # Python's users catch `FileNotFoundError`.
            Path(path).stat()
    edges, notices = _read(paths, keywords, listener)
    warn(notices)
    return edges


def _read(paths: Sequence[Any], keywords: Keywords, listener: Listener) -> tuple[Edges, list[str]]:
    contents = _native.read(paths, with_columns_as_text(keywords), listener)
    u, v, numbers = contents["u"], contents["v"], _numbers(contents["names"])
    edges = Edges(
        weight=contents["weights"],
        directed=keywords.get("directed", False),
        description=contents["description"],
        _ends=Ends(u, v, contents["names"]) if numbers is None else Ends(numbers[u], numbers[v]),
        _numbers=None if numbers is None else np.sort(numbers),
        _file=contents["file"],
        _paths=[Path(path).absolute() for path in paths],
        _keywords=among(keywords, ReadOptions.__optional_keys__),
        _rows=np.arange(len(u), dtype=np.uintp),
        _is_weighted=contents["is_weighted"],
    )
    return edges, contents["notices"]


def _numbers(names: list[str]) -> Array | None:
    """`007` is a name."""
    try:
        numbers = [int(name) for name in names]
    except ValueError:
        return None
    are_plain = all(str(number) == name for number, name in zip(numbers, names, strict=True))
    return as_integers(numbers) if are_plain else None
