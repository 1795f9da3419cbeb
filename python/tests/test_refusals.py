"""Bad input raises `ValueError` or `TypeError`, and says what and where."""

import networkx as nx
import numpy as np
import pytest
from scipy import sparse

import spanflow
from support import TRIANGLE

CALLS = [
    spanflow.spanner,
    spanflow.backbone,
    spanflow.distortion,
    spanflow.detours,
    spanflow.Oracle,
]


def weighing(weight):
    return (["a", "b"], ["b", "c"], [1, weight])


@pytest.mark.filterwarnings("ignore:the matrix is not symmetric")
@pytest.mark.parametrize("call", CALLS)
@pytest.mark.parametrize(
    ("graph", "error", "words"),
    [
        (weighing(-1), ValueError, "edge 1 ('b', 'c'): weight -1 is not"),
        (weighing(np.inf), ValueError, "edge 1 ('b', 'c'): weight inf is not"),
        (weighing(np.nan), ValueError, "edge 1 ('b', 'c'): its weight is missing"),
        (weighing(10**400), ValueError, "edge 1 ('b', 'c'): the weight is too large"),
        (weighing("2"), TypeError, "edge 1 ('b', 'c'): the weight '2' is not"),
        (weighing(2j), TypeError, "edge 1 ('b', 'c'): the weight 2j is not"),
        (weighing(np.ones(2)), TypeError, "edge 1 ('b', 'c'): the weight array"),
        (([0], [1], np.array([1j])), TypeError, "edge 0 (0, 1): the weight 1j is not"),
        (([0], [1], np.ma.masked_all(1)), ValueError, "edge 0 (0, 1): its weight is missing"),
        (([0, 1], np.array([1, np.nan])), ValueError, "edge 1: one of its ends is missing"),
        (([0], np.ma.masked_all(1, int)), ValueError, "edge 0: one of its ends is missing"),
        (([0, [1]], [1, 2]), TypeError, "edge 1: the vertex [1] is not hashable"),
        (([0, 1], [1]), ValueError, "differ in length: [2, 1]"),
        (([0], [1], [1], [1]), ValueError, "this has 4 items"),
        (("ab", "cd"), TypeError, "not str"),
        ((np.ones((2, 3)), np.ones(3)), ValueError, "(*edge_index, weights)"),
        ([(0, 1), (1, 2)], TypeError, "tuple(zip(*edges))"),
        (None, TypeError, "not NoneType"),
        (np.ones((2, 3)), ValueError, "must be square"),
        (sparse.csr_array(np.ones((2, 3))), ValueError, "must be square"),
        (np.array([[0, 1j], [1j, 0]]), TypeError, "not complex128"),
        (np.array([[0, -np.inf], [1, 0]]), ValueError, "edge (0, 1): weight -inf"),
        (sparse.csr_array([[0, 1], [-2, 0]]), ValueError, "edge (1, 0): weight -2"),
        (nx.Graph([((0, 0), "x", {"weight": -3})]), ValueError, "edge 0 ((0, 0), 'x'): weight -3"),
    ],
)
def test_bad_graphs(call, graph, error, words):
    with pytest.raises(error) as caught:
        call(graph)
    assert caught.type is error and words in str(caught.value)


@pytest.mark.parametrize(
    ("options", "error", "words"),
    [
        ({"stretch": 0.5}, ValueError, "at least 1, not 0.5"),
        ({"stretch": np.nan}, ValueError, "at least 1"),
        ({"stretch": "3"}, TypeError, "stretch must be a number, not '3'"),
        ({"stretch": 3, "keep": 2}, ValueError, "only one of stretch and keep"),
        ({"keep": True}, TypeError, "keep must be"),
        ({"keep": 20.0}, ValueError, "keep must be"),
        ({"keep": -1}, ValueError, "keep must be"),
        ({"keep": "most"}, ValueError, "keep must be"),
        ({"keep": 1}, ValueError, "2"),
        ({"k": -1}, ValueError, "k must be"),
        ({"k": 2.5}, TypeError, "k must be a whole number"),
        ({"threads": 0}, ValueError, "threads"),
        ({"threads": 1, "workers": 1}, TypeError, "only one of"),
        ({"algorithm": "fast"}, ValueError, "one of 'greedy', 'clusters', 'balls', not 'fast'"),
        ({"algorithm": "clusters", "directed": True}, ValueError, "directed=True needs the greedy"),
        ({"directed": "no"}, TypeError, "directed must be True or False"),
        ({"transform": "proximity"}, ValueError, "edge 0 (0, 1): the weight 3 makes the length"),
        ({"transform": "log", "unweighted": True}, ValueError, "contradict"),
        ({"missing_weight": -1}, ValueError, "missing_weight must be"),
        ({"weight": "km"}, TypeError, "weight= does not apply to a tuple of columns"),
        ({"progress": "yes"}, TypeError, "progress must be"),
        ({"algoritm": "greedy"}, TypeError, "did you mean 'algorithm'?"),
        ({"kind": "metric"}, TypeError, "unexpected keyword argument 'kind'"),
    ],
)
def test_bad_options(options, error, words):
    with pytest.raises(error) as caught:
        spanflow.spanner(TRIANGLE, **options)
    assert words in str(caught.value)


def test_what_does_not_go_together():
    with pytest.raises(ValueError, match="needs weights"):
        spanflow.backbone(TRIANGLE[:2], transform="inverse")
    with pytest.raises(TypeError, match="kind= is for a backbone, and stretch= for a spanner"):
        spanflow.detours(TRIANGLE, 2, kind="metric")
    with pytest.raises(ValueError, match="for the metric backbone"):
        spanflow.backbone(TRIANGLE, kind="ultrametric", verify=True)
    with pytest.raises(ValueError, match="the mask has the shape"):
        spanflow.verify(TRIANGLE, np.ones(2, bool), 2)


def test_verify_says_which_graph_is_bad():
    with pytest.raises(ValueError, match=r"^the spanner, edge 1 \('b', 'c'\)"):
        spanflow.verify(TRIANGLE, weighing(-1), 2)
    with pytest.raises(ValueError, match=r"^edge 1 \('b', 'c'\)"):
        spanflow.verify(weighing(-1), TRIANGLE, 2)
