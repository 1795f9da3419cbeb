"""Tables of pandas, Polars and PyArrow, with an edge in each row."""

from numbers import Real
from typing import Any

import numpy as np

from spanflow._containers import as_array, filtered
from spanflow._graph import Graph
from spanflow._kinds.choice import SAMPLE, Samples, ask, choose_columns
from spanflow._messages import warn
from spanflow._options import COLUMNS, Keywords, among
from spanflow._values import Mask, ends_of

_ROLES = ("source", "target", "weight")


class _Table(Graph):
    title = "a table"
    takes = COLUMNS

    def __init__(self, table: Any, keywords: Keywords) -> None:
        self._table = table
        names, columns = self._columns()
        samples = [
            (name, self._sample(column)) for name, column in zip(names, columns, strict=True)
        ]
        if not keywords.keys() & COLUMNS and self._is_matrix(samples):
            raise ValueError(
                "the table looks like a square matrix; pass its numbers as a NumPy array, or name "
                "source= and target= to read its rows as edges"
            )
        # pandas numbers the columns of a table without a header.
        if names in ([0, 1], [0, 1, 2]) and not keywords.keys() & COLUMNS:
            samples = [(role, values) for role, (_, values) in zip(_ROLES, samples, strict=False)]
        source, target, weight = self._choose(samples, columns, keywords)
        ends = ends_of(as_array(source), as_array(target))
        super().__init__(ends, None if weight is None else as_array(weight), keywords)

    def _choose(self, samples: Samples, columns: list[Any], keywords: Keywords) -> list[Any]:
        """The columns of the source, the target and the weight, which may be `None`."""
        return [None if at is None else columns[at] for at in choose_columns(samples, keywords)]

    def _is_matrix(self, samples: Samples) -> bool:
        """Whether its first column names the others, or it is a bare square of diagonal 0."""
        size, names = len(self._table), [str(name) for name, _ in samples]
        if size > 1 and len(names) == size + 1:
            return list(map(str, samples[0][1])) == names[1 : SAMPLE + 1]
        numbers = [name.removeprefix("column_") for name in names]
        if size < 3 or len(names) != size or numbers != list(map(str, range(size))):
            return False
        cells = [values for _, values in samples[:SAMPLE]]
        if not all(isinstance(cell, Real) for values in cells for cell in values):
            return False
        corner = np.array(cells, float)
        # Three edges may well have zeros there.
        return np.allclose(corner.diagonal(), 0) and (size > 3 or np.allclose(corner, corner.T))

    def _columns(self) -> tuple[list[Any], list[Any]]:
        """The names, and the columns."""
        raise NotImplementedError

    def _sample(self, column: Any) -> Any:
        """The first values, and if all those are missing, then the first that are not."""
        raise NotImplementedError

    def subgraph(self, mask: Mask) -> Any:
        return filtered(self._table, mask)


class PandasTable(_Table):
    def _columns(self) -> tuple[list[Any], list[Any]]:
        return list(self._table.columns), [column for _, column in self._table.items()]

    def _sample(self, column: Any) -> Any:
        head = column.iloc[:SAMPLE]
        return head.tolist() + (column.dropna().iloc[:SAMPLE].tolist() if head.isna().all() else [])

    def _is_matrix(self, samples: Samples) -> bool:
        index, names = self._table.index, self._table.columns
        is_named = len(index) == len(names) > 1 and list(names) != list(range(len(names)))
        return (is_named and set(map(str, index)) == set(map(str, names))) or super()._is_matrix(
            samples
        )

    def _choose(self, samples: Samples, columns: list[Any], keywords: Keywords) -> list[Any]:
        """The index may hold the ends, as it does after `groupby` and in OSMnx."""
        index = self._table.index
        if index.names == [None]:
            return super()._choose(samples, columns, keywords)
        levels = [index.get_level_values(at).to_series() for at in range(index.nlevels)]
        indexed = [(level.name or "", self._sample(level)) for level in levels]
        ends = _named_ends([*samples, *indexed], keywords)
        if ends is None and index.nlevels > 1:
            warn(["the index is not used; if it holds the ends, pass frame.reset_index()"])
        used = [end - len(samples) for end in ends or () if end >= len(samples)]
        samples = [*samples, *(indexed[at] for at in used)]
        return super()._choose(samples, [*columns, *(levels[at] for at in used)], keywords)

    def subgraph(self, mask: Mask) -> Any:
        return self._table.take(np.flatnonzero(mask))


class PolarsTable(_Table):
    def _columns(self) -> tuple[list[Any], list[Any]]:
        return self._table.columns, self._table.get_columns()

    def _sample(self, column: Any) -> Any:
        head = column.head(SAMPLE)
        later = column.drop_nulls().head(SAMPLE).to_list() if head.is_null().all() else []
        return head.to_list() + later


class ArrowTable(_Table):
    def _columns(self) -> tuple[list[Any], list[Any]]:
        return self._table.schema.names, self._table.columns

    def _sample(self, column: Any) -> Any:
        head = column[:SAMPLE]
        if head.null_count < len(head):
            return head.to_pylist()
        return (
            head.to_pylist() + filtered(column, np.asarray(column.is_valid()))[:SAMPLE].to_pylist()
        )


def _named_ends(samples: Samples, keywords: Keywords) -> list[int] | None:
    """The columns of the ends, if the keywords or their names settle them, whatever their order."""
    given = among(keywords, {"source", "target"})
    ends = _sure_ends(samples, given)
    if given or ends is None:
        return ends
    mirrored = [len(samples) - 1 - end for end in ends]
    return ends if _sure_ends(samples[::-1], given) == mirrored else None


def _sure_ends(samples: Samples, given: Keywords) -> list[int] | None:
    try:
        choice = ask(samples, {**given, "unweighted": True})
    except ValueError:
        return None
    return None if choice["notices"] else [choice["source"], choice["target"]]
