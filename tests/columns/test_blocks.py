"""Columns that are prepared together get what each would alone."""

import numpy as np
import pandas as pd
import pytest

from orangecontrib.tendency.columns import Choices, Schema, cells_of_frame, fit_schema
from orangecontrib.tendency.columns.automatic import coordinates, prepare, replaced, totals
from orangecontrib.tendency.columns.automatic.blank_cells import FillBlanks
from orangecontrib.tendency.columns.constants import DONORS
from orangecontrib.tendency.columns.scaling import ToStandardize, scale_numbers

from ..benchmarks.mixed_tables import mixed_table


def test_a_scale_does_not_depend_on_the_other_columns():
    random = np.random.default_rng(0)
    shapes = [
        random.normal(size=(5, 90)),
        random.lognormal(size=(5, 90)),
        random.normal(size=(5, 90)) + 12 * random.integers(4, size=(5, 90)),
        random.poisson(3, (5, 90)),
    ]
    values = np.vstack(shapes)
    values[::3, 0] = 1e6
    values[::2, 1] = np.nan
    columns = [ToStandardize(column, stepped=place >= 15) for place, column in enumerate(values)]
    assert scale_numbers(columns) == [scale_numbers([column])[0] for column in columns]


def test_a_blank_is_copied_from_one_of_the_nearest_rows():
    random = np.random.default_rng(0)
    donors = random.normal(size=(200, 6))
    rows = random.normal(size=(50, 6))
    rows[random.random(rows.shape) < 0.2] = np.nan
    filled = FillBlanks.from_donors(np.arange(6), donors).transform(rows.copy())
    for row, column in np.argwhere(np.isnan(rows)):
        nearest = np.nansum((donors - rows[row]) ** 2, axis=1).argsort()[:DONORS]
        assert filled[row, column] in donors[nearest, column]


def test_a_wide_table_is_its_own_donors():
    table = mixed_table(60, 1500)[0].filter(like="x")
    measured = prepare(fit_schema(cells_of_frame(table), Choices()))
    points = measured.space.points
    blank = table.isna().to_numpy()
    known = np.where(blank, np.nan, points)
    for row, column in np.argwhere(blank)[::50]:
        apart = np.nanmean((known - known[row]) ** 2, axis=1)
        donors = [own for own in apart.argsort() if not blank[own, column]]
        assert points[row, column] in points[donors[: 3 * DONORS], column]
    np.testing.assert_allclose(measured.measure.space(table.to_numpy()).points, points)


def test_the_quick_look_misses_no_totals():
    random = np.random.default_rng(0)
    columns = random.integers(0, 4, (3000, 14)).astype(float)
    columns[::2, 6] = columns[::2, :6].sum(axis=1)
    columns[::4, 13] = columns[::4, 7:13].sum(axis=1)
    columns[1::8, 0] = columns[1::8, 1:].sum(axis=1)
    columns[columns == 0] = np.nan
    found = np.array([bool(totals.total_rows(column)) for column in columns])
    assert found.sum() > 500
    assert totals._may_have_totals(columns)[found].all()


@pytest.mark.parametrize("shape", [(400, 8), (60, 90)])
def test_a_large_table_is_prepared_as_a_small_one(monkeypatch, shape):
    schema = fit_schema(cells_of_frame(mixed_table(*shape)[0]), Choices())
    small = prepare(schema).space
    monkeypatch.setattr(coordinates, "_CELLS_AT_ONCE", 100)
    monkeypatch.setattr(replaced, "_MOST_COPIED_CELLS", 0)
    large = prepare(schema).space
    rows = np.arange(0, len(small), 3)
    np.testing.assert_array_equal(large.points, small.points)
    np.testing.assert_array_equal(large.take(rows).values, small.values[rows])
    np.testing.assert_array_equal(large.values, small.values)
    np.testing.assert_allclose(small.columns.points(small.values), small.points, atol=1e-12)


def test_columns_named_like_counts_are_not_each_compared_with_all(monkeypatch):
    counts = np.random.default_rng(0).poisson(50, (30, 700))
    cells = cells_of_frame(pd.DataFrame(counts).add_prefix("count_"))
    calls = []
    having = Schema.having
    monkeypatch.setattr(Schema, "having", lambda *given: calls.append(1) or having(*given))
    assert all(column.used for column in fit_schema(cells, Choices()))
    assert len(calls) < 20
