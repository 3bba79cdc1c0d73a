"""Our distances against those of Orange's Distances widget."""

import numpy as np
import pytest
import scipy.sparse
from Orange import distance
from Orange.data import ContinuousVariable, DiscreteVariable, Domain, Table
from scipy.spatial.distance import cdist

from orangecontrib.tendency.columns import Choices
from orangecontrib.tendency.columns.distances import measure_rows
from orangecontrib.tendency.columns.plain import METRICS
from orangecontrib.tendency.tables.source import read

from .helpers import GROUPS, schema_of

ORANGE = {
    "euclidean-normalized": lambda table: distance.Euclidean(table, normalize=True),
    "euclidean": distance.Euclidean,
    "manhattan-normalized": lambda table: distance.Manhattan(table, normalize=True),
    "manhattan": distance.Manhattan,
    "cosine": distance.Cosine,
    "pearson": distance.PearsonR,
    "spearman": distance.SpearmanR,
    "hamming": distance.Hamming,
}


def measure(table, metric):
    """On every feature, as Orange does."""
    return read(table, Choices(as_given=True)).source(metric)


def assert_agrees(table, metric):
    np.testing.assert_allclose(
        measure(table, metric).space.matrix(), ORANGE[metric](table), atol=1e-6
    )


@pytest.mark.parametrize("metric", METRICS)
def test_numeric_columns(metric, iris):
    assert_agrees(iris, metric)


@pytest.mark.parametrize("metric", list(METRICS)[:4])
def test_mixed_columns_with_gaps(metric):
    table = Table("heart_disease").copy()
    with table.unlocked():
        table.X[np.random.default_rng(0).random(table.X.shape) < 0.1] = np.nan
    assert_agrees(table, metric)


@pytest.mark.parametrize("metric", ["euclidean-normalized", "manhattan", "cosine"])
def test_sparse_columns(metric):
    assert_agrees(
        Table.from_numpy(None, scipy.sparse.random(40, 50, 0.3, "csr", random_state=0)), metric
    )


@pytest.mark.parametrize("columns", [2, 40])
def test_timestamps_keep_their_precision(columns):
    values = 1.7e9 + np.random.default_rng(0).integers(60, size=(30, columns))
    found = measure(Table.from_numpy(None, values), "euclidean").space.matrix()
    np.testing.assert_allclose(found, cdist(values, values))


def test_a_column_of_row_numbers_is_pointed_out(iris):
    found = measure(Table.from_numpy(None, np.c_[iris.X, np.arange(150)]), "euclidean-normalized")
    assert "'Feature 5' seems only to number the rows" in found.notes.warnings[0]


def test_a_constant_row_is_not_close_to_everything_under_pearson():
    found = measure(
        Table.from_numpy(None, np.array([[1.0, 2, 3], [3, 2, 1], [2, 2, 2]])), "pearson"
    )
    assert found.space.matrix()[2].tolist() == [0.5, 0.5, 0]
    assert "undefined" in found.notes.warnings[0]


@pytest.mark.parametrize("metric", [*METRICS][:4] + ["hamming"])
def test_categories_of_a_sparse_table_are_not_numbers(metric, zoo):
    found, expected = (measure(table, metric).space.matrix() for table in (zoo.to_sparse(), zoo))
    np.testing.assert_allclose(found, expected)


def test_hamming_on_categories_and_cosine_with_gaps(zoo, iris):
    assert_agrees(zoo, "hamming")
    with (table := iris.copy()).unlocked():
        table.X[::7, 1] = np.nan
    assert_agrees(table, "cosine")


@pytest.mark.parametrize("metric", ["cosine", "pearson"])
def test_a_timestamp_is_pointed_out_and_leaves_the_rows_different(metric):
    rng = np.random.default_rng(0)
    table = Table.from_numpy(None, rng.normal([1.6e9, 40, 8], [4e7, 12, 3], (200, 3)))
    found = measure(table, metric)
    assert np.count_nonzero(found.space.matrix()) == 200 * 199
    assert "dwarf" in " ".join(found.notes.warnings)


def test_categories_with_too_many_values_to_spell_out():
    rng = np.random.default_rng(0)
    kinds = [DiscreteVariable(name, [f"v{i}" for i in range(300)]) for name in "ab"]
    values = np.c_[rng.integers(300, size=(700, 2)), rng.normal(size=700)]
    values[rng.random(values.shape) < 0.05] = np.nan
    table = Table.from_numpy(Domain([*kinds, ContinuousVariable("x")]), values)
    assert_agrees(table, "euclidean-normalized")


def test_an_identifier_is_left_out_under_any_distance(iris):
    table = Table.from_numpy(None, np.c_[iris.X, np.arange(150)])
    found = read(table).source("euclidean")
    np.testing.assert_allclose(found.space.matrix(), cdist(iris.X, iris.X), atol=1e-6)
    assert "left out as identifier: 'Feature 5'" in found.notes.facts


def test_a_code_for_missing_counts_as_a_number_with_a_warning():
    frame = GROUPS.copy()
    frame.iloc[:9, 0] = -999
    found = measure_rows(schema_of(frame), "euclidean")
    assert np.ptp(found.space.points[:, 0]) > 999
    assert "'m1' seems to hold a code" in " ".join(found.notes.warnings)
    assert "also holds -999" in found.schema["m1"].reason
