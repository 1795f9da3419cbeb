"""greedy at -w 2 and -w 8 against -w 1, on the graphs of `shapes` and `cliffs`"""

from dataclasses import replace

from harness.bench import Bench
from harness.spanflow import check_same_output
from harness.suites.cliffs import SPEEDUPS, Case, chosen
from harness.suites.shapes import STRETCHES
from harness.table import Row, show, time_of

SHORTEST = 0.3
"""Below so many seconds, the time of a run is not held to a target."""


def run(bench: Bench) -> None:
    shapes = [Case(graph, str(stretch)) for graph, each in STRETCHES.items() for stretch in each]
    cases = [case for case in (*shapes, *SPEEDUPS) if chosen(bench, case)]
    known = {case.graph for case in cases}
    cases += [Case(graph, "2") for graph in bench.chosen_graphs if graph not in known]
    show("Ratios are to -w 1", [_row(bench, case) for case in cases])


def _row(bench: Bench, case: Case) -> Row:
    jobs = [replace(case.job(bench), threads=threads) for threads in (1, 2, 8)]
    one, two, eight = builds = bench.spanflow.compare(jobs, anew=True)
    check_same_output(builds, f"{case.graph}, {case.task}")
    row = {**case.cells(), "time at -w 1": time_of(one)}
    for threads, build in ((2, two), (8, eight)):
        target = 1.3 if build.seconds >= SHORTEST else None
        row[f"time, -w {threads}"] = bench.score.at_most(build.seconds / one.seconds, target)
    row["memory, -w 8"] = bench.score.at_most(eight.peak_bytes / one.peak_bytes, None)
    return row
