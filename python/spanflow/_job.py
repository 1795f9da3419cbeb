"""What all calls on a graph begin with."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from spanflow._graph import Graph
from spanflow._kinds import load
from spanflow._messages import Listener, listening
from spanflow._options import Keywords


class Job(NamedTuple):
    graph: Graph
    keywords: Keywords
    """With the direction settled."""
    listener: Listener


@contextmanager
def started(source: object, keywords: Keywords) -> Iterator[Job]:
    with listening(keywords.get("progress")) as listener:
        graph = load(source, keywords, listener)
        with graph.naming_edges():
            yield Job(graph, {**keywords, "directed": graph.directed}, listener)
