"""Every reading that a message offers gives the edge that it shows."""

import ast
import random
import re

import igraph
import networkx as nx
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import spanflow

NAMES = [0, 1, 2, 3, "km", "cost", "length", "count", "proximity", "travel time", "boss"]
VALUES = [["ash", "birch", "cedar"], [11, 12, 13], [0.25, 0.5], [7.5, None], [-3, 8], ["4", "5"]]
SETTING = r"""(\w+)=("[^"]*"|'[^']*'|\S+)"""
READING = r"^  (.*) reads `([^`]*)` to `([^`]*)`(?: of `([^`]*)`)?"


def columns(seed):
    rng = random.Random(seed)
    names = rng.sample(NAMES[: rng.choice([4, len(NAMES)])], 4)
    kinds = [rng.choice(VALUES[:2])] * 2 + rng.choices(VALUES, k=2)
    return {name: rng.choices(kind, k=5) for name, kind in zip(names, kinds, strict=True)}


def frame(seed, _):
    return pd.DataFrame(columns(seed))


def parquet(seed, folder):
    table = pa.table({str(name): values for name, values in columns(seed).items()})
    pq.write_table(table, folder / "g.parquet")
    return folder / "g.parquet"


def network(seed, _):
    graph, attributes = nx.path_graph(6), list(columns(seed).items())[2:]
    for at, (*_, data) in enumerate(graph.edges(data=True)):
        data.update({name: values[at] for name, values in attributes if values[at] is not None})
    return graph


def of_igraph(seed, _):
    attributes = {str(name): values for name, values in list(columns(seed).items())[2:]}
    return igraph.Graph([(at, at + 1) for at in range(5)], edge_attrs=attributes)


def follow(graph, given):
    """Follows the readings that are offered, and returns how many."""
    try:
        spanflow.spanner(graph, **given)
        return 0
    except (ValueError, TypeError) as error:
        readings = re.findall(READING, str(error), re.MULTILINE)
    count = len(readings)
    for settings, u, v, weight in readings:
        found = re.findall(SETTING, settings)
        options = given | {name: ast.literal_eval(value) for name, value in found}
        if "weight" not in settings:
            count += follow(graph, options)
            options["unweighted"] = True
        oracle = spanflow.Oracle(graph, 1, **options)
        vertices = {str(vertex): vertex for vertex in oracle.vertices}
        # A parallel edge or a detour may be shorter, but on a path nothing is.
        length, shown = oracle.distance(vertices[u], vertices[v]), float(weight or 1)
        assert length == shown if isinstance(graph, nx.Graph | igraph.Graph) else length <= shown
    return count


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("make", [frame, parquet, network, of_igraph])
def test_readings_can_be_followed(make, tmp_path):
    assert sum(follow(make(seed, tmp_path), {}) for seed in range(60)) > 40


def test_numbered_columns_are_advised_by_their_labels():
    table = pd.DataFrame([["ash", "birch", 11, 22], ["birch", "cedar", 44, 55]])
    with pytest.raises(ValueError, match="source=0 target=1 reads `ash` to `birch`"):
        spanflow.spanner(table)


def test_a_similarity_is_advised_with_its_transform():
    graph = nx.Graph([("a", "b", {"proximity": 0.25})])
    advice = 'weight="proximity" transform="proximity" reads `a` to `b` of `3`'
    with pytest.raises(ValueError, match=advice):
        spanflow.spanner(graph)
