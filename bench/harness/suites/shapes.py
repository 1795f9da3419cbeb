"""greedy on many kinds of graph and at low stretches, beside the last release, SciPy and OGDF"""

from dataclasses import replace
from pathlib import Path

from harness import release
from harness.bench import Bench
from harness.graphs import Graph
from harness.spanflow import Job, check_same_output
from harness.table import Row, duration, memory_of, show, time_of

STRETCHES: dict[str, list[float]] = {
    "social-1m": [3],
    "social-10m": [3, 1.1],
    "uniform-1m": [1.5],
    "uniform-10m": [3, 1],
    "rmat-10m": [9],
    "planar-3m": [2],
    "embedding-1m": [2],
    "nearest-1m": [1.1],
    "nearest-10m": [2],
    "world666": [1],
    "complete-2m": [1.01],
    "communities-3m": [2],
    "bipartite-3m": [3],
    "tied-grid-3m": [1.5],
    "flat-1m": [3, 5],
}


def greedy_job(graph: Graph, stretch: float, threads: int = 2) -> Job:
    return Job(graph, f"--algorithm greedy --stretch {stretch}", threads)


def run(bench: Bench) -> None:
    program = bench.release or release.binary()
    graphs = {graph.name: graph for graph in bench.graphs(*STRETCHES)}
    show(
        f"Beside release {release.COMMIT}, -w 2",
        [
            _beside_release(bench, greedy_job(graph, stretch), stretch, program)
            for name, graph in graphs.items()
            for stretch in STRETCHES.get(name, [2])
        ],
    )
    dense = [graphs[name] for name in ("world666", "complete-2m") if name in graphs]
    show("Dense graphs at stretch 1", [_dense(bench, graph) for graph in dense])
    show("Growth", _growth(bench, graphs))


def _beside_release(bench: Bench, job: Job, stretch: float, program: Path) -> Row:
    ours, theirs = bench.spanflow.compare([job, replace(job, program=program)])
    check_same_output([ours, theirs], f"{job.graph.name} at stretch {stretch}")
    return {
        "graph": job.graph.name,
        "stretch": f"{stretch:g}",
        "time": time_of(ours),
        "of which reading": duration(ours.phase("read")),
        "memory": memory_of(ours),
        "edges kept": ours.kept,
        "time over the release's": bench.score.at_most(ours.seconds / theirs.seconds, 1.15),
        "memory over the release's": bench.score.at_most(ours.peak_bytes / theirs.peak_bytes, 1.15),
    }


def _dense(bench: Bench, graph: Graph) -> Row:
    ours, scipy = bench.spanflow.build(greedy_job(graph, 1)), bench.peers.all_distances(graph)
    ogdf = bench.peers.spanner("ogdf-greedy", graph, 1)
    target = 3 if graph.name == "complete-2m" else None
    return {
        "graph": graph.name,
        "time": time_of(ours),
        "edges kept": ours.kept,
        "speed-up over SciPy": bench.score.speedup(ours, scipy, target),
        "speed-up over OGDF": bench.score.speedup(ours, ogdf, None),
    }


def _growth(bench: Bench, graphs: dict[str, Graph]) -> list[Row]:
    ratios: list[tuple[str, float, float | None]] = []
    if {"social-1m", "social-10m"} <= graphs.keys():
        small, large = (
            bench.spanflow.build(greedy_job(graphs[f"social-{m}m"], 3)) for m in (1, 10)
        )
        ratios.append(("time of social-10m over social-1m", large.seconds / small.seconds, 15))
    if graph := graphs.get("social-10m"):
        build = bench.spanflow.once(Job(graph, "--stretch 9"))
        spanner = bench.spanflow.output(graph)
        verify = bench.spanflow.subcommand(["verify", graph.path, spanner, "--stretch", 9])
        ratio = verify.seconds / build.seconds
        ratios.append(("social-10m, `verify` over the build by clusters at stretch 9", ratio, 5))
    return [{"what": what, "ratio": bench.score.at_most(r, target)} for what, r, target in ratios]
