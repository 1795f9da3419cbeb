"""Which columns or attributes hold the ends and the weights: as the command would choose."""

import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from datetime import timedelta
from numbers import Real
from typing import Any

import numpy as np

from spanflow import _native
from spanflow._messages import warn
from spanflow._options import Keywords, among, with_columns_as_text
from spanflow._values import is_missing

SAMPLE = 500
"""The values from which a column is judged."""

_NO_WEIGHTS = (str, timedelta, np.timedelta64, complex)

Samples = Sequence[tuple[Any, Sequence[Any]]]
"""The name of each column, and its first values."""

_OFFER = re.compile(r'(?<=\s)weight=(\d+|"[^"]*")(.*?)( reads .*|$)', re.MULTILINE)


def ask(samples: Samples, keywords: Keywords) -> "_native.Choice":
    """The library's choice, with its notices not yet shown."""
    columns = [(str(name), list(map(_cell, values))) for name, values in samples]
    return _native.choose_columns(columns, with_columns_as_text(keywords))


def choose_columns(
    samples: Samples, keywords: Keywords, are_attributes: bool = False
) -> tuple[int, int, int | None]:
    """The indices of the source, the target and the weight."""
    try:
        choice = ask(samples, keywords)
    except ValueError as error:
        question, *offers = str(error).split("\n")
        offers = [_reworded(offer, samples, are_attributes) for offer in offers]
        raise ValueError("\n".join([question, *offers])) from None
    source, target, weight = choice["source"], choice["target"], choice["weight"]
    if weight is None and not keywords.get("unweighted"):
        _check_nested([column for at, column in enumerate(samples) if at not in (source, target)])
    warn(choice["notices"])
    return source, target, weight


def _reworded(offer: str, samples: Samples, are_attributes: bool) -> str:
    """Attributes have no positions, and unlike a file's text, a string is no weight."""
    if not (found := _OFFER.search(offer)):
        return offer
    given, names = found[1].strip('"'), [str(name) for name, _ in samples]
    name, values = samples[names.index(given) if given in names else int(given) - 1]
    value = repr(name) if are_attributes and found[1] != f'"{name}"' else found[1]
    if odd := [value for value in values if isinstance(value, _NO_WEIGHTS)]:
        rest = f" takes numbers, so convert those of type {type(odd[0]).__name__} first"
    else:
        rest = found[2] + found[3]
    return f"{offer[: found.start()]}weight={value}{rest}"


def _check_nested(samples: Samples) -> None:
    """Weights may lie a level down, where NetworkX 1's `attr_dict=` leaves them today."""
    for name, values in samples:
        nested = (item for value in values if isinstance(value, Mapping) for item in value.items())
        keys = {key: None for key, x in nested if isinstance(x, Real) and not isinstance(x, bool)}
        advice = "move the weights out of it, or pass unweighted=True"
        if "weight" in keys or (keys and name == "attr_dict"):
            raise ValueError(f"the numbers {list(keys)} are nested in {name!r}; {advice}")
        if keys:
            warn([f"the graph is read as unweighted, though {name!r} holds numbers; {advice}"])


def choose_attribute(
    pairs: Sequence[Sequence[Any]], samples: Mapping[Any, Iterable[Any]], keywords: Keywords
) -> Any:
    """The name of the attribute with the weights, or `None`. `pairs` are the first edges' ends."""
    if keywords.get("unweighted"):
        return None
    if "weight" in keywords:
        if (name := keywords["weight"]) not in samples:
            raise ValueError(f"weight={name!r}: no edge has that attribute, among {list(samples)}")
        return name
    ends = {"source": "(source)", "target": "(target)"}
    columns = [
        (end, [str(pair[at]) or "''" for pair in pairs]) for at, end in enumerate(ends.values())
    ]
    if "weight" in samples:
        # The names alone show whether another attribute has a claim. That is at most a warning.
        rivals: Samples = [(name, []) for name in samples if name != "weight"]
        with suppress(ValueError):
            warn(ask([*columns, ("weight", []), *rivals], ends)["notices"])
        return "weight"
    columns += [(name, list(values)) for name, values in samples.items()]
    given = ends | among(keywords, {"transform", "missing_weight"})
    *_, weight = choose_columns(columns, given, are_attributes=True)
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
