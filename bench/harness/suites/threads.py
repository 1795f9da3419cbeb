"""clusters at -w 1, 2, 8 and 32, and beside the last release"""

from harness import release
from harness.bench import Bench
from harness.graphs import Graph
from harness.process import BenchError
from harness.spanflow import Job
from harness.table import Row, show

OPTIONS = "--stretch 9"
LIMITS = {8: (1.35, 1.5), 32: (1.7, 2.0)}
"""By threads, the most processor time and memory over those of one thread."""


def run(bench: Bench) -> None:
    graphs = bench.graphs("uniform-1m", "uniform-10m", "social-10m", "planar-3m")
    show("Stretch 9; ratios are to -w 1", (_row(bench, graph) for graph in graphs))


def _row(bench: Bench, graph: Graph) -> Row:
    jobs = [Job(graph, OPTIONS, threads) for threads in (1, 2, *LIMITS)]
    jobs.append(Job(graph, OPTIONS, program=bench.release or release.binary()))
    one, two, *many, old = builds = bench.spanflow.compare(jobs)
    if len({build.digest for build in builds}) > 1:
        raise BenchError(f"the spanners of {graph.name} differ")
    score, is_large = bench.score, two.edges > 2_000_000
    row: dict[str, str | int] = {
        "graph": graph.name,
        **two.cells(),
        "time over the release's": score.at_most(two.seconds / old.seconds, 1.15),
        "speed-up of -w 2": score.at_least(one.seconds / two.seconds, 1.6 if is_large else None),
    }
    for (threads, (time, memory)), build in zip(LIMITS.items(), many, strict=True):
        row[f"processor time, -w {threads}"] = score.at_most(
            build.processor_seconds / one.processor_seconds, time if is_large else None
        )
        row[f"memory, -w {threads}"] = score.at_most(
            build.peak_bytes / one.peak_bytes, memory if is_large else None
        )
    return row
