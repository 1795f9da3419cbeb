"""Distance queries, against NetworkX's Dijkstra."""

import pickle

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import spanflow
from support import TRIANGLE, random_graph


@pytest.mark.parametrize("kind", [nx.Graph, nx.MultiDiGraph])
@pytest.mark.parametrize("label", [lambda x: 40 - x, str, lambda x: (x, 1)])
@pytest.mark.parametrize("stretch", [1, 3])
def test_answers_are_the_distances_of_the_spanner(kind, label, stretch):
    graph = random_graph(1, kind, label)
    spanner, oracle = spanflow.spanner(graph, stretch), spanflow.Oracle(graph, stretch)
    nodes, expected = list(graph), nx.floyd_warshall_numpy(spanner)
    assert (oracle.vertices, oracle.stretch_bound) == (nodes, stretch)
    assert (expected <= stretch * nx.floyd_warshall_numpy(graph)).all()

    assert np.array_equal(oracle.distances(), expected)
    assert np.array_equal(oracle.distances([nodes[5], nodes[2]]), expected[[5, 2]])
    assert np.array_equal(oracle.distances(nodes[5]), expected[5])
    assert np.array_equal(oracle.distance(nodes, nodes[::-1]), np.fliplr(expected).diagonal())
    assert np.array_equal(oracle.distance(nodes, nodes[3]), expected[:, 3])
    for target, length in zip(nodes, expected[0], strict=True):
        assert oracle.distance(nodes[0], target) == length
        path = oracle.path(nodes[0], target)
        assert (np.inf if path is None else nx.path_weight(spanner, path, "weight")) == length
        assert path is None or (path[0], path[-1]) == (nodes[0], target)


def test_arrays_of_vertices_broadcast():
    oracle = spanflow.Oracle(([2, 1], [1, 0], [4, 3]))
    every = np.arange(3, dtype=np.uint8)
    assert oracle.vertices == [0, 1, 2]
    assert np.array_equal(oracle.distance(every[:, None], every), oracle.distances(range(3)))
    assert oracle.distance(pd.Series([0, 1]), (2, 2)).tolist() == [7, 4]
    assert oracle.distance(np.int32(0), 2) == 7
    assert (oracle.distance([], []).shape, oracle.distances([]).shape) == ((0,), (0, 3))
    with pytest.raises(ValueError, match="broadcast"):
        oracle.distance([0, 1], [0, 1, 2])


def test_many_rows_come_in_order():
    count = 2100
    line = np.arange(count)
    oracle = spanflow.Oracle((line[:-1], line[1:]))
    assert np.array_equal(oracle.distances(), abs(line[:, None] - line))


def test_an_unknown_vertex_is_named():
    oracle = spanflow.Oracle(nx.grid_2d_graph(2, 2))
    for query in (oracle.distance, oracle.path):
        with pytest.raises(ValueError, match=r"no vertex \(9, 9\)"):
            query((0, 0), (9, 9))
    with pytest.raises(ValueError, match="no vertex 'x'"):
        oracle.distances([(0, 0), "x"])


def test_an_overflow_names_the_vertices():
    oracle = spanflow.Oracle((["a", "b"], ["b", "c"], [1e308, 1e308]))
    for query in (lambda: oracle.distance("a", "c"), lambda: oracle.distances("a")):
        with pytest.raises(ValueError, match="from 'a' to 'c' is above the largest number"):
            query()


def test_pickling_keeps_lengths_and_direction():
    oracle = spanflow.Oracle(TRIANGLE, 1, transform="inverse", directed=True)
    copy = pickle.loads(pickle.dumps(oracle))
    assert copy.distance([0, 2], [2, 0]).tolist() == [1 / 6, np.inf]
