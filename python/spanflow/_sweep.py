"""Spanners at several stretches, to choose one by."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from html import escape
from numbers import Real
from typing import TYPE_CHECKING, NamedTuple, overload

from spanflow import _native
from spanflow._job import started
from spanflow._messages import listening
from spanflow._options import SweepOptions, checked
from spanflow._point_networks import refuse_graph_keywords
from spanflow._points import Points

if TYPE_CHECKING:
    from typing_extensions import Unpack


class SweepRow(NamedTuple):
    """The spanner at one stretch of a `Sweep`.

    The stretch of a pair of vertices is their distance in the spanner over that in the graph.
    """

    stretch: float
    """The one that was asked for."""
    edges: int
    share: float
    """Of the distinct edges, or of all pairs of points, from 0 to 1."""
    lightness: float
    """The spanner's weight over that of a minimum spanning forest."""
    mean_stretch: float
    """Over the pairs from the sweep's sources to all that they reach."""
    worst_stretch: float
    """Among the same pairs."""


@dataclass(frozen=True, repr=False)
class Sweep(Sequence[SweepRow]):
    """What `sweep` returns: a `SweepRow` for each stretch. `pandas.DataFrame` takes it.

    It prints as a table, and a notebook shows the plot too.
    """

    _rows: tuple[SweepRow, ...]
    algorithm: str
    sources: int
    """The number of vertices from which pairs were measured."""
    sampled: bool
    """Whether those were only a sample. If not, every pair was measured."""
    svg: str
    """A plot of the edges kept and of the real stretch, as the text of an SVG file."""
    _table: str

    @overload
    def __getitem__(self, index: int) -> SweepRow: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[SweepRow]: ...
    def __getitem__(self, index: int | slice) -> SweepRow | Sequence[SweepRow]:
        return self._rows[index]

    def __len__(self) -> int:
        return len(self._rows)

    def __repr__(self) -> str:
        return self._table

    def _repr_html_(self) -> str:
        header, *rows, caption = self._table.splitlines()
        body = "".join(_html_row(row, "td") for row in rows)
        return (
            f"<table><caption>{escape(caption)}</caption><thead>{_html_row(header, 'th')}</thead>"
            f"<tbody>{body}</tbody></table>{self.svg}"
        )


def _html_row(line: str, tag: str) -> str:
    return "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in line.split()) + "</tr>"


def sweep(
    graph: object,
    stretches: Iterable[float] | float | None = None,
    **options: Unpack[SweepOptions],
) -> Sweep:
    """Builds at several stretches, and tells what each keeps and how much longer distances get.

    Parameters
    ----------
    graph
        As for `spanner`, and so are the options for columns, weights, direction, threads and
        progress. It is loaded once.
    stretches : numbers of at least 1
        The default is about eight, from 1 up to where little more is dropped. For `Points` they
        start above 1.
    algorithm : "greedy" or "clusters"
        The default is greedy.
    sources : int or "all"
        Measure the pairs from a sample of so many vertices. The default is as many as give
        250,000 pairs, and at least 16.
    seed : int, default 1
        Of that sample, and of the coins of clusters.

    Examples
    --------
    >>> rows = spanflow.sweep((["a", "b", "a"], ["b", "c", "c"], [3, 4, 5]), [1, 2])
    >>> [(row.edges, row.worst_stretch) for row in rows]
    [(3, 1.0), (2, 1.4)]
    """
    keywords, listed = checked(options, SweepOptions), _as_list(stretches)
    if isinstance(graph, Points):
        refuse_graph_keywords(keywords)
        with listening(keywords.get("progress")) as listener:
            found = graph._points.sweep(listed, keywords, listener)
    else:
        with started(graph, keywords) as job:
            found = _native.sweep(job.graph.arrays(), listed, job.keywords, job.listener)
    return Sweep(
        tuple(map(SweepRow._make, found["rows"])),
        found["algorithm"],
        found["sources"],
        found["sampled"],
        found["svg"],
        found["table"],
    )


def _as_list(stretches: object) -> list[float] | None:
    if stretches is None:
        return None
    items = [stretches]
    if isinstance(stretches, Iterable) and not isinstance(stretches, str | bytes):
        items = list(stretches)
    numbers = [float(s) for s in items if isinstance(s, Real) and not isinstance(s, bool)]
    if len(numbers) < len(items):
        raise TypeError(f"the stretches must be numbers, not {stretches!r}")
    return numbers
