"""What stands in for a large array gives the cells that NumPy does."""

import tempfile

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.distance import cdist

from orangecontrib.tendency.algorithms._core import disk_array
from orangecontrib.tendency.algorithms._core.disk_array import DiskArray, on_disk
from orangecontrib.tendency.algorithms._core.joined_columns import JoinedColumns
from orangecontrib.tendency.algorithms._core.spaces import PointSpace

VALUES = np.random.default_rng(0).random((40, 6))


def picks(count):
    places = st.lists(st.integers(0, count - 1)).map(lambda own: np.array(own, np.intp))
    return st.slices(count) | places


@given(picks(40), picks(6) | st.integers(0, 5))
def test_joined_columns(rows, columns):
    block = VALUES[:, [5, 0, 3, 2]]
    table = JoinedColumns(block, [1, VALUES[:, 1], 3, 2, VALUES[:, 4], 0])
    np.testing.assert_array_equal(table[rows, columns], VALUES[rows][:, columns])


@given(picks(40), st.slices(6))
def test_an_array_on_disk(rows, columns):
    stored = DiskArray(np.asfortranarray(VALUES))
    stored._rows_at_once = 7
    np.testing.assert_array_equal(stored[rows, columns], VALUES[rows, columns])
    np.testing.assert_array_equal(stored[VALUES[:, 0] < 0.5], VALUES[VALUES[:, 0] < 0.5])


def test_an_array_stays_in_memory_if_no_file_can_be_written(monkeypatch, tmp_path):
    monkeypatch.setattr(disk_array, "_LEAST_BYTES", 0)
    assert isinstance(on_disk(VALUES), DiskArray)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "absent"))
    assert on_disk(VALUES) is VALUES


@pytest.mark.parametrize("width", [1000, 1001, 2500])
def test_distances_over_bands_of_columns(width):
    points = np.random.default_rng(0).normal(size=(30, width))
    points[1] = points[0]
    np.testing.assert_allclose(PointSpace(points).matrix(), cdist(points, points), atol=1e-9)
