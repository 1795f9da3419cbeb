"""Graphs of NetworkX and igraph, and NetworkX's backend."""

import os
import subprocess
import sys

import igraph
import networkx as nx
import numpy as np
import pytest

import spanflow
from support import columns_of, naive_greedy, random_graph

CLASSES = [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph]


def any_label(vertex):
    kinds = [vertex, str(vertex - 1), (vertex, "x"), frozenset([vertex]), vertex + 0.5]
    return "\udc80" if vertex == 1 else kinds[vertex % 5]


def all_edges(graph):
    return list(graph.edges(data=True, **({"keys": True} if graph.is_multigraph() else {})))


@pytest.mark.parametrize("kind", CLASSES)
@pytest.mark.parametrize("label", [int, str, any_label])
def test_the_same_class_comes_back_with_all_attributes(kind, label):
    graph = random_graph(1, kind, label)
    mask = naive_greedy(columns_of(graph), 2, graph.is_directed())
    assert spanflow.spanner_mask(graph, 2).tolist() == mask.tolist()

    spanner = spanflow.spanner(graph, 2)
    assert type(spanner) is kind
    assert (spanner.graph, list(spanner.nodes.data())) == (graph.graph, list(graph.nodes.data()))
    assert all_edges(spanner) == [e for e, kept in zip(all_edges(graph), mask, strict=True) if kept]
    assert spanflow.verify(graph, spanner, 2)

    for *_, data in all_edges(spanner):
        data.clear()
    assert nx.is_weighted(graph)


def test_views_and_subclasses():
    class Roads(nx.Graph):
        pass

    view = random_graph(1, Roads).subgraph([9, 3, 20, 7, 1, 15, 22, 4, 11])
    assert spanflow.spanner_mask(view, 2).tolist() == naive_greedy(columns_of(view), 2).tolist()
    assert type(spanflow.spanner(view, 2)) is Roads


def test_direction_can_be_turned_off_but_not_made_up():
    graph = random_graph(1, nx.DiGraph)
    expected = naive_greedy(columns_of(graph), 2).tolist()
    assert spanflow.spanner_mask(graph, 2, directed=False).tolist() == expected
    with pytest.raises(ValueError, match="the graph is undirected"):
        spanflow.spanner(graph.to_undirected(), 2, directed=True)


def triangle(library, **attributes):
    pairs = [(0, 1), (0, 2), (1, 2)]
    if library is igraph:
        return igraph.Graph(pairs, edge_attrs=attributes)
    given = [{k: x[i] for k, x in attributes.items() if x[i] is not None} for i in range(3)]
    return nx.Graph([(*pair, data) for pair, data in zip(pairs, given, strict=True)])


@pytest.mark.parametrize("library", [nx, igraph])
def test_weights_are_never_ignored_in_silence(library):
    def kept(attributes, **options):
        return spanflow.spanner_mask(triangle(library, **attributes), 1.5, **options).tolist()

    lengths, weighted, unweighted = [3, 6, 4], [True, False, True], [True] * 3
    assert kept({"length": lengths, "lanes": [1, 1, 1]}) == weighted
    assert kept({"km": lengths}, weight="km") == weighted
    assert kept({"weight": lengths}, unweighted=True) == unweighted
    assert kept({"name": ["a", "b", "c"], "toll": [True] * 3}) == unweighted
    assert kept({"weight": [None, 6, 4]}, missing_weight=3) == weighted
    for values in (lengths, [None, None, 4], ["3", "6", "4"]):
        with pytest.raises(ValueError, match='`km`; pass weight="NAME" or unweighted=True'):
            kept({"km": values})
    with pytest.raises(ValueError, match=r"weight='mk': no edge has that attribute.*'km'"):
        kept({"km": lengths}, weight="mk")
    with pytest.raises(ValueError, match=r"edge 0 \(0, 1\): its weight is missing"):
        kept({"weight": [None, 6, 4]})
    with pytest.warns(UserWarning, match="read as unweighted") as caught:
        assert kept({"year": lengths}) == unweighted
    assert caught[0].filename == __file__


@pytest.mark.parametrize("kind", CLASSES)
def test_igraph(kind):
    graph = igraph.Graph.from_networkx(random_graph(2, kind))
    columns = (*zip(*graph.get_edgelist(), strict=True), graph.es["weight"])
    mask = naive_greedy(columns, 2, graph.is_directed())
    assert spanflow.spanner_mask(graph, 2).tolist() == mask.tolist()

    spanner = spanflow.spanner(graph, 2)
    assert (spanner.is_directed(), spanner["name"]) == (graph.is_directed(), "test")
    assert spanner.vs["rank"] == graph.vs["rank"]
    expected = graph.es[np.flatnonzero(mask).tolist()]
    assert [(e.tuple, e.attributes()) for e in spanner.es] == [
        (e.tuple, e.attributes()) for e in expected
    ]


def test_the_backend_follows_the_conventions_of_networkx():
    graph = random_graph(3, label=any_label)
    for _ in range(2):
        ours = nx.spanner(graph, 3, weight="weight", backend="spanflow")
    assert set(ours.edges) == set(spanflow.spanner(graph, 3).edges)
    assert all(data == {"weight": graph[u][v]["weight"]} for u, v, data in ours.edges.data())
    assert list(ours.nodes.data()) == list(nx.spanner(graph, 3).nodes.data())

    plain = nx.spanner(graph, 3, backend="spanflow")
    assert set(plain.edges) == set(spanflow.spanner(graph, 3, unweighted=True).edges)
    assert not any(data for *_, data in plain.edges.data())

    for kind in CLASSES[1:]:
        with pytest.raises(nx.NetworkXNotImplemented):
            nx.spanner(kind(graph), 3, backend="spanflow")
    assert "spanflow" in nx.spanner.__doc__


@pytest.mark.parametrize("seed", [int, np.random.default_rng, np.random.RandomState])
def test_the_backend_takes_any_seed_of_networkx(seed):
    def edges(number):
        options = {"seed": seed(number), "algorithm": "clusters", "backend": "spanflow"}
        return list(nx.spanner(nx.gnp_random_graph(80, 0.3, seed=1), 5, **options).edges)

    assert edges(1) == edges(1) != edges(2)


def test_the_sparsifier_tests_of_networkx_pass_on_the_backend(tmp_path):
    words = "-m pytest --pyargs networkx.algorithms.tests.test_sparsifiers -o log_cli=true"
    run = subprocess.run(
        [sys.executable, *words.split(), "--log-cli-level=DEBUG", "-p", "no:cacheprovider"],
        env={**os.environ, "NETWORKX_BACKEND_PRIORITY_GENERATORS": "spanflow"},
        cwd=tmp_path,
        capture_output=True,
        text=True,
    )
    assert run.returncode == 0, run.stdout
    assert run.stdout.count("Using backend 'spanflow' for call to 'spanner'") >= 12
