"""What every kind of graph is turned into."""

from typing import Any, ClassVar, NamedTuple

import numpy as np

from spanflow import _native
from spanflow._messages import warn
from spanflow._options import Keywords, among
from spanflow._values import (
    Array,
    Column,
    Ends,
    Mask,
    as_integers,
    batches,
    distinct,
    listed,
    places,
    weights_of,
)

_ONE = np.broadcast_to(1.0, 1)


class Arrays(NamedTuple):
    """A graph as the Rust side takes it."""

    u: Array
    v: Array
    weights: Array
    names: list[str]
    """If there are any, the ends are indices into them."""
    weighing: Keywords

    def of(self, edges: Array) -> "Arrays":
        return self._replace(u=self.u[edges], v=self.v[edges], weights=self.weights[edges])


class Graph:
    """The edges of a user's graph, in its own order, and the way back to its type."""

    title: ClassVar[str]
    takes: ClassVar[frozenset[str]] = frozenset()
    """Its share of `_options.LAYOUT`."""

    def __init__(
        self, ends: Ends, weights: Column | None, keywords: Keywords, vertices: Array | None = None
    ) -> None:
        """`vertices` are those of `ends` without labels, in rising order, if some may be alone."""
        self.ends = ends
        self._vertices = vertices
        self.directed: bool = keywords.get("directed", False)
        self.may_be_one_way = "directed" not in keywords
        """Whether only one row of an edge stays, though nobody has said that it is undirected."""
        self.weighing = among(keywords, {"missing_weight", "transform"})
        self.is_weighted = weights is not None and not keywords.get("unweighted")
        if weights is None and "transform" in keywords and len(self):
            raise ValueError("transform= needs weights, and the graph has none")
        if weights is None or keywords.get("unweighted"):
            # One number stands for all, as in `np.broadcast_to`, which takes four times as long.
            self.weights: Array = np.ndarray(len(self), buffer=_ONE, strides=(0,))
        else:
            self.weights = weights_of(weights, self.describe)
            if isinstance(keywords.get("missing_weight"), str):
                self._skip_infinite()

    def _skip_infinite(self) -> None:
        """As in a file, "skip" leaves out an infinite weight too, unless its length is 0."""
        if self.weights.dtype.kind != "f" or self.weighing.get("transform") == "inverse":
            return
        if (infinite := np.isposinf(self.weights)).any():
            self.weights = np.where(infinite, np.nan, self.weights)
            warn([f"rows skipped for want of a weight: {np.count_nonzero(np.isnan(self.weights))}"])

    def __len__(self) -> int:
        return len(self.ends.u)

    def subgraph(self, mask: Mask) -> Any:
        """The user's graph with only these edges."""
        raise NotImplementedError

    def aliases(self) -> dict[str, int]:
        """Further names for vertices that are their own positions."""
        return {}

    def spread(self, edges: Array, values: Array, otherwise: Any) -> Array:
        """A value for every edge, from those of some."""
        spread = np.full(len(self), otherwise, values.dtype)
        spread[edges] = values
        return spread

    def mask(self, kept: Array) -> Mask:
        """For every edge, whether it is `kept`."""
        mask = np.zeros(len(self), bool)
        mask[kept] = True
        return mask

    def arranged(self, values: Array, otherwise: Any) -> Array:
        """A value for every edge, in the shape in which the user is given them."""
        return values

    def pair(self, edge: int) -> tuple[Any, Any]:
        u, v, labels = int(self.ends.u[edge]), int(self.ends.v[edge]), self.ends.labels
        return (u, v) if labels is None else (labels[u], labels[v])

    def describe(self, edge: int) -> str:
        return f"edge {edge} {self.pair(edge)!r}"

    def numbered(self, edges: Array | slice = slice(None)) -> tuple[Array, Array, list[Any]]:
        """The ends of some edges, as indices into a list of all vertices."""
        u, v, labels = self.ends
        if labels is not None:
            return u[edges], v[edges], labels
        vertices = distinct(u, v) if self._vertices is None else self._vertices
        return places(u[edges], vertices), places(v[edges], vertices), listed(vertices)

    def arrays(self) -> Arrays:
        """Labels break ties and toss coins, so numbers and text go as they would in a file."""
        u, v, labels = self.ends
        names: list[str] = []
        if labels is not None:
            if (numbers := as_integers(labels)) is not None:
                u, v = numbers[u], numbers[v]
            elif all(type(label) is int for label in labels):
                names = [str(label) for label in labels]
            elif _are_text(labels):
                names = labels
        return Arrays(u, v, self.weights, names, self.weighing)

    def raise_if_own(self, error: _native.EdgeError, prefix: str = "") -> None:
        """An error that starts with `prefix` is about this graph. This adds the edge's name."""
        message, edge = error.args
        if not message.startswith(start := f"{prefix}edge {edge}: "):
            return
        cause = message.removeprefix(start)
        if np.isnan(self.weights[edge]) and "missing_weight" in self.weighing:
            cause = f"it takes missing_weight, and {cause}"
        elif np.isnan(self.weights[edge]):
            cause = "its weight is missing or NaN; pass missing_weight='skip' or a number"
        elif np.isposinf(self.weights[edge]):
            cause += "; pass missing_weight='skip' if such rows are no edge"
        raise ValueError(f"{prefix}{self.describe(edge)}: {cause}") from None


def direction(is_directed: bool, keywords: Keywords, remedy: str) -> Keywords:
    """The keywords, for a graph that knows whether it is directed."""
    if keywords.get("directed") and not is_directed:
        raise ValueError(f"directed=True, but the graph is undirected; {remedy}")
    return {"directed": is_directed, **keywords}


def _are_text(labels: list[Any]) -> bool:
    try:
        for batch in batches(labels):
            "".join(batch).encode()
    except (TypeError, UnicodeEncodeError):
        return False
    return True
