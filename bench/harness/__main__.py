"""The command line of `bench/run`."""

import argparse
import os
import platform
import sys
from pathlib import Path

from harness import graphs, peers
from harness.bench import Bench
from harness.process import BenchError, prepare
from harness.spanflow import Spanflow
from harness.suites import SUITES

ROOT = Path(__file__).resolve().parents[2]
WORK = ROOT / "target" / "bench"


def _names(text: str) -> list[str]:
    return [name for name in text.split(",") if name and name != "none"]


def _count(text: str) -> int:
    if int(text) < 1:
        raise argparse.ArgumentTypeError("must be at least 1")
    return int(text)


def _arguments() -> argparse.Namespace:
    suites = "".join(f"\n  {name:10} {suite.__doc__}" for name, suite in SUITES.items())
    parser = argparse.ArgumentParser(
        prog="bench/run",
        description="Measures spanflow beside its peers, and prints Markdown tables.",
        epilog=f"suites:{suites}\n\ngraphs: {', '.join(graphs.NAMES)}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    add = parser.add_argument
    add("suites", nargs="*", metavar="SUITE", help="the suites to run (default: all)")
    add("--on", type=_names, default=[], metavar="GRAPH,...", help="graphs, by name or path")
    add("--peers", type=_names, default=peers.NAMES, help=f"of {','.join(peers.NAMES)}; or none")
    for flag, default, meaning in (
        ("--runs", 5, "runs of spanflow behind each median"),
        ("--limit", 300, "seconds after which a peer is stopped"),
        ("--seeds", 200, "seeds in `trials`"),
        ("--updates", 1_000_000, "updates in `watch`"),
        ("--sources", 1000, "single-source searches in `distance`"),
    ):
        add(flag, type=_count, default=default, metavar="N", help=f"{meaning} ({default:,})")
    for flag, folder, meaning in (
        ("--graphs", WORK / "graphs", "where graphs are kept (target/bench/graphs)"),
        ("--venv", None, "the Python environment (target/bench/venv)"),
        ("--shared", ROOT.parent / "shared", "has the public files in graphs/ (../shared)"),
        ("--pictures", ROOT / "docs" / "img", "where `tradeoff` draws (docs/img)"),
    ):
        add(flag, type=Path, default=folder, metavar="DIR", help=meaning)
    add("--spanflow", type=Path, metavar="FILE", help="measure this binary, and build none")
    add("--release", type=Path, metavar="FILE", help="the last release's binary, if it is built")
    add("--wheel", type=Path, metavar="FILE", help="the Python package, if it is built")
    add("--release-wheel", type=Path, metavar="FILE", help="the last release's, if it is built")
    arguments = parser.parse_args()
    for given, known in ((arguments.suites, SUITES), (arguments.peers, peers.NAMES)):
        for name in given:
            if name not in known:
                parser.error(f"{name} is not one of {', '.join(known)}")
    return arguments


def _release_binary() -> Path:
    prepare(["cargo", "build", "--release", "--target-dir", ROOT / "target"], folder=ROOT)
    return ROOT / "target" / "release" / "spanflow"


def _machine() -> str:
    lines = Path("/proc/cpuinfo").read_text().splitlines()
    models = (line.partition(":")[2].strip() for line in lines if line.startswith("model name"))
    memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") / 2**30
    cores = len(os.sched_getaffinity(0))
    return f"{next(models, platform.machine())}, {cores} cores, {memory:.0f} GiB"


def main() -> int:
    arguments = _arguments()
    WORK.mkdir(parents=True, exist_ok=True)
    program = arguments.spanflow.resolve() if arguments.spanflow else _release_binary()
    bench = Bench(
        spanflow=Spanflow(program, WORK, arguments.runs),
        peers=peers.Peers(WORK, arguments.peers, arguments.limit),
        store=graphs.Graphs(arguments.graphs, arguments.shared, program),
        work=WORK,
        pictures=arguments.pictures,
        chosen_graphs=arguments.on,
        seeds=arguments.seeds,
        updates=arguments.updates,
        sources=arguments.sources,
        release=arguments.release,
        wheel=arguments.wheel,
        release_wheel=arguments.release_wheel,
    )
    print(f"# Benchmarks\n\n{_machine()}. Medians of {arguments.runs} runs; peers run once.")
    status = 0
    for name in dict.fromkeys(arguments.suites or SUITES):
        print(f"\n## {name}", flush=True)
        try:
            SUITES[name].run(bench)
        except BenchError as error:
            print(f"\nThe suite failed: {error}", flush=True)
            status = 1
    verdicts = [f"{count} {verdict}" for verdict, count in bench.score.verdicts.items()]
    print(f"\nTargets: {', '.join(verdicts) or 'none apply'}.")
    return status


if __name__ == "__main__":
    try:
        sys.exit(main())
    except BenchError as error:
        sys.exit(str(error))
