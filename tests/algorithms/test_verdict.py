import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sklearn.metrics import adjusted_rand_score

from orangecontrib.tendency.algorithms import assess
from orangecontrib.tendency.algorithms.spaces import PointSpace
from orangecontrib.tendency.algorithms.verdict import assess_space
from orangecontrib.tendency.algorithms.verdict.opinions import hopkins

from ..benchmarks import families
from ..planted import blobs, distances, separated
from .strategies import matrices, seeds


@pytest.mark.parametrize("family", families.CLUSTERED, ids=lambda family: family.__name__)
def test_most_cases_of_each_family_are_recovered(family):
    scores = []
    for seed in range(3):
        points, classes = family(np.random.default_rng(seed))
        labels = assess(distances(points)).labels
        scores.append(adjusted_rand_score(labels[classes >= 0], classes[classes >= 0]))
    assert np.median(scores) > 0.8


@pytest.mark.parametrize("seed", [1, 12])  # three rings; two moons
def test_curved_clusters_in_noise_are_found_but_not_called_clear(seed):
    points, classes = families.background(np.random.default_rng(seed))
    found = assess(distances(points))
    assert adjusted_rand_score(found.labels[classes >= 0], classes[classes >= 0]) > 0.95
    assert found.confidence == "probable"


def test_single_modes_have_no_clusters():
    cases = families.single_mode_cases(0, (50, 300), (1, 2, 5, 50))
    assert np.mean([assess(distances(points)).count == 1 for _, points in cases]) >= 0.95


@settings(max_examples=10)
@given(seeds, st.sampled_from([1e-6, 7, 1e9]))
def test_row_order_and_units_do_not_matter(seed, unit):
    points, shuffle = blobs(200, 2, 5, seed)[0], np.random.default_rng(seed).permutation(200)
    first, second = assess(distances(points)), assess(distances(points[shuffle]) * unit)
    assert np.array_equal(first.labels[shuffle], second.labels)
    assert np.array_equal(first.outliers[shuffle], second.outliers)
    assert (first.confidence, first.runners_up) == (second.confidence, second.runners_up)


@pytest.mark.filterwarnings("ignore:At distance 0")
@given(matrices(1, 70))
def test_any_matrix_gets_a_consistent_verdict(matrix):
    found = assess(matrix)
    for reading in (found, *found.alternatives):
        assert set(reading.labels) == set(range(reading.count))
    assert (found.count == 1) == (found.confidence == "none")


def test_a_large_table_is_judged_by_a_sample():
    points, classes = separated([20_000, 9000, 1000], 3)
    found = assess_space(PointSpace(points))
    assert found.count == 3
    assert adjusted_rand_score(found.labels, classes) == 1


def test_hopkins_is_a_half_for_even_noise():
    assert hopkins(np.random.default_rng(0).random((3000, 2))) == pytest.approx(0.5, abs=0.04)
    assert hopkins(separated([200, 200], gap=40)[0]) > 0.8
