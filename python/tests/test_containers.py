"""Columns and graphs that their libraries hold in less usual ways."""

import tracemalloc
from datetime import datetime, timezone

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import spanflow

U, V, W = ["ash", "birch", "ash"], ["birch", "cedar", "cedar"], [2, 3, 9]


def with_nulls():
    for values in (["ash", "birch", None], [1, 2, None]):
        yield (encoded := pa.array(values).dictionary_encode())
        yield pa.chunked_array([encoded[:1], encoded[1:]])
        yield pa.DictionaryArray.from_arrays([0, 1, 2], values)
        yield pd.Series(pd.arrays.ArrowExtensionArray(encoded))
        yield pd.Series(values, dtype="category")
        yield pl.Series(values)
    yield pl.Series(["ash", "birch", None], dtype=pl.Categorical)


@pytest.mark.parametrize("column", list(with_nulls()))
def test_a_null_is_no_end(column):
    table = {"pandas": pd.DataFrame, "polars": pl.DataFrame, "pyarrow": pa.table}
    table = table[type(column).__module__.partition(".")[0]]
    for graph in [(column, V), table({"u": column, "v": V})]:
        with pytest.raises(ValueError, match="edge 2: one of its ends is missing"):
            spanflow.spanner(graph)


def test_a_null_in_a_dictionary_is_no_weight():
    weights = pa.chunked_array([pa.array([2, 3, None]).dictionary_encode()])
    for graph in [(U, V, weights), pa.table({"u": U, "v": V, "w": weights})]:
        with pytest.raises(ValueError, match=r"edge 2 .* its weight is missing"):
            spanflow.spanner(graph)


@pytest.mark.parametrize("table", [pa.table, pa.record_batch])
def test_views_are_filtered(table):
    u, v = (pa.array(ends, pa.string_view()) for ends in (U, V))
    notes = pa.array([[b"x"], None, []], pa.list_(pa.binary_view()))
    given = table({"u": u, "v": v, "w": W, "notes": notes}, metadata={"a": "b"})
    kept = spanflow.spanner(given, 1)
    assert type(kept) is type(given) and kept.equals(given.slice(0, 2), check_metadata=True)
    assert spanflow.spanner((u, v, W), 1)[0].equals(u[:2])


def test_one_long_name_does_not_widen_the_others():
    names = [f"page{i}" for i in range(5_000)] + ["x" * 4_000]
    frame = pl.DataFrame({"source": names[1:], "target": names[:-1]})
    tracemalloc.start()
    try:
        for graph in (frame, tuple(frame), frame.cast(pl.Categorical)):
            assert spanflow.spanner_mask(graph, 3).all()
        assert tracemalloc.get_traced_memory()[1] < 20 << 20
    finally:
        tracemalloc.stop()


def times():
    days = pd.date_range("2020-01-01", periods=3).as_unit("ns")
    for index in (days, days.tz_localize("Asia/Tokyo"), days - days[0], days + pd.Timedelta(1)):
        yield pd.Series(index)
        yield pa.array(index)
        yield index.to_numpy()
    yield pl.Series(days.to_numpy())
    yield pl.Series([datetime(2020, 1, day, tzinfo=timezone.utc) for day in (1, 2, 3)])


@pytest.mark.parametrize("column", list(times()))
def test_times_are_found_by_their_own_values(column):
    graph = (column[:2], column[1:], [2, 3])
    first, _, last = column.to_pylist() if isinstance(column, pa.Array) else column
    oracle, live = spanflow.Oracle(graph, 1), spanflow.LiveSpanner(graph, 1, algorithm="greedy")
    assert oracle.distance(first, last) == live.distance(first, last) == 5
    assert oracle.distance(column, last).tolist() == [5, 3, 0]


def test_ends_may_be_in_the_index():
    frame = pd.DataFrame(
        {"u": U, "v": V, "key": 0, "kind": list("xyz"), "name": list("pqr"), "length": W}
    )
    for levels in (["u", "v", "key"], ["u", "v"], "v", "name"):
        indexed = frame.set_index(levels).drop(columns="key", errors="ignore")
        pd.testing.assert_frame_equal(spanflow.spanner(indexed, 1), indexed[:2])
    indexed = frame.rename(columns={"u": "boss", "v": "staff"}).set_index(["boss", "staff", "key"])
    assert spanflow.spanner_mask(indexed, 1, source="boss", target="staff").tolist() == [1, 1, 0]
    with pytest.warns(UserWarning) as caught:
        spanflow.spanner(indexed.rename_axis([None] * 3))
    assert any("reset_index" in str(warning.message) for warning in caught)


def test_igraphs_vertices_answer_to_their_names():
    graph = igraph.Graph.TupleList(zip(U, V, W, strict=True), weights=True)
    oracle, live = spanflow.Oracle(graph, 1), spanflow.LiveSpanner(graph, 1, algorithm="greedy")
    assert oracle.distance("ash", "cedar") == oracle.distance(0, 2) == 5
    assert (oracle.path("ash", "cedar"), oracle.vertices) == ([0, 1, 2], [0, 1, 2])
    live.apply(remove=[("ash", "birch")])
    assert live.distance("ash", "cedar") == live.distance(0, 2) == 9


def test_the_backend_leaves_to_networkx_what_it_refuses():
    graph = nx.Graph([(0, 1, {"weight": -1}), (1, 2, {"weight": 3})])
    with nx.config.backend_priority(generators=["spanflow"], algos=["spanflow"]):
        assert nx.utils.edges_equal(nx.spanner(graph, 3, "weight", seed=1).edges, graph.edges)
    with pytest.raises(ValueError, match="weight -1"):
        nx.spanner(graph, 3, weight="weight", backend="spanflow")


def test_a_list_of_edges_is_taken_unless_it_could_be_columns():
    named = list(zip(U, V, W, strict=True))
    assert spanflow.spanner(named, 1) == named[:2]
    assert spanflow.verify(named, spanflow.spanner(named, 1), 1)
    assert spanflow.spanner_mask([[0, 1], [1, 2], [2, 3], [0, 3]], 3).sum() == 3
    for unclear in ([U, V], [U, V, W], [(0, 1, 2), (1, 2, 3), (0, 2, 9)]):
        with pytest.raises(TypeError, match="could hold edges or columns"):
            spanflow.spanner(unclear)
    for other in (np.ones((4, 4)).tolist(), [(0, 1)] * 3 + [(0, 1, 2)], ["ab"] * 4):
        with pytest.raises(TypeError, match="a list holds edges"):
            spanflow.spanner(other)
