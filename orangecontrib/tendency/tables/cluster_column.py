"""The `compute_value` of a Cluster column, by which Apply Domain and models label new rows."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy.sparse
from Orange.data import Instance, Table

from ..algorithms._cdcs.hierarchy import Labeller
from ..algorithms._core.assignment import Assignment
from ..algorithms._core.labels import OUTLIER
from ..columns import Measure
from ..columns.codes import UNSEEN, Coder
from ..columns.new_rows import Assigned, assign
from .new_rows import as_given, match_table


@dataclass(frozen=True, eq=False)
class ClusterColumn:
    """Prepares rows by the clustering's own `measure`. The value after the last cluster is Outlier.

    A row with no value in any of the measure's columns gets no label. Nor does an outlier, if the
    variable has no value for it. In format versions 1 and 2 it had, and clusters had no `names`.
    """

    measure: Measure
    assignment: Assignment
    count: int
    names: tuple[str, ...] = ()
    has_outlier_value: bool = True

    def __call__(self, data: Table | Instance) -> Any:
        found = self.assigned(data)
        outlier = self.count if self.has_outlier_value else np.nan
        labels = np.where(found.labels == OUTLIER, outlier, found.labels)
        return as_given(data, np.where(found.known, labels, np.nan))

    def assigned(self, data: Table | Instance) -> Assigned:
        matched = match_table(data, self.measure.fields, self.measure.unused)
        return assign(matched, self.measure, self.assignment)

    def __eq__(self, other: object) -> bool:
        return self is other or (
            isinstance(other, ClusterColumn)
            and self.measure.fields == other.measure.fields
            and self.names == other.names
            and self.assignment.outliers == other.assignment.outliers
            and np.array_equal(self.assignment.labels, other.assignment.labels)
            and self.assignment.rows.shape == other.assignment.rows.shape
            and not abs(self.assignment.rows - other.assignment.rows).sum()
        )

    def __hash__(self) -> int:
        return hash(self.assignment.labels[:100].tobytes())


@dataclass(frozen=True)
class ProbabilityColumn:
    """A new row's probability for one `cluster`; by default for its own, which is its Certainty."""

    clusters: ClusterColumn
    cluster: int | None = None

    def __call__(self, data: Table | Instance) -> Any:
        found = self.clusters.assigned(data)
        if self.cluster is None:
            return as_given(data, found.certainty)
        assert found.probabilities is not None
        own = np.where(found.labels == OUTLIER, np.nan, found.probabilities[:, self.cluster])
        return as_given(data, own)


@dataclass(frozen=True, eq=False)
class ClusterTransform:
    """The same for CDCS. A value never seen says nothing about a row, nor does an absent column.

    A row with nothing to go by gets no label. With `labels_blank_rows`, as in the models of format
    versions 1 and 2, a row of blanks does: not answering was an answer too.
    """

    coder: Coder
    labeller: Labeller
    labels_blank_rows: bool = True

    def __call__(self, data: Table | Instance) -> Any:
        values, known, present = match_table(data, self.coder.fields, unseen=UNSEEN)
        labels = np.full(len(known), np.nan)
        if present.all() and self.labels_blank_rows:
            known = np.ones_like(known)
        if not scipy.sparse.issparse(values):
            unseen = values == UNSEEN
            known &= ~(unseen.any(axis=1) & (unseen | np.isnan(values)).all(axis=1))
        if known.any():
            codes = self.coder(values[np.flatnonzero(known)])
            codes[:, [not present[column.places].any() for column in self.coder.columns]] = UNSEEN
            labels[known] = self.labeller(codes)
        return as_given(data, labels)

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, ClusterTransform)
            and self.coder.fields == other.coder.fields
            and [c.levels for c in self.coder.columns] == [c.levels for c in other.coder.columns]
            and np.array_equal(self.labeller.model.logs, other.labeller.model.logs)
            and np.array_equal(self.labeller.clusters, other.labeller.clusters)
        )

    def __hash__(self) -> int:
        return hash(self.labeller.model.logs[:8].tobytes())
