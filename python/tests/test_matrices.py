"""Matrices, against SciPy's reading of them."""

import numpy as np
import pytest
from scipy import sparse
from scipy.sparse.csgraph import shortest_path

import spanflow

# `test_as_files.py` has the warnings.
pytestmark = pytest.mark.filterwarnings(
    "ignore:.* zeros off the diagonal", "ignore:the matrix is not"
)

FORMATS = ["csr", "csc", "coo", "lil", "dok", "dia"]
KINDS = [getattr(sparse, f"{name}_{form}") for name in FORMATS for form in ("array", "matrix")]


def lengths(seed, symmetric=True):
    """With many ties, and a last vertex that is alone."""
    matrix = np.random.default_rng(seed).integers(6, size=(24, 24))
    matrix[-1] = matrix[:, -1] = 0
    return np.triu(matrix) + np.triu(matrix, 1).T if symmetric else matrix


def blocks(matrix):
    return sparse.bsr_array(matrix, blocksize=(1, 1))


def dense(matrix):
    return matrix.toarray() if sparse.issparse(matrix) else matrix


def distances(matrix, directed=False):
    return shortest_path(matrix.tocsr() if sparse.issparse(matrix) else matrix, "D", directed)


@pytest.mark.parametrize("kind", [*KINDS, blocks, np.array, np.asfortranarray])
@pytest.mark.parametrize("symmetric", [True, False])
@pytest.mark.parametrize("directed", [False, True])
def test_the_same_kind_comes_back_and_keeps_the_stretch(kind, symmetric, directed):
    matrix = kind(lengths(1, symmetric))
    spanner = spanflow.spanner(matrix, 2, directed=directed)
    assert (type(spanner), spanner.dtype) == (type(matrix), matrix.dtype)
    kept = dense(spanner) != 0
    assert 0 < kept.sum() < np.count_nonzero(dense(matrix)) / 2
    assert np.array_equal(dense(spanner), lengths(1, symmetric) * kept)
    assert not symmetric or np.array_equal(kept, kept.T)
    assert np.array_equal(dense(matrix), lengths(1, symmetric))
    before, after = distances(matrix, directed), distances(spanner, directed)
    assert ((before <= after) & (after <= 2 * before)).all()
    assert spanflow.verify(matrix, spanner, 2, directed=directed)
    backbone = spanflow.backbone(matrix, directed=directed)
    assert np.array_equal(distances(backbone, directed), before)


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize("goal", [{"stretch": 3}, {"keep": 0.3}])
def test_symmetry_survives_direction(seed, goal):
    mask = spanflow.spanner_mask(lengths(seed), directed=True, **goal)
    assert np.array_equal(mask, mask.T)


def zeros():
    nothing = np.array([[0, 0, 5.0], [0, 0, 2], [5, 2, 0]])
    yield nothing
    yield np.where(nothing == 0, np.inf, nothing)
    yield np.where(nothing == 0, np.nan, nothing)
    yield np.ma.masked_array(nothing, np.eye(3))
    yield sparse.csr_array(([0.0, 5, 2], ([0, 0, 1], [1, 2, 2])), shape=(3, 3))
    yield sparse.coo_array(([1.0, 1, 9, 1], ([0, 0, 0, 1], [1, 1, 2, 2])), shape=(3, 3))


@pytest.mark.parametrize("matrix", list(zeros()))
def test_zeros_and_repeated_entries_mean_what_they_do_in_scipy(matrix):
    assert np.array_equal(spanflow.Oracle(matrix, 1).distances(), distances(matrix))
    assert np.array_equal(distances(spanflow.spanner(matrix, 1)), distances(matrix))


def test_values_for_each_edge_line_up_with_the_matrix():
    square = lengths(2)
    np.fill_diagonal(square, 0)
    expected = np.divide(square, distances(square), np.full(square.shape, np.nan), where=square > 0)
    np.testing.assert_allclose(spanflow.distortion(square), expected)
    assert np.array_equal(mask := spanflow.backbone_mask(square), expected == 1)
    assert spanflow.verify(square, mask, 1).worst_stretch == 1

    entries = sparse.coo_array(square)
    order = np.random.default_rng(1).permutation(entries.nnz)
    row, col = entries.row[order], entries.col[order]
    shuffled = sparse.coo_array((entries.data[order], (row, col)), shape=square.shape)
    np.testing.assert_allclose(spanflow.distortion(shuffled), expected[row, col])
    assert np.array_equal(shuffled.row, row)
