"""Sweeps, against SciPy's distances and spanning trees."""

import pickle
from xml.etree import ElementTree

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy.sparse import csgraph
from scipy.spatial.distance import pdist, squareform

import spanflow
from support import TRIANGLE, command, random_columns

COLUMNS = ["stretch", "edges", "share", "lightness", "mean_stretch", "worst_stretch"]


def matrix(columns, size):
    lengths = np.full((size, size), np.inf)
    np.minimum.at(lengths, columns[:2], columns[2])
    np.fill_diagonal(lengths, np.inf)
    return lengths


def expected(stretch, whole, kept, directed):
    """A row, from the matrices of a graph and of its spanner."""
    true, found = (csgraph.dijkstra(lengths, directed) for lengths in (whole, kept))
    joined = np.isfinite(true) & (true > 0)
    ratios = found[joined] / true[joined]
    undirected = np.minimum(whole, whole.T)
    forest = csgraph.minimum_spanning_tree(np.where(np.isfinite(undirected), undirected, 0)).sum()
    edges = np.isfinite(whole).sum() if directed else np.isfinite(undirected).sum() / 2
    weights = kept[np.isfinite(kept)]
    figures = len(weights) / edges, weights.sum() / forest, ratios.mean(), ratios.max()
    return (stretch, len(weights), *figures)


@pytest.mark.parametrize("options", [{}, {"directed": True}, {"algorithm": "clusters", "seed": 3}])
def test_rows_are_those_of_plain_builds(options):
    columns, stretches = random_columns(4), [3, 1, 1.2, 7]
    rows = spanflow.sweep(columns, stretches, **options)
    assert (len(rows), rows.sampled, rows.sources) == (4, False, 30)
    for row, stretch in zip(rows, stretches, strict=True):
        kept = matrix(spanflow.spanner(columns, stretch, **options), 30)
        assert row == pytest.approx(
            expected(stretch, matrix(columns, 30), kept, "directed" in options)
        )


def test_points_start_above_1():
    coordinates = np.random.default_rng(1).random((60, 2))
    points, whole = spanflow.Points(coordinates), squareform(pdist(coordinates))
    np.fill_diagonal(whole, np.inf)
    rows = spanflow.sweep(points)
    assert 7 <= len(rows) <= 10 and rows[0].stretch > 1
    for row in rows:
        edges = spanflow.spanner(points, row.stretch)
        kept = matrix((edges.source, edges.target, edges.weight), 60)
        assert row == pytest.approx(expected(row.stretch, whole, kept, False))
    with pytest.raises(TypeError, match="does not apply to points"):
        spanflow.sweep(points, directed=True)


def test_pandas_takes_it_and_the_command_agrees(tmp_path):
    graph = nx.les_miserables_graph()
    nx.write_weighted_edgelist(graph, tmp_path / "graph.txt")
    flags = ["--sources", "9", "--seed", "5", "--transform", "inverse", "-o"]
    assert command("sweep", tmp_path / "graph.txt", *flags, tmp_path / "t.csv").returncode == 0
    rows = spanflow.sweep(graph, sources=9, seed=5, transform="inverse")
    table = pd.DataFrame(rows)
    assert (list(table.columns), rows.sampled) == (COLUMNS, True)
    pd.testing.assert_frame_equal(table, pd.read_csv(tmp_path / "t.csv"))
    assert pickle.loads(pickle.dumps(rows)) == rows


def test_a_notebook_gets_the_table_and_the_plot():
    rows = spanflow.sweep(random_columns(1), np.array([1.5, 2]), sources=4)
    page = ElementTree.fromstring(f"<div>{rows._repr_html_()}</div>")
    assert [cell.text for cell in page.iter("th")] == COLUMNS
    assert [int(row[1].text) for row in page.find("table/tbody")] == [row.edges for row in rows]
    assert "sampled from 4 sources" in page.find("table/caption").text
    assert page[1].tag.endswith("svg") and "stretch asked for" in "".join(page[1].itertext())
    assert repr(rows).split()[:6] == COLUMNS


def test_progress_only_rises():
    seen = []
    spanflow.sweep(random_columns(1, 2000, 40_000), progress=lambda *news: seen.append(news))
    fractions = [fraction for phase, fraction in seen if phase == "building"]
    assert fractions == sorted(fractions) and fractions[-1] == 1


@pytest.mark.parametrize(
    ("stretches", "options", "error", "message"),
    [
        ([], {}, ValueError, "at least one stretch"),
        ([2, 0.5], {}, ValueError, "at least 1, not 0.5"),
        ("1,2", {}, TypeError, "must be numbers"),
        ([2, None], {}, TypeError, "must be numbers"),
        (2, {"sources": 0}, ValueError, "at least 1"),
        (2, {"sources": [1]}, TypeError, "'all' or a whole number"),
        (2, {"algorithm": "balls"}, ValueError, "greedy or clusters"),
        (None, {"stretch": 2}, TypeError, "unexpected keyword"),
    ],
)
def test_refusals(stretches, options, error, message):
    with pytest.raises(error, match=message):
        spanflow.sweep(TRIANGLE, stretches, **options)
