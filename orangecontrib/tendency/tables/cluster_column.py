"""The `compute_value` of a Cluster column, by which Apply Domain and models label new rows."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from Orange.data import Instance, Table

from ..algorithms._core.assignment import Assignment, rows_of
from ..algorithms._core.labels import OUTLIER
from .measure import Measure
from .new_rows import as_given, match


@dataclass(frozen=True, eq=False)
class ClusterColumn:
    """Prepares rows by the clustering's own `measure`. The value after the last cluster is Outlier.

    A row with no value in any of the measure's features gets no label.
    """

    measure: Measure
    assignment: Assignment
    count: int

    def __call__(self, data: Table | Instance) -> Any:
        values, known, _ = match(data, self.measure.features)
        labels = np.full(len(known), np.nan)
        if known.any():
            found = self.assignment(rows_of(self.measure.space(values[np.flatnonzero(known)])))
            labels[known] = np.where(found == OUTLIER, self.count, found)
        return as_given(data, labels)

    def __eq__(self, other: object) -> bool:
        return self is other or (
            isinstance(other, ClusterColumn)
            and self.measure.features == other.measure.features
            and self.assignment.outliers == other.assignment.outliers
            and np.array_equal(self.assignment.labels, other.assignment.labels)
            and self.assignment.rows.shape == other.assignment.rows.shape
            and not abs(self.assignment.rows - other.assignment.rows).sum()
        )

    def __hash__(self) -> int:
        return hash(self.assignment.labels[:100].tobytes())
