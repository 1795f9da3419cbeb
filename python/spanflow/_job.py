"""What all calls on a graph begin with."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from spanflow import _native
from spanflow._both_ways import is_listed_both_ways
from spanflow._graph import Arrays, Graph
from spanflow._kinds import load
from spanflow._messages import Listener, listening, warn
from spanflow._options import Keywords
from spanflow._values import Array

_ONE_WAY = (
    "every edge is listed both ways, and only one of its two rows counts; both_directions=True "
    "treats them alike, both_directions=False confirms this, and directed=True takes them for arcs"
)


class Job(NamedTuple):
    graph: Graph
    keywords: Keywords
    """With the direction settled."""
    listener: Listener

    def warn_of_one_way(self) -> None:
        """For a call that answers with the graph's rows, of which it keeps one for each edge."""
        graph = self.graph
        is_open = graph.may_be_one_way and "both_directions" not in self.keywords
        if is_open and is_listed_both_ways(graph.ends):
            warn([_ONE_WAY])

    def insist(self, arrays: Arrays, kept: Array, stretch: float) -> None:
        """With `verify=True`, fails unless the `kept` edges are a spanner."""
        if self.keywords.get("verify"):
            keywords = {**self.keywords, "stretch": stretch}
            verdict = _native.verify(arrays, arrays.of(kept), keywords, self.listener)
            if not verdict["holds"]:
                raise RuntimeError(f"the result failed its verification: {verdict}")


@contextmanager
def started(source: object, keywords: Keywords) -> Iterator[Job]:
    with listening(keywords.get("progress")) as listener:
        graph = load(source, keywords, listener)
        try:
            yield Job(graph, {**keywords, "directed": graph.directed}, listener)
        except _native.EdgeError as error:
            graph.raise_if_own(error)
            raise
