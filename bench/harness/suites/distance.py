"""the index beside the last release, SciPy, igraph and RoutingKit; the command; error"""

import json
import math
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
import numpy.typing as npt

from harness import release
from harness.bench import Bench
from harness.graphs import Graph, read_columns
from harness.peers import dijkstra
from harness.process import BenchError, Command, Usage, measure, output_of
from harness.table import ABSENT, Row, duration, memory_of, show, time_of, times

GREEDY = "--algorithm greedy --stretch 3"
SPANNERS = (GREEDY, "--algorithm greedy --stretch 9", "--stretch 3", "--stretch 9", "--preset apsp")
PAIRS = 20_000
ERROR_SOURCES = 50


class Case(NamedTuple):
    stretch: float
    rows: int
    """The whole rows that are asked for at once. 0 is all of them."""
    targets: dict[str, float]
    """The speed-ups over the last release that are to be reached."""


ROADS = "world-highways"
CASES = {
    ROADS: Case(1, 256, {"table": 50, "row": 8, "pair": 30}),
    "social-1m": Case(1, 2048, {"row": 6}),
    "nearest-1m": Case(1.5, 0, {"row": 2.5}),
    "uniform-1m": Case(1, 0, {"row": 1.2}),
}
OTHER = Case(1, 128, {})
WORK = {
    "index": "building the index",
    "table": "1,000 × 1,000",
    "large": "10,000 × 10,000",
    "row": "a whole row, among many",
    "one row": "a whole row, alone",
    "pair": "a pair, among many",
    "one pair": "a pair, alone",
    "load": "loading the saved oracle",
    "tall": "1,000 × 5, without the index",
    "wide": "5 × 1,000, without the index",
}
PEERS = {"scipy": "SciPy", "igraph": "igraph", "routingkit": "RoutingKit"}


def run(bench: Bench) -> None:
    packages = {
        "ours": release.install_package(bench.wheel or release.ROOT, bench.work / "package"),
        "release": release.install_package(
            bench.release_wheel or release.sources(), bench.work / "release-package"
        ),
    }
    for graph in bench.graphs(*CASES):
        _index(bench, graph, packages)
    _command(bench)


def _index(bench: Bench, graph: Graph, packages: dict[str, Path]) -> None:
    case, is_roads = CASES.get(graph.name, OTHER), graph.name == ROADS
    peers = [p for p in PEERS if bench.peers.is_chosen(p) and (is_roads or p != "routingkit")]
    found: dict[str, dict[str, float]] = {}
    for program in [*packages, *peers]:
        path = f"PYTHONPATH={release.ROOT / 'bench'}:{packages.get(program, '')}"
        module: Command = ["env", path, sys.executable, "-m", "harness.distance_times", program]
        arguments: Command = [graph.path, case.stretch, case.rows, bench.spanflow.runs]
        found[program] = json.loads(output_of([*module, *arguments]))
        # The peers search the whole graph.
        is_comparable = program in packages or case.stretch == 1
        if is_comparable and not math.isclose(found[program]["check"], found["ours"]["check"]):
            raise BenchError(f"spanflow and {program} disagree on {graph.name}")
    ours, last = found["ours"], found["release"]

    def row(work: str) -> Row:
        names = {"ours": "spanflow", "release": "last release", **PEERS}
        cells = {names[p]: duration(of[work]) if work in of else ABSENT for p, of in found.items()}
        if work in last:
            speedup = last[work] / ours[work]
            cells["over the last release"] = bench.score.at_least(speedup, case.targets.get(work))
        return {"work": WORK[work], **cells}

    show(f"{graph.name} at stretch {case.stretch:g}, from Python on 2 threads", map(row, WORK))
    costs = (
        ("the index, in the last release's rows", ours["index"] / last["row"], 200),
        ("10,000 × 10,000, over its 1,000 × 1,000", ours["large"] / last["table"], 1),
        ("the saved oracle's bytes for each edge", ours["bytes"], 200),
    )
    show(
        f"{graph.name}: costs",
        (
            {"cost": name, "figure": bench.score.at_most(value, most if is_roads else None, "")}
            for name, value, most in costs
        ),
    )


def _command(bench: Bench) -> None:
    searches: list[Row] = []
    queries: list[Row] = []
    for graph in bench.graphs("uniform-1m", "nearest-1m"):
        vertices = np.unique(np.concatenate(read_columns(graph.path)[:2]))
        np.random.default_rng(1).shuffle(vertices)
        searches.append(_searches(bench, graph, vertices[: bench.sources]))
        queries += _queries(bench, graph, vertices)
    show(f"Single-source searches, `{GREEDY}`, build included, -w 2", searches)
    show(f"{PAIRS:,} random pairs; answer / true distance from {ERROR_SOURCES} sources", queries)


def _output(bench: Bench) -> Path:
    return bench.work / "distances.txt"


def _ask(bench: Bench, graph: Graph, options: str, query: Command, runs: int | None) -> Usage:
    arguments: Command = ["distance", graph.path, *options.split(), *query]
    return bench.spanflow.subcommand(arguments, runs, _output(bench))


def _searches(bench: Bench, graph: Graph, sources: npt.NDArray[np.int64]) -> Row:
    listed = ",".join(map(str, sources))
    ours = _ask(bench, graph, GREEDY, ["--from", listed], runs=None)
    scipy = bench.peers.distances(graph, listed, _output(bench))
    return {
        "graph": graph.name,
        "sources": len(sources),
        "spanflow": time_of(ours),
        "peak memory": memory_of(ours),
        "SciPy": time_of(scipy) if scipy else ABSENT,
        "its peak memory": memory_of(scipy) if scipy else ABSENT,
        "our speed-up": bench.score.speedup(ours, scipy, 10),
    }


def _queries(bench: Bench, graph: Graph, vertices: npt.NDArray[np.int64]) -> Iterator[Row]:
    pairs, one_pair = bench.work / "pairs.txt", bench.work / "pair.txt"
    np.savetxt(pairs, np.random.default_rng(1).choice(vertices, (PAIRS, 2)), fmt="%d")
    np.savetxt(one_pair, [vertices[:2]], fmt="%d")
    sources = ",".join(map(str, vertices[:ERROR_SOURCES]))
    measure(dijkstra(graph, sources, _output(bench)))
    true = _distances(_output(bench))
    for options in SPANNERS:
        setup = _ask(bench, graph, options, ["--pairs", one_pair], runs=None)
        queries = _ask(bench, graph, options, ["--pairs", pairs], runs=1).seconds - setup.seconds
        _ask(bench, graph, options, ["--from", sources], runs=1)
        errors = _errors(_distances(_output(bench)), true)
        yield {
            "graph": graph.name,
            "spanner": f"`{options}`",
            "build and one query": time_of(setup),
            "pairs a second after that": round(PAIRS / queries) if queries > 0 else ABSENT,
            "mean error": times(errors.mean()),
            "worst error": times(errors.max()),
        }


def _distances(path: Path) -> npt.NDArray[np.float64]:
    """The answers between distinct vertices, in the order of their pairs."""
    u, v, distance = read_columns(path)
    order = np.lexsort((v, u))
    return np.asarray(distance[order][(u != v)[order]], dtype=np.float64)


def _errors(
    answers: npt.NDArray[np.float64], true: npt.NDArray[np.float64]
) -> npt.NDArray[np.float64]:
    if not np.array_equal(np.isfinite(answers), np.isfinite(true)):
        raise BenchError("spanflow and SciPy disagree on which pairs are connected")
    if np.any(answers < true * (1 - 1e-9)):
        raise BenchError("spanflow answered less than SciPy's true distance")
    measurable = np.isfinite(true) & (true > 0)
    return answers[measurable] / true[measurable]
