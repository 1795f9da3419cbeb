"""The keywords that each call takes. Their values are checked where they are used, in Rust."""

from collections.abc import Callable, Collection, Hashable, Mapping
from difflib import get_close_matches
from typing import Any, Literal, TypedDict

Keywords = dict[str, Any]
Progress = bool | Callable[[str, float], object] | None


class CommonOptions(TypedDict, total=False):
    """Those that go with every kind of graph."""

    unweighted: bool | None
    transform: Literal["inverse", "proximity", "log", "complement"] | None
    missing_weight: Literal["skip"] | float | None
    directed: bool | None
    threads: int | None
    workers: int | None
    progress: Progress


class ReadOptions(CommonOptions, total=False):
    format: str | None
    member: str | None
    delimiter: str | None
    header: bool | None
    zeros: Literal["edges", "gaps"] | None
    size_limit: int | None
    source: Hashable
    target: Hashable
    weight: Hashable


class ScheduleOptions(ReadOptions, total=False):
    k: int | None
    t: int | None
    preset: Literal["apsp"] | None
    rounds: int | None
    sampling: Literal["hubs", "uniform"] | None
    vertices: int | None
    seed: int | None


class LiveOptions(ScheduleOptions, total=False):
    algorithm: Literal["greedy", "clusters"] | None


class SpannerOptions(ScheduleOptions, total=False):
    keep: int | float | str | None
    algorithm: Literal["greedy", "clusters", "balls"] | None
    trials: Literal["auto"] | int | None
    gamma: float | None
    verify: bool | None


class BackboneOptions(ReadOptions, total=False):
    kind: Literal["metric", "ultrametric"] | None
    verify: bool | None


class RowOptions(TypedDict, total=False):
    """Those of a call that answers with the graph's rows."""

    both_directions: bool | None


class SpannerRowOptions(SpannerOptions, RowOptions, total=False):
    pass


class BackboneRowOptions(BackboneOptions, RowOptions, total=False):
    pass


class DetourOptions(SpannerOptions, BackboneOptions, total=False):
    pass


class SweepOptions(ReadOptions, total=False):
    algorithm: Literal["greedy", "clusters"] | None
    sources: Literal["all"] | int | None
    seed: int | None


class VerifyOptions(ReadOptions, total=False):
    sample: int | None
    exact_mean: bool | None


LAYOUT = ReadOptions.__optional_keys__ - CommonOptions.__optional_keys__
"""The keywords that say where a graph has its edges, which only some kinds take."""

COLUMNS = frozenset({"source", "target", "weight"})


def checked(options: Mapping[str, Any], known: Any, **more: object) -> Keywords:
    """`options`, which must be among the `known`, and `more`, less those that are `None`."""
    for name in options.keys() - known.__optional_keys__:
        close = get_close_matches(name, known.__optional_keys__, 1)
        hint = f"; did you mean {close[0]!r}?" if close else ""
        raise TypeError(f"unexpected keyword argument {name!r}{hint}")
    given = {name: value for name, value in {**options, **more}.items() if value is not None}
    if "workers" in given:
        if "threads" in given:
            raise TypeError("give only one of threads and workers")
        given["threads"] = given.pop("workers")
    for name in ("directed", "unweighted", "verify", "both_directions"):
        if given.get(name, False) not in (False, True):
            raise TypeError(f"{name} must be True or False, not {given[name]!r}")
        if name in given:
            given[name] = bool(given[name])
    for name in ("weight", "transform"):
        if name in given and given.get("unweighted"):
            raise ValueError(f"{name}= and unweighted=True contradict each other")
    return given


def among(keywords: Keywords, names: Collection[str]) -> Keywords:
    return {name: value for name, value in keywords.items() if name in names}


def with_columns_as_text(keywords: Keywords) -> Keywords:
    """The library takes a column's name or position as the command line gives it."""
    return {name: str(value) if name in COLUMNS else value for name, value in keywords.items()}
