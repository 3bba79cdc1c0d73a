import numpy as np
import pytest
import scipy.stats
from hypothesis import given, settings
from sklearn.metrics import adjusted_rand_score

from orangecontrib.tendency.algorithms._profiles.cross_table import cross_table
from orangecontrib.tendency.algorithms._profiles.significance import group_tests, holm_factors
from orangecontrib.tendency.algorithms._profiles.traits import _at_least

from ..strategies import seeds


@settings(max_examples=20)
@given(seeds)
def test_numbers_get_wilcoxons_p_value(seed):
    rng = np.random.default_rng(seed)
    groups = np.arange(120) % 3
    scores = rng.lognormal(0.3 * groups)
    chances, sides = group_tests(scores, groups, 3)
    for group in range(3):
        own, others = scores[groups == group], scores[groups != group]
        expected = scipy.stats.mannwhitneyu(own, others)
        assert chances[group] == pytest.approx(expected.pvalue, rel=0.02)
        assert (sides[group] > 0) == (expected.statistic > len(own) * len(others) / 2)


@pytest.mark.parametrize(
    ("size", "hits", "marked"), [(2, 1, 6), (5, 2, 12), (10, 3, 10), (150, 30, 60), (300, 170, 300)]
)
def test_a_rare_value_in_a_small_cluster_is_no_rarer_than_by_fisher(size, hits, marked):
    groups = (np.arange(600) >= size).astype(int)
    scores = np.zeros(600)
    scores[:hits] = scores[size : size + marked - hits] = 1
    exact = 2 * scipy.stats.hypergeom.sf(hits - 1, 600, marked, size)
    assert 0.7 * exact <= group_tests(scores, groups, 2)[0][0] <= 8 * exact
    assert _at_least(hits, 600, marked, size) == pytest.approx(exact / 2)


@settings(max_examples=20)
@given(seeds)
def test_holms_correction_by_its_definition(seed):
    chances = np.random.default_rng(seed).random(7) ** 3
    expected = [max(p * (chances >= p).sum() for p in chances if p <= own) for own in chances]
    np.testing.assert_allclose(chances * holm_factors(chances), expected)


@settings(max_examples=20)
@given(seeds)
def test_a_cross_table_against_scikit_learn(seed):
    rng = np.random.default_rng(seed)
    first = rng.integers(-1, 3, 200)
    second = np.where(rng.random(200) < 0.6, first, rng.integers(-1, 4, 200))
    both = (first >= 0) & (second >= 0)
    found = cross_table(first, second, (3, 4))
    assert found.adjusted_rand == pytest.approx(adjusted_rand_score(first[both], second[both]))
    assert found.counts[1, 2] == ((first == 1) & (second == 2)).sum()
    assert found.matched == pytest.approx((first == second)[both].mean())
    assert found.chance < 0.001
