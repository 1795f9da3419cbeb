"""Draws a graph of SteinLib's beside its spanner, on the coordinates in its file.

`python examples/draw_world.py world666.stp docs/img/world666.png` makes the README's picture. It
needs Matplotlib.
"""

import sys
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from numpy.typing import NDArray

import spanflow

STRETCH = 1.5
COLOUR = "#17508c"


def places(path: Path) -> NDArray[np.float64]:
    """Row i is the longitude and latitude of vertex i, each from 0 and in degrees."""
    lines = (line.split() for line in path.read_text().splitlines() if line.startswith("DD "))
    found = {int(vertex): (int(east) / 1000, int(north) / 1000) for _, vertex, north, east in lines}
    return np.array([found.get(i, (np.nan, np.nan)) for i in range(max(found) + 1)], float)


def draw(axes: Axes, edges: spanflow.Edges, at: NDArray[np.float64], width: float) -> None:
    start, end = at[edges.source], at[edges.target]
    # An edge that is shorter across the date line leaves at one side and comes in at the other.
    turn = np.round((end - start) / 360) * [360, 0]
    wraps = turn.any(axis=1)
    lines = [*np.stack([start, end - turn], 1), *np.stack([start + turn, end], 1)[wraps]]
    axes.add_collection(LineCollection(lines, colors=COLOUR, linewidths=width))
    axes.scatter(at[:, 0], at[:, 1], s=2.5, color="#c2410c", linewidths=0, zorder=3)
    axes.set(xlim=(0, 360), ylim=(-3, 183), aspect="equal")
    axes.set_axis_off()


def main(source: str, picture: str) -> None:
    graph = spanflow.read(source)
    spanner = spanflow.spanner(graph, STRETCH)
    at = places(Path(source))

    figure = Figure(figsize=(12, 3.3), layout="constrained")
    left, right = figure.subplots(1, 2)
    draw(left, graph, at, width=0.01)
    left.set_title(f"{len(graph.vertices)} cities and {len(graph):,} edges")
    draw(right, spanner, at, width=0.45)
    right.set_title(f"{len(spanner):,} edges, and no trip more than {STRETCH} times as long")
    figure.savefig(picture, dpi=130, bbox_inches="tight")


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(*sys.argv[1:])
