"""Points, against greedy on all pairs with lengths that NumPy works out."""

import json
import os
import pickle
import signal
import threading
import time
from xml.etree import ElementTree

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import spanflow
from spanflow import Points
from support import command, graph_of, naive_greedy

XY = np.random.default_rng(1).uniform(-80, 80, (30, 2))
NAMES = [f"town {n}" for n in range(30)]


def straight(rows):
    u, v = np.triu_indices(len(rows), 1)
    return u, v, np.linalg.norm(rows[u] - rows[v], axis=1)


def great_circles(rows):
    u, v = np.triu_indices(len(rows), 1)
    lat, lon = np.radians(rows).T
    cosine = np.sin(lat[u]) * np.sin(lat[v]) + np.cos(lat[u]) * np.cos(lat[v]) * np.cos(
        lon[u] - lon[v]
    )
    return u, v, 6371.0 * np.arccos(cosine)


def assert_greedy(edges, pairs, stretch, names=None):
    u, v, lengths = (column[naive_greedy(pairs, stretch)] for column in pairs)
    names = np.arange(v.max() + 1) if names is None else np.array(names)
    assert isinstance(edges, spanflow.Edges)
    assert (list(edges.source), list(edges.target)) == (list(names[u]), list(names[v]))
    assert edges.weight == pytest.approx(lengths, rel=1e-7)


@pytest.mark.parametrize("dimensions", [1, 2, 3, 6])
def test_an_array_gives_the_greedy_spanner_of_its_pairs(dimensions):
    rows = np.random.default_rng(2).random((30, dimensions))
    edges = spanflow.spanner(Points(rows), 1.2, verify=True, threads=2)
    assert_greedy(edges, straight(rows), 1.2)
    assert list(spanflow.spanner(Points(pd.DataFrame(rows[:, ::-1])), 1.2).source) == list(
        edges.source
    )


def test_any_layout_of_an_array_will_do():
    whole = (XY * 1000).round()
    layouts = [
        whole.tolist(),
        whole.astype(np.int32),
        np.asfortranarray(whole),
        whole.astype(object),
    ]
    layouts += [whole.astype(">f4"), np.rec.fromarrays(whole.T[::-1], names="y,x")]
    for layout in layouts:
        assert np.array_equal(Points(layout).coordinates, whole)
    assert list(spanflow.spanner(Points([5, 1, 2]))) == [(0, 2, 3), (1, 2, 1)]
    assert_greedy(spanflow.spanner(Points(XY, metric="sphere"), 1.3), great_circles(XY), 1.3)


@pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame, pa.table])
def test_a_table_is_read_by_its_names(frame):
    table = frame(
        {"name": NAMES, "Longitude": XY[:, 1], "Latitude": XY[:, 0], "n": range(30, 0, -1)}
    )
    points = Points(table, id="name")
    assert (points.metric, points.vertices, len(points)) == ("sphere", NAMES, 30)
    assert_greedy(spanflow.spanner(points, 1.3), great_circles(XY), 1.3, NAMES)
    flat = Points(table, metric="euclidean", id="n")
    assert_greedy(spanflow.spanner(flat, 1.3), straight(XY), 1.3, range(30, 0, -1))
    assert Points(table, coordinates=["n"]).coordinates.shape == (30, 1)
    with pytest.raises(ValueError, match=r"spanflow\.Points"):
        spanflow.spanner(table)
    with pytest.raises(ValueError, match=r"spanflow\.Points"):
        spanflow.spanner(frame({"x": [1, 2], "y": [2, 3]}))
    assert len(spanflow.spanner(frame({"x": [1, 2], "y": [2, 3]}), source="x", target="y")) == 2
    with pytest.raises(ValueError, match="coordinates="):
        Points(frame({"a": [1.0], "b": [2.0]}))
    with pytest.raises(ValueError, match=r"point 1: .*NaN"):
        Points(frame({"x": [1.0, None], "y": [2.0, 3.0]}))


@pytest.mark.parametrize("extension", ["csv", "parquet"])
def test_files_are_read_and_written_as_by_the_command(tmp_path, extension):
    table = pd.DataFrame({"name": NAMES, "lat": XY[:, 0], "lon": XY[:, 1], "tags": [[1]] * 30})
    getattr(table, f"to_{extension}")(path := tmp_path / f"towns.{extension}")
    edges = spanflow.spanner(points := Points(path, id="name"), 1.3)
    assert_greedy(edges, great_circles(XY), 1.3, NAMES)
    for name in ("out.csv", "out.geojson", "out.svg", "out.graphml"):
        edges.write(ours := tmp_path / name)
        theirs = tmp_path / f"command-{name}"
        command(path, "--points", "--id", "name", "--stretch", 1.3, "-o", theirs, check=True)
        assert ours.read_bytes() == theirs.read_bytes()
    assert spanflow.verify(points, tmp_path / "out.csv", 1.3)
    assert nx.read_graphml(tmp_path / "out.graphml").nodes["town 3"]["latitude"] == XY[3, 0]
    titles = ElementTree.parse(tmp_path / "out.svg").findall(".//{*}title")
    assert [title.text for title in titles] == NAMES
    edges[:2].write(tmp_path / "two", output_format="geojson")
    assert len(json.loads((tmp_path / "two").read_text())["features"]) == 2
    with pytest.raises(ValueError, match=r"spanflow\.Points"):
        spanflow.spanner(path)
    with pytest.raises(ValueError, match=r"lists|not a number"):
        Points(path, coordinates=["tags"])
    table.loc[4, "lon"] = None
    getattr(table, f"to_{extension}")(path)
    with pytest.raises(ValueError, match=r"(line 6|row 5): the coordinate in `lon` is missing"):
        Points(path)


def test_progress_is_told_of_each_phase(tmp_path):
    np.savetxt(path := tmp_path / "points.txt", XY, header="x y")
    phases = set()
    options = {"progress": lambda phase, _: phases.add(phase)}
    edges = spanflow.spanner(points := Points(path, **options), 1.5, **options)
    spanflow.verify(points, edges, 1.5, **options)
    edges.write(tmp_path / "out.txt", **options)
    assert phases == {"reading", "building", "verifying", "writing"}
    assert_greedy(edges, straight(XY), 1.5)


def test_a_budget_is_reported():
    report = spanflow.report(Points(XY), keep=50)
    assert len(report.edges) <= 50 and report.algorithm == "greedy"
    assert_greedy(report.edges, straight(XY), report.stretch_bound)
    with pytest.raises(AttributeError, match="mask"):
        _ = report.mask


def test_any_network_is_verified_against_all_pairs(tmp_path):
    points, (u, v, lengths) = Points(XY, id=NAMES), straight(XY)
    chosen = (v == u + 1) | ((u + v) % 5 == 0)
    network = nx.Graph(graph_of((u[chosen], v[chosen], lengths[chosen])))
    stretches = nx.floyd_warshall_numpy(network, range(30))[u, v] / lengths
    worst = NAMES[u[stretches.argmax()]], NAMES[v[stretches.argmax()]]
    named = nx.relabel_nodes(network, dict(enumerate(NAMES)))
    nx.to_pandas_edgelist(named)[["source", "target"]].to_csv(tmp_path / "bare.csv", index=False)
    for form in (named, nx.Graph(named.edges), nx.to_pandas_edgelist(named), tmp_path / "bare.csv"):
        verdict = spanflow.verify(points, form, 1.5)
        assert (verdict.holds, verdict.worst_edge, verdict.checked_edges) == (False, worst, 435)
        assert verdict.worst_stretch == pytest.approx(stretches.max())
    assert spanflow.verify(Points(XY), nx.to_scipy_sparse_array(network, range(30)), 1000)
    named.edges["town 0", "town 1"]["weight"] = 1
    assert spanflow.verify(points, named, 1000).foreign_edge == ("town 0", "town 1")
    assert spanflow.verify(points, named, 1000, unweighted=True)
    assert spanflow.verify(points, (["town 0"], ["Atlantis"]), 9).foreign_edge == (
        "town 0",
        "Atlantis",
    )


def test_an_oracle_answers_along_the_spanner_in_the_order_of_the_points():
    points = pickle.loads(pickle.dumps(Points(XY, id=np.arange(30, 0, -1))))
    oracle = pickle.loads(pickle.dumps(spanflow.Oracle(points, 1.4)))
    assert (oracle.vertices, oracle.stretch_bound) == (list(range(30, 0, -1)), 1.4)
    pairs = straight(XY)
    spanner = graph_of([column[naive_greedy(pairs, 1.4)] for column in pairs])
    assert oracle.distances() == pytest.approx(nx.floyd_warshall_numpy(spanner, range(30)))
    assert spanflow.Oracle(Points([[1, 2]])).distance(0, 0) == 0
    assert spanflow.Oracle(Points([[1, 2], [1, 2]])).path(1, 0) == [1, 0]
    assert len(spanflow.spanner(Points(np.empty((0, 2))))) == 0


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda: Points([[0, 0], [1, np.inf]]), ValueError, "point 1: .*inf"),
        (lambda: Points([[0, 0], [1, None]]), ValueError, "point 1: .*NaN"),
        (lambda: Points(np.ma.masked_equal([[0, 0], [1, 2]], 2)), ValueError, "point 1: .*NaN"),
        (lambda: Points([[0, 0], [120, 5]], metric="sphere"), ValueError, "point 1: .*swapped"),
        (lambda: Points(XY[:3], id=["a", "b", "a"]), ValueError, "point 2: .*repeated"),
        (lambda: Points(XY[:2], id=["a", None]), ValueError, "point 1: the id is missing"),
        (lambda: Points(XY[:2], id=["a"]), ValueError, "1 ids for 2 points"),
        (lambda: Points([[0, 0], [1]]), ValueError, "number of coordinates"),
        (lambda: Points([["0", "1"]]), TypeError, "point 0: .*not a real number"),
        (lambda: Points(np.array([1j])), TypeError, "not a real number"),
        (lambda: Points(np.zeros((2, 2, 2))), ValueError, "shape"),
        (lambda: Points((XY[:, 0], XY[:, 1])), ValueError, "column_stack"),
        (lambda: Points({"x": [1], "y": [2]}), TypeError, "not dict"),
        (lambda: Points(XY, metric="manhattan"), ValueError, "'sphere'"),
        (lambda: Points(XY, id="name"), TypeError, "no named columns"),
        (lambda: Points(XY, delimiter=";"), TypeError, "in a file"),
        (lambda: Points("absent.csv"), FileNotFoundError, "absent"),
        (lambda: spanflow.spanner_mask(Points(XY)), TypeError, "mask"),
        (lambda: spanflow.verify(Points(XY), np.ones(435, bool), 2), TypeError, "mask"),
        (lambda: spanflow.verify(Points(XY), nx.DiGraph([(0, 1)]), 2), ValueError, "directed"),
        (lambda: spanflow.backbone(Points(XY)), TypeError, "never listed"),
        (lambda: spanflow.detours(Points(XY), 2), TypeError, "never listed"),
        (lambda: spanflow.LiveSpanner(Points(XY), 3), TypeError, "never listed"),
        (lambda: spanflow.spanner(Points(XY), directed=True), TypeError, "both ways"),
        (lambda: spanflow.Oracle(Points(XY), transform="log"), TypeError, "distance between"),
        (lambda: spanflow.spanner(Points(XY), algorithm="clusters"), ValueError, "only the greedy"),
    ],
)
def test_refusals(call, error, words):
    with pytest.raises(error, match=words):
        call()


def test_ctrl_c_ends_a_build():
    points, sent = Points(np.random.default_rng(3).random((300_000, 3))), []
    is_building = threading.Event()

    def interrupt():
        is_building.wait(30)
        time.sleep(0.3)
        sent.append(time.monotonic())
        os.kill(os.getpid(), signal.SIGINT)

    (thread := threading.Thread(target=interrupt)).start()
    with pytest.raises(KeyboardInterrupt):
        spanflow.spanner(points, 1.02, progress=lambda *_: is_building.set())
    # Left alone it takes minutes.
    assert time.monotonic() - sent[0] < 10
    thread.join()


def test_the_edges_of_points_can_be_written_after_a_pickle(tmp_path):
    edges = spanflow.spanner(spanflow.Points([[0, 0], [4, 0], [4, 3]]), 1.5)
    pickle.loads(pickle.dumps(edges)).write(tmp_path / "edges.txt")
    assert (tmp_path / "edges.txt").read_text() == "0 1 4\n1 2 3\n"
