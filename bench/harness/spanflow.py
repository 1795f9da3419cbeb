"""Running spanflow, and reading its reports."""

import hashlib
import json
import socket
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import asdict, dataclass
from pathlib import Path
from statistics import median, median_low
from typing import Any

from harness.graphs import Graph
from harness.process import BenchError, Command, Usage, measure, progress
from harness.table import Row, memory_of, time_of

THREADS = 2
"""The `-w` at which the targets are set."""


@dataclass(frozen=True)
class Job:
    """One way to build a spanner."""

    graph: Graph
    options: str
    threads: int = THREADS
    processes: int = 1
    program: Path | None = None
    """Another binary than the one that is being measured."""
    subcommand: str = ""
    limit: float | None = None
    """The seconds after which a run is stopped. It then has no report and no output."""


@dataclass(frozen=True, kw_only=True)
class Build(Usage):
    """A measured build, with the report that it wrote."""

    report: dict[str, Any]
    digest: str
    """A hash of the output."""

    @property
    def edges(self) -> int:
        return int(self.report["edges"])

    @property
    def kept(self) -> int:
        return int(self.report["kept"])

    @property
    def rounds(self) -> int:
        return len(self.report["rounds"])

    @property
    def bytes_an_edge(self) -> float:
        return self.peak_bytes / self.edges

    def phase(self, name: str) -> float:
        return float(self.report["seconds"][name])

    def per_round(self, field: str) -> list[int]:
        return [int(round_[field]) for round_ in self.report["rounds"]]

    def stretch(self, which: str) -> float:
        """The `worst` or `mean` stretch that `--verify` measured."""
        return float(self.report["verification"][f"{which}_stretch"])

    def cells(self) -> Row:
        return {"time": time_of(self), "peak memory": memory_of(self), "edges kept": self.kept}


class Spanflow:
    def __init__(self, program: Path, work: Path, runs: int) -> None:
        self.program = program
        self._work = work
        self.runs = runs
        self._builds: dict[Job, Build] = {}

    def output(self, graph: Graph) -> Path:
        """Where the latest spanner of `graph` is, in the graph's own format."""
        return self._work / f"spanner{graph.path.suffix}"

    def once(self, job: Job) -> Build:
        report, output = self._work / "report.json", self.output(job.graph)
        program = job.program or self.program
        command: Command = [program, *job.subcommand.split(), job.graph.path, *job.options.split()]
        command = [*command, "-w", job.threads, "-o", output, "--report", report]
        usage = measure(
            *([*command, *place] for place in self._places(job.processes)),
            limit=job.limit,
            output=output,
        )
        if usage.timed_out:
            return Build(**asdict(usage), report={"seconds": {}}, digest="")
        digest = hashlib.sha256(output.read_bytes()).hexdigest()
        return Build(**asdict(usage), report=json.loads(report.read_text()), digest=digest)

    def build(self, job: Job) -> Build:
        return self.compare([job])[0]

    def compare(self, jobs: Sequence[Job], anew: bool = False) -> list[Build]:
        """Medians of several runs. The jobs take turns, so that a slow spell affects them alike."""
        fresh: dict[Job, list[Build]] = {job: [] for job in jobs if anew or job not in self._builds}
        for job in fresh:
            progress(f"spanflow {job.graph.name} {job.options} -w {job.threads} -n {job.processes}")
        for _ in range(self.runs):
            for job, builds in fresh.items():
                # A job many times as long as the others does not go on for their sake.
                if not _suffice(builds, 2 * self.runs):
                    builds.append(self.once(job))
            if all(_suffice(builds, self.runs) for builds in fresh.values()):
                break
        for job, builds in fresh.items():
            stopped = [build for build in builds if build.timed_out]
            is_over_limit = 2 * len(stopped) >= len(builds)
            builds = stopped if is_over_limit else [b for b in builds if not b.timed_out]
            usage, report = _median(builds), builds[0].report
            phases = {name: median(b.phase(name) for b in builds) for name in report["seconds"]}
            report = report | {"seconds": phases}
            self._builds[job] = Build(**asdict(usage), report=report, digest=builds[0].digest)
        return [self._builds[job] for job in jobs]

    def subcommand(
        self, arguments: Command, runs: int | None = None, output: Path | None = None
    ) -> Usage:
        """The median cost of `verify`, `distance` and the like."""
        progress(f"spanflow {' '.join(map(str, arguments))}")
        destination: Command = ["-o", output] if output else []
        command: Command = [self.program, *arguments, "-w", THREADS, *destination]
        usages: list[Usage] = []
        while len(usages) < (runs or self.runs) and not _suffice(usages, self.runs):
            usages.append(measure(command, output=output))
        return _median(usages)

    def _places(self, processes: int) -> list[Command]:
        """Each process's cluster flags, for free ports on loopback."""
        if processes == 1:
            return [[]]
        with ExitStack() as held:
            servers = (socket.create_server(("127.0.0.1", 0)) for _ in range(processes))
            ports = [held.enter_context(server).getsockname()[1] for server in servers]
        hostfile = self._work / "hosts.txt"
        hostfile.write_text("".join(f"127.0.0.1:{port}\n" for port in ports))
        return [["-h", hostfile, "-p", process] for process in range(processes)]


def check_same_output(builds: Sequence[Build], what: str) -> None:
    if len({build.digest for build in builds if not build.timed_out}) > 1:
        raise BenchError(f"the outputs for {what} differ")


def _suffice(runs: Sequence[Usage], wanted: int) -> bool:
    """Long runs even out the noise themselves, and are not repeated."""
    return sum(run.seconds for run in runs) >= wanted


def _median(runs: Sequence[Usage]) -> Usage:
    return Usage(
        median(run.seconds for run in runs),
        median_low(run.peak_bytes for run in runs),
        timed_out=all(run.timed_out for run in runs),
        processor_seconds=median(run.processor_seconds for run in runs),
    )
