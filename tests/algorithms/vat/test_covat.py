import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.distance import pdist, squareform

from orangecontrib.tendency.algorithms import coivat, covat

from ...planted import checkerboard, runs
from ..strategies import seeds

orderings = st.sampled_from(["separate", "union"])


def union_of(values):
    rows, columns = (
        squareform(pdist(v) * values.mean() / pdist(v).mean()) for v in (values, values.T)
    )
    return np.block([[rows, values], [values.T, columns]])


@given(st.integers(2, 12), st.integers(2, 12), orderings, seeds)
def test_coivat_equals_floyd_warshall(m, n, ordering, seed):
    values = np.random.default_rng(seed).random((m, n))
    paths = union_of(values)
    plain = covat(values, ordering=ordering).union
    np.testing.assert_allclose(plain.matrix, paths[np.ix_(plain.order, plain.order)], atol=1e-9)
    for via in range(m + n):
        paths = np.minimum(paths, np.maximum(paths[:, [via]], paths[[via]]))
    image = coivat(values, ordering=ordering)
    np.testing.assert_allclose(image.matrix, paths[np.ix_(image.row_order, m + image.column_order)])


@given(st.sampled_from([covat, coivat]), st.sampled_from([0, 0.15]), seeds)
def test_planted_co_clusters_come_out_contiguous(method, missing, seed):
    dark = [[1, 0, 0], [0, 1, 0], [1, 0, 1], [0, 1, 1], [0, 0, 0]]
    values, rows, columns = checkerboard([20, 8, 15, 30, 10], [15, 25, 20], dark, seed)
    values[np.random.default_rng(seed).random(values.shape) < missing] = np.nan
    image = method(values)
    assert (runs(rows[image.row_order]), runs(columns[image.column_order])) == (5, 3)
    shown = values[np.ix_(image.row_order, image.column_order)]
    assert np.array_equal(np.isnan(image.matrix), np.isnan(shown))


def test_the_union_order_keeps_diagonal_co_clusters_together():
    values, rows, columns = checkerboard([20, 10, 15], [8, 12, 10], np.eye(3))
    image = covat(values, ordering="union")
    assert (runs(rows[image.row_order]), runs(columns[image.column_order])) == (3, 3)


def test_similarities_are_turned_round_and_negatives_refused():
    values = np.random.default_rng(0).normal(size=(9, 5))
    assert np.array_equal(
        covat(values, similarity=True).matrix, covat(values.max() - values).matrix
    )
    with pytest.raises(ValueError, match="Row 0, column 1 is negative"):
        covat(values)
