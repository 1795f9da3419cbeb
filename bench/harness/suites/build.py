"""a first `cargo build --release` beside the last release's"""

from pathlib import Path
from tempfile import TemporaryDirectory

from harness import release
from harness.bench import Bench
from harness.process import Usage, measure, prepare, progress
from harness.table import duration, show, times


def run(bench: Bench) -> None:
    theirs, ours = _build(release.sources()), _build(release.ROOT)
    row = {
        "time": duration(ours.seconds),
        "the release's": duration(theirs.seconds),
        "ratio": bench.score.at_most(ours.seconds / theirs.seconds, 1.5),
        "ratio of processor time": times(ours.processor_seconds / theirs.processor_seconds),
    }
    show("A first build", [row])


def _build(folder: Path) -> Usage:
    prepare(["cargo", "fetch"], folder=folder)
    progress(f"cargo build --release in {folder}")
    with TemporaryDirectory() as target:
        return measure(["env", "-C", folder, "cargo", "build", "--release", "--target-dir", target])
