import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.sparse.csgraph import connected_components
from scipy.stats import entropy
from sklearn.metrics import adjusted_rand_score

from orangecontrib.tendency.algorithms import cdcs
from orangecontrib.tendency.algorithms._cdcs import measures, s_clusters

from ...planted import latent_classes
from ..strategies import seeds


def small_table(seed):
    return latent_classes(50, 7, [1, 1, 1], 3, 0.75, seed=seed)[0]


def similarity(first, second, rows):
    """Equation 3, for two sets of rows."""
    shares = [(group[:, :, None] == np.arange(3)).mean(axis=0) for group in (first, second)]
    return np.prod(np.minimum(*shares).sum(axis=1) + 1 / rows)


@given(seeds)
def test_step_one_follows_equations_1_and_2(seed):
    codes, groups = small_table(seed), []
    labels = cdcs(codes, 1, order="table").s_clusters
    for row, label in zip(codes, labels, strict=True):
        fits = [
            np.prod(((np.array(g) == row).sum(axis=0) + 0.1 / 3) / (len(g) + 0.1)) for g in groups
        ]
        scores = [fit * len(group) for fit, group in zip(fits, groups, strict=True)]
        if label == len(groups):
            assert not groups or fits[np.argmax(scores)] <= 0.9**6 * 1e-4
            groups.append([])
        else:
            assert scores[label] == pytest.approx(max(scores), 1e-4)
            assert fits[label] > 0.9**6 * 1e-4
        groups[label].append(row)


@given(seeds, st.floats(0.5, 0.95), st.integers(1, 3))
def test_the_transitive_merge_is_the_closure_of_equation_4(seed, p, e):
    codes = small_table(seed)
    found = cdcs(codes, merge="transitive", threshold=(p, e))
    groups = [codes[found.s_clusters == s] for s in range(found.s_clusters.max() + 1)]
    linked = [[similarity(a, b, 50) > p ** (7 - e) / 50**e for a in groups] for b in groups]
    assert (
        adjusted_rand_score(
            found.labels, connected_components(np.array(linked))[1][found.s_clusters]
        )
        == 1
    )


@settings(max_examples=8)
@given(seeds)
def test_each_entropy_merge_loses_least(seed):
    codes = small_table(seed)
    found = cdcs(codes, 1)

    def cost(labels):
        groups = [codes[labels == label] for label in set(labels)]
        return sum(len(g) * entropy(np.bincount(column)) for g in groups for column in g.T)

    for count in range(2, 7):
        finer, coarser = (
            found.hierarchy.tree.groups(k)[found.s_clusters] for k in (count, count - 1)
        )
        pairs = itertools.combinations(range(count), 2)
        assert cost(coarser) == pytest.approx(
            min(cost(np.where(finer == a, b, finer)) for a, b in pairs)
        )


def test_the_measures_follow_their_definitions():
    codes = small_table(0)
    found = cdcs(codes, 2)
    groups = [codes[found.labels == label] for label in (0, 1)]
    tops = [[np.bincount(column).max() / len(group) for column in group.T] for group in groups]
    assert found.intra == pytest.approx(
        np.average(np.power(tops, 3).mean(axis=1), weights=found.sizes)
    )
    assert found.inter == pytest.approx(similarity(*groups, 50) ** (1 / 7), 1e-5)
    first, second = np.array([0, 0, 1, 1]), np.array([0, 1, 0, 1])
    assert (measures.purity(first, first), measures.purity(first, second)) == (1, 0.5)
    assert (measures.nzp(first, np.arange(4)), measures.nzp(first, second)) == (1, 0)


@pytest.mark.parametrize(
    "table",
    [
        latent_classes(600, 12, [1, 1, 1, 1]),
        latent_classes(300, 800, [1, 1, 1], fidelity=0.4),
        latent_classes(1000, 15, [1, 1, 1], idle=40),
        latent_classes(1500, 20, [20, 5, 1]),
    ],
    ids=["plain", "wide", "noisy", "unbalanced"],
)
def test_latent_classes_are_counted_and_recovered(table):
    codes, classes = table
    found = cdcs(np.where(np.random.default_rng(0).random(codes.shape) < 0.03, -1, codes))
    assert found.count == len(set(classes))
    assert adjusted_rand_score(found.labels, classes) > 0.93


def test_independent_columns_and_identical_rows_are_one_cluster():
    assert cdcs(np.random.default_rng(0).integers(3, size=(500, 10))).count == 1
    assert cdcs(np.r_[np.zeros((999, 60), int), np.ones((1, 60), int)], 2).s_clusters.max() == 1


def test_step_one_stops_at_its_bound_even_on_a_sorted_table(monkeypatch):
    monkeypatch.setattr(s_clusters, "MAX_S_CLUSTERS", 60)
    codes, classes = latent_classes(900, 30, [1, 1, 1], fidelity=0.6)
    found = cdcs(codes[np.argsort(classes)], 3)
    assert (len(found.hierarchy.found), found.hierarchy.found.capped) == (60, True)
    assert adjusted_rand_score(found.labels, np.sort(classes)) > 0.98
