"""The columns of other libraries as NumPy's arrays, where `np.asarray` would get them wrong."""

import sys
from itertools import compress
from typing import Any

import numpy as np

from spanflow._values import Array, Mask


def library_of(container: object) -> str:
    return type(container).__module__.partition(".")[0]


def as_array(column: Any) -> Array:
    """A null becomes `None` or NaN, and a time stays equal to the one that the column gives."""
    match library_of(column):
        case "pyarrow":
            return _of_arrow(column)
        case "polars" if hasattr(column, "dtype"):
            return _of_polars(column)
        case "pandas" if hasattr(getattr(column, "dtype", None), "pyarrow_dtype"):
            return _of_arrow(sys.modules["pyarrow"].array(column.array))
        case "pandas" if getattr(getattr(column, "dtype", None), "kind", "O") in "mM":
            return np.asarray(column.astype(object))
    # PyTorch shows NumPy only a tensor without gradients, in main memory.
    values: Array = np.asanyarray(column.detach().cpu() if hasattr(column, "detach") else column)
    return values


def _objects(values: list[Any]) -> Array:
    return np.fromiter(values, object, len(values))


def _of_arrow(column: Any) -> Array:
    types, kind = sys.modules["pyarrow"].types, getattr(column, "type", None)
    if kind is None:
        return np.asarray(column)
    if types.is_dictionary(kind):
        # Arrow would give a null the value of whichever index is stored under it.
        try:
            return _of_arrow(column.cast(kind.value_type))
        except NotImplementedError:
            return _objects(column.to_pylist())
    if types.is_timestamp(kind) or types.is_duration(kind) or kind.num_fields:
        return _objects(column.to_pylist())
    return np.asarray(column)


def _of_polars(column: Any) -> Array:
    """`np.asarray` would give every string the room of the longest."""
    # NumPy has no time zones, and Python no nanoseconds.
    if getattr(column.dtype, "time_zone", None) and not (column.dt.nanosecond() % 1000).max():
        return _objects(column.to_list())
    values: Array = column.to_numpy()
    return values


def filtered(container: Any, mask: Mask) -> Any:
    """The chosen rows of a table or a column of Polars or PyArrow."""
    try:
        return container.filter(mask)
    except NotImplementedError:
        # Arrow cannot filter some of its types, such as `string_view`.
        if hasattr(container, "schema"):
            columns = [filtered(column, mask) for column in container.columns]
            return type(container).from_arrays(columns, schema=container.schema)
        arrow = sys.modules["pyarrow"]
        kept = arrow.array(list(compress(container.to_pylist(), mask)), container.type)
        return arrow.chunked_array([kept]) if hasattr(container, "chunks") else kept
