"""The spanner of a changing graph."""

import math
import multiprocessing
import os
import pickle
import random
import signal
import threading
import weakref
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

import spanflow
from support import random_columns

LABELS = [int, str, lambda v: (v, "x"), lambda v: [v, str(v // 2), v + 0.5, 2**130 + v][v % 4]]


def pairs(edges):
    return {frozenset((u, v)): weight for u, v, weight in edges}


@pytest.mark.parametrize("label", LABELS)
def test_differences_add_up_to_a_spanner_whose_distances_are_answered(label):
    rng, graph, kept, replans = random.Random(1), nx.Graph(), nx.Graph(), 0
    live = spanflow.LiveSpanner(stretch=5, threads=2)
    for batch in range(12):
        remove = rng.sample(list(graph.edges), len(graph.edges) // 5)
        graph.remove_edges_from(remove)
        ends = {frozenset(map(label, rng.sample(range(4 + 4 * batch), 2))) for _ in range(60)}
        add = [(u, v, rng.randint(1, 9)) for u, v in ends if not graph.has_edge(u, v)]
        graph.add_weighted_edges_from(add)
        difference = live.apply(add=iter(add), remove=remove)
        for u, v, weight in difference.removed:
            assert kept[u].get(v) == {"weight": weight}
            kept.remove_edge(u, v)
        kept.add_weighted_edges_from(difference.added)
        replans += difference.replanned
        assert pairs(live.edges()) == pairs(kept.edges(data="weight"))
        assert pairs(live.graph()) == pairs(graph.edges(data="weight"))
        distances = dict(nx.all_pairs_dijkstra_path_length(kept))
        for u, v, weight in graph.edges(data="weight"):
            assert distances[u][v] <= 5 * weight
        for u, v in rng.sample(list(graph.edges), 3):
            assert live.distance(u, v) == distances[u][v]
            assert nx.path_weight(kept, live.path(u, v), "weight") == distances[u][v]
    assert replans and len(live) == len(kept.edges) < len(graph.edges)
    assert (live.distance(label(0), label(999)), live.path(label(0), label(999))) == (
        math.inf,
        None,
    )


def test_it_starts_from_what_clusters_keep():
    named = nx.les_miserables_graph()
    for graph in (named, nx.convert_node_labels_to_integers(named)):
        built = spanflow.spanner(graph, 9, algorithm="clusters")
        assert pairs(spanflow.LiveSpanner(graph, 9).edges()) == pairs(built.edges(data="weight"))
    live = spanflow.LiveSpanner((np.array([0]), np.array([1]), [7]), unweighted=True)
    live.apply(add=np.array([[1.0, 2.0, 5.0]]))
    assert live.distance(np.int32(0), 2) == 2


@pytest.mark.parametrize(
    ("changes", "error", "words"),
    [
        ({"remove": [(0, 1), (0, 1)]}, ValueError, r"remove\[1\]: the graph has no edge \(0, 1\)"),
        ({"remove": [(0, 1, 2)]}, ValueError, "no edge"),
        ({"add": [(1, 2), (1, 2, -1)]}, ValueError, r"add\[1\]: the weight -1.0"),
        ({"add": [(1, 2, math.nan)]}, ValueError, "weight nan"),
        ({"add": [(1, 2, {"weight": 1})]}, TypeError, "not a number"),
        ({"add": (1, 2)}, TypeError, r"expected \(u, v\)"),
        ({"add": ["ab"]}, TypeError, r"expected \(u, v\)"),
        ({"add": [(1, None)]}, ValueError, "cannot be a vertex"),
    ],
)
def test_a_bad_batch_changes_nothing(changes, error, words):
    live = spanflow.LiveSpanner(([0], [1]))
    with pytest.raises(error, match=words):
        live.apply(**changes)
    assert live.graph() == live.edges() == [(0, 1, 1.0)]


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph])
def test_greedy_starts_as_a_build_does_and_keeps_the_stretch(kind):
    rng, graph = random.Random(2), kind(nx.les_miserables_graph())
    live = spanflow.LiveSpanner(graph, 3, algorithm="greedy")
    kept = kind()
    kept.add_weighted_edges_from(live.edges())
    assert nx.utils.edges_equal(kept.edges, spanflow.spanner(graph, 3).edges)
    for _ in range(10):
        remove = rng.sample(list(kept.edges), 5)
        graph.remove_edges_from(remove)
        add = [(u, v, rng.randint(0, 9)) for u, v in rng.sample(sorted(nx.non_edges(graph)), 5)]
        graph.add_weighted_edges_from(add)
        difference = live.apply(add=add, remove=remove)
        kept.remove_edges_from(difference.removed)
        kept.add_weighted_edges_from(difference.added)
        distances = dict(nx.all_pairs_dijkstra_path_length(kept))
        for u, v, weight in graph.edges(data="weight"):
            assert live.distance(u, v) == distances[u][v] <= 3 * weight
    copy = pickle.loads(pickle.dumps(live))
    assert (copy.algorithm, sorted(copy.graph())) == ("greedy", sorted(live.graph()))


def test_greedy_is_the_default_below_stretch_3_and_for_arcs():
    assert spanflow.LiveSpanner(stretch=1.5).algorithm == "greedy"
    assert spanflow.LiveSpanner(stretch=3).algorithm == "clusters"
    live = spanflow.LiveSpanner(directed=True)
    live.apply(add=[(1, 0, 2)])
    assert (live.algorithm, live.distance(1, 0), live.distance(0, 1)) == ("greedy", 2, math.inf)
    with pytest.warns(UserWarning, match="clusters keep every edge"):
        spanflow.LiveSpanner(stretch=1.5, algorithm="clusters")
    with pytest.warns(UserWarning, match="no effect"):
        spanflow.LiveSpanner(stretch=1.5, seed=2)


def test_what_cannot_be_followed_is_refused():
    with pytest.raises(ValueError, match="needs the greedy algorithm"):
        spanflow.LiveSpanner(nx.DiGraph([(0, 1)]), algorithm="clusters")
    with pytest.raises(TypeError, match="keep"):
        spanflow.LiveSpanner(keep=5)
    with pytest.raises(ValueError, match="give it lengths"):
        spanflow.LiveSpanner(transform="log")
    with pytest.raises(ValueError, match="from 'a' to 'c' is above the largest"):
        spanflow.LiveSpanner((["a", "b"], ["b", "c"], [1e308] * 2)).distance("a", "c")


def test_a_label_goes_with_its_last_edge():
    label = frozenset({1})
    live, reference = spanflow.LiveSpanner(), weakref.ref(label)
    live.apply(add=[(label, 0)])
    live.apply(remove=[(label, 0)])
    del label
    assert reference() is None


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_threads_share_it_and_a_child_goes_on_with_it():
    live = spanflow.LiveSpanner(threads=2)
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda v: live.apply(add=[(v, v + 1)]), range(20)))

    def extend():
        assert live.apply(add=[(20, 21)]).added == [(20, 21, 1.0)] and live.distance(0, 21) == 21

    child = multiprocessing.get_context("fork").Process(target=extend, daemon=True)
    child.start()
    child.join(60)
    assert child.exitcode == 0
    extend()


@pytest.mark.parametrize("number", [np.float32, np.float16, Decimal, Fraction])
def test_whole_numbers_of_any_type_are_one_vertex(number):
    live = spanflow.LiveSpanner(([number(0), number(1)], [1, 2], [2, 3]), 3)
    assert live.distance(number(0), number(2)) == live.distance(0, 2) == 5


@pytest.mark.parametrize("size", [0, 1, 2, 3, 40])
def test_its_lists_of_edges_are_graphs(size):
    live = spanflow.LiveSpanner(random_columns(1, vertices=9, edges=size), 3)
    assert sorted(spanflow.LiveSpanner(live.graph(), 3).graph()) == sorted(live.graph())
    assert spanflow.verify(live.graph(), live.edges(), 3)


@pytest.mark.parametrize("label", [int, str, lambda vertex: (vertex, "x")])
def test_a_pickle_goes_on_from_the_same_graph(label):
    u, v, w = random_columns(1)
    graph = ([*map(label, u.tolist())], [*map(label, v.tolist())], w)
    live = spanflow.LiveSpanner(graph, 3, seed=4, progress=lambda *_: None)
    copy = pickle.loads(pickle.dumps(live))
    assert (sorted(copy.graph()), sorted(copy.edges())) == (
        sorted(live.graph()),
        sorted(live.edges()),
    )
    copy.apply(add=[(label(0), label(99), 1)])
    assert (copy.distance(label(0), label(99)), live.distance(label(0), label(99))) == (1, np.inf)
    assert copy.stretch_bound == 3 and spanflow.verify(copy.graph(), copy.edges(), 3)


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_child_forked_during_a_batch_gets_an_error():
    live, inside, go = spanflow.LiveSpanner(stretch=3), threading.Event(), threading.Event()

    class Slow:
        def __hash__(self):
            inside.set()
            go.wait(20)
            return 1

    thread = threading.Thread(target=lambda: live.apply(add=[(Slow(), 0, 1)]))
    thread.start()
    inside.wait(20)
    if (child := os.fork()) == 0:
        signal.alarm(10)
        try:
            len(live)
        except RuntimeError:
            os._exit(0)
        finally:
            os._exit(1)
    go.set()
    thread.join()
    assert (os.waitpid(child, 0)[1], len(live)) == (0, 1)
