"""Matrices as people type them, and the rows that they belong to."""

import numpy as np
import pytest
from hypothesis import given, settings
from Orange.distance import Euclidean
from Orange.misc import DistMatrix

from orangecontrib.tendency.algorithms import SimilarityError
from orangecontrib.tendency.tables.matrices import matrix_source

from ..algorithms.strategies import seeds
from ..benchmarks.spreadsheets import as_table, frame_of
from ..planted import distances, separated
from ..widgets.driving import table_of

POINTS = separated([12, 12, 12])[0]
MATRIX, NAMES = distances(POINTS), [f"site {i}" for i in range(36)]


def source(matrix, data=None, convert=False):
    return matrix_source(matrix, data, convert, None)


def labelled(values=MATRIX, across=None):
    def items(names):
        return names and table_of(np.empty((36, 0)), labels=names)

    return DistMatrix(values, items(NAMES), items(across))


@settings(max_examples=10)
@given(seeds)
def test_rows_are_matched_by_id_and_else_by_name(seed):
    order, table = np.random.default_rng(seed).permutation(36), table_of(POINTS)
    by_id = source(Euclidean(table), table[order])
    by_name = source(labelled(), table_of(POINTS[order], labels=np.array(NAMES)[order]))
    for found, how in ((by_id, "by ids"), (by_name, "by 'name'")):
        np.testing.assert_allclose(found.space.matrix(), distances(found.items.table.X), atol=1e-6)
        assert how in found.notes.details


def test_rows_that_do_not_match_are_named_and_position_is_declared():
    found = source(labelled(), table_of(POINTS, labels=["stray", *NAMES[1:]]))
    assert len(found.items) == 35
    assert "stray" in found.notes.warnings[0]
    assert "site 0" in found.notes.warnings[1]
    assert "by position" in source(DistMatrix(MATRIX), table_of(POINTS)).notes.details


@pytest.mark.parametrize("corner", [0, np.nan])
@pytest.mark.parametrize("labels", [np.arange(1, 37), np.arange(36)[::-1] * 7 + 101])
def test_numeric_labels_are_no_row(corner, labels):
    found = source(DistMatrix(np.block([[corner, labels], [labels[:, None], MATRIX]])))
    np.testing.assert_allclose(found.space.matrix(), MATRIX)


@pytest.mark.parametrize("blank", [0, np.nan])
def test_a_blank_diagonal(blank):
    close, far = 1 - MATRIX / MATRIX.max(), MATRIX.copy()
    for values in (close, far):
        np.fill_diagonal(values, blank)
    with pytest.raises(SimilarityError):
        source(labelled(close))
    converted = source(labelled(close), convert=True).space.matrix()
    assert np.corrcoef(converted.ravel(), MATRIX.ravel())[0, 1] > 0.999
    np.testing.assert_allclose(source(labelled(far)).space.matrix(), MATRIX)


def test_columns_in_another_order():
    order = np.random.default_rng(0).permutation(36)
    found = source(labelled(MATRIX[:, order], [NAMES[i] for i in order]))
    np.testing.assert_allclose(found.space.matrix(), MATRIX)


def test_a_table_loaded_again_in_another_order_is_matched_by_its_cells():
    points = np.r_[POINTS, POINTS[:3]]
    found = source(Euclidean(table_of(points)), table_of(points[::-1]))
    np.testing.assert_allclose(found.space.matrix(), distances(points[::-1]), atol=1e-6)


def test_a_ranking_is_no_key_and_leading_zeros_do_not_matter():
    order = np.random.default_rng(0).permutation(36)
    frame = frame_of(POINTS).assign(rank=order + 1, id=np.arange(36) + 1)
    for names in ([f"{i + 1}" for i in range(36)], [f"{i + 1:04}" for i in range(36)]):
        matrix = DistMatrix(MATRIX, table_of(np.empty((36, 0)), labels=names))
        for data, rows in ((frame.drop(columns="id"), np.arange(36)), (frame.iloc[order], order)):
            found = source(matrix, as_table(data))
            np.testing.assert_allclose(found.space.matrix(), distances(POINTS[rows]))


@pytest.mark.parametrize(("second", "warned"), [("name", False), ("host", True)])
def test_two_columns_of_the_same_names(second, warned):
    data = as_table(
        frame_of(POINTS).assign(guest=np.roll(NAMES, 1).astype(object), **{second: NAMES})
    )
    found = source(labelled(), data)
    assert any("otherwise" in text for text in found.notes.warnings) == warned
    assert warned or np.allclose(found.space.matrix(), MATRIX)
