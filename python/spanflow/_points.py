"""Points, from arrays, tables and files."""

from __future__ import annotations

import os
from collections.abc import Hashable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, TypedDict

import numpy as np
from numpy.typing import NDArray

from spanflow import _native
from spanflow._edges import _numbers
from spanflow._messages import listening, warn
from spanflow._options import Keywords, Progress, checked
from spanflow._values import Array, is_missing, listed

if TYPE_CHECKING:
    from typing_extensions import Unpack

Roles = tuple[list[str] | None, str | None]
"""The columns that were asked for: those of the coordinates, and that of the ids."""


class PointFileOptions(TypedDict, total=False):
    format: str | None
    member: str | None
    delimiter: str | None
    header: bool | None
    size_limit: int | None
    progress: Progress


class Points:
    """Places, any two of which may be joined at their distance.

    `spanner`, `report`, `verify` and `Oracle` take them for the graph of all their pairs, which in
    up to three dimensions is not listed. They are copied, and can be pickled.

    Parameters
    ----------
    data
        An array or a list with a row for each point, or with a number for each point on a line. A
        table of pandas, Polars or PyArrow. A path, read as the command does with `--points`.
    metric : "euclidean" or "sphere"
        On the sphere a row is a latitude and a longitude in degrees, and lengths are kilometres.
        That is the default for columns with such names.
    coordinates : list
        The columns of a table or a file, by name, or else by position from 1. The default is x, y
        and z, or latitude and longitude.
    id
        The column that names the points, or a list or an array of their names. Without it they are
        numbered from 0.
    format, member, delimiter, header, size_limit, progress
        For a file, as in `read`.

    Raises
    ------
    ValueError, TypeError
        For a coordinate that is missing, infinite or no number, a latitude beyond 90, or a repeated
        id. The point is named.

    Examples
    --------
    >>> list(spanflow.spanner(spanflow.Points([[0, 0], [4, 0], [4, 3]]), 1.5))
    [(0, 1, 4.0), (1, 2, 3.0)]
    >>> places = [[48.86, 2.35], [41.89, 12.48]]
    >>> cities = spanflow.Points(places, metric="sphere", id=["Paris", "Rome"])
    >>> round(spanflow.Oracle(cities, 1.1).distance("Paris", "Rome"))
    1106
    """

    def __init__(
        self,
        data: Any,
        *,
        metric: Literal["euclidean", "sphere"] | None = None,
        coordinates: Sequence[Hashable] | None = None,
        id: Any = None,
        **options: Unpack[PointFileOptions],
    ) -> None:
        keywords = checked(options, PointFileOptions, metric=metric)
        if isinstance(data, str | os.PathLike):
            self._points, self._ids = _read(data, _roles(coordinates, id), id, keywords)
            return
        for name in keywords.keys() - {"metric"}:
            raise TypeError(f"{name}= is for points in a file")
        if (table := _columns_of(data)) is not None:
            rows, id, keywords["metric"] = _of_table(table, _roles(coordinates, id), id, keywords)
        elif coordinates is not None or _is_column(id):
            raise TypeError("an array has no named columns; slice it, and give id= a list of names")
        else:
            rows = _of_array(data)
        self._ids = None if id is None else _ids_of(id)
        texts = None if self._ids is None else [str(label) for label in self._ids]
        self._points = _native.Points(rows, texts, keywords)

    @property
    def coordinates(self) -> NDArray[np.float64]:
        """A copy, with a row for each point. On the sphere the latitude is first."""
        return self._points.coordinates().reshape(self._points.shape())

    @property
    def metric(self) -> str:
        return self._points.metric()

    @property
    def vertices(self) -> list[Any]:
        """The ids of the points, or else their numbers."""
        return list(range(len(self)) if self._ids is None else self._ids)

    def __len__(self) -> int:
        return self._points.shape()[0]

    def __repr__(self) -> str:
        return f"<{self._description()}>"

    def _description(self) -> str:
        where = "on the sphere" if self.metric == "sphere" else f"in {self._points.shape()[1]}D"
        return f"{len(self):,} points {where}"

    def __getstate__(self) -> tuple[Array, str, list[Any] | None]:
        return self.coordinates, self.metric, self._ids

    def __setstate__(self, state: tuple[Array, Any, list[Any] | None]) -> None:
        rows, metric, ids = state
        vars(self).update(vars(Points(rows, metric=metric, id=ids)))


def _is_column(id: object) -> bool:
    """Whether `id=` names a column, and is not the ids themselves."""
    return isinstance(id, str | int | np.integer)


def _roles(coordinates: Sequence[Hashable] | None, id: object) -> Roles:
    if isinstance(coordinates, str):
        coordinates = [name.strip() for name in coordinates.split(",")]
    names = None if coordinates is None else [str(name) for name in coordinates]
    return names, str(id) if _is_column(id) else None


def _read(
    path: str | os.PathLike[str], roles: Roles, id: object, keywords: Keywords
) -> tuple[_native.Points, list[Any] | None]:
    if id is not None and not _is_column(id):
        raise TypeError("for a file, id= is the name or the position of a column")
    if path != "-":
        # Python's users catch `FileNotFoundError`.
        Path(path).stat()
    with listening(keywords.get("progress")) as listener:
        points = _native.read_points(path, roles, keywords, listener)
    warn(points.notices())
    names = None if id is None else points.ids()
    numbers = None if names is None else _numbers(names)
    return points, names if numbers is None else listed(numbers)


def _columns_of(data: Any) -> list[tuple[Any, Any]] | None:
    """The names and the columns, if it is a table."""
    if isinstance(data, np.ndarray):
        return [(name, data[name]) for name in data.dtype.names] if data.dtype.names else None
    if hasattr(data, "get_columns"):
        return list(zip(data.columns, data.get_columns(), strict=True))
    if hasattr(data, "column_names"):
        return list(zip(data.column_names, data.columns, strict=True))
    return list(data.items()) if hasattr(data, "iloc") and hasattr(data, "columns") else None


def _of_table(
    table: list[tuple[Any, Any]], roles: Roles, id: object, keywords: Keywords
) -> tuple[Array, object, str]:
    """The rows, the ids and the metric."""
    names = [str(name) for name, _ in table]
    # pandas and Polars number the columns of an array, which may have any number of dimensions.
    numberings = ([f"{start}{n}" for n in range(len(names))] for start in ("", "column_"))
    if roles == (None, None) and names in numberings:
        roles = names, None
    chosen, id_column, metric = _native.choose_point_columns(names, roles, keywords)
    rows = np.column_stack([_reals(table[at][1], f" in {table[at][0]!r}") for at in chosen])
    return rows, id if id_column is None else table[id_column][1], metric


def _of_array(data: Any) -> Array:
    if isinstance(data, Mapping) or not (isinstance(data, Sequence) or hasattr(data, "__array__")):
        raise TypeError(
            "points are an array or a list of rows, a pandas, Polars or PyArrow table, or a path, "
            f"not {type(data).__name__}"
        )
    rows = _reals(data, "")
    if rows.ndim not in (1, 2):
        raise ValueError(f"points have a row each, and not the shape {rows.shape}")
    if isinstance(data, tuple) and rows.ndim == 2 and len(rows) <= 3 < rows.shape[1]:
        raise ValueError("points have a row each; for columns, pass np.column_stack((x, y))")
    return rows if rows.ndim == 2 else rows[:, np.newaxis]


def _reals(values: Any, where: str) -> Array:
    """A missing value becomes NaN, which is refused with its point later."""
    try:
        # PyTorch shows NumPy only a tensor without gradients, in main memory.
        array = np.asanyarray(values.detach().cpu() if hasattr(values, "detach") else values)
    except ValueError:
        raise ValueError("the points differ in their number of coordinates") from None
    if array.dtype.kind in "iuf":
        reals = array.astype(np.float64)
        return np.asarray(reals.filled(np.nan) if hasattr(reals, "filled") else reals)
    reals = np.empty(array.shape)
    for place, value in np.ndenumerate(array):
        try:
            if (
                isinstance(value, str | bytes | bool | np.bool_ | complex)
                or array.dtype.kind in "cmM"
            ):
                raise TypeError
            reals[place] = np.nan if is_missing(value) else float(value)
        except (TypeError, ValueError, OverflowError):
            point = f"point {place[0]}: " if place else ""
            raise TypeError(
                f"{point}the coordinate {value!r}{where} is not a real number"
            ) from None
    return reals


def _ids_of(column: Any) -> list[Any]:
    if hasattr(column, "to_pylist"):
        column = column.to_pylist()
    elif not isinstance(column, Iterable):
        raise TypeError(f"id must be a column or a list of names, not {column!r}")
    ids = listed(column)
    for point, label in enumerate(ids):
        if not isinstance(label, Hashable):
            raise TypeError(f"point {point}: the id {label!r} is not hashable")
        if is_missing(label):
            raise ValueError(f"point {point}: the id is missing ({label!r})")
    # As among a graph's vertices, 7.0 is 7 if all are whole numbers.
    if all(isinstance(label, float) and label.is_integer() for label in ids):
        return [int(label) for label in ids]
    return ids
