"""the Python package beside NetworkX, the Rust call and SciPy; Ctrl-C"""

import json
import sys
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import Any

from harness.bench import Bench
from harness.graphs import Graph
from harness.process import Command, output_of, prepare
from harness.release import ROOT, bench_target
from harness.table import Row, duration, figure, show

STRETCH = 9


def run(bench: Bench) -> None:
    rust_call = _install()
    graphs = bench.graphs("uniform-1m", "world666")
    title = f"stretch {STRETCH}, conversions included"
    show(f"A NetworkX graph in and out, {title}", [_networkx(bench, g) for g in graphs])
    show(f"Columns, {title}", [_columns(bench, g, rust_call) for g in graphs])
    rows = [_oracle(bench, graph) for graph in bench.graphs("uniform-1m")]
    show(f"`Oracle.distances` from {bench.sources:,} sources, build included, {title}", rows)
    for graph in bench.graphs("uniform-10m"):
        delays = [
            {"call": call, "longest delay": bench.score.at_most(seconds, 1, " s")}
            for call, seconds in _measure("interrupts", graph).items()
        ]
        show(f"Ctrl-C on {graph.name}", delays)


def _install() -> str:
    """Installs the package, and returns the program that makes the same call from Rust."""
    with TemporaryDirectory() as folder:
        prepare([sys.executable, "-m", "maturin", "build", "--release", "-o", folder], ROOT)
        pip = "-m pip install --quiet --disable-pip-version-check --force-reinstall --no-deps"
        prepare([sys.executable, *pip.split(), *Path(folder).iterdir()])
    return bench_target("spanflow-python", "rust_call")


def _measure(job: str, graph: Graph, *arguments: str | int) -> Any:
    module: Command = [sys.executable, "-m", "harness.in_python"]
    return json.loads(output_of([*module, job, graph.path.resolve(), STRETCH, *arguments], ROOT))


def _networkx(bench: Bench, graph: Graph) -> Row:
    found = _measure("networks", graph, bench.spanflow.runs)
    theirs = found["networkx"]
    return {
        "graph": graph.name,
        "spanflow": duration(found["seconds"]),
        "edges kept": found["kept"],
        "`nx.spanner`": duration(theirs),
        "its edges": found["networkx_kept"],
        "our speed-up": bench.score.at_least(theirs / found["seconds"], 15),
        "as its backend": bench.score.at_least(theirs / found["backend"], 15),
    }


def _columns(bench: Bench, graph: Graph, rust_call: str) -> Row:
    runs = [_measure("columns", graph, rust_call) for _ in range(bench.spanflow.runs)]
    found = {name: median(run[name] for run in runs) for name in runs[0]}
    return {
        "graph": graph.name,
        "Python": duration(found["seconds"]),
        "Rust": duration(found["rust_seconds"]),
        "ratio": bench.score.at_most(found["seconds"] / found["rust_seconds"], 1.1),
        "Rust's bytes an edge": figure(found["rust_bytes"]),
        "bytes an edge above that": figure(found["bytes"] - found["rust_bytes"]),
    }


def _oracle(bench: Bench, graph: Graph) -> Row:
    found = _measure("oracle", graph, bench.spanflow.runs, bench.sources)
    return {
        "graph": graph.name,
        "spanflow": duration(found["seconds"]),
        "SciPy": duration(found["scipy"]),
        "our speed-up": bench.score.at_least(found["scipy"] / found["seconds"], 20),
        "mean error": figure(found["error"]) + "×",
    }
