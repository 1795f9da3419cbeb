"""Distance queries, against NetworkX's Dijkstra."""

import pickle
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import spanflow
from support import TRIANGLE, command, random_columns, random_graph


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
    assert oracle.distance([[0], [1]], [2, 1]).tolist() == [[7, 3], [4, 0]]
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


def streets(side, kind=nx.Graph):
    graph = kind(nx.grid_2d_graph(side, side))
    weights = np.random.default_rng(side).integers(1, 100, graph.number_of_edges()).tolist()
    nx.set_edge_attributes(graph, dict(zip(graph.edges, weights, strict=True)), "weight")
    return graph


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph])
@pytest.mark.parametrize("index", [False, True])
def test_tables_and_routes_agree_with_networkx(kind, index):
    graph = streets(9, kind)
    graph.add_node("alone")
    oracle, truth = spanflow.Oracle(graph, 1, index=index), nx.floyd_warshall_numpy(graph)
    nodes, some, few = list(graph), [81, *range(70, 0, -3)], [5, 81, 40, 5, 17, 3]
    assert oracle.has_index == index
    for rows, columns in [(some, few), (few, some), (few[:1], some), ([], few), (few, [])]:
        ends = [nodes[row] for row in rows], [nodes[column] for column in columns]
        expected = truth[rows][:, columns]
        assert np.array_equal(oracle.distances(*ends), expected)
        near = oracle.distances(*ends, limit=100, dtype=np.float32)
        assert near.dtype == np.float32
        assert np.array_equal(near, np.where(expected <= 100, expected, np.inf))
    assert np.array_equal(oracle.distances(targets=nodes[3]), truth[:, 3])

    for node, path, length in zip(nodes, oracle.paths(nodes, nodes[3]), truth[:, 3], strict=True):
        assert (np.inf if path is None else nx.path_weight(graph, path, "weight")) == length
        assert path is None or (path[0], path[-1]) == (node, nodes[3])


def test_paths_nest_as_distances_do():
    oracle = spanflow.Oracle(([0, 1, 5], [1, 2, 6]), 1)
    assert oracle.paths(0, 2) == [0, 1, 2]
    assert oracle.paths(np.array([[0], [1]]), [2, 5]) == [[[0, 1, 2], None], [[1, 2], None]]
    assert oracle.paths([0, 1], [1, 2]) == [[0, 1], [1, 2]]
    assert oracle.paths([], []) == []


def test_the_index_is_built_when_it_repays_or_is_asked_for():
    graph = streets(25)
    oracle, phases = spanflow.Oracle(graph, 1), set()
    oracle.distances(oracle.vertices[:5])
    plain = oracle.distances(index=False)
    assert not oracle.has_index
    assert np.array_equal(oracle.distances(), plain) and oracle.has_index

    oracle = spanflow.Oracle(graph, 1, index=False)
    oracle.distances()
    assert not oracle.has_index
    oracle.distance([(0, 0)], (9, 9), index=True, progress=lambda phase, _: phases.add(phase))
    assert oracle.has_index and phases <= {"indexing", "answering"} and phases


def test_a_table_is_written_into_a_memory_map(tmp_path):
    oracle = spanflow.Oracle(([0, 1], [1, 2], [0.7, 0.1]), 1)
    out = np.lib.format.open_memmap(tmp_path / "out.npy", "w+", np.float32, (3, 3))
    assert oracle.distances(out=out) is out
    out.flush()
    single, double = np.load(tmp_path / "out.npy"), oracle.distances()
    assert (single >= double).all() and (np.nextafter(single, np.float32(-1)) < double).all()


@pytest.mark.parametrize(
    ("keywords", "error", "message"),
    [
        ({"limit": -1}, ValueError, "at least 0"),
        ({"limit": np.nan}, ValueError, "at least 0"),
        ({"limit": "far"}, TypeError, "limit must be a number"),
        ({"dtype": int}, TypeError, "float64 or float32"),
        ({"index": "yes"}, TypeError, "index must be"),
        ({"out": [0] * 9}, TypeError, "out must be a NumPy array"),
        ({"out": np.zeros(9)}, ValueError, r"of shape \(3, 3\)"),
        ({"out": np.zeros((3, 3)), "dtype": np.float32}, ValueError, "must be float32"),
        ({"out": np.zeros((3, 3), ">f8")}, TypeError, "float64 or float32"),
        ({"out": np.zeros((3, 3), order="F")}, ValueError, "C order"),
        ({"out": np.frombuffer(bytes(72)).reshape(3, 3)}, ValueError, "writable"),
    ],
)
def test_a_bad_table_is_refused(keywords, error, message):
    with pytest.raises(error, match=message):
        spanflow.Oracle(TRIANGLE, 1).distances(**keywords)


def test_a_table_that_cannot_fit_is_refused_before_any_work():
    oracle, many = spanflow.Oracle(TRIANGLE, 1), [0] * 1_000_000
    with pytest.raises(MemoryError, match=r"1000000 by 1000000 .* 4000.0 GB; pass out="):
        oracle.distances(many, many, dtype=np.float32, index=True)
    assert not oracle.has_index


@pytest.mark.parametrize(
    "label",
    [
        lambda x: x - 9,
        lambda x: x << 70,
        str,
        lambda x: f"\udc80{x}",
        lambda x: (np.int64(x), (0.5, None)),
        lambda x: str(x // 2) if x % 2 else x // 2,
    ],
)
def test_a_saved_or_pickled_oracle_keeps_its_vertices_and_its_index(tmp_path, label):
    oracle = spanflow.Oracle(random_graph(1, nx.DiGraph, label), 2)
    assert not pickle.loads(pickle.dumps(oracle)).has_index
    oracle.save(tmp_path / "saved")
    loaded = spanflow.Oracle.load(tmp_path / "saved", threads=1)
    for copy in (loaded, pickle.loads(pickle.dumps(oracle)), pickle.loads(pickle.dumps(loaded))):
        assert (copy.vertices, copy.stretch_bound, copy.has_index) == (oracle.vertices, 2, True)
        assert np.array_equal(copy.distances(), oracle.distances())


def test_a_saved_oracle_of_points_keeps_its_stretch(tmp_path):
    oracle = spanflow.Oracle(spanflow.Points(np.random.default_rng(1).random((60, 2))), 1.5)
    oracle.save(tmp_path / "saved")
    loaded = spanflow.Oracle.load(tmp_path / "saved")
    assert loaded.stretch_bound == 1.5 and np.array_equal(loaded.distances(), oracle.distances())


def test_saving_and_loading_fail_clearly(tmp_path):
    path = tmp_path / "saved"
    with pytest.raises(TypeError, match="pickle the oracle"):
        spanflow.Oracle(nx.Graph([(frozenset(), 1)]), 1).save(path)
    assert not list(tmp_path.iterdir())
    spanflow.Oracle(TRIANGLE, 1).save(path)
    path.write_bytes(path.read_bytes()[:-1])
    with pytest.raises(ValueError, match="is damaged"):
        spanflow.Oracle.load(path)


@pytest.mark.parametrize("name", [lambda x: x - 5, lambda x: f"v{x}"])
def test_the_command_reads_and_writes_the_same_files(tmp_path, monkeypatch, name):
    monkeypatch.chdir(tmp_path)
    rows = zip(*(column.tolist() for column in random_columns(1)), strict=True)
    Path("graph.txt").write_text("".join(f"{name(u)} {name(v)} {w}\n" for u, v, w in rows))
    oracle = spanflow.Oracle("graph.txt", 1)
    oracle.save("python.oracle")
    flags = "--stretch 1 --algorithm greedy --save command.oracle"
    assert command("distance", "graph.txt", *flags.split()).returncode == 0
    sources, targets = [name(x) for x in (7, 2, 20)], [name(x) for x in (9, 1)]
    expected = oracle.distances(sources, targets)
    assert np.array_equal(
        spanflow.Oracle.load("command.oracle").distances(sources, targets), expected
    )
    if isinstance(sources[0], int):
        assert Path("command.oracle").read_bytes() == Path("python.oracle").read_bytes()

    ends = [f"--from={','.join(map(str, sources))}", f"--to={','.join(map(str, targets))}"]
    for output in (["out.npy"], ["out.csv", "--paths"], ["out.parquet", "--paths"]):
        assert command("distance", "python.oracle", *ends, "-o", *output).returncode == 0
    assert np.array_equal(np.load("out.npy"), expected)
    pairs = [(u, v) for u in sources for v in targets]
    for table in (pd.read_csv("out.csv"), pd.read_parquet("out.parquet")):
        assert list(zip(table.source, table.target, strict=True)) == pairs
        assert table.distance.tolist() == expected.ravel().tolist()
        assert table.route.tolist() == [" ".join(map(str, oracle.path(*pair))) for pair in pairs]


def test_a_pickle_of_release_2_loads():
    """Release 2 made it of `Oracle(edges, 1, transform="inverse", directed=True, threads=2)`."""
    edges = ["a", "b", "a", ("x", 1)], ["b", "c", "c", "a"], [2, 4, 1, 8]
    oracle = pickle.loads((Path(__file__).parent / "oracle-release-2.pickle").read_bytes())
    graph = nx.DiGraph([(u, v, {"weight": 1 / w}) for u, v, w in zip(*edges, strict=True)])
    truth = nx.floyd_warshall_numpy(graph, oracle.vertices)
    assert oracle.stretch_bound == 1 and oracle.path(("x", 1), "c") == [("x", 1), "a", "b", "c"]
    for copy in (oracle, pickle.loads(pickle.dumps(oracle))):
        assert np.array_equal(copy.distances(), truth)
        assert np.array_equal(copy.distances(index=True), truth)
