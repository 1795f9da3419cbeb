"""`sweep` beside separate builds at its stretches"""

import json

from harness.bench import Bench
from harness.graphs import Graph
from harness.process import BenchError
from harness.spanflow import Job
from harness.table import Row, duration, memory_of, show, time_of

LISTS = ("", "1,1.1,1.5,2,3", "1.1,1.5,3")


def run(bench: Bench) -> None:
    graphs = bench.graphs("uniform-1m", "nearest-1m", "world666")
    rows = [_row(bench, graph, stretches) for graph in graphs for stretches in LISTS]
    show("A sweep, sampling included", rows)


def _row(bench: Bench, graph: Graph, stretches: str) -> Row:
    table = bench.work / "sweep.json"
    flags = ["--stretch", stretches] if stretches else []
    sweep = bench.spanflow.subcommand(["sweep", graph.path, *flags], output=table)
    found = json.loads(table.read_text())
    jobs = [Job(graph, f"--algorithm greedy --stretch {row['stretch']}") for row in found["rows"]]
    builds = bench.spanflow.compare(jobs)
    if [build.kept for build in builds] != [row["edges"] for row in found["rows"]]:
        raise BenchError(f"the sweep of {graph.name} and its builds keep different edges")
    seconds = sum(build.seconds for build in builds)
    target = 1 if graph.name == "uniform-1m" else None
    return {
        "graph": graph.name,
        "stretches": stretches or f"its own {len(jobs)}",
        "sources": found["sources"],
        "time": time_of(sweep),
        "peak memory": memory_of(sweep),
        "separate builds": duration(seconds),
        "ratio": bench.score.at_most(sweep.seconds / seconds, target),
    }
