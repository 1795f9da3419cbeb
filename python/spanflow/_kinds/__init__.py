"""One module for each kind of graph. None imports the library that its graphs come from."""

import os
import sys
from typing import Any

import numpy as np

from spanflow._edges import Edges, read_checked
from spanflow._graph import Graph
from spanflow._kinds.columns import Columns
from spanflow._kinds.files import File
from spanflow._kinds.igraphs import Igraph
from spanflow._kinds.matrices import Dense, Sparse
from spanflow._kinds.networks import Network
from spanflow._kinds.rows import Rows
from spanflow._kinds.tables import ArrowTable, PandasTable, PolarsTable
from spanflow._messages import Listener
from spanflow._options import LAYOUT, Keywords
from spanflow._points import Points

NO_EDGES = "points have no list of edges for a mask to choose from"

_FOREIGN: list[tuple[str, str, type[Graph]]] = [
    ("networkx", "Graph", Network),
    ("igraph", "Graph", Igraph),
    ("scipy.sparse", "sparray", Sparse),
    ("scipy.sparse", "spmatrix", Sparse),
    ("pandas", "DataFrame", PandasTable),
    ("polars", "DataFrame", PolarsTable),
    ("pyarrow", "Table", ArrowTable),
    ("pyarrow", "RecordBatch", ArrowTable),
]


def is_path(source: object) -> bool:
    return isinstance(source, str | os.PathLike)


def kind_of(source: object) -> type[Graph]:
    if isinstance(source, tuple):
        return Columns
    if is_path(source) or isinstance(source, Edges):
        return File
    if isinstance(source, Points):
        raise TypeError(
            "this needs a graph's edges, and the pairs of points are never listed; give the "
            "points to spanner(), report(), sweep(), verify() or Oracle(), or give this their "
            "spanner"
        )
    if isinstance(source, list):
        return Rows
    if isinstance(source, np.ndarray):
        return Dense
    for module, name, kind in _FOREIGN:
        if isinstance(source, getattr(sys.modules.get(module), name, ())):
            return kind
    raise TypeError(
        "a graph is one of NetworkX's or igraph's, a SciPy or NumPy matrix, a tuple of columns, a "
        f"list of edges, a pandas, Polars or PyArrow table, or a path, not {type(source).__name__}"
    )


def load(source: Any, keywords: Keywords, listener: Listener) -> Graph:
    kind: Any = kind_of(source)
    for name in keywords.keys() & LAYOUT - kind.takes:
        raise TypeError(f"{name}= does not apply to {kind.title}")
    if kind is File and is_path(source):
        source = read_checked([source], keywords, listener)
    graph: Graph = kind(source, keywords)
    return graph
