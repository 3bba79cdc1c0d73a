import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.distance import cdist
from sklearn.metrics import adjusted_rand_score

from orangecontrib.tendency.algorithms import clusivat, scovat, svat, vat
from orangecontrib.tendency.algorithms._core.neighbours import nearest_points

from ...planted import checkerboard, distances, runs, separated
from ..strategies import points, seeds


@given(points(1, 400), st.integers(1, 300))
def test_nearest_points_equal_brute_force(values, count):
    targets = values[:count] + 0.5
    places, squares = nearest_points(values, targets)
    expected = cdist(values, targets, "sqeuclidean")
    np.testing.assert_allclose(squares, expected.min(axis=1))
    np.testing.assert_allclose(squares, expected[np.arange(len(values)), places])


@given(points(2, 300), st.integers(1, 100), seeds)
def test_svat_is_the_vat_of_its_sample_from_points_or_distances(values, size, seed):
    image = svat(values, size, seed=seed)
    assert min(size, len(values)) <= len(set(image.sample)) == len(image.sample) <= size + 32
    np.testing.assert_allclose(
        image.matrix, vat(distances(values[image.sample]), validate=False).matrix
    )
    assert np.array_equal(
        svat(distances(values), size, seed=seed, precomputed=True).sample, image.sample
    )


def test_the_sample_is_proportional_and_holds_a_cluster_that_uniform_sampling_misses():
    found = {"maximin": 0, "uniform": 0}
    for seed in range(20):
        values, classes = separated([35_000, 14_950, 50], 3, seed)
        drawn = classes[svat(values, 300, seed=seed).sample]
        assert abs((drawn == 0).mean() - 0.7) < 0.03
        found["maximin"] += 2 in drawn
        found["uniform"] += 2 in np.random.default_rng(seed).choice(classes, len(drawn), False)
    assert found["maximin"] == 20
    assert found["uniform"] <= 10


def test_clusivat_labels_every_row_despite_outliers():
    values, classes = separated([20_000, 9000, 4000, 1000], 5)
    values[:3] = 60 * np.eye(5)[:3]
    assert adjusted_rand_score(clusivat(values, 4).labels[3:], classes[3:]) == 1
    assert adjusted_rand_score(clusivat(values, 4, min_size=1).labels, classes) < 0.5


def test_scovat_keeps_rare_row_and_column_groups():
    values, rows, columns = checkerboard([2000, 1000, 4], [500, 300, 3], np.eye(3))
    image = scovat(values, 100)
    shown = image.row_sample[image.row_order], image.column_sample[image.column_order]
    assert (runs(rows[shown[0]]), runs(columns[shown[1]])) == (3, 3)
    assert np.array_equal(image.matrix, values[np.ix_(*shown)])
