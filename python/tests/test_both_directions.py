"""Graphs that list each edge both ways, as PyG's do."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import spanflow
from support import naive_greedy, random_columns

CALLS = [
    spanflow.spanner,
    spanflow.spanner_mask,
    spanflow.report,
    spanflow.backbone,
    spanflow.backbone_mask,
    spanflow.distortion,
]


def one_way(seed=1):
    u, v, w = random_columns(seed)
    _, first = np.unique(np.minimum(u, v) * 30 + np.maximum(u, v), return_index=True)
    first = first[u[first] != v[first]]
    return u[first], v[first], w[first]


def both_ways(columns):
    u, v, w = columns
    return np.concatenate([u, v]), np.concatenate([v, u]), np.tile(w, 2)


def test_reverse_rows_share_the_fate_of_their_edges():
    edges = one_way()
    mask = spanflow.spanner_mask(both_ways(edges), 1.5, both_directions=True)
    assert mask.tolist() == 2 * naive_greedy(edges, 1.5).tolist()
    for call in (spanflow.backbone_mask, spanflow.distortion):
        assert call(both_ways(edges), both_directions=True).tolist() == 2 * call(edges).tolist()
    ratios = spanflow.distortion(both_ways(edges), both_directions=False)
    assert np.isnan(ratios).sum() == len(edges[0])


def test_the_kept_weight_counts_an_edge_once():
    edges = one_way()
    kept = edges[2][naive_greedy(edges, 2)].sum()
    found = spanflow.report(both_ways(edges), 2, both_directions=True, verify=True)
    assert (found.kept_weight, found.weight_share) == (kept, kept / edges[2].sum())


@pytest.mark.parametrize("call", CALLS)
def test_a_warning_until_the_user_has_chosen(call, tmp_path):
    columns = both_ways(one_way())
    table = pd.DataFrame(dict(zip(["source", "target", "weight"], columns, strict=True)))
    table.to_csv(tmp_path / "graph.csv", index=False)
    named = (["a", "a", "b", "b"], ["a", "b", "a", "a"])
    for graph in (columns, table, tmp_path / "graph.csv", named):
        with pytest.warns(UserWarning, match="both_directions=True") as caught:
            call(graph)
        assert [warning.filename for warning in caught] == [__file__]
        for name in ("both_directions", "directed"):
            call(graph, **{name: True})
            call(graph, **{name: False})


@pytest.mark.filterwarnings("error")
def test_no_warning_where_no_direction_is_lost():
    columns = both_ways(one_way())
    spanflow.Oracle(columns)
    spanflow.sweep(columns, 2)
    assert spanflow.spanner_mask(([1, 2], [1, 2])).tolist() == [False, False]
    assert spanflow.spanner_mask(tuple(column[:-1] for column in columns)).any()
    assert spanflow.spanner_mask(nx.DiGraph([(0, 1), (1, 0)])).all()
    assert spanflow.spanner_mask(np.array([[0, 1], [1, 0]])).sum() == 2


def test_a_directed_spanner_comes_back_symmetric():
    graph = nx.DiGraph()
    graph.add_weighted_edges_from([(0, 1, 1), (1, 2, 1), (2, 0, 1), (1, 0, 9)])
    assert not spanflow.spanner(graph, 1).has_edge(1, 0)
    assert spanflow.spanner(graph, 1, both_directions=True).edges == graph.edges


def test_points_have_no_rows():
    with pytest.raises(TypeError, match="both_directions= does not apply to points"):
        spanflow.spanner(spanflow.Points(np.eye(2)), both_directions=True)


@pytest.mark.parametrize("name", ["kept.mtx", "kept.metis"])
def test_a_symmetric_format_gets_each_edge_once(tmp_path, name):
    (tmp_path / "graph.txt").write_text("1 2 4\n2 1 3\n2 3 5\n3 2 5\n1 3 9\n3 1 9\n")
    kept = spanflow.spanner(tmp_path / "graph.txt", 1.5, both_directions=True)
    assert len(kept) == 4
    kept.write(tmp_path / name)
    assert sorted(spanflow.read(tmp_path / name).weight) == [3, 5]
