"""Columns of any type, as the arrays of ends and weights that the Rust side takes.

Python handles Ctrl-C only between calls into C, so long columns of objects go in batches.
"""

import array
import sys
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, count, islice
from numbers import Integral
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from spanflow._labels import look_alikes, missing_mark
from spanflow._messages import warn

T = TypeVar("T")
Array = NDArray[Any]
Mask = NDArray[np.bool_]
Column = Array | Sequence[Any]

_BATCH = 1 << 16
_END_TYPES = tuple(map(np.dtype, (np.int64, np.int32, np.uint64, np.uint32)))
_WEIGHT_TYPES = tuple(map(np.dtype, (np.float64, np.float32, np.int64, np.int32)))


class Ends(NamedTuple):
    """The ends of edges: indices into `labels`, or without those, the vertices themselves."""

    u: Array
    v: Array
    labels: list[Any] | None = None


def batches(items: Iterable[T]) -> Iterator[list[T]]:
    """Lists of the items. Those of an array become Python's own objects."""
    if isinstance(items, np.ndarray):
        for start in range(0, len(items), _BATCH):
            batch = items[start : start + _BATCH]
            yield _times(batch) if batch.dtype.kind in "mM" else batch.tolist()
    else:
        left = iter(items)
        while some := list(islice(left, _BATCH)):
            yield some


def _times(times: Array) -> list[Any]:
    """Python's own where they are exact. `tolist` would make bare counts of nanoseconds."""
    if np.datetime_data(times.dtype)[0] not in ("ns", "ps", "fs", "as"):
        return list(times.tolist())
    coarse = times.astype(f"{times.dtype.kind}8[us]")
    pairs = zip(times, coarse.tolist(), coarse == times, strict=True)
    return [own if is_exact else time for time, own, is_exact in pairs]


def as_label(vertex: Any) -> Any:
    """A vertex as `batches` would give it from an array."""
    is_time = isinstance(vertex, np.datetime64 | np.timedelta64)
    return _times(np.array([vertex]))[0] if is_time else vertex


def listed(items: Iterable[T]) -> list[T]:
    whole: list[T] = []
    for batch in batches(items):
        whole += batch
    return whole


def rows(*columns: Array) -> Iterator[tuple[Any, ...]]:
    return zip(*(chain.from_iterable(batches(column)) for column in columns), strict=True)


def mapped(function: Callable[[T], int], items: Iterable[T], dtype: type = np.int64) -> Array:
    parts: list[Array] = [
        np.fromiter(map(function, batch), dtype, len(batch)) for batch in batches(items)
    ]
    return np.concatenate(parts) if parts else np.empty(0, dtype)


def is_missing(value: object) -> bool:
    """Whether it is `None`, NaN, NaT or pandas' NA, which is neither equal to itself nor not."""
    try:
        return value is None or bool(value != value)
    except TypeError:
        return True
    except ValueError:
        return False


def as_integers(labels: list[Any]) -> Array | None:
    """The labels as an array, if all are whole numbers that one of 64 bits can hold."""
    kinds = set(map(type, labels))
    if not kinds & {bool, np.timedelta64} and all(issubclass(kind, Integral) for kind in kinds):
        for dtype in (np.int64, np.uint64):
            try:
                if dtype is np.int64 or min(labels) >= 0:
                    return mapped(int, labels, dtype)
            except OverflowError:
                continue
    return None


def ends_of(u: Column, v: Column) -> Ends:
    """Columns of integers stay where they are."""
    first, second = _whole_numbers(u), _whole_numbers(v)
    # NumPy has no integer for both `uint64` and a signed type.
    if first is not None and second is not None and np.result_type(first, second).kind != "f":
        return Ends(first, second)
    index: dict[Any, int] = defaultdict(count().__next__)
    first, second = _numbered(u, index), _numbered(v, index)
    for position, label in enumerate(index):
        if is_missing(label):
            edge = np.argmax((first == position) | (second == position))
            raise ValueError(f"edge {edge}: one of its ends is missing ({label!r})")
    labels = list(index)
    if (numbers := as_integers(labels)) is not None:
        return Ends(numbers[first], numbers[second])
    if (mark := missing_mark(index)) is not None:
        edge = np.argmax((first == index[mark]) | (second == index[mark]))
        raise ValueError(
            f"edge {edge}: its end {mark!r} marks a missing value; "
            "remove such rows, or rename it if it is a vertex"
        )
    warn(look_alikes(index))
    return Ends(first, second, labels)


def _has_gaps(column: Array) -> bool:
    """NumPy loads its masked arrays on demand, which takes megabytes. Until then there are none."""
    return "numpy.ma" in sys.modules and bool(np.ma.is_masked(column))


def _whole_numbers(column: Column) -> Array | None:
    if not isinstance(column, np.ndarray) or _has_gaps(column):
        return None
    column = np.asarray(column)
    if column.dtype.kind in "iu":
        return _of_type(column, _END_TYPES, np.uint64 if column.dtype.char in "LQ" else np.int64)
    if column.dtype.kind == "f":
        with np.errstate(invalid="ignore"):
            whole = column.astype(np.int64)
        if np.isfinite(column).all() and np.array_equal(whole, column):
            return whole
    return None


def _of_type(column: Array, usable: Sequence[np.dtype[Any]], otherwise: type) -> Array:
    return column if column.dtype in usable and column.flags.aligned else column.astype(otherwise)


def _numbered(column: Column, index: dict[Any, int]) -> Array:
    try:
        return mapped(index.__getitem__, column)
    except TypeError:
        for edge, label in enumerate(column):
            try:
                hash(label)
            except TypeError:
                raise TypeError(f"edge {edge}: the vertex {label!r} is not hashable") from None
        raise


def weights_of(column: Column, describe: Callable[[int], str]) -> Array:
    """A missing weight becomes NaN. `describe` names an edge."""
    if isinstance(column, np.ndarray) and column.dtype.kind in "biuf":
        if _has_gaps(column):
            return np.ma.filled(column.astype(np.float64), np.nan)
        return _of_type(np.asarray(column), _WEIGHT_TYPES, np.float64)
    if isinstance(column, np.ndarray) and column.dtype.kind in "mM" and len(column):
        # Some units would turn into bare counts.
        raise TypeError(f"{describe(0)}: the weight {column[0]!r} is not a real number")
    weights = array.array("d")
    for batch in batches(column):
        try:
            weights.fromlist(batch)
        except (TypeError, ValueError, OverflowError):
            for value in batch:
                _append(weights, value, describe)
    # The buffer of an empty array need not be aligned.
    return np.asarray(weights) if weights else np.zeros(0)


def _append(weights: "array.array[float]", value: Any, describe: Callable[[int], str]) -> None:
    try:
        weights.append(np.nan if is_missing(value) else value)
    except OverflowError:
        raise ValueError(f"{describe(len(weights))}: the weight is too large") from None
    except (TypeError, ValueError):
        message = f"{describe(len(weights))}: the weight {value!r} is not a real number"
        raise TypeError(message) from None


def distinct(*columns: Array) -> Array:
    """The numbers in some columns, in rising order."""
    step = 16 * _BATCH
    parts = [_unique(c[at : at + step]) for c in columns for at in range(0, len(c), step)]
    return _unique(np.concatenate(parts)) if parts else columns[0][:0]


def _unique(numbers: Array) -> Array:
    """`np.unique` hashes since NumPy 2.3, which takes five times as long as this."""
    rising = np.sort(numbers)
    is_new: Mask = np.insert(rising[1:] != rising[:-1], 0, True)
    return rising[is_new]


def places(numbers: Array, among: Array) -> Array:
    """Where each of `numbers` is, or would be, `among` some in rising order."""
    found = np.empty(len(numbers), np.int64)
    for at in range(0, len(numbers), _BATCH):
        found[at : at + _BATCH] = np.searchsorted(among, numbers[at : at + _BATCH])
    return found
