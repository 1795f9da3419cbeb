"""how far greedy's progress bar strays from the clock, as a terminal shows it"""

import json
import os
import pty
import re
import subprocess
import time
from contextlib import suppress
from statistics import mean

from harness.bench import Bench
from harness.graphs import Graph
from harness.process import BenchError, Command, words
from harness.spanflow import THREADS
from harness.suites.shapes import STRETCHES, greedy_job
from harness.table import ABSENT, Row, duration, show


def run(bench: Bench) -> None:
    graphs = bench.graphs(*STRETCHES)
    rows = [_row(bench, g, stretch) for g in graphs for stretch in STRETCHES.get(g.name, [2])]
    show("The bar beside the part of the build's time that has passed, in points", rows)


def _row(bench: Bench, graph: Graph, stretch: float) -> Row:
    report, output = bench.work / "report.json", bench.spanflow.output(graph)
    output.unlink(missing_ok=True)
    job: Command = [graph.path, *greedy_job(graph, stretch).options.split(), "-w", THREADS]
    shown = _bar([bench.spanflow.program, *job, "-o", output, "--report", report])
    seconds = json.loads(report.read_text())["seconds"]
    leads = [points - 100 * (at - seconds["read"]) / seconds["build"] for at, points in shown]
    return {
        "graph": graph.name,
        "stretch": f"{stretch:g}",
        "build": duration(seconds["build"]),
        "times shown": len(leads),
        "mean distance": round(mean(map(abs, leads))) if leads else ABSENT,
        "greatest lead or lag": f"{max(leads, key=abs):+.0f}" if leads else ABSENT,
    }


def _bar(command: Command) -> list[tuple[float, int]]:
    """Each percentage that the build shows, with the seconds since the command began."""
    screen, terminal = pty.openpty()
    start = time.perf_counter()
    shown: list[tuple[float, int]] = []
    with subprocess.Popen(words(command), stderr=terminal) as child:
        os.close(terminal)
        text = b""
        # A terminal that its program has left gives an error, and no end of file.
        with suppress(OSError):
            while more := os.read(screen, 4096):
                text += more
                for points in re.findall(rb"building (\d+)%", text)[len(shown) :]:
                    shown.append((time.perf_counter() - start, int(points)))
    os.close(screen)
    if child.returncode:
        raise BenchError(f"`{' '.join(words(command))}` exited {child.returncode}")
    return shown
