"""Seeded graphs, and answers that owe nothing to spanflow."""

import random
import subprocess
import sys
from pathlib import Path

import networkx as nx
import numpy as np

COMMAND = Path(sys.executable).with_name("spanflow")
SHARED = Path(__file__).resolve().parents[3] / "shared" / "graphs"
TRIANGLE = ([0, 1, 0], [1, 2, 2], [3, 4, 6])


def command(*arguments, **keywords):
    words = [COMMAND, *map(str, arguments)]
    keywords.setdefault("input", "")
    return subprocess.run(words, capture_output=True, text=True, timeout=60, **keywords)


def random_columns(seed, vertices=30, edges=200):
    """With loops and parallel edges, and whole weights that all differ."""
    rng = np.random.default_rng(seed)
    u, v = rng.integers(vertices, size=(2, edges))
    return u, v, rng.permutation(edges) + 1.0


def random_graph(seed, kind=nx.Graph, label=lambda vertex: vertex):
    graph = kind(name="test")
    graph.add_nodes_from((label(vertex), {"rank": vertex}) for vertex in range(33))
    rows = list(zip(*(column.tolist() for column in random_columns(seed)), strict=True))
    random.Random(seed).shuffle(rows)
    graph.add_edges_from((label(u), label(v), {"weight": w, "note": f"{u}"}) for u, v, w in rows)
    return graph


def graph_of(columns, directed=False):
    graph = nx.MultiDiGraph() if directed else nx.MultiGraph()
    graph.add_weighted_edges_from(zip(*columns, strict=True))
    return graph


def distance(graph, u, v):
    try:
        return nx.dijkstra_path_length(graph, u, v)
    except (nx.NetworkXNoPath, nx.NodeNotFound):
        return np.inf


def naive_greedy(columns, stretch, directed=False):
    """The mask of the greedy spanner, for weights that all differ."""
    u, v, w = columns
    spanner, mask = nx.DiGraph() if directed else nx.Graph(), np.zeros(len(w), bool)
    for i in np.argsort(w):
        if u[i] != v[i] and distance(spanner, u[i], v[i]) > stretch * w[i]:
            spanner.add_edge(u[i], v[i], weight=w[i])
            mask[i] = True
    return mask


def columns_of(graph):
    return tuple(zip(*graph.edges(data="weight"), strict=True))
