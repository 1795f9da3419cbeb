"""Checks that spanflow and the Python libraries read each other's files.

Usage: check.py PATH_TO_SPANFLOW. Needs igraph, networkx, openpyxl, pandas, pyarrow and scipy.
"""

import datetime as dt
import decimal
import itertools
import json
import os
import random
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

import igraph
import networkx as nx
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import scipy.io

NAMES = ["a,b", 'say "é"', "<&>", "#1", "two words", "007", "東京"]


def spanflow(*arguments, stretch=1):
    goal = [] if arguments[0] == "backbone" else ["--stretch", str(stretch)]
    command = [os.environ["SPANFLOW"], *arguments, *goal]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode != 0:
        raise AssertionError(f"{arguments}: {done.stderr}")


def refusal(*arguments):
    command = [os.environ["SPANFLOW"], *arguments]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    return done.stderr if done.returncode == 2 else f"exit status {done.returncode}"


def read_json(name):
    return nx.node_link_graph(json.loads(Path(name).read_text()), edges="edges")


def write_json(graph, name):
    Path(name).write_text(json.dumps(nx.node_link_data(graph, edges="edges")))


def weights(graph):
    return {
        frozenset((str(u), str(v))): float(data["weight"]) for u, v, data in graph.edges(data=True)
    }


def weighted_clique(names):
    rng = random.Random(1)
    graph = nx.complete_graph(names)
    for _, _, data in graph.edges(data=True):
        data["weight"] = rng.choice([rng.random(), 1e-7, 3.0, 1e21])
    return graph


def from_frame(frame):
    return nx.from_pandas_edgelist(frame, edge_attr=True)


def many_types(rows):
    """A table with one row for each of `rows` distinct pairs."""
    numbers = range(rows)
    start = dt.datetime(2024, 1, 1, tzinfo=dt.UTC)
    return pa.table(
        {
            "row_id": pa.array(numbers, pa.uint32()),
            "src": pa.array([n // 40 for n in numbers], pa.int32()),
            "dst": pa.array([str(n % 40 + 1000) for n in numbers]).dictionary_encode(),
            "cost": pa.array([n % 13 / 10 for n in numbers], pa.float32()),
            "tags": [[None, "x", "y"][: n % 4] if n % 5 else None for n in numbers],
            "place": [{"x": n, "name": None} if n % 3 else None for n in numbers],
            "seen": [start + dt.timedelta(seconds=n) for n in numbers],
            "day": [start.date() for _ in numbers],
            "price": [decimal.Decimal(n - 1) / 100 for n in numbers],
            "open": [n % 2 == 0 if n % 7 else None for n in numbers],
        }
    )


class Interop(unittest.TestCase):
    def setUp(self):
        folder = self.enterContext(tempfile.TemporaryDirectory())
        self.addCleanup(os.chdir, Path.cwd())
        os.chdir(folder)

    def test_networkx_reads_what_we_write(self):
        graph = weighted_clique(range(12))
        nx.write_weighted_edgelist(graph, "g.txt")
        readers = {
            "edges": nx.read_weighted_edgelist,
            "edges.gz": nx.read_weighted_edgelist,
            "graphml": nx.read_graphml,
            "edges.bz2": nx.read_weighted_edgelist,
            "gexf": nx.read_gexf,
            "json": read_json,
            "gml": nx.read_gml,
            "net": nx.read_pajek,
        }
        for extension, read in readers.items():
            with self.subTest(extension):
                spanflow("g.txt", "-o", f"s.{extension}")
                self.assertEqual(weights(read(f"s.{extension}")), weights(graph))

    def test_arcs_and_distortions_are_read_by_others(self):
        Path("g.txt").write_text("1 2 0\n2 3 0\n1 3 2\n3 1 5\n")
        expected = {(1, 2): 1, (2, 3): 1, (1, 3): float("inf"), (3, 1): 1}
        readers = {
            "graphml": lambda name: nx.to_pandas_edgelist(nx.read_graphml(name)),
            "gml": lambda name: nx.to_pandas_edgelist(nx.read_gml(name)),
            "csv": pd.read_csv,
            "parquet": pd.read_parquet,
        }
        for extension, read in readers.items():
            with self.subTest(extension):
                spanflow("backbone", "g.txt", "--directed", "--distortion", "-o", f"s.{extension}")
                rows = read(f"s.{extension}").itertuples()
                self.assertEqual(
                    {(int(r.source), int(r.target)): r.distortion for r in rows}, expected
                )
        spanflow("g.txt", "--directed", "-o", "s.net")
        self.assertEqual(list(nx.read_pajek("s.net").edges()), [("1", "2"), ("2", "3"), ("3", "1")])
        spanflow("g.txt", "--directed", "-o", "s.mtx")
        self.assertEqual(
            scipy.io.mmread("s.mtx", spmatrix=False).toarray()[:, 0].tolist(), [0, 0, 5]
        )

    def test_networkx_files_pass_through(self):
        graph = weighted_clique(f"v{n}" for n in range(12))
        formats = {
            "txt": (nx.write_edgelist, nx.read_edgelist),
            "graphml": (nx.write_graphml, nx.read_graphml),
            "gexf": (nx.write_gexf, nx.read_gexf),
            "json": (write_json, read_json),
            "gml": (nx.write_gml, nx.read_gml),
            "net": (nx.write_pajek, nx.read_pajek),
        }
        for extension, (write, read) in formats.items():
            with self.subTest(extension):
                write(graph, f"g.{extension}")
                spanflow(f"g.{extension}", "-o", "all.edges", "--output-format", "csv")
                frame = pd.read_csv("all.edges")
                self.assertEqual(weights(from_frame(frame)), weights(graph))
                spanflow(f"g.{extension}", "-o", f"s.{extension}", stretch=9)
                spanner = weights(read(f"s.{extension}"))
                self.assertLess(spanner.items(), weights(graph).items())
                self.assertGreaterEqual(len(spanner), len(graph) - 1)

    def test_names_and_attributes_survive(self):
        graph = weighted_clique(NAMES)
        graph.add_node("alone", age=30, town="Köln")
        nx.set_edge_attributes(graph, 'a "b"\nc', "note")
        nx.write_graphml(graph, "g.graphml")
        spanflow("g.graphml", "-o", "s.gml")
        spanflow("s.gml", "-o", "s.graphml")
        spanflow("s.gml", "-o", "s.gexf")
        spanflow("s.gexf", "-o", "s.json")
        for read in nx.read_gml("s.gml"), nx.read_graphml("s.graphml"), read_json("s.json"):
            self.assertEqual(dict(read.nodes(data=True)), dict(graph.nodes(data=True)))
            self.assertTrue(nx.utils.edges_equal(read.edges.data(), graph.edges.data()))

    def test_pandas_reads_what_we_write(self):
        frame = nx.to_pandas_edgelist(weighted_clique(NAMES))
        frame["note"] = 'a "b",\nc'
        frame["row_id"] = range(len(frame))
        frame.to_csv("g.csv", index=False)
        frame.to_parquet("g.parquet")
        for source in "g.csv", "g.parquet":
            for name in "s.csv", "s.tsv", "s.parquet":
                spanflow(source, "-o", name)
            pd.testing.assert_frame_equal(pd.read_csv("s.csv"), frame)
            pd.testing.assert_frame_equal(pd.read_table("s.tsv"), frame)
            pd.testing.assert_frame_equal(pd.read_parquet("s.parquet"), frame)

    def test_a_parquet_spanner_is_the_kept_rows_with_all_their_types(self):
        table = many_types(3000)
        codecs = "snappy", "gzip", "zstd", "lz4", "brotli", "none"
        for codec, version in itertools.product(codecs, ("1.0", "2.0")):
            with self.subTest(codec=codec, version=version):
                layout = {"row_group_size": 700, "data_page_version": version}
                pq.write_table(table, "g.parquet", compression=codec, **layout)
                spanflow("g.parquet", "-o", "s.parquet", stretch=9)
                kept = pq.read_table("s.parquet")
                self.assertTrue(0 < len(kept) < len(table))
                expected = pq.read_table("g.parquet").take(kept["row_id"])
                self.assertEqual(kept.schema, expected.schema)
                self.assertEqual(kept.to_pylist(), expected.to_pylist())

    def test_parquet_types_become_text(self):
        pq.write_table(many_types(4), "g.parquet")
        spanflow("g.parquet", "-o", "s.csv")
        spanflow("verify", "g.parquet", "s.csv")
        frame = pd.read_csv("s.csv", dtype=str)
        self.assertEqual(frame["seen"][1], "2024-01-01T00:00:01Z")
        self.assertEqual(frame["day"][1], "2024-01-01")
        self.assertEqual(list(frame["price"]), ["-0.01", "0.00", "0.01", "0.02"])
        self.assertEqual(frame["place.x"][1], "1")

    def test_igraph_decodes_our_gml(self):
        Path("g.csv").write_text('from,to\nR&D,"5"" pipe"\n')
        spanflow("g.csv", "-o", "s.gml")
        self.assertEqual(igraph.Graph.Read_GML("s.gml").vs["label"], ["R&D", '5" pipe'])

    def test_adjacency_lists_pass_through(self):
        graph = nx.relabel_nodes(nx.gnm_random_graph(12, 14, seed=1), str)
        nx.write_adjlist(graph, "g.txt")
        spanflow("g.txt", "-o", "s.txt")
        self.assertTrue(nx.utils.graphs_equal(nx.read_adjlist("s.txt"), graph))

    def test_the_tables_and_matrices_of_pandas_are_read(self):
        graph = weighted_clique(NAMES)
        edges, matrix = nx.to_pandas_edgelist(graph), nx.to_pandas_adjacency(graph)
        edges.assign(day=dt.date(2024, 2, 29)).to_excel("edges.xlsx")
        matrix.to_excel("matrix.xlsx")
        matrix.to_csv("matrix.csv.zip")
        matrix.to_csv("matrix.tsv.xz", sep="\t")
        for name in "edges.xlsx", "matrix.xlsx", "matrix.csv.zip", "matrix.tsv.xz":
            with self.subTest(name):
                spanflow(name, "-o", f"{name}.csv")
                read = weights(from_frame(pd.read_csv(f"{name}.csv", dtype=str)))
                self.assertEqual(read.keys(), weights(graph).keys())
                for pair, weight in weights(graph).items():
                    self.assertAlmostEqual(read[pair] / weight, 1)
        self.assertEqual(set(pd.read_csv("edges.xlsx.csv")["day"]), {"2024-02-29"})

    def test_a_parquet_page_that_fails_its_checksum_is_refused(self):
        table = pa.table({"src": range(1000), "dst": range(1, 1001)})
        layout = {"compression": "none", "use_dictionary": False}
        pq.write_table(table, "g.parquet", write_page_checksum=True, **layout)
        spanflow("g.parquet", "-o", "s.parquet")
        data = bytearray(Path("g.parquet").read_bytes())
        data[data.index((500).to_bytes(8, "little"))] ^= 1
        Path("g.parquet").write_bytes(data)
        self.assertIn("checksum", refusal("g.parquet"))

    def test_brotli_pages_may_be_all_null_but_not_damaged(self):
        ends = {"src": range(1000), "dst": range(1, 1001)}
        table = pa.table({**ends, "note": pa.nulls(1000, pa.string())})
        for version in "1.0", "2.0":
            layout = {"data_page_version": version, "use_dictionary": False}
            pq.write_table(
                table, "g.parquet", compression="brotli", write_statistics=False, **layout
            )
            spanflow("g.parquet", "-o", "s.parquet")
            self.assertEqual(pq.read_table("s.parquet"), table)
            data = bytearray(Path("g.parquet").read_bytes())
            # The first page's Huffman codes.
            data[50:250] = bytes(200)
            Path("g.parquet").write_bytes(data)
            self.assertIn("a page cannot be unpacked", refusal("g.parquet"))

    def test_a_parquet_column_may_have_an_unknown_logical_type(self):
        pq.write_table(pa.table({"src": [1], "dst": [2], "note": ["x"]}), "g.parquet")
        # After the name: the converted type UTF8, and the logical type's field 1 of no members.
        known, unknown = b"note\x25\x00\x4c\x1c\x00\x00", b"note\x6c\x0c\xf6\x27\x00\x00"
        data = Path("g.parquet").read_bytes()
        self.assertEqual(data.count(known), 1)
        Path("g.parquet").write_bytes(data.replace(known, unknown))
        spanflow("g.parquet", "-o", "s.parquet")
        self.assertEqual(
            pq.read_table("s.parquet").select(["src", "dst"]).to_pylist(), [{"src": 1, "dst": 2}]
        )
        self.assertIn(pq.read_table("s.parquet")["note"][0].as_py(), ["x", b"x"])

    def test_binary_ids_stay_apart(self):
        ids = [b"a", b"a ", b" a", b"\xe9", "é".encode(), b"\\xe9", b" "]
        pq.write_table(pa.table({"src": ids[:-1], "dst": ids[1:]}), "g.parquet")
        spanflow("g.parquet", "-o", "s.csv")
        spanflow("verify", "g.parquet", "s.csv")
        self.assertEqual(
            len(
                from_frame(
                    pd.read_csv("s.csv").set_axis(["source", "target"], axis=1).assign(weight=1)
                )
            ),
            len(ids),
        )

    def test_digits_in_a_parquet_column_of_text_could_be_weights(self):
        pq.write_table(pa.table({"src": [1], "dst": [2], "miles": ["30"]}), "g.parquet")
        self.assertIn("--weight miles", refusal("g.parquet"))

    def test_the_partition_columns_of_a_dataset_are_kept(self):
        rows = {"src": ["a b", "c", "c"], "dst": ["c", "d", "e"], "year": ["2020", "2021", None]}
        pq.write_to_dataset(pa.table(rows), "g", partition_cols=["src", "year"])
        spanflow("g", "-o", "s.parquet")
        self.assertEqual(pq.read_table("s.parquet").to_pydict(), rows)

    def test_scipy_reads_what_we_write(self):
        graph = weighted_clique(range(12))
        matrix = nx.to_scipy_sparse_array(graph)
        nx.write_weighted_edgelist(graph, "g.txt")
        scipy.io.mmwrite("sparse.mtx", matrix, symmetry="symmetric")
        scipy.io.mmwrite("dense.mtx", matrix.toarray())
        for source in "g.txt", "sparse.mtx", "dense.mtx":
            with self.subTest(source):
                spanflow(source, "-o", "s.mtx")
                read = scipy.io.mmread("s.mtx", spmatrix=False)
                self.assertEqual(read.toarray().tolist(), matrix.toarray().tolist())


if __name__ == "__main__":
    os.environ["SPANFLOW"] = str(Path(sys.argv.pop(1)).resolve())
    unittest.main()
