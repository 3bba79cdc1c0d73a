import numpy as np
import pytest
import scipy.sparse
from hypothesis import given
from hypothesis import strategies as st

from orangecontrib.tendency import algorithms
from orangecontrib.tendency.algorithms import InputWarning, SimilarityError, check_distances

from ...planted import blobs, distances

MATRIX = distances(blobs(600, 3, 3)[0])  # more than one tile
places = st.tuples(st.integers(0, 599), st.integers(0, 599)).filter(lambda pair: pair[0] != pair[1])


@given(places, st.sampled_from([(np.nan, "missing"), (np.inf, "infinite"), (-1, "negative")]))
def test_one_bad_cell_anywhere_is_named(place, case):
    matrix = MATRIX.copy()
    matrix[place] = case[0]
    with pytest.raises(ValueError, match=f"row {place[0]} and row {place[1]} is {case[1]}"):
        check_distances(matrix)


@given(places)
def test_round_off_passes_and_real_asymmetry_is_averaged(place):
    matrix = MATRIX.copy()
    matrix[place] += 1e-13
    assert check_distances(matrix).matrix is matrix
    matrix[place] += 1
    mended, (note,) = check_distances(matrix)
    assert np.array_equal(mended, (matrix + matrix.T) / 2)
    assert "averaged" in note
    assert matrix[place] > mended[place]


def test_similarities_are_recognised_and_converted():
    with pytest.raises(SimilarityError):
        algorithms.vat(np.corrcoef(np.random.default_rng(0).normal(size=(20, 8))))
    np.testing.assert_allclose(
        algorithms.similarities_to_distances(50 - MATRIX), MATRIX, atol=1e-12
    )


@pytest.mark.parametrize("row", [0, 300, 599])
def test_a_row_at_zero_from_everything_is_warned_of(row):
    matrix = MATRIX.copy()
    matrix[row] = matrix[:, row] = 0
    with pytest.warns(InputWarning, match=f"from everything: row {row}\\."):
        algorithms.ivat(matrix)


@pytest.mark.parametrize(
    ("given_value", "message"),
    [
        (np.zeros((3, 4)), "use coVAT"),
        (np.zeros(3), "rows and columns"),
        (np.zeros((0, 0)), "Nothing to work on"),
        ([["a", "b"], ["c", "d"]], "real numbers"),
        ([[0, 1], [1]], "real numbers"),
        (scipy.sparse.eye(3), "toarray"),
    ],
)
def test_what_is_no_matrix_is_refused(given_value, message):
    with pytest.raises(ValueError, match=message):
        check_distances(given_value)
