"""What every suite is given."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from harness.graphs import Graph, Graphs
from harness.peers import Peers
from harness.spanflow import Build, Spanflow
from harness.table import Row, Score


@dataclass(frozen=True)
class Bench:
    spanflow: Spanflow
    peers: Peers
    store: Graphs
    work: Path
    pictures: Path
    chosen_graphs: Sequence[str]
    seeds: int
    updates: int
    sources: int
    release: Path | None
    wheel: Path | None
    release_wheel: Path | None
    score: Score = field(default_factory=Score)

    def graphs(self, *usual: str) -> list[Graph]:
        """The graphs named with `--on`, or else the suite's usual ones, less any absent."""
        names = self.chosen_graphs or usual
        return [self.store.get(name) for name in names if not self.store.lacks(name)]

    def beside_peers(
        self, graph: Graph, stretch: int, ours: Build, peers: Iterable[tuple[str, float | None]]
    ) -> list[Row]:
        """A row for us and one for each chosen peer, given with the speed-up to reach over it."""
        case: Row = {"graph": graph.name, "stretch": stretch}
        rows: list[Row] = [{**case, "program": "spanflow", **ours.cells()}]
        for name, target in peers:
            if run := self.peers.spanner(name, graph, stretch):
                speedup = self.score.speedup(ours, run, target)
                rows.append({**case, "program": name, **run.cells(), "our speed-up": speedup})
        return rows
