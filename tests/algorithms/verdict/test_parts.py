"""The verdict's building blocks, against scikit-learn and brute force."""

import numpy as np
import pytest
from hypothesis import given
from sklearn.cluster import KMeans
from sklearn.metrics import adjusted_rand_score
from sklearn.mixture import GaussianMixture
from threadpoolctl import threadpool_info, threadpool_limits

from orangecontrib.tendency.algorithms._verdict.agreement import adjusted_rand
from orangecontrib.tendency.algorithms._verdict.borders import _discriminant
from orangecontrib.tendency.algorithms._verdict.candidates import _tree_cuts
from orangecontrib.tendency.algorithms._verdict.cloud import Cloud
from orangecontrib.tendency.algorithms._verdict.kmeans import k_means
from orangecontrib.tendency.algorithms._verdict.mixtures import fit_mixtures
from orangecontrib.tendency.algorithms._verdict.null_model import OnePopulation
from orangecontrib.tendency.algorithms._verdict.threads import one_blas_thread

from ...planted import blobs, distances
from ..strategies import seeds


@pytest.mark.parametrize("seed", range(3))
def test_k_means_is_as_tight_as_scikit_learns(seed):
    points = blobs(400, 3, 5, seed, box=5)[0]
    labels, within = k_means(points, 5, restarts=10)
    means = np.array([points[labels == number].mean(axis=0) for number in range(5)])
    assert within == pytest.approx(((points - means[labels]) ** 2).sum(), rel=0.01)
    assert within < 1.01 * KMeans(5, n_init=10, random_state=0).fit(points).inertia_


@pytest.mark.parametrize(("ours", "theirs"), [("full",) * 2, ("tied",) * 2, ("diagonal", "diag")])
def test_mixtures_match_scikit_learns(ours, theirs):
    points, classes = blobs(3000, 3, 3, 1, box=3)
    points = (points - points.mean(axis=0)) / points.std(axis=0)
    _, fit = fit_mixtures(points, [classes // 2, classes], ours, rounds=40)
    means = [points[classes == number].mean(axis=0) for number in range(3)]
    peer = GaussianMixture(3, covariance_type=theirs, means_init=means, tol=1e-7).fit(points)
    assert np.abs(fit.posteriors_of(points).T - peer.predict_proba(points)).mean() < 0.005
    constant = points.size * np.log(2 * np.pi)
    assert -2 * fit.bic + constant == pytest.approx(peer.bic(points), abs=1)


@given(seeds)
def test_adjusted_rand(seed):
    rng = np.random.default_rng(seed)
    partitions = [rng.integers(count, size=30) for count in (2, 3, 9)]
    expected = [[adjusted_rand_score(a, b) for b in partitions[1:]] for a in partitions]
    np.testing.assert_allclose(adjusted_rand(partitions, partitions[1:]), expected, atol=1e-6)


def test_a_discriminant_that_leaves_rows_out_does_not_part_noise():
    noise = np.random.default_rng(0).normal(size=(40, 20))
    first, second = _discriminant(noise[:20], noise[20:])
    assert np.mean(np.r_[first > 0, second < 0]) < 0.7
    first, second = _discriminant(noise[:20] + 2, noise[20:])
    assert first.min() > 0 > second.max()


def test_one_population_keeps_correlations_and_steps():
    rng = np.random.default_rng(0)
    scores = rng.normal(size=(800, 4)) + 1.2 * rng.normal(size=(800, 1))
    values = np.c_[scores[:, 0], scores[:, 1] > 1, scores[:, 2].round(), scores[:, 3] > 0]
    drawn = OnePopulation(values, np.arange(4) > 0).draw()
    np.testing.assert_array_equal(np.sort(drawn[:, 1:], axis=0), np.sort(values[:, 1:], axis=0))
    assert np.abs(np.corrcoef(drawn.T) - np.corrcoef(values.T)).max() < 0.08


def test_tree_cuts_keep_rows_that_coincide_together():
    points = np.random.default_rng(0).normal(size=(160, 2))
    points[:30] = points[0]
    for count, labels in zip((2, 3), _tree_cuts(Cloud(distances(points)), [2, 3]), strict=True):
        assert (labels.max() + 1, len(set(labels[:30]))) == (count, 1)


def test_the_last_to_leave_lifts_the_limit_on_threads():
    def threads():
        return {each["num_threads"] for each in threadpool_info() if each["user_api"] == "blas"}

    with threadpool_limits(2, "blas"):
        before = threads()
        first = one_blas_thread()
        second = one_blas_thread()
        first.__enter__()
        second.__enter__()
        first.__exit__(None, None, None)
        during = threads()
        second.__exit__(None, None, None)
        assert during <= {1}
        assert threads() == before
