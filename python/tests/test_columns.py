"""Tuples of columns, and tables."""

from datetime import timedelta
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import spanflow
from support import TRIANGLE, naive_greedy, random_columns

COLUMNS = random_columns(1, edges=120)
EXPECTED = naive_greedy(COLUMNS, 2)
TABLES = [pd.DataFrame, pl.DataFrame, pa.table, pa.record_batch]


@pytest.mark.parametrize("dtype", [*"bBhHiIlLqQefdg", ">i8", ">u8", ">f4", object])
def test_any_number_type(dtype):
    columns = tuple(column.astype(dtype) for column in COLUMNS)
    for kept, column in zip(spanflow.spanner(columns, 2), columns, strict=True):
        assert kept.dtype == column.dtype
        assert np.array_equal(kept, column[EXPECTED])


def read_only(column):
    return np.frombuffer(column.tobytes(), column.dtype)


def unaligned(column):
    records = np.zeros(len(column), [("flag", "u1"), ("value", column.dtype)])
    records["value"] = column
    return records["value"]


LAYOUTS = [
    read_only,
    unaligned,
    lambda column: np.repeat(column, 3)[::3],
    lambda column: column[::-1].copy()[::-1],
    lambda column: column.tolist(),
    lambda column: tuple(column.tolist()),
    lambda column: pd.Series(column, index=range(len(column), 0, -1)),
    np.ma.masked_array,
    pl.Series,
    pa.array,
    lambda column: pa.chunked_array([column[:7], column[7:]]),
]


@pytest.mark.parametrize("layout", LAYOUTS)
def test_any_layout(layout):
    columns = tuple(map(layout, COLUMNS))
    spanner = spanflow.spanner(columns, 2)
    for kept, given, column in zip(spanner, columns, COLUMNS, strict=True):
        assert type(kept) is type(given)
        assert np.array_equal(np.asarray(kept), column[EXPECTED])


def test_ends_and_weights_of_unlike_types():
    u, v, w = COLUMNS
    for columns in [
        (u.astype(np.uint64), v.astype(np.int8), w),
        (u.astype(float), v.tolist(), list(map(Decimal, w))),
        (u + 0.5, v + 0.5, list(map(Fraction, w))),
        (u.astype(str), v.astype(str).tolist(), w),
        ([(x, 0) for x in u], [(x, 0) for x in v], w),
    ]:
        assert spanflow.spanner_mask(columns, 2).tolist() == EXPECTED.tolist()
    with pytest.warns(UserWarning, match="1 and '1' are two vertices"):
        assert spanflow.Oracle(([1, "1"], [2, 3])).distance(2, 3) == np.inf


def test_an_edge_index():
    edge_index = np.array(COLUMNS[:2])
    assert spanflow.spanner_mask((*edge_index, COLUMNS[2]), 2).tolist() == EXPECTED.tolist()
    ones = spanflow.spanner_mask((*edge_index, np.ones(120, bool)), 3)
    assert spanflow.spanner_mask(tuple(edge_index), 3).tolist() == ones.tolist()


@pytest.mark.parametrize("table", TABLES)
@pytest.mark.parametrize(
    ("names", "options"),
    [
        (("source", "target", "weight"), {}),
        (("From", "To", "Cost (EUR)"), {}),
        (("a", "b", "km"), {"source": "a", "target": "b", "weight": "km"}),
        (("a", "b", "km"), {"source": 4, "target": 3, "weight": 2}),
    ],
)
def test_tables_keep_their_type_and_columns(table, names, options):
    u, v, w = COLUMNS
    data = {"note": [f"row {i}" for i in range(120)], names[2]: w}
    data |= {names[1]: [f"v{x}" for x in v], names[0]: [f"v{x}" for x in u]}
    spanner = spanflow.spanner(given := table(data), 2, directed=True, **options)
    mask = naive_greedy(COLUMNS, 2, directed=True)
    assert type(spanner) is type(given)
    for name, column in data.items():
        assert np.asarray(spanner[name]).tolist() == np.asarray(column)[mask].tolist()
    assert spanflow.verify(given, spanner, 2, directed=True, **options)


@pytest.mark.parametrize("table", TABLES)
def test_tables_never_lose_their_weights_in_silence(table):
    def kept(options=None, **columns):
        given = table({"u": TRIANGLE[0], "v": TRIANGLE[1], **columns})
        return spanflow.spanner_mask(given, 1.5, **options or {}).tolist()

    for values in ([3, 4, 6], [None, None, Decimal(6)], [timedelta(1)] * 3):
        with pytest.raises(ValueError, match="unclear whether the weights are in `km`"):
            kept(km=values)
    assert kept({"unweighted": True}, km=[3, 4, 6]) == [True] * 3
    assert kept(w=list(map(Decimal, (3, 4, 6)))) == [True, True, False]
    assert kept({"missing_weight": 4}, w=[3, None, 6]) == [True, True, False]
    with pytest.raises(ValueError, match=r"edge 1 \(1, 2\): its weight is missing"):
        kept(w=[3, None, 6])
    with pytest.raises(ValueError, match="edge 2: one of its ends is missing"):
        kept(v=[1, 2, None])
    with pytest.raises(TypeError, match=r"edge 0 \(0, 1\): .* not a real number"):
        kept(w=[timedelta(1)] * 3)
    with pytest.raises(ValueError, match='weight="mk": there is no such column'):
        kept({"weight": "mk"}, km=[3, 4, 6])
    with pytest.warns(UserWarning, match="taken from `weight`; weight= chooses another"):
        assert kept(weight=[3, 4, 6], cost=[1, 1, 1]) == [True, True, False]


def test_what_only_pandas_has():
    frame = pd.DataFrame(dict(enumerate(COLUMNS)), index=[7] * 120)
    for given in (frame, frame.convert_dtypes(), frame.astype({0: "category", 1: "category"})):
        pd.testing.assert_frame_equal(spanflow.spanner(given, 2), given[EXPECTED])
    mask = spanflow.spanner_mask(frame, 2, source=0, target=1, weight=2)
    assert mask.tolist() == EXPECTED.tolist()
    with pytest.raises(ValueError, match="edge 1: one of its ends is missing"):
        spanflow.spanner(pd.DataFrame({"u": ["a", "b"], "v": ["b", None]}, dtype="string"))
