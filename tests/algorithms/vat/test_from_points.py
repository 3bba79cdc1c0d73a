import numpy as np
import pytest
from hypothesis import given
from scipy.cluster.hierarchy import cophenet, linkage
from scipy.spatial.distance import squareform

from orangecontrib.tendency.algorithms import TooLargeError, ivat, ivat_from_points

from ...planted import blobs, distances
from ..strategies import points

methods = pytest.mark.parametrize("method", ["boruvka", "prim"])
NORMAL = np.random.default_rng(0).normal(size=(1500, 3))
AWKWARD = {
    "duplicates": NORMAL[np.arange(1500) % 70],
    "identical": np.ones((500, 2)),
    "grid": np.indices((40, 35)).reshape(2, -1).T.astype(float),
    "collinear": NORMAL[:, :1] * [1, 2, -3],
    "large offset": NORMAL + 1e9,
    "wide": blobs(600, 40, 4)[0],
}


def assert_agrees_with_scipy(values, method):
    image = ivat_from_points(values, method=method)
    assert sorted(image.order) == [*range(len(values))]
    expected = squareform(cophenet(linkage(values, "single")))
    np.testing.assert_allclose(image.matrix, expected[np.ix_(image.order, image.order)], 1e-12)


@methods
@given(values=points(2, 300))
def test_agrees_with_scipy(method, values):
    assert_agrees_with_scipy(values, method)


@methods
@pytest.mark.parametrize("name", AWKWARD)
def test_awkward_points_agree_with_scipy(method, name):
    assert_agrees_with_scipy(AWKWARD[name], method)


@methods
def test_without_ties_the_order_is_that_of_the_matrix(method):
    assert np.array_equal(
        ivat_from_points(NORMAL, method=method).order, ivat(distances(NORMAL)).order
    )


def test_the_two_methods_agree_across_many_chunks():
    values = blobs(60_000, 2, 6)[0]
    tree, pairs = (ivat_from_points(values, method=method) for method in ("boruvka", "prim"))
    assert np.array_equal(tree.order, pairs.order)


def test_hours_of_work_are_refused_with_the_way_out():
    with pytest.raises(TooLargeError, match="limit is one hour.*svat"):
        ivat_from_points(np.zeros((1_500_000, 30)))
