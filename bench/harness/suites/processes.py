"""records per process, traffic per round, and time and memory across processes"""

from collections.abc import Iterator

from harness.bench import Bench
from harness.graphs import Graph
from harness.spanflow import Build, Job
from harness.table import Row, duration, figure, megabytes, show

OPTIONS = "--stretch 9"
PROCESSES = 32


def run(bench: Bench) -> None:
    graphs = bench.graphs("star-1m", "rmat-1m", "sparse-1m", "uniform-10m", "social-10m")
    builds = {g.name: bench.spanflow.once(Job(g, OPTIONS, 1, PROCESSES)) for g in graphs}
    show(
        f"Records on one process, -n {PROCESSES} -w 1",
        (_load(bench, *item) for item in builds.items()),
    )
    show(
        f"Traffic, -n {PROCESSES} -w 1", (row for item in builds.items() for row in _traffic(*item))
    )
    show(
        "Processes of one thread on loopback",
        (
            row
            for graph in bench.graphs("uniform-10m", "sparse-1m")
            for row in _processes(bench, graph)
        ),
    )


def _load(bench: Bench, name: str, build: Build) -> Row:
    vertices = int(build.report["vertices"])
    share, most = (build.edges + vertices) / PROCESSES, max(build.per_round("max_worker_records"))
    return {
        "graph": name,
        "n": vertices,
        "m": build.edges,
        f"(m+n)/{PROCESSES}": round(share),
        "most records in any round": most,
        "largest process": megabytes(build.peak_bytes),
        "ratio": bench.score.at_most(most / share, 8),
        "most exchanges in a round": max(build.per_round("exchanges")),
    }


def _traffic(name: str, build: Build) -> Iterator[Row]:
    for number, counts in enumerate(build.report["rounds"], start=1):
        yield {
            "graph": name,
            "round": number,
            "live edges": counts["live_edges"],
            "exchanges": counts["exchanges"],
            "bytes sent": counts["bytes_sent"],
            "per input edge": figure(counts["bytes_sent"] / build.edges),
            "most records": counts["max_worker_records"],
        }


def _processes(bench: Bench, graph: Graph) -> Iterator[Row]:
    layouts = ((1, 1), (2, 1), (1, 2), (1, 4))
    jobs = [Job(graph, OPTIONS, threads, processes) for threads, processes in layouts]
    builds = bench.spanflow.compare(jobs)
    two_threads = builds[1].seconds
    one_process = min(build.peak_bytes for build in builds[:2])
    for job, build in zip(jobs, builds, strict=True):
        time, memory = build.seconds / two_threads, 100 * build.peak_bytes / one_process
        held_to = job.processes if graph.name == "uniform-10m" else 1
        yield {
            "graph": graph.name,
            "layout": f"-n {job.processes} -w {job.threads}",
            "time": duration(build.seconds),
            "time / -w 2": bench.score.at_most(time, {2: 1.5}.get(held_to)),
            "largest process": megabytes(build.peak_bytes),
            "of one process": bench.score.at_most(memory, {4: 35}.get(held_to), unit="%"),
            "sent in rounds": megabytes(sum(build.per_round("bytes_sent"))),
        }
