"""Counts and sampling weights."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from orangecontrib.tendency import ClusterTendency
from orangecontrib.tendency.judging.weighting import distinct_rows, repeated_rows

from ..benchmarks.spreadsheets import frame_of
from .helpers import CLASSES, GROUPS, N, schema_of

seeds = pytest.mark.parametrize("seed", range(2))


def tabulated(seed):
    """Five yes/no answers of two kinds of people, with a row for each combination."""
    rng = np.random.default_rng(seed)
    kinds = rng.random((700, 1)) < 0.4
    answers = pd.DataFrame(np.where((rng.random((700, 5)) < 0.88) == kinds, "yes", "no"))
    return answers.add_prefix("q").value_counts().rename("n").reset_index()


@seeds
@pytest.mark.parametrize("kind", ["answers", "measurements"])
def test_a_count_of_nine_gives_what_nine_rows_give(kind, seed):
    frame = tabulated(seed)
    if kind == "measurements":
        frame = GROUPS.assign(n=np.random.default_rng(seed).integers(1, 10, N))
    rows = np.repeat(frame.index, frame["n"])
    counted = ClusterTendency(weight="n").fit(frame)
    repeated = ClusterTendency().fit(frame.loc[rows].drop(columns="n"))
    assert counted.n_clusters_ > 1
    assert counted.sentence_ == repeated.sentence_
    assert (counted.labels_[rows] == repeated.labels_).all()
    pd.testing.assert_frame_equal(counted.profiles_, repeated.profiles_)


def test_counts_in_the_millions_keep_their_sizes():
    frame = pd.DataFrame({"x": [1.5, 2.5, 9.5], "n": [40_000_000, 1, 0]})
    schema = schema_of(frame, weight="n")
    assert len(schema.cells) < 200_000
    assert schema.weights.sum() == pytest.approx(40_000_001)
    assert schema.cases.of_rows[2] == -1


@seeds
def test_sizes_and_profiles_follow_sampling_weights(seed):
    rng = np.random.default_rng(seed)
    old = rng.random(N) < np.where(CLASSES == 0, 0.7, 0.05)
    weights = np.array([3, 1, 0.5])[CLASSES] * np.where(old, 2, 1) * rng.uniform(0.9, 1.1, N)
    frame = GROUPS.assign(w=weights, old=np.where(old, "yes", "no"))
    model = ClusterTendency(weight="w", describe="old").fit(frame)
    assert model.profiles_["size"].tolist() == np.bincount(CLASSES, weights).round().tolist()
    share = np.average(old[CLASSES == 0], weights=weights[CLASSES == 0])
    assert f"old is more often yes ({share:.0%} against" in model.profiles_["description"][0]


def test_clusters_follow_sampling_weights():
    """The group that counts for next to nothing gets no cluster of its own."""
    frame = GROUPS.assign(w=np.where(CLASSES == 2, 0.001, 1.5))
    assert ClusterTendency(weight="w").fit(frame).n_clusters_ == 2


@seeds
@pytest.mark.parametrize("name", ["weight", "factor"])
@pytest.mark.parametrize("scale", [1e-3, 1, 1000])
def test_sampling_weights_add_no_evidence(name, scale, seed):
    rng = np.random.default_rng(seed)
    weights = scale * rng.lognormal(0, 0.6, 200)
    frame = frame_of(rng.normal(size=(200, 3))).assign(coin=rng.choice(["a", "b"], 200))
    frame[name] = weights.round() if scale > 1 else weights
    assert ClusterTendency(weight=name).fit(frame).kind_ == "none"
    halves = ClusterTendency(2, weight=name, describe="coin").fit(frame)
    assert "coin" not in " ".join(halves.profiles_["description"])


@pytest.mark.parametrize(
    ("name", "values", "offered"),
    [
        ("final_weight", np.linspace(200, 900, N), True),
        ("wt", np.linspace(0.4, 1.6, N), True),
        ("PWEIGHT", np.linspace(2, 9, N), True),
        ("weight", np.linspace(50, 90, N), False),
        ("count", np.arange(N) % 9, False),
    ],
)
def test_what_is_plainly_a_weight_is_offered_and_forms_no_clusters(name, values, offered):
    schema = schema_of(GROUPS.assign(**{name: values}))
    assert [offer.names for offer in schema.notes.offers] == [(name,)] * offered
    assert schema[name].used != offered
    assert schema_of(GROUPS.assign(**{name: values}), use=name)[name].used


def test_an_animals_final_weight_is_a_measurement():
    kilograms = np.linspace(20, 90, N)
    frame = GROUPS.assign(initial_weight=kilograms, final_weight=2 * kilograms)
    assert not schema_of(frame).notes.offers


def test_a_column_with_a_mean_of_one_is_offered_and_stays_in_use():
    schema = schema_of(GROUPS.assign(raking=np.linspace(0.3, 1.7, N).round(3)))
    assert [offer.names for offer in schema.notes.offers] == [("raking",)]
    assert schema["raking"].used


def test_the_counts_of_a_table_of_frequencies_are_offered():
    assert "weight='n'" in ClusterTendency().fit(tabulated(0)).suggestions_[0]


@pytest.mark.parametrize(
    ("cells", "arguments", "words"),
    [
        (np.r_[1, -2.5, np.ones(N - 2)], {}, "it is -2.5 in row 2"),
        (["a", "b", "c"] * 80, {}, "no number above 0"),
        (np.full(N, 0.5), {"weight_type": "counts"}, "whole numbers"),
        (np.ones(N), {"weight_type": "count"}, "Did you mean 'counts'"),
        (np.ones(N), {"use": ["w"]}, "Give it one role"),
    ],
)
def test_a_bad_weight_is_refused(cells, arguments, words):
    with pytest.raises(ValueError, match=words):
        ClusterTendency(weight="w", **arguments).fit(GROUPS.assign(w=cells))


def test_a_row_without_a_sampling_weight_is_named_and_still_labelled():
    model = ClusterTendency(weight="w").fit(GROUPS.assign(w=np.r_[np.nan, np.full(N - 1, 1.5)]))
    assert "'w' has no number in 1 row" in model.warnings_[0]
    assert set(model.labels_[CLASSES[0] == CLASSES]) == {model.labels_[0]} != {-1}


@settings(max_examples=60, derandomize=True, deadline=None)
@given(st.lists(st.just(0.0) | st.floats(1e-3, 1e3), min_size=1).filter(any), st.integers(1, 50))
def test_draws_follow_the_weights(weights, size):
    weights = np.array(weights)
    copies = np.bincount(repeated_rows(weights, size), minlength=len(weights))
    assert np.abs(copies - size * weights / weights.sum()).max() <= 1
    rows = distinct_rows(weights, size, 0)
    assert len(set(rows)) == len(rows) == min(size, np.count_nonzero(weights))
    assert weights[rows].all()
