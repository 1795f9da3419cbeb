"""What is built from this repository to be measured: the last release, and our drivers."""

import json
from functools import cache
from pathlib import Path

from harness.process import output_of, prepare

ROOT = Path(__file__).resolve().parents[2]
COMMIT = (ROOT / ".ci" / "release").read_text().strip()


def sources() -> Path:
    """They are outside the checkout, whose settings for cargo must not reach them."""
    folder = Path.home() / ".cache" / f"spanflow-{COMMIT}"
    if not folder.exists():
        prepare(["git", "clone", "--quiet", "--no-checkout", ROOT, folder])
    prepare(["git", "checkout", "--quiet", COMMIT], folder=folder)
    return folder


@cache
def binary() -> Path:
    folder = sources()
    prepare(["cargo", "build", "--release", "--target-dir", folder / "target"], folder=folder)
    return folder / "target" / "release" / "spanflow"


def bench_target(package: str, name: str) -> str:
    """Builds one of this checkout's programs in `benches`, and returns its path."""
    cargo = f"cargo build --release -p {package} --bench {name} --message-format json"
    messages = map(json.loads, output_of(cargo.split(), ROOT).splitlines())
    return next(str(m["executable"]) for m in messages if m.get("target", {}).get("name") == name)
