"""The test on held-out rows, and the claims that rest on it."""

import numpy as np
import pandas as pd
import pytest

from orangecontrib.tendency import ClusterTendency
from orangecontrib.tendency.algorithms._verdict.cloud import principal_axes
from orangecontrib.tendency.algorithms._verdict.constants import HELD_OUT_NEEDED
from orangecontrib.tendency.algorithms._verdict.held_out import held_out_evidence

from ...benchmarks import spreadsheets as sheets
from ...surveys import ratings

seeds = pytest.mark.parametrize("seed", range(3))


def evidence(points):
    points = points - points.mean(axis=0)
    return held_out_evidence(points @ principal_axes(points))


@pytest.mark.parametrize("law", ["normal", "uniform", "exponential", "laplace"])
def test_one_population_seldom_has_a_valley(law):
    draw = getattr(np.random.default_rng(0), law)
    shapes = [(rows, columns) for rows in (60, 300) for columns in (2, 5, 12, 40)]
    assert sum(evidence(draw(size=shape)) > HELD_OUT_NEEDED for shape in shapes) <= 1


@seeds
def test_the_evidence_grows_with_the_gap_and_ignores_the_unit(seed):
    noise = np.random.default_rng(seed).normal(size=(400, 5))
    shift = np.outer(np.arange(400) % 2, np.eye(5)[0])
    none, soft, wide = (evidence(noise + gap * shift) for gap in (1, 4, 8))
    assert none < HELD_OUT_NEEDED < soft < wide
    assert evidence(1e6 * (noise + 4 * shift)) == pytest.approx(soft, abs=0.2)


@seeds
@pytest.mark.parametrize("family", sheets.CONTINUA, ids=lambda family: family.__name__)
def test_a_continuum_is_not_called_clusters(family, seed):
    model = ClusterTendency().fit(family(np.random.default_rng(seed), 300))
    assert model.sentence_.startswith("No evidence of clusters")
    assert "The most useful division is into" in model.sentence_


def test_a_shallow_valley_is_never_clear():
    noise = np.random.default_rng(0).normal(size=(1500, 5))
    shift = np.outer(np.arange(1500) % 2, np.ones(5) / np.sqrt(5))
    soft, apart = (ClusterTendency().fit(noise + gap * shift) for gap in (3.2, 8))
    assert (soft.kind_, soft.n_clusters_) == ("overlapping", 2)
    assert apart.sentence_ == "2 clear clusters."


@seeds
def test_respondents_with_one_answer_are_named_and_are_no_cluster(seed):
    rng = np.random.default_rng(seed)
    answers = np.clip(rng.normal(3 + rng.normal(0, 0.5, (300, 1)), 1, (300, 12)).round(), 1, 5)
    answers[:45] = 5
    model = ClusterTendency().fit(pd.DataFrame(answers).add_prefix("Q"))
    assert model.kind_ == "none"
    assert "45 rows give the same answer to every question" in model.warnings_[0]
    assert "row 1, row 2, row 3" in model.warnings_[0]


def test_those_who_like_everything_are_not_called_careless():
    frame, groups = ratings(5)
    frame[groups == 0] = np.where(np.random.default_rng(0).random((70, 9)) < 0.85, 5, 4)
    assert not ClusterTendency().fit(frame).warnings_
