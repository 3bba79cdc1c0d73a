"""The partitions for each count, the smallest cluster, and probabilities."""

import pickle

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.special import softmax
from sklearn.metrics import adjusted_rand_score, silhouette_score

from orangecontrib.tendency import ClusterTendency
from orangecontrib.tendency.algorithms._verdict.min_size import filled_up

from .columns.helpers import CLASSES, GROUPS
from .customers import customers
from .planted import separated
from .surveys import orders

NOISE = np.random.default_rng(0).normal(size=(150, 3)) * [3, 1, 1]


@pytest.fixture(scope="module")
def continuum():
    return ClusterTendency(distance="euclidean").fit(NOISE)


def test_one_population_has_solutions_but_no_certainty(continuum):
    assert (continuum.kind_, continuum.n_clusters_) == ("none", 1)
    assert np.isnan(continuum.certainty_).all()
    assert list(continuum.solutions_) == list(range(2, 11))
    assert f"into {continuum.suggested_[0]} segments" in continuum.sentence_
    assert continuum.predict_proba(NOISE).tolist() == [[1]] * 150


def test_the_suggestions_differ(continuum):
    first, second, third = (continuum.solutions_[count] for count in continuum.suggested_)
    for pair in ((first, second), (first, third), (second, third)):
        assert adjusted_rand_score(*pair) < 0.9


@pytest.mark.parametrize("rows", [GROUPS, customers()[0]])
def test_no_arbitrary_cut_of_clear_clusters_is_suggested(rows):
    model = ClusterTendency().fit(rows)
    stability = model.solution_figures_["stability"]
    assert model.suggested_[0] == 3
    assert stability[model.suggested_].min() >= 0.5 > stability.min()


@pytest.mark.parametrize("count", [2, 7])
def test_a_solution_is_what_typing_its_count_gives(continuum, count):
    typed = ClusterTendency(count, distance="euclidean").fit(NOISE)
    assert (typed.labels_ == continuum.solutions_[count]).all()
    assert typed.sentence_.startswith("No evidence of clusters")
    assert f"{count} segments, as you chose; they divide one population" in typed.sentence_
    figures = continuum.solution_figures_.loc[count]
    kept = typed.labels_ >= 0
    assert figures["sizes"] == np.bincount(typed.labels_[kept]).tolist()
    assert figures["separation"] == pytest.approx(
        silhouette_score(NOISE[kept], typed.labels_[kept])
    )
    assert figures["stability"] == pytest.approx(typed.profiles_["stability"].min())


def test_the_verdicts_count_is_offered_and_suggested_first_also_above_ten():
    points, _ = separated([14] * 12, 2)
    model = ClusterTendency(distance="euclidean").fit(points)
    assert model.suggested_[0] == model.n_clusters_ == 12
    assert (model.solutions_[12] == model.labels_).all()


def test_solutions_are_for_the_input_rows_and_survive_pickling():
    frame, _ = orders(45)
    model = ClusterTendency(unit="client id").fit(frame)
    loaded = pickle.loads(pickle.dumps(model))
    assert loaded.suggested_ == model.suggested_
    assert (loaded.solutions_[model.n_clusters_] == model.labels_).all()


def test_equal_rows_have_no_solutions():
    model = ClusterTendency().fit(np.ones((20, 2)))
    assert (model.solutions_, model.suggested_) == ({}, [])
    assert "division" not in model.sentence_


def with_two_tiny_groups(seed):
    rng = np.random.default_rng(seed)
    classes = np.repeat(np.arange(5), [150, 120, 90, 12, 9])
    return rng.normal(size=(len(classes), 5)) + np.diag([7, 7, 7, 16, 16])[classes], classes


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize(("count", "size"), [(3, 30), (None, 30), (3, 0.1)])
def test_tiny_groups_do_not_use_up_the_count(count, size, seed):
    points, classes = with_two_tiny_groups(seed)
    model = ClusterTendency(count, min_size=size).fit(points)
    assert adjusted_rand_score(classes[classes < 3], model.labels_[classes < 3]) > 0.95
    assert model.sentence_.startswith("Using 3 clusters of at least")


def test_the_smallest_size_holds_in_every_solution():
    model = ClusterTendency(min_size=60).fit(with_two_tiny_groups(0)[0])
    assert list(model.solutions_) == [2, 3, 4, 5, 6]
    for count, labels in model.solutions_.items():
        assert np.bincount(labels[labels >= 0], minlength=count).min() >= 60


def test_the_smallest_size_counts_weights():
    frame = GROUPS.assign(w=np.array([2.5, 1.5, 0.5])[CLASSES])
    assert ClusterTendency(3, weight="w", min_size=70).fit(frame).profiles_["size"].min() >= 70


@pytest.mark.parametrize(
    ("count", "size", "words"),
    [
        (4, 61, "4 clusters of at least 61 rows cannot be made from 240 rows"),
        (None, -1, "a whole number of rows or a share"),
        (None, 2.5, "a whole number of rows or a share"),
        (None, "9", "a whole number of rows or a share"),
    ],
)
def test_an_impossible_size_is_refused(count, size, words):
    with pytest.raises(ValueError, match=words):
        ClusterTendency(count, min_size=size).fit(GROUPS)


@settings(max_examples=60, derandomize=True, deadline=None)
@given(st.integers(0, 999), st.integers(1, 5), st.integers(1, 8), st.integers(0, 9))
def test_filling_up_reaches_any_possible_size(seed, count, size, spare):
    rng = np.random.default_rng(seed)
    rows = count * size + spare
    labels = rng.integers(-1, count, rows)
    found = filled_up(labels, rng.random((rows, count)), np.ones(rows), size / rows)
    assert np.bincount(found + 1, minlength=count + 1)[1:].min() >= size


def test_probabilities_are_near_those_of_the_true_mixture():
    rng = np.random.default_rng(0)
    centres = np.array([[0, 0], [3.6, 0], [0, 3.6]])
    old, new = (centres[np.arange(n) % 3] + rng.normal(size=(n, 2)) for n in (750, 300))
    model = ClusterTendency(distance="euclidean").fit(old)
    found = model.predict_proba(new)
    truth = softmax(-((new[:, None] - centres) ** 2).sum(axis=2) / 2, axis=1)
    assert np.abs(found[:, model.predict(centres)] - truth).mean() < 0.03
    np.testing.assert_allclose(found.sum(axis=1), 1)
    labels = model.predict(new)
    assert (found.argmax(axis=1) == labels)[labels >= 0].all()
    sure = model.certainty_ > 0.5
    np.testing.assert_allclose(
        model.predict_proba(old).max(axis=1)[sure], model.certainty_[sure], 1e-4
    )


def test_a_blank_row_gets_the_clusters_shares():
    rows = pd.concat([GROUPS[:1], GROUPS[:1] * np.nan])
    np.testing.assert_allclose(ClusterTendency().fit(GROUPS).predict_proba(rows)[1], [1 / 3] * 3)


@pytest.mark.parametrize("seed", range(4))
def test_one_long_bell_is_cut_across_and_not_lengthwise(seed):
    points = np.random.default_rng(seed).multivariate_normal([0, 0], [[1, 0.8], [0.8, 1]], 400)
    labels = ClusterTendency(2).fit_predict(points)
    assert abs(np.corrcoef(labels == 0, points.sum(axis=1))[0, 1]) > 0.7
