"""the differential stage that users embed, beside `watch`: loading, updates and memory"""

from contextlib import ExitStack

import numpy as np

from harness.bench import Bench
from harness.dialogue import dialogue
from harness.graphs import Graph
from harness.process import BenchError, Command, progress
from harness.release import bench_target
from harness.spanflow import THREADS, Job, check_same_output
from harness.suites.watch import BATCH, SINGLE_UPDATES, STRETCH, WATCH, random_updates, take_turns
from harness.table import Row, duration, figure, memory_of, show, time_of

BATCHES = 100


def run(bench: Bench) -> None:
    graphs, stage = bench.graphs("uniform-1m", "social-1m"), bench_target("spanflow", "stage")
    title = f"Stretch {STRETCH}, -w {THREADS}; {BATCHES} batches of {BATCH:,} updates"
    show(title, [row for graph in graphs for row in _follow(bench, graph, stage)])
    show("One build by each engine", [row for graph in graphs for row in _engines(bench, graph)])


def _follow(bench: Bench, graph: Graph, stage: str) -> list[Row]:
    commands: dict[str, Command] = {
        "edges.spanner(&plan)": [stage, STRETCH, THREADS, graph.path],
        "watch": [bench.spanflow.program, *WATCH, graph.path],
    }
    rows = graph.path.read_bytes().splitlines()
    progress(f"the stage and watch on {graph.name}")
    with ExitStack() as stack:
        programs, loads = [], []
        for command in commands.values():
            programs.append(stack.enter_context(dialogue(command)))
            loads.append(programs[-1].ask(b""))
        if len({load.gain for load in loads}) > 1:
            raise BenchError(f"the stage and watch keep different numbers of edges of {graph.name}")
        updates = random_updates(rows)
        singles = take_turns(programs, updates, SINGLE_UPDATES, 1, run=50)
        batches = take_turns(programs, updates, BATCHES, BATCH, run=5)
        return [
            {
                "graph": graph.name,
                "program": name,
                "load": duration(loads[i].seconds),
                "median update": duration(float(np.median(singles[i]))),
                "mean batch": duration(batches[i].mean()),
                "peak bytes an edge": figure(programs[i].memory("VmHWM") / len(rows)),
            }
            for i, name in enumerate(commands)
        ]


def _engines(bench: Bench, graph: Graph) -> list[Row]:
    engines = ("batch", "differential")
    jobs = [Job(graph, f"--stretch {STRETCH} --engine {engine}") for engine in engines]
    builds = bench.spanflow.compare(jobs)
    check_same_output(builds, f"the engines on {graph.name}")
    return [
        {"graph": graph.name, "engine": engine, "time": time_of(build), "memory": memory_of(build)}
        for engine, build in zip(engines, builds, strict=True)
    ]
