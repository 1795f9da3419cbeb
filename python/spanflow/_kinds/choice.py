"""Which columns or attributes hold the ends and the weights: as the command would choose."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from datetime import timedelta
from typing import Any

import numpy as np

from spanflow import _native
from spanflow._messages import warn
from spanflow._options import Keywords, with_columns_as_text
from spanflow._values import is_missing

SAMPLE = 500
"""The values from which a column is judged."""


def choose_columns(
    samples: Sequence[tuple[Any, Iterable[Any]]], keywords: Keywords
) -> tuple[int, int, int | None]:
    """The indices of the source, the target and the weight, among names with some values each."""
    columns = [(str(name), list(map(_cell, values))) for name, values in samples]
    choice = _native.choose_columns(columns, with_columns_as_text(keywords))
    warn(choice["notices"])
    return choice["source"], choice["target"], choice["weight"]


def choose_attribute(samples: Mapping[Any, Iterable[Any]], keywords: Keywords) -> Any:
    """The name of the attribute with the weights, or `None`."""
    if keywords.get("unweighted"):
        return None
    if (name := keywords.get("weight", "weight")) in samples:
        return name
    if "weight" in keywords:
        raise ValueError(f"weight={name!r}: no edge has that attribute, among {list(samples)}")
    ends = {"source": "(source)", "target": "(target)"}
    columns = [*((end, ["…"]) for end in ends.values()), *samples.items()]
    *_, weight = choose_columns(columns, ends)
    return None if weight is None else columns[weight][0]


def _cell(value: Any) -> str:
    """Durations and the like become numbers, so that they are not passed over in silence."""
    if is_missing(value):
        return ""
    if isinstance(value, timedelta | np.timedelta64):
        return str(np.timedelta64(value, "us").astype(np.int64) / 1e6)
    if isinstance(value, complex):
        return str(abs(value))
    if not isinstance(value, str | int | np.integer | np.bool_ | np.ndarray):
        with suppress(TypeError, ValueError, OverflowError, RuntimeError):
            return str(float(value))
    return str(value)[:200].encode(errors="replace").decode()
