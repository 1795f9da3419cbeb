"""igraph's graphs, whose vertices and edges go by their ids."""

from collections import Counter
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
        pairs = ends[: 2 * SAMPLE].reshape(-1, 2).tolist()
        name = choose_attribute(pairs, samples, keywords) if graph.ecount() else None
        weights = None if name is None else graph.es[name]
        super().__init__(Ends(ends[::2], ends[1::2]), weights, keywords, np.arange(graph.vcount()))

    def _sample(self, name: str) -> Any:
        """A generator, so that an attribute is fetched only if it has to be judged."""
        values = self._graph.es[name]
        yield from values[:SAMPLE]
        if all(value is None for value in values[:SAMPLE]):
            yield from [value for value in values if value is not None][:SAMPLE]

    def aliases(self) -> dict[str, int]:
        """As in igraph, a string is a vertex's `name`. One that several have names none."""
        has_names = "name" in self._graph.vertex_attributes()
        named = enumerate(self._graph.vs["name"] if has_names else ())
        names = [(name, at) for at, name in named if isinstance(name, str)]
        counts = Counter(name for name, _ in names)
        return {name: at for name, at in names if counts[name] == 1}

    def subgraph(self, mask: Mask) -> Any:
        return self._graph.subgraph_edges(listed(np.flatnonzero(mask)), delete_vertices=False)
