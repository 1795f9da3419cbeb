"""Tables of pandas, Polars and PyArrow, with an edge in each row."""

from typing import Any

import numpy as np

from spanflow._graph import Graph
from spanflow._kinds.choice import SAMPLE, choose_columns
from spanflow._options import COLUMNS, Keywords
from spanflow._values import Mask, ends_of


class _Table(Graph):
    title = "a table"
    takes = COLUMNS

    def __init__(self, table: Any, keywords: Keywords) -> None:
        self._table = table
        names, columns = self._columns()
        # pandas numbers the columns of a table without a header.
        if names in ([0, 1], [0, 1, 2]) and not keywords.keys() & COLUMNS:
            names = ["source", "target", "weight"][: len(names)]
        samples = list(zip(names, map(self._sample, columns), strict=True))
        source, target, weight = choose_columns(samples, keywords)
        ends = ends_of(np.asarray(columns[source]), np.asarray(columns[target]))
        super().__init__(ends, None if weight is None else np.asarray(columns[weight]), keywords)

    def _columns(self) -> tuple[list[Any], list[Any]]:
        """The names, and the columns."""
        raise NotImplementedError

    def _sample(self, column: Any) -> Any:
        """The first values, or if all those are missing, the first that are not."""
        raise NotImplementedError

    def subgraph(self, mask: Mask) -> Any:
        return self._table.filter(mask)


class PandasTable(_Table):
    def _columns(self) -> tuple[list[Any], list[Any]]:
        return list(self._table.columns), [column for _, column in self._table.items()]

    def _sample(self, column: Any) -> Any:
        head = column.iloc[:SAMPLE]
        return (column.dropna().iloc[:SAMPLE] if head.isna().all() else head).tolist()

    def subgraph(self, mask: Mask) -> Any:
        return self._table.take(np.flatnonzero(mask))


class PolarsTable(_Table):
    def _columns(self) -> tuple[list[Any], list[Any]]:
        return self._table.columns, self._table.get_columns()

    def _sample(self, column: Any) -> Any:
        head = column.head(SAMPLE)
        return (column.drop_nulls().head(SAMPLE) if head.is_null().all() else head).to_list()


class ArrowTable(_Table):
    def _columns(self) -> tuple[list[Any], list[Any]]:
        return self._table.schema.names, self._table.columns

    def _sample(self, column: Any) -> Any:
        head = column[:SAMPLE]
        return (column.drop_null()[:SAMPLE] if head.null_count == len(head) else head).to_pylist()
