"""A graph in memory follows the rules of the same graph in a file."""

import math
import warnings

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from scipy import sparse
from scipy.spatial.distance import pdist

import spanflow

PATH = np.array([[0, 2, 0, 0], [2, 0, 3, 0], [0, 3, 0, 4], [0, 0, 4, 0]])
TWINS = np.array([[0, 0, 3, 4], [0, 0, 3, 4], [3, 3, 0, 5], [4, 4, 5, 0]])
ARCS = np.array([[0, 1, 9, 9], [7, 0, 1, 9], [9, 7, 0, 1], [9, 9, 7, 0]])


def distance(graph, u, v, **options):
    return spanflow.Oracle(graph, 1, **options).distance(u, v)


@pytest.mark.parametrize("matrix", [PATH, TWINS, ARCS])
@pytest.mark.parametrize("zeros", ["edges", "gaps"])
@pytest.mark.parametrize("directed", [False, True])
def test_keywords_give_an_array_the_distances_of_its_file(matrix, zeros, directed, tmp_path):
    np.savetxt(path := tmp_path / "matrix.txt", matrix)
    options = {"zeros": zeros, "directed": directed}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        expected = spanflow.Oracle(path, 1, format="matrix", **options).distances()
    assert np.array_equal(spanflow.Oracle(matrix, 1, **options).distances(), expected)
    spanner = spanflow.spanner(matrix, 1, **options)
    assert np.array_equal(spanflow.Oracle(spanner, 1, **options).distances(), expected)
    assert spanflow.verify(matrix, spanner, 1, **options)


def test_zeros_of_an_array_are_no_edges_with_a_warning():
    with pytest.warns(UserWarning, match='2 zeros off the diagonal .* zeros="edges"'):
        assert distance(TWINS, 0, 1) == 6
    full = TWINS[1:, 1:]
    assert spanflow.verify(full, spanflow.spanner(full, 2), 2)
    assert distance(PATH > 0, 0, 3) == 3


@pytest.mark.parametrize(
    "kind", [np.array, np.ma.masked_array, sparse.csr_array, sparse.coo_matrix]
)
def test_a_matrix_that_is_not_symmetric_gets_a_warning(kind):
    with pytest.warns(UserWarning, match="not symmetric.*directed=True"):
        assert distance(kind(ARCS), 1, 0) == 1
    assert [distance(kind(ARCS), 1, 0, directed=way) for way in (False, True)] == [1, 7]
    assert distance(kind(ARCS + ARCS.T), 1, 0) == 8
    assert distance(kind(np.triu(ARCS)), 1, 0, zeros="gaps") == 1


@pytest.mark.parametrize("kind", [np.array, np.ma.masked_array, sparse.csr_array])
@pytest.mark.parametrize("noise", [-2.2e-16, -7, np.nan, np.inf])
def test_the_diagonal_may_hold_anything(kind, noise):
    assert distance(kind(np.array([[1e-16, 3, 4], [3, noise, 5], [4, 5, 0]])), 0, 2) == 4
    similarities = kind(np.array([[1 + 2e-16, 0.75], [0.75, noise]]))
    assert distance(similarities, 0, 1, transform="complement") == 0.25


@pytest.mark.parametrize("kind", [sparse.bsr_array, sparse.bsr_matrix])
def test_the_zeros_that_fill_a_block_are_no_edges(kind):
    matrix = kind(PATH, blocksize=(2, 2))
    with pytest.warns(UserWarning, match="zeros off the diagonal"):
        assert distance(matrix, 0, 3) == 9
    assert distance(matrix, 0, 3, zeros="edges") == 0
    mask = spanflow.spanner_mask(matrix, 1, zeros="gaps")
    assert np.array_equal(mask, matrix.tocoo().data != 0)
    assert spanflow.verify(matrix, mask, 1, zeros="gaps")
    assert np.array_equal(spanflow.spanner(matrix, 1, zeros="gaps").toarray(), PATH)


@pytest.mark.parametrize(
    ("array", "advice"),
    [
        (pdist(TWINS), r"squareform\(d\)"),
        (np.ones((5, 3)), "array.T"),
        (np.ones((2, 5)), "edge_index"),
    ],
)
def test_an_array_that_is_not_square_gets_advice(array, advice):
    with pytest.raises(ValueError, match=advice):
        spanflow.spanner(array)


def square_tables():
    names, square = ["ash", "birch", "cedar"], TWINS[1:, 1:]
    yield (named := pd.DataFrame(square, names, names))
    yield named.iloc[::-1]
    yield named.reset_index()
    yield pl.DataFrame(named.reset_index().to_dict("list"))
    yield pa.table(named.reset_index().to_dict("list"))
    yield pd.DataFrame(square)
    yield pl.DataFrame(ARCS)


@pytest.mark.parametrize("table", list(square_tables()))
def test_a_square_table_is_not_read_as_edges(table):
    with pytest.raises(ValueError, match="looks like a square matrix"):
        spanflow.spanner(table)


def test_three_edges_are_no_matrix():
    assert distance(pd.DataFrame([[0, 1, 2], [1, 2, 3], [0, 2, 9]]), 0, 2) == 5
    assert distance(pd.DataFrame(TWINS[1:, 1:]), 0, 3, source=0, target=1, weight=2) == 4


def rows(kind, **attributes):
    """The triangle on 0, 1 and 2, with a list of values for each attribute."""
    pairs = [(0, 1), (0, 2), (1, 2)]
    if kind is igraph.Graph:
        return kind(pairs, edge_attrs=attributes)
    if kind is nx.Graph:
        values = zip(*attributes.values(), strict=True)
        data = [dict(zip(attributes, own, strict=True)) for own in values]
        return kind([(*pair, own) for pair, own in zip(pairs, data, strict=True)])
    return kind({"u": [0, 0, 1], "v": [1, 2, 2], **attributes})


KINDS = [nx.Graph, igraph.Graph, pd.DataFrame, pl.DataFrame, pa.table]


@pytest.mark.parametrize("kind", KINDS)
def test_skip_leaves_out_an_infinite_weight(kind):
    graph = rows(kind, weight=[2.0, math.inf, 3.0])
    with pytest.warns(UserWarning, match="skipped for want of a weight: 1"):
        assert spanflow.spanner_mask(graph, 1, missing_weight="skip").tolist() == [1, 0, 1]
    assert distance(graph, 0, 2, missing_weight="skip", transform="inverse") == 0
    with pytest.raises(ValueError, match="missing_weight='skip'"):
        spanflow.spanner(graph)


@pytest.mark.parametrize("kind", KINDS)
def test_a_second_name_for_a_weight_gets_a_warning(kind):
    graph = rows(kind, length=[1, 1, 1], weight=[2, 9, 3], year=[1, 2, 3])
    with pytest.warns(UserWarning, match="`length`.* taken from `weight`"):
        assert distance(graph, 0, 2) == 5
    assert distance(graph, 0, 2, weight="weight") == 5


@pytest.mark.parametrize("kind", KINDS)
def test_weights_are_not_lost_in_a_dictionary_or_to_separators(kind):
    with pytest.raises(ValueError, match=r"attr_dict.*unweighted=True"):
        spanflow.spanner(graph := rows(kind, attr_dict=[{"km": 2}] * 3))
    assert distance(graph, 0, 2, unweighted=True) == 1
    with pytest.raises(ValueError, match="nested in 'data'"):
        spanflow.spanner(rows(kind, data=[{"weight": 2}] * 3))
    with pytest.warns(UserWarning, match="'style' holds numbers"):
        spanflow.spanner(rows(kind, style=[{"width": 2}] * 3))
    with pytest.raises(ValueError, match="weights are in `km`"):
        spanflow.spanner(rows(kind, km=["1,200.5", "2,400.5", "850.5"]))


@pytest.mark.parametrize("kind", [pd.DataFrame, pl.DataFrame, pa.table])
def test_marks_for_no_value_are_no_ends(kind):
    for ends, mark in [(["2", "NA"], "'NA'"), (["x", "#N/A"], "'#N/A'")]:
        with pytest.raises(ValueError, match=f"edge 1: its end {mark} marks a missing value"):
            spanflow.spanner(kind({"u": ["1", "2"], "v": ends}))
    assert distance(kind({"u": ["ZA"], "v": ["NA"]}), "ZA", "NA") == 1


def test_labels_that_print_alike_get_a_warning():
    for number in (2, 2.0, b"2"):
        with pytest.warns(UserWarning, match="differ in type"):
            assert distance(([1, "2"], [number, 3]), 1, 3) == math.inf
    with pytest.warns(UserWarning, match="two forms of Unicode"):
        spanflow.spanner((["Z\u00fcrich"], ["Zu\u0308rich"]))


def test_a_table_keeps_apart_what_its_parquet_file_trims(tmp_path):
    table = pa.table({"u": ["a", " a"], "v": ["b", "c"]})
    assert distance(table, "b", "c") == math.inf
    pq.write_table(table, path := tmp_path / "g.parquet")
    with pytest.warns(UserWarning, match="trimmed to one vertex, such as `a`"):
        assert distance(path, "b", "c") == 2
    pq.write_table(pa.table({"u": ["1", "2"], "v": ["2", "NA"]}), path)
    with pytest.raises(ValueError, match="row 2: the end `NA`"):
        spanflow.read(path)
