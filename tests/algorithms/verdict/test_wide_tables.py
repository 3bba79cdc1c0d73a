"""A table with more columns than rows, taken in bands, gives what the whole table does."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial.distance import cdist

from orangecontrib.tendency.algorithms._verdict.cloud import principal_axes
from orangecontrib.tendency.algorithms._verdict.columns import Columns, ColumnSpace
from orangecontrib.tendency.algorithms._verdict.wide_tables import is_wide, wide_cloud, wide_frame

POINTS = np.random.default_rng(0).gamma(2, size=(40, 2300))
SPACE = ColumnSpace(POINTS, None, POINTS, Columns.continuous(2300), None, np.ones(40, bool))
ROWS = np.random.default_rng(0).permutation(40)[:30]


def test_axes_and_distances():
    assert is_wide(SPACE, ROWS)
    centre, axes = wide_frame(SPACE, ROWS)
    np.testing.assert_allclose(centre, POINTS[ROWS].mean(axis=0))
    np.testing.assert_allclose(axes, principal_axes(POINTS[ROWS]), atol=1e-9)
    cloud = wide_cloud(SPACE, ROWS, centre, axes, None)
    np.testing.assert_allclose(cloud.distances, cdist(POINTS[ROWS], POINTS[ROWS]))
    np.testing.assert_allclose(cloud.given_points, (POINTS[ROWS] - centre) @ axes, atol=1e-9)


def test_copies_of_a_row_are_jittered_apart():
    columns = replace(SPACE.columns, steps=np.ones(2300))
    stepped = replace(SPACE, columns=columns)
    rows = np.r_[ROWS, ROWS[0]]
    cloud = wide_cloud(stepped, rows, *wide_frame(stepped, rows), None)
    expected = np.sqrt(2 * np.sum(columns.jitter**2))
    assert cloud.distances[0, -1] == pytest.approx(expected, rel=0.05)
