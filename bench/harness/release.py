"""The last release, built from this repository's history to be measured against."""

from functools import cache
from pathlib import Path

from harness.process import prepare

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
