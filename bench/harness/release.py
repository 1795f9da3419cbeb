"""What is built from this repository to be measured: the last release, and our drivers."""

import json
import sys
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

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


def install_package(source: Path, into: Path) -> Path:
    """Installs the Python package into a folder of its own, from a wheel or from its sources."""
    with TemporaryDirectory() as folder:
        if source.is_dir():
            prepare([sys.executable, "-m", "maturin", "build", "--release", "-o", folder], source)
            source = next(Path(folder).iterdir())
        pip = "-m pip install --quiet --disable-pip-version-check --upgrade --no-deps --target"
        prepare([sys.executable, *pip.split(), into, source])
    return into


def bench_target(package: str, name: str) -> str:
    """Builds one of this checkout's programs in `benches`, and returns its path."""
    cargo = f"cargo build --release -p {package} --bench {name} --message-format json"
    messages = map(json.loads, output_of(cargo.split(), ROOT).splitlines())
    return next(str(m["executable"]) for m in messages if m.get("target", {}).get("name") == name)
