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
    "Points",
    "backbone",
    "choose_columns",
    "choose_point_columns",
    "command",
    "idle_keywords",
    "listed_keywords",
    "read",
    "read_points",
    "spanner",
    "sweep",
    "verify",
]

_Indices: TypeAlias = NDArray[np.uintp]
_Reals: TypeAlias = NDArray[np.float64]
_Vertices: TypeAlias = NDArray[np.uint32]
_Index: TypeAlias = bool | None
_Keywords: TypeAlias = dict[str, Any]
_Listener: TypeAlias = Callable[[str, float], object] | None
_Path: TypeAlias = str | PathLike[str]
_Rows: TypeAlias = list[tuple[Token, Token, float]]
_Ends: TypeAlias = NDArray[np.int64]
_Network: TypeAlias = tuple[_Ends, _Ends, _Reals]
_Roles: TypeAlias = tuple[Sequence[str] | None, str | None]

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
    kept: NDArray[np.intp]
    detours: Detours
    stretch_bound: float
    kept_weight: float
    weight_share: float
    algorithm: str
    rounds: int

@type_check_only
class Backbone(TypedDict):
    kept: NDArray[np.intp]
    detours: Detours
    measured: _Indices
    distortions: _Reals

@type_check_only
class Sweep(TypedDict):
    rows: list[tuple[float, int, float, float, float, float]]
    algorithm: str
    sources: int
    sampled: bool
    table: str
    svg: str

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
    is_weighted: bool
    description: str
    notices: list[str]

@type_check_only
class Choice(TypedDict):
    source: int
    target: int
    weight: int | None
    notices: list[str]

@type_check_only
class GeometricSpanner(TypedDict):
    u: _Ends
    v: _Ends
    lengths: _Reals
    stretch_bound: float
    rounds: int

@type_check_only
class PairVerdict(TypedDict):
    holds: bool
    worst_stretch: float
    worst_pair: tuple[int, int] | None
    mean_stretch: float
    foreign_edge: int | None
    checked_pairs: int
    averaged_pairs: int

@final
class Points:
    def __new__(cls, rows: _Reals, ids: Sequence[str] | None, keywords: _Keywords) -> Points: ...
    def coordinates(self) -> _Reals: ...
    def shape(self) -> tuple[int, int]: ...
    def ids(self) -> list[str] | None: ...
    def metric(self) -> str: ...
    def notices(self) -> list[str]: ...
    def spanner(self, keywords: _Keywords, listener: _Listener) -> GeometricSpanner: ...
    def sweep(
        self, stretches: Sequence[float] | None, keywords: _Keywords, listener: _Listener
    ) -> Sweep: ...
    def verify(
        self, network: _Network, has_lengths: bool, keywords: _Keywords, listener: _Listener
    ) -> PairVerdict: ...
    def write(
        self, network: _Network, path: _Path, keywords: _Keywords, listener: _Listener
    ) -> None: ...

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
    def is_greedy(self) -> bool: ...
    def stretch_bound(self) -> float: ...

@final
class Oracle:
    def __new__(
        cls, spanner: Arrays, vertices: int, stretch_bound: float, keywords: _Keywords
    ) -> Oracle: ...
    @staticmethod
    def load(path: _Path, keywords: _Keywords) -> tuple[Oracle, str, list[str]]: ...
    def save(
        self, path: _Path, vertices: tuple[str, list[str]], index: _Index, listener: _Listener
    ) -> None: ...
    @staticmethod
    def from_bytes(bytes: bytes, keywords: _Keywords) -> Oracle: ...
    def to_bytes(self) -> bytes: ...
    @property
    def stretch_bound(self) -> float: ...
    @property
    def has_index(self) -> bool: ...
    def build_index(self, listener: _Listener) -> None: ...
    def distance(self, pair: tuple[int, int], index: _Index) -> float: ...
    def path(self, pair: tuple[int, int], index: _Index) -> list[int] | None: ...
    def distances(self, pairs: _Vertices, index: _Index, listener: _Listener) -> _Reals: ...
    def paths(
        self, pairs: _Vertices, index: _Index, listener: _Listener
    ) -> list[list[int] | None]: ...
    def table(
        self,
        ends: tuple[_Vertices, _Vertices],
        limit: float,
        out: NDArray[np.floating[Any]],
        index: _Index,
        listener: _Listener,
    ) -> None: ...
    @staticmethod
    def check_room(rows: int, columns: int, cell_bytes: int) -> None: ...

def spanner(graph: Arrays, keywords: _Keywords, listener: _Listener) -> Spanner: ...
def backbone(graph: Arrays, keywords: _Keywords, listener: _Listener) -> Backbone: ...
def sweep(
    graph: Arrays, stretches: Sequence[float] | None, keywords: _Keywords, listener: _Listener
) -> Sweep: ...
def verify(graph: Arrays, spanner: Arrays, keywords: _Keywords, listener: _Listener) -> Verdict: ...
def read(paths: Sequence[_Path], keywords: _Keywords, listener: _Listener) -> Contents: ...
def choose_columns(columns: Sequence[tuple[str, list[str]]], keywords: _Keywords) -> Choice: ...
def read_points(path: _Path, roles: _Roles, keywords: _Keywords, listener: _Listener) -> Points: ...
def choose_point_columns(
    names: Sequence[str], roles: _Roles, keywords: _Keywords
) -> tuple[list[int], int | None, str]: ...
def command(program: Sequence[str], arguments: Sequence[str]) -> int: ...
def idle_keywords(keywords: _Keywords) -> list[str]: ...
def listed_keywords() -> list[str]: ...
