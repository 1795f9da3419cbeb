"""one run each on 100 million edges, dense and sparse"""

from harness.bench import Bench
from harness.graphs import Graph
from harness.spanflow import Job
from harness.table import Row, duration, figure, show


def run(bench: Bench) -> None:
    graphs = bench.graphs("uniform-100m", "sparse-100m")
    show("One run, stretch 9, -w 2", (_row(bench, graph) for graph in graphs))


def _row(bench: Bench, graph: Graph) -> Row:
    build = bench.spanflow.once(Job(graph, "--stretch 9"))
    return {
        "graph": graph.name,
        "edges": build.edges,
        **build.cells(),
        "bytes an edge": figure(build.bytes_an_edge),
        **{phase: duration(build.phase(phase)) for phase in ("read", "build", "write")},
    }
