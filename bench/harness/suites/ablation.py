"""what each of greedy's accelerators saves, by turning it off"""

from dataclasses import replace

from harness.bench import Bench
from harness.point_sets import POINT_SETS, point_options
from harness.spanflow import check_same_output
from harness.suites.cliffs import Case
from harness.table import Row, show, time_of

CASES = {
    "closure": Case("plane-200k", "--keep 75%"),
    "landmarks": Case("social-10m", "3"),
    "landmark-step": Case("social-10m", "9 --directed"),
    "quantized-landmarks": Case("flat-1m", "5"),
    "forest-path": Case("planar-3m", "2"),
    "weight-matrix": Case("cities-4m", "1.1"),
    "cluster-graph": Case("chords-200k", "3"),
    "one-to-many": Case("nearest-1m", "2"),
    "quantized-search": Case("uniform-10m", "3"),
    "midpoint-search": Case("social-10m", "1.1"),
    "hub-tree": Case("twins-200k", "1.5"),
    "a-star": Case("towns-100k", "--points --stretch 1.5"),
    "refilter": Case("chords-200k", "3"),
}
"""Each value of the hidden flag `--without`, and a case that it is there for."""

LIMIT = 20
"""The seconds after which a run without an accelerator is stopped."""

LEAST_SAVING = 0.15


def run(bench: Bench) -> None:
    """With `--on`, each accelerator is measured on those graphs, at stretches 1.1 and 3."""
    others = [_case(graph, stretch) for graph in bench.chosen_graphs for stretch in (1.1, 3)]
    cases = [(name, case) for name, own in CASES.items() for case in others or [own]]
    rows = [_row(bench, name, case) for name, case in cases if not bench.store.lacks(case.graph)]
    show("Without each accelerator, -w 2", rows)


def _case(graph: str, stretch: float) -> Case:
    return Case(graph, point_options(graph, stretch) if graph in POINT_SETS else f"{stretch}")


def _row(bench: Bench, name: str, case: Case) -> Row:
    job = case.job(bench)
    ablated = replace(job, options=f"{job.options} --without {name}", limit=LIMIT)
    full, without = bench.spanflow.compare([job, ablated], anew=True)
    check_same_output([full, without], f"{case.graph} without {name}")
    target = None if bench.chosen_graphs else round(1 / (1 - LEAST_SAVING), 2)
    return {
        "accelerator": name,
        **case.cells(),
        "time": time_of(full),
        "without it": time_of(without),
        "speed-up": bench.score.speedup(full, without, target),
    }
