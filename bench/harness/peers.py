"""Building and running the programs in `bench/peers`."""

import subprocess
import sys
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path

from harness.graphs import Graph
from harness.process import Command, Usage, measure, prepare, progress, words
from harness.table import ABSENT, Row, memory_of, time_of

SOURCES = Path(__file__).resolve().parents[1] / "peers"
NAMES = (
    "igraph",
    "ogdf",
    "ogdf-greedy",
    "networkx",
    "scipy",
    "distanceclosure",
    "prototype",
    "routingkit",
)


@dataclass(frozen=True)
class PeerRun(Usage):
    kept: int | None = None

    def cells(self) -> Row:
        kept = ABSENT if self.kept is None else self.kept
        return {"time": time_of(self), "peak memory": memory_of(self), "edges kept": kept}


class Peers:
    """Runs the chosen peers, each at most once for a graph and a stretch."""

    def __init__(self, work: Path, chosen: Collection[str], limit: float) -> None:
        self._work = work
        self._chosen = chosen
        self._limit = limit
        self._runs: dict[tuple[str, Graph, float], PeerRun] = {}

    def is_chosen(self, peer: str) -> bool:
        return peer in self._chosen

    def spanner(self, peer: str, graph: Graph, stretch: float) -> PeerRun | None:
        """`None` if the peer is not chosen, or does not promise an even stretch."""
        if peer not in self._chosen or (stretch % 2 == 0 and peer != "ogdf-greedy"):
            return None
        key = (peer, graph, stretch)
        if key not in self._runs:
            output = self._work / "peer.txt"
            command = [*self._program(peer), stretch, graph.path, output]
            progress(f"{peer} on {graph.name} at stretch {stretch}")
            usage = measure(command, limit=self._limit, output=output)
            kept = None if usage.timed_out else output.read_bytes().count(b"\n")
            self._runs[key] = PeerRun(usage.seconds, usage.peak_bytes, usage.timed_out, kept)
        return self._runs[key]

    def distances(self, graph: Graph, sources: str, output: Path) -> Usage | None:
        """SciPy's searches from the comma-separated `sources`, if SciPy is chosen."""
        if "scipy" not in self._chosen:
            return None
        progress(f"scipy on {graph.name}")
        return measure(dijkstra(graph, sources, output), limit=self._limit, output=output)

    def all_distances(self, graph: Graph) -> Usage | None:
        """The time of SciPy's Floyd-Warshall alone, if SciPy is chosen."""
        if "scipy" not in self._chosen:
            return None
        progress(f"scipy's Floyd-Warshall on {graph.name}")
        command: Command = [sys.executable, SOURCES / "scipy_floyd_warshall.py", graph.path]
        return Usage(float(subprocess.check_output(words(command))), 0)

    def backbone(self, peer: str, graph: Graph) -> PeerRun | None:
        """The time of `distanceclosure` or of `scipy`'s searches alone, if that peer is chosen."""
        if peer not in self._chosen:
            return None
        progress(f"{peer}'s backbone of {graph.name}")
        method = "dijkstra" if peer == "scipy" else peer
        command: Command = [sys.executable, SOURCES / "backbones.py", method, graph.path]
        seconds, *kept = subprocess.check_output(words([*command, self._limit])).split()
        return PeerRun(float(seconds), 0, not kept, int(kept[0]) if kept else None)

    def points(self, source: Path, points: Graph, stretch: float) -> Usage | None:
        """The prototype's greedy spanner in the plane, if it is chosen and `source` is there."""
        if "prototype" not in self._chosen:
            return None
        if not source.exists():
            print(f"\nSkipping the prototype, as {source} is absent.", flush=True)
            return None
        key, program = ("prototype", points, stretch), self._work / "points_prototype"
        if not program.exists():
            prepare(["g++", "-std=c++17", "-O3", "-march=native", "-DD=2", source, "-o", program])
        if key not in self._runs:
            progress(f"the prototype on {points.name} at stretch {stretch}")
            output = self._work / "peer.txt"
            usage = measure([program, points.path, stretch, output], limit=self._limit)
            self._runs[key] = PeerRun(usage.seconds, usage.peak_bytes, usage.timed_out)
        return self._runs[key]

    def _program(self, peer: str) -> Command:
        if peer == "networkx":
            return [sys.executable, SOURCES / "networkx_spanner.py"]
        if peer == "igraph":
            flags = subprocess.check_output(["pkg-config", "--cflags", "--libs", "igraph"])
            return [self._compile("igraph_spanner", flags.decode().split())]
        # ogdf-wheel installs its headers and library at the top of the virtual environment.
        include, lib = Path(sys.prefix, "include"), Path(sys.prefix, "lib")
        headers = ["-isystem", str(include), "-isystem", str(include / "ogdf-release")]
        library = [f"-L{lib}", f"-Wl,-rpath,{lib}", "-lOGDF", "-lCOIN", "-pthread"]
        algorithm = "greedy" if peer == "ogdf-greedy" else "baswana-sen"
        return [self._compile("ogdf_spanner", [*headers, *library]), algorithm]

    def _compile(self, name: str, flags: Command) -> Path:
        program, source = self._work / name, SOURCES / f"{name}.cpp"
        inputs = (source, SOURCES / "edge_list.hpp", Path(sys.prefix, "pyvenv.cfg"))
        if not program.exists() or program.stat().st_mtime < max(i.stat().st_mtime for i in inputs):
            prepare(["g++", "-std=c++17", "-O3", "-DNDEBUG", source, "-o", program, *flags])
        return program


def dijkstra(graph: Graph, sources: str, output: Path) -> Command:
    return [sys.executable, SOURCES / "scipy_dijkstra.py", sources, graph.path, output]
