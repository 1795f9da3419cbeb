"""Python's calls on 100 edges, beside the last release's"""

import json
import sys
from pathlib import Path
from statistics import median

from harness import release
from harness.bench import Bench
from harness.process import output_of
from harness.table import duration, show

SCRIPT = Path(__file__).parents[1] / "small_calls.py"


def run(bench: Bench) -> None:
    ours = release.install_package(bench.wheel or release.ROOT, bench.work / "package")
    theirs = release.install_package(
        bench.release_wheel or release.sources(), bench.work / "release-package"
    )
    # They take turns, so that a slow spell affects them alike.
    turns = [(_measure(ours), _measure(theirs)) for _ in range(bench.spanflow.runs)]
    rows = []
    for call in turns[0][0]:
        now, before = (median(turn[side][call] for turn in turns) for side in (0, 1))
        target = None if "union" in call else 0.25
        cells = {"time": duration(now), "the release's": duration(before)}
        rows.append({"call": call, **cells, "ratio": bench.score.at_most(now / before, target)})
    show("A graph of 100 edges, with no option set", rows)


def _measure(package: Path) -> dict[str, float]:
    command = ["env", f"PYTHONPATH={package}", sys.executable, "-P", str(SCRIPT)]
    seconds: dict[str, float] = json.loads(output_of(command))
    return seconds
