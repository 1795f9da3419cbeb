"""backbones beside SciPy and distanceclosure; directed greedy; a budget against one build"""

from harness.bench import Bench
from harness.graphs import Graph
from harness.process import BenchError
from harness.spanflow import Job
from harness.table import Row, show, time_of

OVER_SCIPY = {"world666": None, "complete-2m": 3, "nearest-1m": 3, "uniform-1m": 200}
DENSE = ("world666", "complete-2m")
BUDGETS = {
    "world666": ("2000", "50%"),
    "uniform-1m": ("2%", "4%"),
    "social-1m": ("10%", "14%"),
    "nearest-1m": ("10%", "50%"),
    "embedding-1m": ("40%",),
    "rmat-1m": ("5%",),
    "planar-3m": ("70%",),
}


def run(bench: Bench) -> None:
    show("Beside the peers, -w 2", [_beside_peers(bench, g) for g in bench.graphs(*OVER_SCIPY)])
    show("Kinds", [_kinds(bench, g) for g in bench.graphs("uniform-1m", "social-1m", "social-10m")])
    arcs = [(g, s) for g in bench.graphs("uniform-1m", "social-1m") for s in (1, 1.5, 3, 9)]
    show("Rows read as arcs", [_directed(bench, graph, stretch) for graph, stretch in arcs])
    budgets = [(g, keep) for g in bench.graphs(*BUDGETS) for keep in BUDGETS.get(g.name, ("50%",))]
    show("Budgets", [_budget(bench, graph, keep) for graph, keep in budgets])


def _greedy(graph: Graph, stretch: float, flags: str = "") -> Job:
    return Job(graph, f"--algorithm greedy --stretch {stretch} {flags}")


def _beside_peers(bench: Bench, graph: Graph) -> Row:
    ours = bench.spanflow.build(Job(graph, "", subcommand="backbone"))
    searches = bench.peers.backbone("scipy", graph)
    matrix = bench.peers.all_distances(graph) if graph.name in DENSE else None
    closure = bench.peers.backbone("distanceclosure", graph) if graph.name == "world666" else None
    for peer in (searches, closure):
        if peer and peer.kept not in (None, ours.kept):
            raise BenchError(f"a peer keeps {peer.kept} edges of {graph.name}, not {ours.kept}")
    scipy = min(filter(None, (searches, matrix)), key=lambda run: run.seconds, default=None)
    return {
        "graph": graph.name,
        "time": time_of(ours),
        "edges kept": ours.kept,
        "speed-up over SciPy": bench.score.speedup(ours, scipy, OVER_SCIPY.get(graph.name)),
        "over distanceclosure": bench.score.speedup(ours, closure, 1000),
    }


def _kinds(bench: Bench, graph: Graph) -> Row:
    kinds = [Job(graph, f"--kind {k}", subcommand="backbone") for k in ("metric", "ultrametric")]
    greedy, metric, ultrametric = bench.spanflow.compare([_greedy(graph, 1), *kinds])
    target = 1.5 if graph.name == "social-10m" else None
    return {
        "graph": graph.name,
        "metric": time_of(metric),
        "over greedy at stretch 1": bench.score.at_most(metric.seconds / greedy.seconds, target),
        "ultrametric": time_of(ultrametric),
    }


def _directed(bench: Bench, graph: Graph, stretch: float) -> Row:
    plain, arcs = bench.spanflow.compare([_greedy(graph, stretch, f) for f in ("", "--directed")])
    return {
        "graph": graph.name,
        "stretch": f"{stretch:g}",
        "time": time_of(arcs),
        "edges kept": arcs.kept,
        "time over undirected": bench.score.at_most(arcs.seconds / plain.seconds, 2.5),
    }


def _budget(bench: Bench, graph: Graph, keep: str) -> Row:
    search = bench.spanflow.build(Job(graph, f"--keep {keep}"))
    stretch = search.report["stretch_bound"]
    single = bench.spanflow.build(_greedy(graph, stretch))
    if search.digest != single.digest:
        raise BenchError(f"--keep {keep} on {graph.name} is not greedy at stretch {stretch}")
    return {
        "graph": graph.name,
        "`--keep`": keep,
        "edges kept": search.kept,
        "stretch": str(stretch),
        "time": time_of(search),
        "over one build": bench.score.at_most(search.seconds / single.seconds, 5),
    }
