"""The rows that an algorithm works on: prepared, and perhaps sampled."""

from dataclasses import dataclass, replace
from typing import Any, Self, TypeVar

import numpy as np

from ..algorithms._core.assignment import Assignment
from ..algorithms._core.disk_array import on_disk
from ..algorithms._core.labels import OUTLIER
from ..algorithms._core.progress import Progress
from ..algorithms._core.sampling import Plan, Sample, extend, sample_space
from ..algorithms._core.spaces import PointSpace, Space
from ..algorithms._verdict.columns import ColumnSpace
from ..columns import Cause, Measure, Measured, Schema
from ..columns.distances import AUTOMATIC, measure_rows
from ..notes import Notes, fact, plural
from ..wording.columns import measured_notes, table_notes
from ..wording.sizes import describe_clusters
from .weighting import distinct_rows, effective_size


@dataclass(frozen=True, eq=False, kw_only=True)
class Rows:
    """Things with distances between them, mostly the rows of a table.

    Attributes
    ----------
    space : the distances between those in the `sample`, or between all if there is none.
    notes : what was done to them.
    noun : what to call one.
    origin : the rows that these are a sample or a view of.
    schema, measure, empty, extreme : of a table; see `Measured`.
    unmeasured : the schema before the distance left any column out.
    """

    space: Space
    notes: Notes
    noun: str = "row"
    sample: Sample | None = None
    origin: Self | None = None
    schema: Schema | None = None
    measure: Measure | None = None
    empty: np.ndarray | None = None
    extreme: tuple[int, ...] = ()
    unmeasured: Schema | None = None

    @classmethod
    def of_schema(
        cls, schema: Schema, distance: str, progress: Progress = None, **more: Any
    ) -> Self:
        """`more` are the fields that a subclass adds."""
        measured = measure_rows(schema, distance, progress)
        return cls(**measured_fields(measured, distance == AUTOMATIC), unmeasured=schema, **more)

    def with_unrelated(self, progress: Progress) -> Self | None:
        """With the unrelated columns too, which may tell more rows apart; None without any."""
        columns = self.schema.in_working_order() if self.schema else []
        names = [column.name for column in columns if column.cause is Cause.UNRELATED]
        if not names or self.unmeasured is None:
            return None
        measured = measure_rows(self.unmeasured, AUTOMATIC, progress, names)
        return replace(self.whole, **measured_fields(measured, True))

    @property
    def whole(self) -> Self:
        """With all rows in its `space`."""
        return self.origin or self

    @property
    def weights(self) -> np.ndarray | None:
        """What each of all the rows counts for; None if all count 1."""
        return self.schema.weights if self.schema else None

    @property
    def counted(self) -> str:
        """What the sizes of clusters count."""
        return self.schema.counted if self.schema else self.noun

    @property
    def points(self) -> np.ndarray | None:
        """Coordinates whose plain Euclidean distances are those of `space`, if there are such."""
        if isinstance(self.space, PointSpace) and self.space.spread is None:
            return self.space.points
        return None

    @property
    def rows(self) -> np.ndarray:
        """The input row behind each row of `space`."""
        return np.arange(len(self.space)) if self.sample is None else self.sample.rows

    def with_points_on_disk(self) -> Self:
        """For rows of which a sample is judged. The others are then read only a few times."""
        if not isinstance(self.space, ColumnSpace):
            return self
        return replace(self, space=self.space.with_points(on_disk(self.space.points)))

    def sampled(self, plan: Plan, progress: Progress = None) -> Self:
        """The same rows, represented by a sample."""
        if len(self.space) <= plan.size:
            return self
        sample = sample_space(self.space, plan, progress)
        notes = self.notes + sample_note(sample, self.noun)
        space = self.space.take(sample.rows)
        return replace(self, space=space, notes=notes, sample=sample, origin=self)

    def drawn_by_weight(self, most: int, seed: int, progress: Progress = None) -> Self:
        """Represented by as many rows as the weights hold evidence for, or at `most` this many."""
        assert self.weights is not None
        rows = distinct_rows(self.weights, min(most, effective_size(self.weights)), seed)
        if len(rows) == len(self.space):
            return self
        drawn = f"{len(rows):,} of {plural(len(self.space), self.noun)}"
        notes = self.notes + fact(f"showing {drawn}, drawn by weight; the others follow them")
        sample = extend(self.space, rows, progress)
        return replace(self, space=self.space.take(rows), notes=notes, sample=sample, origin=self)

    def extend(self, values: np.ndarray) -> np.ndarray:
        """From a value for each row of `space` to one for all: its nearest sampled row's."""
        return values if self.sample is None else values[self.sample.nearest]

    def extend_labels(self, labels: np.ndarray, outliers: bool = True) -> np.ndarray:
        """The same for clusters. `empty` rows get none, nor with `outliers` do `extreme` ones."""
        labels = self.extend(labels).copy()
        if outliers:
            labels[list(self.extreme)] = OUTLIER
        return labels if self.empty is None else np.where(self.empty, OUTLIER, labels)

    def describe(self, labels: np.ndarray, count: int, word: str = "cluster") -> str:
        """The sizes of the clusters in words. An `empty` row is no outlier."""
        own = slice(None) if self.empty is None else ~self.empty
        weights = None if self.weights is None else self.weights[own]
        return describe_clusters(labels[own], count, self.counted, word, weights)

    def assignment(
        self, labels: np.ndarray, outliers: bool, probabilities: np.ndarray | None = None
    ) -> Assignment:
        """What gives new rows these clusters, and, with `outliers`, none to those far from all."""
        space = self.whole.space
        sampled = None if self.sample is None else self.sample.rows
        if self.empty is not None:
            filled = np.flatnonzero(~self.empty)
            space = space.take(filled)
            labels = labels[filled]
            probabilities = None if probabilities is None else probabilities[filled]
            if sampled is not None:
                sampled = np.searchsorted(filled, sampled[~self.empty[sampled]])
        return Assignment.of(space, labels, sampled, outliers, probabilities)


def measured_fields(measured: Measured, automatic: bool) -> dict[str, Any]:
    """The keywords that make `Rows` of a measured table."""
    return {
        "space": measured.space,
        "notes": table_notes(measured.schema) + measured_notes(measured, automatic),
        "noun": measured.schema.noun,
        "schema": measured.schema,
        "measure": measured.measure,
        "empty": measured.empty,
        "extreme": measured.extreme,
    }


def sample_note(sample: Sample, noun: str) -> Notes:
    """``showing 2,000 of 1,000,000 rows``, unless the sample is everything."""
    shown = len(sample.rows)
    total = len(sample.nearest)
    text = f"showing {shown:,} of {plural(total, noun)}; the others follow the nearest shown"
    return fact(text, shown < total)


AnyRows = TypeVar("AnyRows", bound=Rows)
