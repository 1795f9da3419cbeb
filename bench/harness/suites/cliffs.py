"""greedy and backbones on shapes that defeat plain searches, beside the last release"""

from dataclasses import dataclass, replace

from harness import release
from harness.bench import Bench
from harness.spanflow import Job, check_same_output
from harness.table import Row, memory_of, show, time_of

LIMIT = 45
"""The seconds after which the release is stopped."""


@dataclass(frozen=True)
class Case:
    graph: str
    task: str
    """A stretch for greedy, or flags, or `backbone` and its flags."""

    def job(self, bench: Bench) -> Job:
        graph, (first, _, rest) = bench.store.get(self.graph), self.task.partition(" ")
        if first == "backbone":
            return Job(graph, rest, subcommand=first)
        is_flag = first.startswith("--")
        return Job(graph, self.task if is_flag else f"--algorithm greedy --stretch {self.task}")

    def cells(self) -> Row:
        return {"graph": self.graph, "stretch or task": self.task}


def chosen(bench: Bench, case: Case) -> bool:
    is_wanted = not bench.chosen_graphs or case.graph in bench.chosen_graphs
    return is_wanted and not bench.store.lacks(case.graph)


ULTRAMETRIC = "backbone --directed --kind ultrametric"
SPEEDUPS: dict[Case, float | None] = {
    Case("cities-4m", "1.5"): None,
    Case("cities-4m", "2"): None,
    Case("cities-500k", "1.1"): None,
    Case("blobs-2m", "1.3"): None,
    Case("plane-200k", "--keep 20%"): 4,
    Case("plane-200k", "--keep 75%"): 4,
    Case("plane-2m", "--keep 20%"): 4,
    Case("plane-2m", "backbone"): 4,
    Case("chords-200k", "3"): 10,
    Case("grid-chords-250k", "3"): None,
    Case("twins-200k", "1.5"): 10,
    Case("fan-200k", "backbone"): 10,
    Case("items-1m", "1.2"): None,
    Case("acyclic-200k", ULTRAMETRIC): 10,
}
"""Each case, with the speed-up to reach over the release."""

GROWTH = {"chords": "3", "twins": "1.5", "fan": "backbone", "acyclic": ULTRAMETRIC}


def run(bench: Bench) -> None:
    cases = [case for case in SPEEDUPS if chosen(bench, case)]
    show(f"Beside release {release.COMMIT}, -w 2", [_beside_release(bench, case) for case in cases])
    tenths = [
        (Case(f"tenths-{size}", task), f"whole-{size}")
        for size in ("200k", "2m")
        for task in ("1", "3", "backbone")
    ]
    show("Tenths over whole weights", _ratios(bench, tenths, 2))
    growth = [(Case(f"{shape}-2m", task), f"{shape}-200k") for shape, task in GROWTH.items()]
    show("Ten times the edges", _ratios(bench, growth, 20))


def _beside_release(bench: Bench, case: Case) -> Row:
    job = case.job(bench)
    old = replace(job, program=bench.release or release.binary(), limit=LIMIT)
    ours, theirs = bench.spanflow.compare([job, old])
    # The release drops some edges that tie with a detour from a metric backbone.
    if case.task != "backbone":
        check_same_output([ours, theirs], f"{case.graph}, {case.task}")
    return {
        **case.cells(),
        "time": time_of(ours),
        "memory": memory_of(ours),
        "the release's time": time_of(theirs),
        "speed-up": bench.score.speedup(ours, theirs, SPEEDUPS[case]),
    }


def _ratios(bench: Bench, pairs: list[tuple[Case, str]], target: float) -> list[Row]:
    """The time of each case over that of the same task on another graph."""
    rows: list[Row] = []
    for case, other in pairs:
        if chosen(bench, case):
            jobs = [case.job(bench), replace(case, graph=other).job(bench)]
            first, second = bench.spanflow.compare(jobs)
            ratio = bench.score.at_most(first.seconds / second.seconds, target)
            rows.append({**case.cells(), "time": time_of(first), "ratio": ratio})
    return rows
