"""The examples in docstrings and documents."""

import doctest
import inspect
import os
import re
import subprocess
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import spanflow
from support import COMMAND

ROOT = Path(__file__).resolve().parents[2]
ROADS = "from,to,km,name\nAyr,Bath,3,A1\nAyr,Cork,6,A2\nBath,Cork,4.0,A3\n"


@pytest.fixture(autouse=True)
def beside_roads(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("roads.csv").write_text(ROADS)


def run(tests):
    results = [doctest.DocTestRunner().run(test) for test in tests]
    assert not any(result.failed for result in results)
    return sum(result.attempted for result in results)


@pytest.mark.parametrize("name", [None, *spanflow.__all__])
def test_docstrings(name):
    item = getattr(spanflow, name) if name else spanflow
    names = {"spanflow": spanflow, "np": np, "nx": nx, "Path": Path}
    examples = run(doctest.DocTestFinder().find(item, globs=names))
    assert item.__doc__ and (examples or not inspect.isfunction(item))


@pytest.mark.parametrize(
    "page", ["README.md", "docs/python.md", "docs/points.md", "docs/distances.md", "docs/sweep.md"]
)
def test_pages(page):
    text = (ROOT / page).read_text(encoding="utf-8").replace("```", "")
    assert run([doctest.DocTestParser().get_doctest(text, {}, page, page, 0)])


def blocks(page):
    """The language and the text of each block of code."""
    text = (ROOT / page).read_text(encoding="utf-8")
    return re.findall(r"^```(\w*)\n(.*?)^```", text, re.MULTILINE | re.DOTALL)


@pytest.mark.parametrize("page", ["README.md", "docs/sweep.md"])
def test_shell_sessions(page):
    """Each command must succeed and print what the page shows, in which `...` is any text."""
    session = "".join(text for language, text in blocks(page) if language == "console")
    steps = re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", session, re.MULTILINE)
    assert steps
    for line, shown in steps:
        done = subprocess.run(
            ["bash", "-o", "pipefail", "-c", line],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            timeout=120,
            env={**os.environ, "PATH": f"{COMMAND.parent}{os.pathsep}{os.environ['PATH']}"},
        )
        said = done.stdout.rstrip("\n")
        is_same = doctest.OutputChecker().check_output(shown.rstrip("\n"), said, doctest.ELLIPSIS)
        assert done.returncode == 0 and is_same, f"$ {line}\n{said}"


def test_the_readme_has_no_example_that_is_not_run():
    """`cargo test` runs those in Rust. The first block installs the project, and runs its tests."""
    first, *others = (language for language, _ in blocks("README.md"))
    assert first == "sh" and set(others) <= {"console", "pycon", "rust"}
