"""greedy at -w 2 and -w 8 against -w 1, on the large graphs of `shapes`"""

from harness.bench import Bench
from harness.graphs import Graph
from harness.process import BenchError
from harness.spanflow import Build
from harness.suites.shapes import SPEEDUPS, greedy_job
from harness.table import Row, memory_of, show, time_of

LARGE = [name for name in SPEEDUPS if name.endswith(("-3m", "-10m"))]


def run(bench: Bench) -> None:
    graphs = bench.graphs(*LARGE)
    rows = [_two(bench, g, stretch) for g in graphs for stretch in SPEEDUPS.get(g.name, [2])]
    show("Two threads", rows)
    show("Eight threads over one", [_eight(bench, g) for g in graphs if g.name == "planar-3m"])


def _beside_one(bench: Bench, graph: Graph, stretch: float, threads: int) -> list[Build]:
    """Only these two take turns. After another program, the first would pay for cold huge pages."""
    jobs = [greedy_job(graph, stretch, count) for count in (threads, 1)]
    many, one = bench.spanflow.compare(jobs, anew=True)
    if many.digest != one.digest:
        raise BenchError(f"the outputs for {graph.name} at stretch {stretch} differ")
    return [many, one]


def _two(bench: Bench, graph: Graph, stretch: float) -> Row:
    two, one = _beside_one(bench, graph, stretch, 2)
    return {
        "graph": graph.name,
        "stretch": f"{stretch:g}",
        "time": time_of(two),
        "memory": memory_of(two),
        "speed-up of -w 2": bench.score.speedup(two, one, 1.6),
    }


def _eight(bench: Bench, graph: Graph) -> Row:
    eight, one = _beside_one(bench, graph, 2, 8)
    return {
        "graph": graph.name,
        "processor time": bench.score.at_most(
            eight.processor_seconds / one.processor_seconds, 1.35
        ),
        "memory": bench.score.at_most(eight.peak_bytes / one.peak_bytes, 1.5),
    }
