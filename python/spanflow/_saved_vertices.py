"""An oracle's vertices as the text of a saved file: integers, names, or else JSON."""

import json
from numbers import Integral
from typing import Any

import numpy as np

from spanflow._values import listed


def as_text(labels: list[Any]) -> tuple[str, list[str]]:
    """The kind of the vertices, and the text of each."""
    kinds = set(map(type, labels))
    if bool not in kinds and all(issubclass(kind, Integral) for kind in kinds):
        return "integer", listed(str(int(label)) for label in labels)
    if all(issubclass(kind, str) for kind in kinds) and all(map(_is_unicode, labels)):
        return "name", labels
    return "json", listed(map(_as_json, labels))


def from_text(kind: str, texts: list[str]) -> list[Any]:
    if kind == "name":
        return texts
    return listed(map(int if kind == "integer" else _from_json, texts))


def _is_unicode(name: str) -> bool:
    """Python's strings may hold lone surrogates, which only JSON can spell."""
    return name.isascii() or name.encode(errors="replace").decode() == name


def _as_json(label: object) -> str:
    try:
        text = json.dumps(label, default=_plain, allow_nan=False, separators=(",", ":"))
        if _from_json(text) == label:
            return text
    except (TypeError, ValueError):
        pass
    raise TypeError(
        f"the vertex {label!r} cannot be saved, as it is no number, string or tuple of those; "
        "pickle the oracle instead"
    )


def _plain(value: object) -> object:
    if isinstance(value, np.number | np.bool_):
        return value.item()
    raise TypeError


def _from_json(text: str) -> Any:
    return _hashable(json.loads(text))


def _hashable(value: Any) -> Any:
    """Arrays become tuples. So do objects, which only Rust writes: of their names and values."""
    if isinstance(value, dict):
        value = [list(item) for item in value.items()]
    return tuple(map(_hashable, value)) if isinstance(value, list) else value
