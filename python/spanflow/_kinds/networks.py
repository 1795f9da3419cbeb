"""NetworkX's four classes, with their edges in the order of `G.edges`."""

from itertools import chain, compress
from typing import Any

import numpy as np

from spanflow._graph import Graph, direction
from spanflow._kinds.choice import SAMPLE, choose_attribute
from spanflow._options import Keywords
from spanflow._values import Ends, Mask, listed, mapped


class Network(Graph):
    title = "a NetworkX graph"
    takes = frozenset({"weight"})

    def __init__(self, graph: Any, keywords: Keywords) -> None:
        keywords = direction(graph.is_directed(), keywords, "pass G.to_directed()")
        self._graph = graph
        # This is several times as fast as a loop over `graph.edges`.
        index = {node: position for position, (node, _) in enumerate(graph.adjacency())}
        lists = [neighbours for _, neighbours in graph.adjacency()]
        u = np.repeat(np.arange(len(lists)), mapped(len, lists))
        v = mapped(index.__getitem__, chain.from_iterable(lists))
        data = chain.from_iterable(neighbours.values() for neighbours in lists)
        once = (u <= v) | graph.is_directed()
        u, v, self._data = u[once], v[once], listed(compress(data, once.tobytes()))
        self._keys = None
        if graph.is_multigraph():
            bundles, sizes = self._data, mapped(len, self._data)
            u, v = np.repeat(u, sizes), np.repeat(v, sizes)
            self._keys = listed(chain.from_iterable(bundles))
            self._data = listed(chain.from_iterable(bundle.values() for bundle in bundles))
        super().__init__(Ends(u, v, list(index)), self._weights(keywords), keywords)

    def _weights(self, keywords: Keywords) -> list[Any] | None:
        if not self._data or keywords.get("unweighted"):
            return None
        name = keywords.get("weight", "weight")
        if name not in self._data[0]:
            last: dict[Any, Any] = {}
            for data in self._data:
                last.update(data)
            head = self._data[:SAMPLE]
            samples = {key: [last[key], *(data.get(key) for data in head)] for key in last}
            name = choose_attribute(samples, keywords)
        return None if name is None else [data.get(name) for data in self._data]

    def edges(self, mask: Mask) -> Any:
        """Some edges as `add_edges_from` takes them."""
        (u, v, nodes), kept = self.numbered(mask), listed(np.flatnonzero(mask))
        fields = [(nodes, listed(u)), (nodes, listed(v)), (self._keys, kept), (self._data, kept)]
        columns = (map(items.__getitem__, at) for items, at in fields if items is not None)
        return zip(*columns, strict=True)

    def subgraph(self, mask: Mask) -> Any:
        """Attributes are copied as by `G.copy()`."""
        result = self._graph.__class__()
        result.graph.update(self._graph.graph)
        result.add_nodes_from(self._graph.nodes(data=True))
        result.add_edges_from(self.edges(mask))
        return result
