"""formats, read and written, against the plain edge list and the last release"""

from collections.abc import Iterator

import pyarrow as pa
from pyarrow import csv, parquet

from harness import release
from harness.bench import Bench
from harness.graphs import Graph, read_columns
from harness.process import prepare
from harness.spanflow import Job
from harness.table import Row, duration, megabytes, show, times

DOCUMENTS = {"GraphML": "graphml", "GML": "gml", "Pajek": "net", "METIS": "graph"}


def run(bench: Bench) -> None:
    rows = (row for graph in bench.graphs("uniform-10m") for row in _rows(bench, graph))
    show("Each format in and out, -w 2; stretch 1 writes every row", rows)
    rows = (row for graph in bench.graphs("uniform-1m") for row in _documents(bench, graph))
    show("Formats that are held in memory, in and out at stretch 9, -w 2", rows)


def _rows(bench: Bench, graph: Graph) -> Iterator[Row]:
    forms = {"edge list": graph, **_convert(bench, graph)}
    programs = (None, bench.release or release.binary())
    for stretch in (9, 1):
        jobs = [Job(g, f"--stretch {stretch}", program=p) for g in forms.values() for p in programs]
        builds = bench.spanflow.compare(jobs)
        for (name, form), build, old in zip(forms.items(), builds[::2], builds[1::2], strict=True):
            ratio = build.seconds / builds[0].seconds
            yield {
                "graph": graph.name,
                "stretch": stretch,
                "format": name,
                "file": megabytes(form.path.stat().st_size),
                **build.cells(),
                "read": duration(build.phase("read")),
                "write": duration(build.phase("write")),
                "read / the release's": bench.score.at_most(
                    build.phase("read") / old.phase("read"), 1.05
                ),
                "time / edge list": bench.score.at_most(ratio, None if form is graph else 2),
            }


def _documents(bench: Bench, graph: Graph) -> Iterator[Row]:
    programs = (None, bench.release or release.binary())
    for name, extension in DOCUMENTS.items():
        path = bench.work / f"{graph.name}.{extension}"
        every_row = ["--algorithm", "clusters", "--stretch", "1", "--quiet"]
        prepare([bench.spanflow.program, graph.path, *every_row, "-o", path])
        form = Graph(path.name, path)
        build, old = bench.spanflow.compare([Job(form, "--stretch 9", program=p) for p in programs])
        yield {
            "graph": graph.name,
            "format": name,
            "file": megabytes(path.stat().st_size),
            **build.cells(),
            "time / the release's": bench.score.at_most(build.seconds / old.seconds, 1.05),
            "memory / the release's": times(build.peak_bytes / old.peak_bytes),
        }


def _convert(bench: Bench, graph: Graph) -> dict[str, Graph]:
    """The graph as pyarrow writes it by default: a header, and Snappy in Parquet."""
    columns = read_columns(graph.path)
    table = pa.table(columns, names=["source", "target", "weight"][: len(columns)])
    forms = {}
    for name, write in (("CSV", csv.write_csv), ("Parquet", parquet.write_table)):
        path = bench.work / f"{graph.name}.{name.lower()}"
        write(table, path)
        forms[name] = Graph(path.name, path)
    return forms
