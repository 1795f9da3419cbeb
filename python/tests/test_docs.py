"""The examples in docstrings and documents."""

import doctest
import inspect
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import spanflow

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
    "page", ["README.md", "docs/python.md", "docs/points.md", "docs/distances.md"]
)
def test_pages(page):
    text = (ROOT / page).read_text(encoding="utf-8").replace("```", "")
    assert run([doctest.DocTestParser().get_doctest(text, {}, page, page, 0)])
