"""igraph's graphs, whose vertices and edges go by their ids."""

from itertools import chain
from typing import Any

import numpy as np

from spanflow._graph import Graph, direction
from spanflow._kinds.choice import SAMPLE, choose_attribute
from spanflow._options import Keywords
from spanflow._values import Ends, Mask, listed, mapped


class Igraph(Graph):
    title = "an igraph graph"
    takes = frozenset({"weight"})

    def __init__(self, graph: Any, keywords: Keywords) -> None:
        keywords = direction(graph.is_directed(), keywords, "pass g.as_directed()")
        self._graph = graph
        ends = mapped(int, chain.from_iterable(graph.get_edgelist()))
        samples = {name: self._sample(name) for name in graph.edge_attributes()}
        name = choose_attribute(samples, keywords) if graph.ecount() else None
        weights = None if name is None else graph.es[name]
        super().__init__(Ends(ends[::2], ends[1::2]), weights, keywords, np.arange(graph.vcount()))

    def _sample(self, name: str) -> Any:
        """A generator, so that an attribute is fetched only if it has to be judged."""
        yield from [value for value in self._graph.es[name] if value is not None][:SAMPLE]

    def subgraph(self, mask: Mask) -> Any:
        return self._graph.subgraph_edges(listed(np.flatnonzero(mask)), delete_vertices=False)
