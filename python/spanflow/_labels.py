"""Labels that may not be the vertices that they seem. Files get like checks."""

import re
import unicodedata
from collections.abc import Collection, Iterator
from numbers import Real
from typing import Any

_ERRORS = ("#N/A", "#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!", "#CALC!")
_NEVER_NAMES = ("\\N", "#ERROR!", "#GETTING_DATA", *_ERRORS)
_WORDS = ("NA", "N/A", "NaN", "Null", "None", "<NA>")
_NO_NUMBERS = ("", ".", "?", *sorted({f(w) for w in _WORDS for f in (str, str.lower, str.upper)}))
_NUMBER = re.compile(r"[-+]?[0-9]+(\.[0-9]*)?([eE][-+]?[0-9]+)?")


def missing_mark(labels: Collection[Any]) -> str | None:
    """A label that stands for no value. `NA` does so only among numbers, as it may be Namibia."""
    if sure := [mark for mark in _NEVER_NAMES if mark in labels]:
        return sure[0]
    marks = [mark for mark in _NO_NUMBERS if mark in labels]
    others = (label for label in labels if label not in marks)
    return marks[0] if 0 < len(marks) < len(labels) and all(map(_is_number, others)) else None


def _is_number(label: object) -> bool:
    return isinstance(label, Real) or (isinstance(label, str) and bool(_NUMBER.fullmatch(label)))


def look_alikes(labels: Collection[Any]) -> Iterator[str]:
    """A warning if two labels print alike. `labels` must be quick to search."""
    kinds = set(map(type, labels))
    if not any(issubclass(kind, str) for kind in kinds):
        return
    if len(kinds) > 1:
        pairs = ((x, text) for x in labels if not isinstance(x, str) for text in _texts(x))
        if twins := next((pair for pair in pairs if pair[1] in labels), None):
            yield (
                f"the ends differ in type, so {twins[0]!r} and {twins[1]!r} are two vertices; "
                "give the columns one type if they are one"
            )
    composed = set()
    for label in labels:
        if isinstance(label, str) and not label.isascii():
            if (name := unicodedata.normalize("NFC", label)) in composed:
                yield (
                    f"some names, such as {name!r}, are written in two forms of Unicode, which "
                    "are two vertices; normalize them to NFC if they are one"
                )
                break
            composed.add(name)


def _texts(label: object) -> list[str]:
    if isinstance(label, bytes):
        return [label.decode(errors="replace")]
    is_whole = isinstance(label, float) and label.is_integer()
    return [str(label), f"{label:.0f}"] if is_whole else [str(label)]
