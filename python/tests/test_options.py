"""Python's keywords are the command's options, under the same rules."""

import networkx as nx
import pytest

import spanflow
from spanflow import _native
from spanflow._options import SpannerOptions
from support import TRIANGLE


def test_the_type_stubs_have_every_listed_option():
    only_the_commands = {"engine", "no_header"}
    not_listed = {"verify", "threads", "workers", "progress"}
    stubbed = SpannerOptions.__optional_keys__ | {"stretch"}
    assert set(_native.listed_keywords()) - only_the_commands == stubbed - not_listed


@pytest.mark.parametrize("call", [spanflow.spanner, spanflow.Oracle, spanflow.report])
def test_an_option_without_effect_gets_a_warning(call):
    with pytest.warns(UserWarning) as caught:
        call(TRIANGLE, 3, algorithm="greedy", sampling="uniform", vertices=7, seed=2)
    assert [str(warning.message) for warning in caught] == [
        f"{name}= has no effect on the greedy algorithm"
        for name in ("sampling", "vertices", "seed")
    ]
    assert {warning.filename for warning in caught} == {__file__}
    call(TRIANGLE, 3, sampling="uniform", vertices=7, seed=2)


def test_networkx_own_seed_gets_no_warning():
    assert len(nx.spanner(nx.complete_graph(5), 3, seed=4, backend="spanflow").edges) == 4


@pytest.mark.parametrize(
    ("options", "algorithm"),
    [
        ({}, "greedy"),
        ({"k": 3}, "greedy"),
        ({"k": 3, "t": 1}, "clusters"),
        ({"preset": "apsp"}, "clusters"),
        ({"stretch": 2, "trials": 2}, "clusters"),
        ({"preset": "apsp", "directed": True}, "greedy"),
    ],
)
def test_the_default_algorithm(options, algorithm):
    assert spanflow.report(TRIANGLE, **options).algorithm == algorithm
