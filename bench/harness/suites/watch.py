"""a spanner kept current: greedy beside fresh builds, and clusters beside the last release"""

import random
from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import replace
from itertools import islice
from pathlib import Path
from statistics import mean, median
from tempfile import TemporaryDirectory

import numpy as np
from numpy.typing import NDArray

from harness import release
from harness.bench import Bench
from harness.dialogue import Dialogue, dialogue
from harness.graphs import ONE_MILLION, Graph
from harness.process import Command, progress
from harness.spanflow import THREADS, Build, Job
from harness.table import Row, duration, figure, megabytes, show

STRETCH = 9
WATCH = f"watch --stretch {STRETCH} -w {THREADS}".split()
SINGLE_UPDATES = 2000
BATCH = 1000

WINDOW_STRETCHES = (1.5, 3)
WINDOW_BATCH = 100
MOMENTS = 10


def run(bench: Bench) -> None:
    greedy(bench)
    clusters(bench)


def greedy(bench: Bench) -> None:
    graphs = bench.graphs("uniform-1m", "nearest-1m", "social-1m")
    cases = [(graph, stretch) for graph in graphs for stretch in WINDOW_STRETCHES]
    titles = [
        f"Greedy on a window of half the graph that slides to its end, -w {THREADS}: edges",
        f"The same: time, in batches of {WINDOW_BATCH} updates",
        "The same: bytes for each edge of the window",
    ]
    tables = zip(*(_slide(bench, *case) for case in cases), strict=True)
    for title, rows in zip(titles, tables, strict=True):
        named = zip(cases, rows, strict=True)
        show(title, ({"graph": g.name, "stretch": f"{s:g}", **row} for (g, s), row in named))


def _slide(bench: Bench, graph: Graph, stretch: float) -> list[Row]:
    """Each batch removes the window's oldest rows, and adds as many that follow it in the file."""
    rows, score = graph.path.read_bytes().splitlines(keepends=True), bench.score
    options, step = f"--algorithm greedy --stretch {stretch}", WINDOW_BATCH // 2
    size = len(rows) // 2
    starts = range(0, size - step + 1, step)
    moments = {starts[(len(starts) - 1) * (i + 1) // MOMENTS] for i in range(MOMENTS)}
    progress(f"spanflow watch {graph.name} {options}")
    with TemporaryDirectory(dir=bench.work) as folder:
        window = replace(graph, path=Path(folder, graph.path.name))

        def build_at(start: int) -> tuple[Build, set[bytes]]:
            window.path.write_bytes(b"".join(rows[start : start + size]))
            build = bench.spanflow.once(Job(window, options))
            return build, set(bench.spanflow.output(window).read_bytes().splitlines())

        build_at(0)
        command: Command = [bench.spanflow.program, "watch", window.path, *options.split()]
        with dialogue([*command, "-w", THREADS]) as watch:
            answers, fresh, sizes, rebuilt_changes, resident = [watch.ask(b"")], [], [], [], []
            for start in starts:
                old, new = rows[start : start + step], rows[start + size : start + size + step]
                lines = [*(b"- " + row for row in old), *(b"+ " + row for row in new), b"\n"]
                answers.append(watch.ask(b"".join(lines)))
                if start in moments:
                    (_, before), (build, after) = build_at(start), build_at(start + step)
                    fresh.append(build)
                    sizes.append(sum(answer.gain for answer in answers) / build.kept)
                    rebuilt_changes.append(len(before ^ after))
                    resident.append(watch.memory("VmRSS") / size)
            peak, rebuilds = watch.memory("VmHWM") / size, watch.said().count("rebuilt")
    load, *batches = answers
    average = mean(batch.seconds for batch in batches)
    whole, building = median(b.seconds for b in fresh), median(b.phase("build") for b in fresh)
    return [
        {
            "a fresh build's": fresh[-1].kept,
            f"most over that, at {MOMENTS} moments": score.at_most(max(sizes), 1.3),
            "changes for each update": figure(mean(b.changes for b in batches) / WINDOW_BATCH),
            "by a build after every batch": figure(mean(rebuilt_changes) / WINDOW_BATCH),
            "rebuilds": rebuilds,
        },
        {
            "a fresh build": duration(whole),
            "loading": duration(load.seconds),
            "loading over a build": score.at_most(load.seconds / whole, 15),
            "a batch": duration(average),
            "over a build without its files": score.at_most(average / building, 0.1),
            "longest batch over loading": score.at_most(
                max(batch.seconds for batch in batches) / load.seconds, 1
            ),
        },
        {
            "at the first moment": figure(resident[0]),
            "halfway": figure(resident[len(resident) // 2]),
            "at the end": figure(resident[-1]),
            "peak": score.at_most(peak, 400, unit=""),
        },
    ]


def clusters(bench: Bench) -> None:
    graphs = bench.graphs(*ONE_MILLION, "social-1m")
    titles = [
        f"Clusters: loading, stretch {STRETCH}, -w {THREADS}",
        f"{SINGLE_UPDATES:,} single updates",
        f"{bench.updates:,} updates in batches of {BATCH:,}",
        "With --state",
        f"Grown from nothing, vertex by vertex, in batches of {BATCH:,}",
        "A re-plan of the whole graph",
    ]
    tables = zip(
        *([*_follow(bench, g), _grow(bench, g), _shrink(bench, g)] for g in graphs), strict=True
    )
    for title, rows in zip(titles, tables, strict=True):
        show(title, ({"graph": g.name, **row} for g, row in zip(graphs, rows, strict=True)))


def random_updates(rows: list[bytes]) -> Iterator[bytes]:
    """Removes a random edge and inserts a new one, by turns.

    A new edge takes its first end from one original row, and its second end and weight from
    another, so the graph keeps its size and, on average, its degrees and weights.
    """
    rng, present = random.Random(1), rows.copy()
    while True:
        u, (v, *weight) = rng.choice(rows).split()[0], rng.choice(rows).split()[1:]
        if u != v:
            place = rng.randrange(len(present))
            yield b"- %b\n" % present[place]
            present[place] = b" ".join([u, v, *weight])
            yield b"+ %b\n" % present[place]


def _follow(bench: Bench, graph: Graph) -> list[Row]:
    """We, the release, and we with a state get each batch in turn."""
    rows, score = graph.path.read_bytes().splitlines(), bench.score
    updates = random_updates(rows)
    ours: Command = [bench.spanflow.program, *WATCH, graph.path]
    theirs: Command = [bench.release or release.binary(), *WATCH, graph.path]
    progress(f"spanflow watch {graph.name}")
    with TemporaryDirectory(dir=bench.work) as state:
        durable: Command = [*ours, "--state", state]
        with ExitStack() as stack:
            watches, loads = [], []
            for command in (ours, theirs, durable):
                watches.append(stack.enter_context(dialogue(command)))
                loads.append(watches[-1].ask(b"").seconds)
            loaded = [watch.memory("VmHWM") / len(rows) for watch in watches]
            singles = take_turns(watches, updates, SINGLE_UPDATES, 1, run=50)
            batches = take_turns(watches, updates, max(1, bench.updates // BATCH), BATCH, run=5)
            peaks = [watch.memory("VmHWM") / len(rows) for watch in watches]
        stored = sum(file.stat().st_size for file in Path(state).iterdir())
        with dialogue(durable) as restarted:
            restart = restarted.ask(b"").seconds
    medians, totals = np.median(singles, axis=1), batches.sum(axis=1)
    rates = BATCH * batches.shape[1] / totals
    return [
        {
            "time": duration(loads[0]),
            "the release's": duration(loads[1]),
            "peak bytes an edge": score.at_most(loaded[0], 300, unit=""),
            "the release's peak": figure(loaded[1]),
        },
        {
            "median": duration(medians[0]),
            "p99": duration(np.percentile(singles[0], 99)),
            "worst": duration(singles[0].max()),
            "median over the release's": score.at_most(medians[0] / medians[1], 1.15),
        },
        {
            "updates a second": round(rates[0]),
            "time over the release's": score.at_most(rates[1] / rates[0], 1.15),
            "longest batch": duration(batches[0].max()),
            "peak bytes an edge": score.at_most(peaks[0], 400, unit=""),
            "the release's peak": figure(peaks[1]),
        },
        {
            "batches' time over that without": score.at_most(totals[2] / totals[0], 1.3),
            "median single update": duration(medians[2]),
            "longest batch": duration(batches[2].max()),
            "store": megabytes(stored),
            "restart after a kill": duration(restart),
        },
    ]


def take_turns(
    watches: list[Dialogue], updates: Iterator[bytes], count: int, size: int, run: int
) -> NDArray[np.float64]:
    """Each one's seconds for `count` batches of `size`, of which it gets a `run` at a time."""
    seconds: list[list[float]] = [[] for _ in watches]
    for _ in range(0, count, run):
        batches = [b"".join(islice(updates, size)) + b"\n" for _ in range(run)]
        for watch, own in zip(watches, seconds, strict=True):
            own += (watch.ask(batch).seconds for batch in batches)
    return np.array(seconds)


def _grow(bench: Bench, graph: Graph) -> Row:
    fresh = bench.spanflow.once(Job(graph, f"--stretch {STRETCH}"))
    rows = graph.path.read_bytes().splitlines()
    rows.sort(key=lambda row: max(map(int, row.split()[:2])))
    with dialogue([bench.spanflow.program, *WATCH]) as watch:
        answers = [
            watch.ask(b"".join(b"+ %b\n" % row for row in rows[at : at + BATCH]) + b"\n")
            for at in range(0, len(rows), BATCH)
        ]
        replans = watch.said().count("re-planned")
    return {
        "updates a second": round(len(rows) / sum(answer.seconds for answer in answers)),
        "re-plans": replans,
        "longest pause": duration(max(answer.seconds for answer in answers)),
        "edges over a fresh build's": bench.score.at_most(
            sum(answer.gain for answer in answers) / fresh.kept, 1.5
        ),
    }


def _shrink(bench: Bench, graph: Graph) -> Row:
    """The graph starts beside a matching of four times its vertices, which then goes."""
    text = graph.path.read_bytes()
    ids = {int(end) for row in text.splitlines() for end in row.split()[:2]}
    first, weight = max(ids) + 1, b" 1" * (len(text.partition(b"\n")[0].split()) - 2)
    extra = [b"%d %d%b\n" % (v, v + 1, weight) for v in range(first, first + 4 * len(ids), 2)]
    with TemporaryDirectory(dir=bench.work) as folder:
        (path := Path(folder, "graph.txt")).write_bytes(text + b"".join(extra))
        with dialogue([bench.spanflow.program, *WATCH, path]) as watch:
            watch.ask(b"")
            pauses = [
                watch.ask(b"".join(b"- " + row for row in extra[at : at + BATCH]) + b"\n").seconds
                for at in range(0, len(extra), BATCH)
            ]
            replans = watch.said().count("re-planned")
    return {"re-plans": replans, "longest pause": duration(max(pauses))}
