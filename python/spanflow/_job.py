"""What all calls on a graph begin with."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from spanflow import _native
from spanflow._graph import Arrays, Graph
from spanflow._kinds import load
from spanflow._messages import Listener, listening
from spanflow._options import Keywords
from spanflow._values import Array


class Job(NamedTuple):
    graph: Graph
    keywords: Keywords
    """With the direction settled."""
    listener: Listener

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
        with graph.naming_edges():
            yield Job(graph, {**keywords, "directed": graph.directed}, listener)
