"""The edges of a file."""

from spanflow._edges import Edges
from spanflow._graph import Graph, direction
from spanflow._options import LAYOUT, Keywords
from spanflow._values import Mask


class File(Graph):
    title = "a file"
    takes = LAYOUT

    def __init__(self, edges: Edges, keywords: Keywords) -> None:
        is_told = "directed" in keywords or "directed" in edges._keywords
        keywords = direction(edges.directed, keywords, "read it with directed=True")
        self._edges = edges
        # What it was read with has been done, and must not be done twice.
        done = edges._keywords
        left = {
            n: value for n, value in keywords.items() if n == "directed" or done.get(n) != value
        }
        for name in left.keys() & (LAYOUT | {"missing_weight"} | done.keys() & {"transform"}):
            raise ValueError(f"these edges have been read already; pass {name}= to read()")
        super().__init__(edges._ends, edges.weight, left, edges._numbers)
        self.is_weighted &= edges._is_weighted
        self.may_be_one_way = not is_told

    def subgraph(self, mask: Mask) -> Edges:
        return self._edges[mask]
