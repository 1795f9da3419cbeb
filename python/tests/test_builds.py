"""Spanners, backbones, detours and verdicts, against NetworkX's Dijkstra and the command."""

from itertools import pairwise

import networkx as nx
import numpy as np
import pytest

import spanflow
from support import TRIANGLE, command, distance, graph_of, naive_greedy, random_columns

each_direction = pytest.mark.parametrize("directed", [False, True])
each_seed = pytest.mark.parametrize("seed", range(3))


@each_seed
@each_direction
@pytest.mark.parametrize("stretch", [1, 1.5, 3, 9])
def test_the_default_is_the_greedy_spanner(seed, directed, stretch):
    columns = random_columns(seed)
    mask = spanflow.spanner_mask(columns, stretch, directed=directed, verify=True)
    assert mask.dtype == bool
    assert mask.tolist() == naive_greedy(columns, stretch, directed).tolist()


OPTIONS = [
    ({"stretch": 3}, "--stretch 3 --algorithm greedy"),
    ({}, "--algorithm greedy"),
    ({"stretch": 2, "directed": True}, "--stretch 2 --directed"),
    ({"keep": 0.2}, "--keep 20%"),
    ({"keep": "20%"}, "--keep 20%"),
    ({"keep": np.int64(150)}, "--keep 150"),
    ({"stretch": 9, "algorithm": "clusters", "seed": 7, "workers": 3}, "--stretch 9 --seed 7"),
    ({"k": 4, "t": 2, "trials": "auto"}, "-k 4 -t 2 --trials auto"),
    ({"stretch": 15, "rounds": 3, "trials": 4}, "--stretch 15 --rounds 3 --trials 4"),
    ({"sampling": "uniform", "vertices": 500}, "--sampling uniform --vertices 500"),
    ({"preset": "apsp", "threads": 1}, "--preset apsp"),
    ({"stretch": 2, "transform": "inverse"}, "--stretch 2 --transform inverse"),
    (
        {"k": 2, "algorithm": "balls", "gamma": 0.9, "unweighted": True},
        "-k 2 --algorithm balls --gamma 0.9 --unweighted",
    ),
]
LABELS = {
    "small": lambda vertex: vertex * 7 % 101,
    "negative": lambda vertex: vertex * 7 % 101 - 50,
    "unsigned": lambda vertex: 2**64 - 1 - vertex,
    "huge": lambda vertex: 2**70 - vertex,
    "text": lambda vertex: f"v{vertex}" if vertex % 2 else str(vertex),
}


@pytest.mark.parametrize(
    ("label", "options", "flags"),
    [("small", *case) for case in OPTIONS]
    + [(label, *OPTIONS[case]) for label in list(LABELS)[1:] for case in (0, 6)],
)
def test_labels_and_keywords_give_the_edges_that_the_command_does(label, options, flags, tmp_path):
    graph = nx.gnm_random_graph(80, 900, seed=1, directed=options.get("directed", False))
    graph = nx.relabel_nodes(graph, LABELS[label])
    # Ties make the labels matter to greedy too.
    nx.set_edge_attributes(graph, {e: 1 + i % 3 for i, e in enumerate(graph.edges)}, "weight")
    nx.write_weighted_edgelist(graph, path := tmp_path / "graph.txt")
    written = command(path, "-o", "-", *flags.split(), check=True).stdout
    expected = [tuple(line.split()[:2]) for line in written.splitlines()]
    assert 0 < len(expected) < 900

    columns = tuple(map(np.array, zip(*graph.edges(data="weight"), strict=True)))
    for given in (graph, columns, path):
        mask = spanflow.spanner_mask(given, **options)
        pairs = zip(graph.edges, mask, strict=True)
        assert [(str(u), str(v)) for (u, v), is_kept in pairs if is_kept] == expected


def test_a_report_tells_the_stretch_of_a_budget():
    columns = random_columns(1)
    report = spanflow.report(columns, keep=40)
    assert (report.algorithm, report.mask.sum() <= 40, report.rounds > 0) == ("greedy", True, True)
    assert report.mask.tolist() == naive_greedy(columns, report.stretch_bound).tolist()
    assert spanflow.report(columns, k=4, t=2).algorithm == "clusters"


@each_seed
@each_direction
def test_backbone_and_distortion_follow_the_distances(seed, directed):
    u, v, w = columns = random_columns(seed)
    graph = graph_of(columns, directed)
    expected = np.full(len(u), np.nan)
    for i, (a, b) in enumerate(zip(u, v, strict=True)):
        if a != b and w[i] == min(data["weight"] for data in graph[a][b].values()):
            expected[i] = w[i] / distance(graph, a, b)
    np.testing.assert_allclose(spanflow.distortion(columns, directed=directed), expected)
    assert spanflow.backbone_mask(columns, directed=directed).tolist() == list(expected == 1)
    assert list(spanflow.backbone(columns, directed=directed, verify=True)[2]) == list(
        w[expected == 1]
    )


def test_the_ultrametric_backbone_of_distinct_weights_is_the_spanning_tree():
    columns = random_columns(1)
    tree = nx.minimum_spanning_tree(graph_of(columns))
    kept = spanflow.backbone(columns, kind="ultrametric")[2]
    assert sorted(kept) == sorted(w for *_, w in tree.edges(data="weight"))


@each_direction
@pytest.mark.parametrize("goal", [{}, {"stretch": 2}, {"keep": 0.6}])
def test_detours_are_shortest_routes_over_kept_edges(directed, goal):
    u, v, w = random_columns(2)
    columns, options = (u * 3, v * 3, w), {"directed": directed, **goal}
    kept = graph_of((spanflow.spanner if goal else spanflow.backbone)(columns, **options), directed)
    simple = (nx.DiGraph if directed else nx.Graph)(graph_of(columns, directed))
    detours = spanflow.detours(columns, **options)
    assert len(detours) == len(simple.edges) - nx.number_of_selfloops(simple) - len(kept.edges) > 0
    for source, target, length, path in detours:
        assert simple.has_edge(source, target) and not kept.has_edge(source, target)
        assert (path[0], path[-1]) == (source, target)
        assert sum(kept[a][b][0]["weight"] for a, b in pairwise(path)) == length
        assert length == distance(kept, source, target)


@each_direction
def test_a_verdict_has_the_worst_edge(directed):
    columns = random_columns(3)
    spanner = spanflow.spanner(columns, 4, directed=directed)
    kept, whole = graph_of(spanner, directed), graph_of(columns, directed)
    stretches = {}
    for a, b in whole.edges():
        stretches[a, b] = distance(kept, a, b) / min(d["weight"] for d in whole[a][b].values())
    worst = max(stretches.values())
    mask = spanflow.spanner_mask(columns, 4, directed=directed)
    for graph, part in [(columns, spanner), (columns, mask), (whole, spanner), (columns, kept)]:
        verdict = spanflow.verify(graph, part, 4, directed=directed, exact_mean=True)
        assert verdict and verdict.worst_stretch == pytest.approx(worst)
        a, b = verdict.worst_edge
        assert stretches.get((a, b)) == worst or (not directed and stretches[b, a] == worst)
        assert not spanflow.verify(graph, part, worst * 0.99, directed=directed)
    assert spanflow.verify(columns, mask, 4, directed=directed, sample=10).checked_edges < 50


def test_a_verdict_names_an_edge_that_the_graph_lacks():
    graph = (["a", "b"], ["b", "c"], [1, 2])
    assert spanflow.verify(graph, (["c", "c"], ["b", "x"], [2, 1]), 2).foreign_edge == ("c", "x")
    assert spanflow.verify(graph, (["a"], ["b"], [1]), 2).worst_stretch == np.inf
    heavier = spanflow.verify(([0, 0], [1, 1], [1, 2]), np.array([False, True]), 3)
    assert (heavier.holds, heavier.foreign_edge) == (False, (0, 1))


def test_verify_catches_a_build_that_goes_wrong(monkeypatch):
    def losing_an_edge(*arguments, build=spanflow._native.spanner):
        built = build(*arguments)
        return {**built, "kept": built["kept"][1:]}

    monkeypatch.setattr(spanflow._native, "spanner", losing_an_edge)
    with pytest.raises(RuntimeError, match="failed its verification"):
        spanflow.spanner(TRIANGLE, 2, verify=True)


def test_missing_weights_are_skipped_or_filled():
    columns = (*TRIANGLE[:2], [3, None, 6])
    assert spanflow.spanner_mask(columns, 2, missing_weight="skip").tolist() == [True, False, True]
    assert spanflow.spanner_mask(columns, 2, missing_weight=4).tolist() == [True, True, False]
    with pytest.raises(ValueError, match=r"edge 1 \(1, 2\): it takes missing_weight, and .*2"):
        spanflow.spanner(([0, 1], [1, 2], [0.5, np.nan]), missing_weight=2, transform="log")


@pytest.mark.parametrize("graph", [([], []), nx.Graph(), nx.empty_graph(3), np.zeros((0, 0))])
def test_a_graph_may_have_no_edges(graph):
    assert spanflow.spanner_mask(graph, 3).size == spanflow.distortion(graph).size == 0
    assert spanflow.verify(graph, spanflow.backbone(graph), 1).holds
    assert spanflow.detours(graph, 2) == []
    oracle = spanflow.Oracle(graph)
    assert oracle.distances().shape == (len(oracle.vertices),) * 2
