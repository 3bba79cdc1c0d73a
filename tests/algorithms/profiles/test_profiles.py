import operator

import numpy as np
import pytest
import scipy.sparse
from hypothesis import given, settings

from orangecontrib.tendency.algorithms import cluster_profiles

from ...planted import blobs
from ..strategies import seeds

RELATIONS = {">": operator.gt, "<=": operator.le, "==": operator.eq, "!=": operator.ne}


@pytest.mark.parametrize("rows", [30, 400])
def test_among_2000_columns_chance_is_never_named(rows):
    rng, labels = np.random.default_rng(rows), np.arange(rows) % 3
    values = np.c_[rng.lognormal(size=(rows, 1000)), rng.integers(4, size=(rows, 1000))]
    values[labels == 1, 5] += 1000
    found = cluster_profiles(values, labels, categorical=range(1000, 2000))
    assert {trait.column for profile in found.profiles for trait in profile.traits} <= {5}
    if rows > 30:
        assert found.profiles[1].traits[0].kind == "higher"
        assert [c.column for c in found.profiles[1].rule.conditions] == [5]


@settings(max_examples=15)
@given(seeds)
def test_every_figure_holds_by_brute_force(seed):
    values, labels = blobs(300, 5, 4, seed, box=3)
    values[:, 4] = np.digitize(values[:, 4], [-1, 1])
    values[np.random.default_rng(seed).random(values.shape) < 0.05] = np.nan
    for number, profile in enumerate(cluster_profiles(values, labels, categorical=[4]).profiles):
        own = labels == number
        assert own[profile.typical].all()
        for trait in (t for t in profile.traits if t.kind in ("higher", "lower")):
            column = values[:, trait.column]
            assert trait.median == pytest.approx(np.nanmedian(column[own]))
            assert trait.other_median == pytest.approx(np.nanmedian(column[~own]))
        if rule := profile.rule:
            assert len(rule.conditions) <= 3
            picked = np.ones(300, bool)
            for c in rule.conditions:
                column = values[:, c.column]
                picked &= RELATIONS[c.relation](column, c.value) & ~np.isnan(column)
            assert rule.coverage == pytest.approx(picked[own].mean())
            assert rule.precision == pytest.approx(own[picked].mean())


def test_skew_and_a_wild_cell_do_not_change_the_ranking():
    rng, labels = np.random.default_rng(0), np.arange(400) % 2
    values = rng.normal(size=(400, 2)) + labels[:, None] * [2, 3]
    skewed = np.c_[values[:, 0], np.exp(3 * values[:, 1])]
    skewed[0, 1] = 1e30
    for table in (values, skewed, scipy.sparse.csr_matrix(skewed)):
        assert [t.column for t in cluster_profiles(table, labels).profiles[1].traits] == [1, 0]
