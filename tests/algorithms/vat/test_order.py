import tracemalloc

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.cluster.hierarchy import cophenet, fcluster, linkage
from scipy.spatial.distance import squareform
from sklearn.metrics import adjusted_rand_score

from orangecontrib.tendency.algorithms import ivat, vat, vat_order
from orangecontrib.tendency.algorithms._core.labels import OUTLIER
from orangecontrib.tendency.algorithms._vat.cuts import JoinTree

from ...planted import blobs, distances, separated
from ..strategies import matrices, seeds

pytestmark = pytest.mark.filterwarnings("ignore:At distance 0")


def as_published(matrix):
    """The paper's O(n³) steps."""
    order, joins = [int(matrix.max(axis=1).argmax())], [0]
    while rest := [row for row in range(len(matrix)) if row not in order]:
        reach = matrix[np.ix_(order, rest)].min(axis=0)
        order.append(rest[reach.argmin()])
        joins.append(reach.min())
    return order, joins


@given(matrices(1), st.sampled_from(["f4", "f8"]), st.sampled_from("CF"))
def test_vat_equals_the_published_steps(matrix, dtype, layout):
    matrix = np.array(matrix, dtype, order=layout)
    image = vat(matrix)
    assert (image.order.tolist(), image.joins.tolist()) == as_published(matrix)
    assert np.array_equal(image.matrix, matrix[np.ix_(image.order, image.order)])
    assert image.matrix.dtype == dtype


@given(matrices(), seeds)
def test_ivat_equals_cophenetic_distances_whole_and_in_any_region(matrix, seed):
    image = ivat(matrix)
    expected = squareform(cophenet(linkage(squareform(matrix), "single")))
    assert np.array_equal(image.matrix, expected[np.ix_(image.order, image.order)])
    rows, columns = np.random.default_rng(seed).integers(len(matrix), size=(2, 7))
    assert np.array_equal(image.cells(rows, columns), image.matrix[np.ix_(rows, columns)])


@pytest.mark.parametrize("dtype", ["f4", "f8"])
def test_a_matrix_of_several_chunks_is_exact_and_never_copied(dtype):
    matrix = distances(blobs(3000, 4, 5)[0]).astype(dtype)
    matrix.flags.writeable = False
    plain, improved = vat(matrix), ivat(matrix)
    places = np.ix_(plain.order, plain.order)
    assert np.array_equal(plain.matrix, matrix[places])
    expected = squareform(cophenet(linkage(squareform(matrix), "single")))
    assert np.array_equal(improved.matrix, expected[places])
    tracemalloc.start()
    vat(matrix)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < matrix.nbytes / 10


@given(matrices(), st.floats(0.01, 1.1))
def test_a_cut_at_a_height_equals_scipy(matrix, share):
    order, joins = vat_order(matrix)
    height = share * joins.max()
    labels = JoinTree(joins).cut(height=height, min_size=1).blocks.labels(order)
    expected = fcluster(linkage(squareform(matrix), "single"), height, "distance")
    assert adjusted_rand_score(labels, expected) == 1


@given(matrices(), st.integers(1, 6), st.integers(1, 5))
def test_a_counted_cut_is_the_highest_that_gives_so_many_large_pieces(matrix, count, least):
    joins = vat_order(matrix).joins
    least, ranked = min(least, len(joins)), np.argsort(-joins, kind="stable")
    options = []
    for cuts in range(np.count_nonzero(joins) + 1):
        sizes = np.diff([0, *sorted(ranked[:cuts]), len(joins)])
        options.append(sizes[sizes >= least].tolist())
    reachable = min(count, max(map(len, options)))
    blocks = JoinTree(joins).cut(count, min_size=least).blocks
    assert (blocks.stops - blocks.starts).tolist() == next(
        o for o in options if len(o) == reachable
    )


def test_strays_between_small_clusters_do_not_hide_the_gap():
    joins = np.array([0, *[0.1] * 9, 1.6, *[0.2] * 9, 1.4, 1.4, 1.45, *[0.15] * 9])
    assert len(JoinTree(joins).cut().blocks) == 3


@given(st.integers(2, 7), st.integers(2, 6), seeds)
def test_the_automatic_cut_finds_planted_clusters_beside_an_outlier(count, columns, seed):
    points, classes = separated([40] * count, columns, seed, gap=20)
    order, joins = vat_order(distances(np.r_[points, np.full((1, columns), 500)]))
    labels = JoinTree(joins).cut().blocks.labels(order)
    assert labels[-1] == OUTLIER
    assert adjusted_rand_score(labels[:-1], classes) == 1
