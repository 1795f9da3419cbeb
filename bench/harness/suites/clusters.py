"""the default algorithm beside igraph, OGDF and NetworkX; edges kept"""

from statistics import median_low

from harness.bench import Bench
from harness.graphs import ONE_MILLION, PUBLIC, TEN_MILLION, Graph
from harness.spanflow import Build, Job
from harness.table import Row, duration, show

STRETCH = 9
OVER_IGRAPH = dict.fromkeys(ONE_MILLION, 20) | dict.fromkeys(TEN_MILLION, 50)
SIZE_SEEDS = range(1, 6)
REFERENCE_SIZES = {
    "facebook": {5: 7_650, 9: 5_821},
    "world666": {5: 6_953, 9: 4_150},
    "uniform-1m": {5: 266_030, 9: 116_666},
    "rmat-1m": {5: 105_200, 9: 54_810},
    "nearest-1m": {5: 370_356, 9: 199_165},
}
"""Edges that a sequential prototype of the rule kept, by stretch. The target is 1.1 times these."""


def run(bench: Bench) -> None:
    graphs = bench.graphs(*PUBLIC, *ONE_MILLION, *TEN_MILLION)
    builds: dict[str, Build] = {}
    peers = []
    for graph in graphs:
        two = builds[graph.name] = bench.spanflow.build(Job(graph, f"--stretch {STRETCH}"))
        targets = [("igraph", OVER_IGRAPH.get(graph.name)), ("ogdf", None), ("networkx", None)]
        peers += bench.beside_peers(graph, STRETCH, two, targets)
    show("Beside the peers, -w 2", peers)
    show("Phases and memory, -w 2", (_phases(bench, *item) for item in builds.items()))
    show(
        "Ten times the edges, -w 2",
        (
            {
                "graphs": f"{small}, {large}",
                "time": bench.score.at_most(builds[large].seconds / builds[small].seconds, 14),
            }
            for small, large in zip(ONE_MILLION, TEN_MILLION, strict=True)
            if small in builds and large in builds
        ),
    )
    show(
        f"Edges kept, median of {len(SIZE_SEEDS)} seeds",
        (
            _size(bench, graph, stretch, reference)
            for graph in graphs
            for stretch, reference in REFERENCE_SIZES.get(graph.name, {}).items()
        ),
    )


def _phases(bench: Bench, name: str, build: Build) -> Row:
    ratio = build.phase("build") / build.phase("read")
    memory_target = 40 if name in TEN_MILLION else None
    return {
        "graph": name,
        "edges": build.edges,
        **{phase: duration(build.phase(phase)) for phase in ("read", "build", "write")},
        "build / read": bench.score.at_most(ratio, 1.5 if name in OVER_IGRAPH else None),
        "bytes an edge": bench.score.at_most(build.bytes_an_edge, memory_target, unit=""),
    }


def _size(bench: Bench, graph: Graph, stretch: int, reference: int) -> Row:
    jobs = (Job(graph, f"--stretch {stretch} --seed {seed}") for seed in SIZE_SEEDS)
    kept = median_low(bench.spanflow.once(job).kept for job in jobs)
    return {
        "graph": graph.name,
        "stretch": stretch,
        "edges kept": kept,
        "reference": reference,
        "ratio": bench.score.at_most(kept / reference, 1.1),
    }
