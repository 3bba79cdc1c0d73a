"""Every column against every cluster, checked against pandas and SciPy."""

import numpy as np
import pandas as pd
import pytest
import scipy.sparse
import scipy.stats
from hypothesis import given, settings
from hypothesis import strategies as st

from orangecontrib.tendency.algorithms._profiles.means import Lines, group_sums
from orangecontrib.tendency.algorithms._profiles.significance import LEVEL

from ..algorithms.strategies import seeds
from .profiled import profiled, table_of

AGREEMENT = ["Strongly disagree", "Disagree", "Neutral", "Agree", "Strongly agree"]


def customers(seed, rows=400):
    rng = np.random.default_rng(seed)
    labels = rng.integers(3, size=rows)
    points = np.clip(np.rint(rng.normal(1 + labels, 1)), 0, 4).astype(int)
    frame = pd.DataFrame(
        {
            "spend": rng.lognormal(5 + labels, 0.5),
            "stamp": 1e9 + rng.normal(labels, 1),
            "age": rng.normal(40 + 5 * labels, 10),
            "rating": points + 1,
            "opinion": np.array(AGREEMENT)[points],
            "region": np.where(labels == 1, "North", rng.choice(["East", "North", "West"], rows)),
            "churn": np.where(rng.random(rows) < 0.1 + 0.3 * labels, "Yes", "No"),
        }
    )
    frame = frame.mask(rng.random(frame.shape) < 0.1)
    return frame.assign(weight=rng.uniform(0.2, 4, rows)), labels


def scores_of(frame, line):
    column = frame[line.Column]
    if line.Value == "(blank)":
        return column.isna().astype(float)
    if line.Column == "opinion":
        column = column.map(dict(zip(AGREEMENT, range(1, 6), strict=True)))
        return column if "mean" in line.Value else (column >= 4).mask(column.isna())
    return column if line.Value == "mean" else (column == line.Value).mask(column.isna())


@settings(max_examples=8)
@given(seeds, st.booleans())
def test_the_figures_equal_pandas(seed, weighted):
    frame, labels = customers(seed)
    labels[:3] = -1
    role = {"weight": "weight"} if weighted else {"ignore": "weight"}
    table = table_of(profiled(frame, labels, False, describe=["age", "churn"], **role)).frame()
    assert set(table["Column"]) == set(frame) - {"weight"}
    assert list(table[table["Column"] == "churn"]["Value"]) == ["Yes", "(blank)"]
    for line in table.itertuples():
        scores = scores_of(frame, line).astype(float)
        weights = (frame["weight"] if weighted else 1) * scores.notna()
        groups = (scores * weights).groupby(labels).sum() / weights.groupby(labels).sum()
        expected = [*groups[[0, 1, 2, -1]], (scores * weights).sum() / weights.sum()]
        figures = [line.C1, line.C2, line.C3, line.Outlier, line.Total]
        np.testing.assert_allclose(figures, expected, rtol=1e-12, atol=1e-12)


def test_effects_are_eta_and_cramers_v_and_the_largest_comes_first():
    frame, labels = customers(0, 20_000)
    table = table_of(profiled(frame, labels, False, ignore="weight")).frame()
    effects = table.groupby("Column")["Effect"].first()
    for name in ("spend", "stamp", "age"):
        explained = frame[name].groupby(labels).transform("mean")[frame[name].notna()].var()
        assert effects[name] == pytest.approx((explained / frame[name].var()) ** 0.5, abs=0.002)
    for name in ("region", "churn"):
        cramer = scipy.stats.contingency.association(pd.crosstab(labels, frame[name]))
        assert effects[name] == pytest.approx(cramer, abs=0.002)
    assert table["Effect"].is_monotonic_decreasing


def test_many_values_in_few_rows_are_no_large_effect():
    rng = np.random.default_rng(0)
    labels = np.arange(90) % 3
    frame = pd.DataFrame({"x": rng.normal(labels, 2), "town": rng.choice([*"abcdefghijklmno"], 90)})
    cramer = scipy.stats.contingency.association(pd.crosstab(labels, frame["town"]))
    table = table_of(profiled(frame, labels, False, describe="town")).frame()
    assert table["Effect"].iloc[-1] < 0.2 < 0.35 < cramer


def test_only_describing_columns_are_tested():
    frame, labels = customers(1)
    frame["noise"] = np.random.default_rng(1).normal(size=len(frame))
    describing = ["age", "churn", "noise"]
    table = table_of(profiled(frame, labels, False, describe=describing, ignore="weight")).frame()
    lines = table.groupby("Column").first()
    assert set(lines.index[lines["p"].notna()]) == set(describing)
    assert (lines["p"][["age", "churn"]] < 0.001).all()
    assert list(lines["Difference"][describing]) == ["medium", "medium", "may be chance"]


def noise(rng, rows, weights):
    """Whatever could make a test too eager: tails, rare values, blanks, and weights that matter."""
    return {
        "normal": rng.normal(size=rows),
        "tail": rng.pareto(1, rows),
        "mostly 0": rng.lognormal(size=rows) * (rng.random(rows) < 0.05),
        "rare": np.where(rng.random(rows) < 0.03, "yes", "no"),
        "town": np.array([*"abcdefghijkl"])[rng.zipf(1.7, rows).clip(1, 12) - 1],
        "holes": np.where(rng.random(rows) < 0.3, np.nan, rng.integers(5, size=rows)),
        "with weight": weights + rng.normal(size=rows),
    }


@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize("sizes", [(8, 7, 7), (290, 7, 3), (200, 200)])
def test_on_noise_no_more_tables_show_a_difference_than_stated(sizes, weighted):
    rng = np.random.default_rng(len(sizes))
    labels = np.repeat(np.arange(len(sizes)), sizes)
    tables = 120
    called = 0
    for _ in range(tables):
        weights = rng.lognormal(0, 0.8, len(labels))
        frame = pd.DataFrame(noise(rng, len(labels), weights))
        frame = frame.assign(x=rng.normal(labels), weight=weights)
        role = {"weight": "weight"} if weighted else {"ignore": "weight"}
        called += (profiled(frame, labels, False, use="x", **role).comparison.chances < LEVEL).any()
    assert called <= scipy.stats.binom.ppf(0.95, tables, LEVEL)


def test_hours_round_midnight_get_no_mean_at_noon():
    rng = np.random.default_rng(0)
    labels = np.arange(300) % 2
    frame = pd.DataFrame({"hour": np.rint(rng.normal(12 * labels, 3)) % 24})
    table = table_of(profiled(frame, labels, False, kinds={"hour": "cyclic:24"})).frame()
    assert table["Value"].str.startswith("from ").all()
    np.testing.assert_allclose(table[["C1", "C2", "Total"]].sum(), 1)


@settings(max_examples=20)
@given(seeds)
def test_sums_of_parts_and_of_a_sparse_table_are_those_of_the_whole(seed):
    rng = np.random.default_rng(seed)
    values = rng.choice([0, 0, 0, 1, 2.5, np.nan], (60, 2))
    groups = np.arange(60) % 3
    weights = rng.random(60)
    lines = Lines(np.array([0, 1, 1, 0]), np.array([0, 1, 2, 1]), *np.zeros((3, 4)))
    lines = lines._replace(high=np.array([0, 1, 0, 0]))
    whole = group_sums(values, lines, groups, 3, weights)
    first, second = (
        group_sums(values[rows], lines, groups[rows], 3, weights[rows])
        for rows in (slice(25), slice(25, None))
    )
    sparse = group_sums(scipy.sparse.csr_matrix(values), lines, groups, 3, weights)
    for other in (first + second, sparse):
        np.testing.assert_allclose(other.means, whole.means, atol=1e-12)
        np.testing.assert_allclose(other.variance, whole.variance, atol=1e-12)
