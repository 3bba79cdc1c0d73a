"""A DistMatrix as it was meant, and the rows of a table that it belongs to."""

from typing import Any

import numpy as np
from Orange.data import Table
from scipy.spatial.distance import pdist

from ..algorithms._core.checks import inspect_distances, listing, similarities_to_distances
from ..algorithms._core.errors import SimilarityError
from ..algorithms._core.memory import require_matrix
from ..algorithms._core.progress import Progress, part
from ..algorithms._core.spaces import MatrixSpace
from ..columns import Field
from ..messages import Errors, Warnings
from ..notes import Notes, fact, plural, quoted
from .items import Items
from .pairing import labels_of, pair
from .source import Source, read


def read_matrix(matrix: Any, data: Table | None) -> tuple[np.ndarray, Items, Notes]:
    """The values, in the order of their items; those are the rows of `data` if they match."""
    values = np.asarray(matrix)
    items = Items.of_matrix(matrix)
    notes = Notes()
    across = labels_of(getattr(matrix, "col_items", None))
    if items.numbered and (inner := _without_labels(values)) is not None:
        names, across = ([f"{label:.15g}" for label in side] for side in inner[1:])
        values = inner[0]
        items = Items.of_labels(names)
        notes += fact("the first row and column taken as labels")
    down = labels_of(items.table) if items.owner is None and not items.numbered else None
    if down and across and down != across and len(set(down)) == len(down) == len(across):
        if set(down) == set(across):
            require_matrix(*values.shape)
            values = values[:, np.argsort(across)[np.argsort(np.argsort(down))]]
            notes += fact("columns put in the order of the rows")
        elif lone := sorted(set(down) ^ set(across)):
            notes += Warnings.other_columns(listing(lone), when=set(down) & set(across))
    if data is None or items.owner is not None or not len(values):
        return values, items, notes
    order, paired, said = pair(items, data)
    if order is not None:
        require_matrix(len(order), len(order))
        values = values[np.ix_(order, order)]
    return values, paired, notes + said


def matrix_source(matrix: Any, data: Table | None, convert: bool, progress: Progress) -> Source:
    """Read and check a DistMatrix. `convert` allows similarities."""
    if not np.size(matrix):
        raise Errors.empty_matrix()
    values, items, notes = read_matrix(matrix, data)
    own = Items.of_matrix(matrix)
    measured = own.table if own.owner is None else own.owner
    if len(values) > 1 and values.shape[0] == values.shape[1]:
        values, more = _with_blanks_filled(values, computed=bool(measured.domain.attributes))
        notes += more
    try:
        values, found = inspect_distances(values, items.name, progress)
    except SimilarityError:
        if not convert:
            raise
        values = similarities_to_distances(values, progress=part(progress, 0, 0.5))
        values, found = inspect_distances(values, items.name, part(progress, 0.5, 1))
        notes += fact("similarities converted to distances (S_max − S)")
    if measured.domain.attributes:
        notes += _misread_before(measured)
    elif not found and (zero := _suspect_zero(values)):
        notes += Warnings.blank_distance(*map(items.name, zero))
    notes = fact(f"distances as given, between {plural(len(items), items.noun)}") + notes
    notes += Notes(causes=tuple(found.items()))
    return Source(items=items, noun=items.noun, space=MatrixSpace(values), notes=notes)


def _without_labels(values: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray] | None:
    """If the first row and column are numeric labels: the rest, and those of rows and columns."""
    if values.ndim != 2 or len(values) < 4 or values.shape[0] != values.shape[1]:
        return None
    down = values[1:, 0]
    across = values[0, 1:]
    labels = np.unique(down)
    if (
        len(labels) < len(down)
        or (labels % 1).any()
        or not np.array_equal(labels, np.unique(across))
    ):
        return None
    # Distance File reads a blank as 0 or NaN. Real distances to the first row would have the
    # corner like the rest of the diagonal, and differ between two rows by no more than their own.
    inner = values[1:, 1:]
    diagonal = values.diagonal()
    corner_differs = np.isnan(diagonal[0]) and not np.isnan(diagonal[1:]).any()
    some = slice(300)
    broken = np.abs(down[some, None] - across[some]) > 1.001 * inner[some, some]
    counting = len(labels) > 4 and np.array_equal(np.diff(down), np.ones(len(down) - 1))
    if corner_differs or broken.mean() > 0.02 or (counting and np.nansum(inner[some] % 1)):
        return inner, down, across
    return None


def _with_blanks_filled(values: np.ndarray, computed: bool) -> tuple[np.ndarray, Notes]:
    """A typed matrix often leaves out its diagonal, or one of its two equal halves."""
    diagonal = values.diagonal()
    notes = Notes()
    if computed:
        return values, notes
    halves = [values[0, 1:], values[1:, 0]]
    for half, other in (halves, halves[::-1]):
        if not np.nan_to_num(half).any() and np.nan_to_num(other).any():
            mirrored = values.T if half is halves[1] else values
            if not np.nan_to_num(np.triu(mirrored, 1)).any():
                require_matrix(len(values), 2 * len(values))
                values = np.tril(mirrored) + np.tril(mirrored, -1).T
                notes += fact("the blank half of the matrix mirrors the other")
                break
    blank = bool(np.isnan(diagonal).all())
    similar = (blank or not diagonal.any()) and _are_similarities(values)
    if blank or similar:
        require_matrix(*values.shape)
        values = values.copy()
        np.fill_diagonal(values, np.nanmax(values) if similar else 0)
    return values, notes


def _are_similarities(values: np.ndarray) -> bool:
    """Without the diagonal: whether the pairs whose rows are alike have the large values."""
    some = np.unique(np.linspace(0, len(values) - 1, 200).astype(int))
    block = values[np.ix_(some, some)].astype(float)
    np.fill_diagonal(block, np.nan)
    if len(some) < 6 or np.isinf(block).any() or np.isnan(block).sum() > len(some):
        return False
    rows = np.where(np.isnan(block), np.nanmean(block, axis=0), block)
    pairs = np.triu_indices(len(some), 1)
    unlike = pdist(rows)
    return bool(
        unlike.std() and block[pairs].std() and np.corrcoef(unlike, block[pairs])[0, 1] < -0.5
    )


def _misread_before(table: Table) -> Notes:
    """What was wrong with the table when the Distances widget measured it."""
    schema = read(table).schema
    if schema.errors:
        return Warnings.misread_file(schema.errors[0])
    names = [
        c.name
        for c in schema
        if c.feature and _became_numbers(schema.given.fields[c.name], c.field)
    ]
    return Warnings.measured_without(quoted(names, 5), when=names)


def _became_numbers(came: Field, read: Field) -> bool:
    return not read.coded and (came.coded or read.grouped_up_to != came.grouped_up_to)


def _suspect_zero(matrix: np.ndarray) -> tuple[int, int] | None:
    """Two rows at distance 0 that lie differently to the others, as a blank cell leaves them."""
    for row, distances in enumerate(matrix):
        for other in np.flatnonzero(distances[:row] == 0)[:3].tolist():
            if np.abs(distances - matrix[other]).max() > 0.01 * distances.max():
                return other, row
    return None
