"""the greedy spanner of points, beside a prototype on one thread; growth, metrics and `verify`"""

from harness.bench import Bench
from harness.point_sets import point_options
from harness.process import Usage
from harness.spanflow import Build, Job
from harness.table import ABSENT, Row, figure, memory_of, show, time_of

STRETCHES = (1.1, 1.5, 2)
PLANAR = ("square-100k", "towns-100k", "lattice-90k")
OVER_SQUARE: dict[tuple[str, float], float] = {
    **{("square-1m", stretch): 13 for stretch in STRETCHES},
    **{("globe-100k", stretch): 2 for stretch in STRETCHES},
    ("cube-100k", 1.5): 20,
    ("torus-100k", 1.5): 20,
}
"""Sets and stretches, with the time to reach over that of square-100k."""

LIMIT = 60
"""The seconds after which a run is stopped."""


def run(bench: Bench) -> None:
    def is_wanted(name: str) -> bool:
        is_chosen = not bench.chosen_graphs or name in bench.chosen_graphs
        return is_chosen and not bench.store.lacks(name)

    planar = [(name, stretch) for name in filter(is_wanted, PLANAR) for stretch in STRETCHES]
    show("Beside the prototype, -w 2", [_beside_prototype(bench, *case) for case in planar])
    others = [case for case in OVER_SQUARE if is_wanted(case[0])]
    show("Over square-100k", [_over_square(bench, *case) for case in others])
    if is_wanted("cities-235k"):
        show("All cities", [_cities(bench)])
    if is_wanted("square-20k"):
        show(
            "A stretch close to 1", [_cells("square-20k", 1.01, _build(bench, "square-20k", 1.01))]
        )


def _job(bench: Bench, name: str, stretch: float) -> Job:
    return Job(bench.store.get(name), point_options(name, stretch), limit=LIMIT)


def _build(bench: Bench, name: str, stretch: float) -> Build:
    return bench.spanflow.build(_job(bench, name, stretch))


def _prototype(bench: Bench, name: str, stretch: float) -> Usage | None:
    source = bench.store.shared / "prototypes" / "points.cpp"
    return bench.peers.points(source, bench.store.get(name), stretch)


def _cells(name: str, stretch: float, build: Build) -> Row:
    return {
        "points": name,
        "stretch": f"{stretch:g}",
        "time": time_of(build),
        "memory": memory_of(build),
        "edges kept": ABSENT if build.timed_out else build.kept,
    }


def _beside_prototype(bench: Bench, name: str, stretch: float) -> Row:
    [ours] = bench.spanflow.compare([_job(bench, name, stretch)], anew=True)
    points = bench.store.get(name)
    network = bench.spanflow.output(points)
    check = bench.spanflow.subcommand(
        ["verify", points.path, network, "--points", "--stretch", stretch], runs=1
    )
    theirs = _prototype(bench, name, stretch)
    return {
        **_cells(name, stretch, ours),
        "verify": time_of(check),
        "the prototype's time": time_of(theirs) if theirs else ABSENT,
        "speed-up": bench.score.speedup(ours, theirs, 3),
    }


def _over_square(bench: Bench, name: str, stretch: float) -> Row:
    ours, square = _build(bench, name, stretch), _build(bench, "square-100k", stretch)
    ratio = bench.score.at_most(ours.seconds / square.seconds, OVER_SQUARE[name, stretch])
    row = {**_cells(name, stretch, ours), "ratio": ("> " if ours.timed_out else "") + ratio}
    if name == "square-1m":
        size = ours.peak_bytes / 1e6
        row["bytes a point"] = bench.score.at_most(size, 400, "") if stretch == 2 else figure(size)
    return row


def _cities(bench: Bench) -> Row:
    ours = _build(bench, "cities-235k", 1.1)
    speedup = bench.score.speedup(ours, _prototype(bench, "towns-100k", 1.1), 1)
    return {**_cells("cities-235k", 1.1, ours), "over the prototype on towns-100k": speedup}
