"""Finding the columns that a result was made from in another table, and labelling its rows.

Each file numbers its own categories, and has its own idea of a column's type. So columns are
matched by name, and categories by their text.
"""

from collections import defaultdict
from collections.abc import Collection, Sequence
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse

from ..algorithms._core.assignment import Assignment, rows_of
from ..algorithms._core.labels import OUTLIER
from ..algorithms._core.progress import Progress, spans
from .automatic.coordinates import ToCoordinates
from .automatic.preparation import Preparation
from .cells import Cells
from .fields import Derived, Field
from .measure import Measure

LEAST_COLUMNS = 1 / 3  # with fewer, a result would rest on guesses
_ROWS_AT_ONCE = 5000


class Matched(NamedTuple):
    """`values` has a column for each field sought; `known` marks the rows with any value.

    `present` marks the fields that the table has, unless none of their cells can be read. With
    too few of those, no row is known.
    """

    values: Any
    known: np.ndarray
    present: np.ndarray


class Assigned(NamedTuple):
    """For each row: its cluster or `OUTLIER`, and whether it is `unlike` every cluster.

    A row that is not `known` is labelled `OUTLIER` too. There are `probabilities` if the assignment
    has them; NaN for such a row.
    """

    labels: np.ndarray
    unlike: np.ndarray
    known: np.ndarray
    probabilities: np.ndarray | None

    @classmethod
    def to_one_cluster(cls, rows: int) -> "Assigned":
        known = np.ones(rows, bool)
        return cls(np.zeros(rows, np.intp), ~known, known, np.ones((rows, 1)))

    @property
    def certainty(self) -> np.ndarray:
        """The probability of each row's own cluster, if there are several and it is like one."""
        assert self.probabilities is not None
        own = self.probabilities[np.arange(len(self.labels)), self.labels]
        return np.where(self.unlike | (self.probabilities.shape[1] == 1), np.nan, own)


class Doubtful(NamedTuple):
    """By column, cells that count as blank: `unseen` texts, and rows with `extreme` values."""

    unseen: dict[str, list[str]]
    extreme: dict[str, np.ndarray]


def match(
    cells: Cells,
    fields: Sequence[Field],
    unused: Collection[str] = (),
    unseen: float = np.nan,
    dense: bool = False,
) -> Matched:
    """A missing or `unused` column is NaN, and a category that a field lacks is `unseen`.

    The values of a sparse table are sparse too, unless they are to be `dense`.
    """
    names = _counterparts(cells, fields, unused)
    if cells.sparse and not (dense or any(isinstance(field, Derived) for field in fields)):
        return _match_sparse(cells, fields, names, unseen)
    values = np.full((len(cells), len(fields)), np.nan, order="F")
    present = np.zeros(len(fields), bool)
    for place, name in names.items():
        values[:, place], present[place] = _read(cells, name, fields[place], unseen)
    for place, field in enumerate(fields):
        if isinstance(field, Derived) and place not in names and field.name not in unused:
            inputs = match(cells, field.inputs, dense=True)
            if inputs.present.all():
                values[:, place] = field.derive(*inputs.values.T)
                present[place] = True
    enough = present.sum() >= LEAST_COLUMNS * (len(fields) - len(unused))
    return Matched(values, ~np.isnan(values).all(axis=1) & enough, present)


def assign(
    matched: Matched, measure: Measure, assignment: Assignment, progress: Progress = None
) -> Assigned:
    """A row whose only cells are too extreme to use is unlike every cluster."""
    total = len(matched.known)
    labels = np.full(total, OUTLIER)
    unlike = np.zeros(total, bool)
    probabilities = None
    if assignment.probabilities is not None:
        probabilities = np.full((total, assignment.probabilities.shape[1]), np.nan)
    known = np.flatnonzero(matched.known)
    for start, stop in spans(len(known), _ROWS_AT_ONCE, progress):
        rows = known[start:stop]
        values = matched.values[rows]
        points = rows_of(measure.space(values))
        labels[rows], unlike[rows], own = assignment.assigned(points)
        if probabilities is not None:
            probabilities[rows] = own
        unlike[rows] |= _only_extreme(values, measure)
    labels[unlike & assignment.outliers] = OUTLIER
    return Assigned(labels, unlike, matched.known, probabilities)


def doubtful_cells(cells: Cells, matched: Matched, measure: Measure) -> Doubtful:
    """Of the columns in use that the table has."""
    unseen = {}
    for place, name in _counterparts(cells, measure.fields, measure.unused).items():
        field = measure.fields[place]
        source = cells.fields[name]
        if matched.present[place] and (field.coded or source.coded):
            given = cells.column(name)
            if texts := source.texts(given[field.read(source, given).unreadable])[0]:
                unseen[name] = texts
    extreme = {
        measure.fields[place].name: np.flatnonzero(flags)
        for place, flags in _extreme_cells(matched.values, measure).items()
    }
    return Doubtful(unseen, extreme)


def _extreme_cells(values: Any, measure: Measure) -> dict[int, np.ndarray]:
    """By the place of a field, the rows whose value the Automatic distance takes for a blank."""
    if scipy.sparse.issparse(values) or not isinstance(measure, Preparation):
        return {}
    steps = [step for step in measure.steps if isinstance(step, ToCoordinates)]
    found = {}
    for block in (block for step in steps for block in step.blocks if len(block.places) == 1):
        (place,) = block.places
        if measure.fields[place].name not in measure.unused:
            lost = np.isnan(block(values)).all(axis=1) & ~np.isnan(values[:, place])
            if lost.any():
                found[place] = lost
    return found


def _only_extreme(values: Any, measure: Measure) -> np.ndarray:
    if not (extreme := _extreme_cells(values, measure)):
        return np.zeros(values.shape[0], bool)
    return np.sum(list(extreme.values()), axis=0) == np.sum(~np.isnan(values), axis=1)


def _counterparts(cells: Cells, fields: Sequence[Field], unused: Collection[str]) -> dict[int, str]:
    """By the place of a field, the column with its name, or else the only one that nearly has."""
    wanted = {field.column for field in fields}
    alike = defaultdict(list)
    for name in cells.fields.keys() - wanted:
        alike[plain_name(name)].append(name)
    found = {}
    takers: dict[str, str] = {}
    for place, field in enumerate(fields):
        if field.name in unused:
            continue
        if field.column in cells.fields:
            found[place] = field.column
            continue
        names = alike[plain_name(field.column)]
        if len(names) == 1 and takers.setdefault(names[0], field.column) == field.column:
            found[place] = names[0]
    return found


def plain_name(name: str) -> str:
    """Equal for "Annual spend" and "annual_spend"."""
    return " ".join(name.replace("_", " ").casefold().split())


def _read(cells: Cells, name: str, field: Field, unseen: float) -> tuple[np.ndarray, bool]:
    """One column as values of `field`, and whether any cells but blanks could be read."""
    given = cells.column(name)
    values, unreadable = field.read(cells.fields[name], given)
    readable = not unreadable.any() or bool((~np.isnan(values) & ~np.isnan(given)).any())
    if field.coded:
        values[unreadable] = unseen
    values[np.isinf(values)] = np.nan
    return values, readable


def _match_sparse(
    cells: Cells, fields: Sequence[Field], names: dict[int, str], unseen: float
) -> Matched:
    """A word that the new table does not have occurs 0 times."""
    plain = [p for p, name in names.items() if not (fields[p].coded or cells.fields[name].coded)]
    others = sorted(names.keys() - set(plain))
    parts = [
        cells.matrix([names[place] for place in plain]),
        *(_read(cells, names[place], fields[place], unseen)[0][:, None] for place in others),
        np.zeros((len(cells), 1)),
    ]
    joined = scipy.sparse.hstack([scipy.sparse.csc_matrix(part) for part in parts], "csc")
    order = {place: column for column, place in enumerate([*plain, *others])}
    values = joined[:, [order.get(place, len(order)) for place in range(len(fields))]]
    return Matched(
        values.tocsr(), np.full(len(cells), bool(names)), np.full(len(fields), bool(names))
    )
