"""Giving new rows the clusters that were found: for `predict`, the widget and the command alike."""

from dataclasses import dataclass

import numpy as np

from ..algorithms._core.assignment import Assignment
from ..algorithms._core.progress import Progress
from ..columns import Cells, Measure
from ..columns.new_rows import Assigned, assign, doubtful_cells, match
from ..messages import Errors
from ..notes import Notes, quoted
from ..wording.new_rows import new_row_notes
from .judgement import Judged


@dataclass(frozen=True, eq=False)
class NewRows:
    """The clusters of the rows of another table, in its order.

    Attributes
    ----------
    labels : (n,) each row's cluster; -1 for an outlier, and for a row that is not `known`.
    certainty : (n,) the chance that it belongs there; NaN if it is `unlike` or not `known`, and
        throughout if there is one cluster.
    unlike : (n,) True for a row unlike any cluster. It is an outlier if those are set apart, and
        otherwise has the nearest cluster.
    known : (n,) False for a row with nothing to go by.
    probabilities : (n, count) the chance for every cluster; NaN for a row that is not `known`.
    notes : how many rows got a cluster, and warnings of whatever makes that doubtful.
    """

    labels: np.ndarray
    certainty: np.ndarray
    unlike: np.ndarray
    known: np.ndarray
    probabilities: np.ndarray
    notes: Notes


@dataclass(frozen=True, eq=False)
class Labeller:
    """All that new rows need of a result. Without a `measure`, no column was in use."""

    measure: Measure | None
    assignment: Assignment
    count: int

    @classmethod
    def of(cls, judged: Judged, mark_outliers: bool = True) -> "Labeller":
        source = judged.source
        if source.schema is None:
            raise Errors.new_rows_by_distances()
        probabilities = source.extend(judged.in_force.probabilities)
        assignment = source.assignment(judged.labels, mark_outliers, probabilities)
        return cls(source.measure, assignment, judged.in_force.count)

    def __call__(self, cells: Cells, progress: Progress = None) -> NewRows:
        """Columns are matched by name. A table with too few of them is refused."""
        measure = self.measure
        if measure is None:
            found = Assigned.to_one_cluster(len(cells))
            return _described(found, new_row_notes(cells, found))
        matched = match(cells, measure.fields, measure.unused)
        lacking = [
            field.name
            for field, present in zip(measure.fields, matched.present, strict=True)
            if not (present or field.name in measure.unused)
        ]
        if lacking and len(cells) and not matched.known.any():
            raise Errors.new_rows_lack_columns(quoted(lacking, 5))
        found = assign(matched, measure, self.assignment, progress)
        doubtful = doubtful_cells(cells, matched, measure)
        return _described(found, new_row_notes(cells, found, lacking, doubtful))


def label_new_rows(
    judged: Judged, cells: Cells, mark_outliers: bool = True, progress: Progress = None
) -> NewRows:
    """The cluster of each row of `cells`, with its certainty, and whether it is unlike all.

    `mark_outliers` should be as it was for `judged`. An `InputError` says that the table lacks the
    columns, or that the clusters came from distances. With a unit, each row gets the cluster of
    its unit, which is summed up from the rows in `cells`.
    """
    return Labeller.of(judged, mark_outliers)(cells, progress)


def _described(found: Assigned, notes: Notes) -> NewRows:
    assert found.probabilities is not None
    return NewRows(
        found.labels, found.certainty, found.unlike, found.known, found.probabilities, notes
    )
