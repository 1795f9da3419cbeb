"""NetworkX's four classes, with their edges in the order of `G.edges`."""

from collections.abc import Iterator
from itertools import islice
from typing import Any

import numpy as np

from spanflow._graph import Graph, direction
from spanflow._kinds.choice import SAMPLE, choose_attribute
from spanflow._options import Keywords
from spanflow._values import Ends, Mask, mapped, rows


class Network(Graph):
    title = "a NetworkX graph"
    takes = frozenset({"weight"})

    def __init__(self, graph: Any, keywords: Keywords) -> None:
        keywords = direction(graph.is_directed(), keywords, "pass G.to_directed()")
        self._graph = graph
        self._keys: list[Any] = []
        name = _weight_name(graph, keywords)
        ends, weights = self._walk(name)
        super().__init__(ends, None if name is None else weights, keywords)

    def _walk(self, name: Any) -> tuple[Ends, list[Any]]:
        """The time goes in waiting for memory, so each edge is visited as briefly as can be."""
        nodes = [node for node, _ in self._graph.adjacency()]
        ahead = {node: position for position, node in enumerate(nodes)}
        is_directed, is_multigraph = self._graph.is_directed(), self._graph.is_multigraph()
        targets, weights, counts = [], [], [0]
        for node, neighbours in self._graph.adjacency():
            links = neighbours.items()
            if is_multigraph:
                bundles = [(other, bundle) for other, bundle in links if other in ahead]
                self._keys += (key for _, bundle in bundles for key in bundle)
                links = [(other, data) for other, bundle in bundles for data in bundle.values()]
            for other, data in links:
                if (position := ahead.get(other)) is not None:
                    targets.append(position)
                    if name is not None:
                        weights.append(data.get(name))
            counts.append(len(targets))
            if not is_directed:
                del ahead[node]
        sources = np.repeat(np.arange(len(nodes)), np.diff(counts))
        return Ends(sources, mapped(int, targets), nodes), weights

    def edges(self, mask: Mask) -> Iterator[tuple[Any, ...]]:
        """Some edges as `add_edges_from` takes them."""
        sources, targets, nodes = self.numbered(mask)
        for edge, source, target in rows(np.flatnonzero(mask), sources, targets):
            link = (nodes[source], nodes[target], *self._keys[edge : edge + 1])
            yield (*link, self._graph.get_edge_data(*link))

    def subgraph(self, mask: Mask) -> Any:
        """Attributes are copied as by `G.copy()`."""
        result = self._graph.__class__()
        result.graph.update(self._graph.graph)
        result.add_nodes_from(self._graph.nodes(data=True))
        result.add_edges_from(self.edges(mask))
        return result


def _weight_name(graph: Any, keywords: Keywords) -> Any:
    head = list(islice(graph.edges(data=True), SAMPLE))
    if not head or keywords.get("unweighted"):
        return None
    if keywords.get("weight", "weight") in head[0][2]:
        return choose_attribute(head, {key: () for *_, data in head for key in data}, keywords)
    last: dict[Any, Any] = {}
    for _, _, data in graph.edges(data=True):
        last.update(data)
    samples = {key: [*(data.get(key) for *_, data in head), value] for key, value in last.items()}
    return choose_attribute(head, samples, keywords)
