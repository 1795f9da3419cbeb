from collections.abc import Callable, Sequence
from os import PathLike
from typing import Any, TypeAlias, TypedDict, final, type_check_only

import numpy as np
from numpy.typing import NDArray

from spanflow._graph import Arrays
from spanflow._tokens import Token

__all__ = [
    "VERSION",
    "EdgeError",
    "File",
    "LiveSpanner",
    "Oracle",
    "backbone",
    "choose_columns",
    "command",
    "idle_keywords",
    "listed_keywords",
    "read",
    "spanner",
    "verify",
]

_Indices: TypeAlias = NDArray[np.uintp]
_Reals: TypeAlias = NDArray[np.float64]
_Vertices: TypeAlias = NDArray[np.uint32]
_Keywords: TypeAlias = dict[str, Any]
_Listener: TypeAlias = Callable[[str, float], object] | None
_Path: TypeAlias = str | PathLike[str]
_Rows: TypeAlias = list[tuple[Token, Token, float]]

VERSION: str

class EdgeError(ValueError): ...

@type_check_only
class Detours(TypedDict):
    edges: _Indices
    lengths: _Reals
    hops: _Indices
    routes: _Indices

@type_check_only
class Spanner(TypedDict):
    kept: _Indices
    detours: Detours
    stretch_bound: float
    algorithm: str
    rounds: int

@type_check_only
class Backbone(TypedDict):
    kept: _Indices
    detours: Detours
    measured: _Indices
    distortions: _Reals

@type_check_only
class Verdict(TypedDict):
    holds: bool
    worst_stretch: float
    worst_edge: int | None
    mean_stretch: float
    foreign_edge: int | None
    checked_edges: int
    averaged_edges: int

@type_check_only
class Contents(TypedDict):
    file: File
    names: list[str]
    u: _Vertices
    v: _Vertices
    weights: _Reals
    description: str
    notices: list[str]

@type_check_only
class Choice(TypedDict):
    source: int
    target: int
    weight: int | None
    notices: list[str]

@final
class File:
    def write(
        self, rows: _Indices, path: _Path, keywords: _Keywords, listener: _Listener
    ) -> None: ...

@final
class LiveSpanner:
    def __new__(cls, graph: Arrays, tokens: list[Token], keywords: _Keywords) -> LiveSpanner: ...
    def apply(
        self, remove: list[tuple[Token, Token, float | None]], add: _Rows
    ) -> tuple[_Rows, _Rows, bool]: ...
    def distance(self, source: Token, target: Token) -> float: ...
    def path(self, source: Token, target: Token) -> list[Token] | None: ...
    def edges(self, of_graph: bool) -> _Rows: ...
    def has_vertex(self, vertex: Token) -> bool: ...
    def size(self) -> int: ...
    def stretch_bound(self) -> float: ...

@final
class Oracle:
    def __new__(cls, graph: Arrays, keywords: _Keywords) -> Oracle: ...
    def distance(self, source: int, target: int) -> float: ...
    def path(self, source: int, target: int) -> list[int] | None: ...
    def between(self, sources: _Vertices, targets: _Vertices, listener: _Listener) -> _Reals: ...
    def rows(self, sources: _Vertices, listener: _Listener) -> _Reals: ...

def spanner(graph: Arrays, keywords: _Keywords, listener: _Listener) -> Spanner: ...
def backbone(graph: Arrays, keywords: _Keywords, listener: _Listener) -> Backbone: ...
def verify(graph: Arrays, spanner: Arrays, keywords: _Keywords, listener: _Listener) -> Verdict: ...
def read(paths: Sequence[_Path], keywords: _Keywords, listener: _Listener) -> Contents: ...
def choose_columns(columns: Sequence[tuple[str, list[str]]], keywords: _Keywords) -> Choice: ...
def command(program: Sequence[str], arguments: Sequence[str]) -> int: ...
def idle_keywords(keywords: _Keywords) -> list[str]: ...
def listed_keywords() -> list[str]: ...
