"""From a widget's Distances or Data input to the rows that an algorithm works on."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from Orange.data import Table

from ..algorithms._core.checks import inspect_distances, similarities_to_distances
from ..algorithms._core.errors import InputError, SimilarityError
from ..algorithms._core.progress import Progress, part
from ..algorithms._core.sampling import Plan, Sample, sample_space
from ..algorithms._core.spaces import MatrixSpace, PointSpace, Space
from .audit import audit, suspect_zero
from .automatic import Prepared, prepare
from .items import Items
from .messages import Errors, Warnings
from .metrics import AUTOMATIC, check_features, measure
from .notes import Notes, fact, plural


@dataclass(frozen=True, eq=False)
class Source:
    """Items, the distances between them, and the `sample` in use, if they are too many.

    `space` holds the sampled items only; so do the images made from it.
    """

    items: Items
    space: Space
    notes: Notes
    sample: Sample | None = None
    prepared: Prepared | None = None  # under the Automatic distance

    @classmethod
    def of_distances(
        cls, matrix: Any, items: Items, convert: bool, trusted: bool, progress: Progress = None
    ) -> "Source":
        """Check a DistMatrix. `convert` allows similarities; for `trusted`, see `audited`."""
        if not np.size(matrix):
            raise Errors.empty_matrix()
        values, measured = np.asarray(matrix), items.table if items.owner is None else items.owner
        misread = audited(measured, trusted) if measured.domain.attributes else Notes()
        converted = False
        try:
            values, found = inspect_distances(values, items.name, progress)
        except SimilarityError:
            if not convert:
                raise
            converted = True
            values = similarities_to_distances(values, progress=part(progress, 0, 0.5))
            values, found = inspect_distances(values, items.name, part(progress, 0.5, 1))
        typed = not measured.domain.attributes and not found  # not computed from a table
        if typed and (pair := suspect_zero(values)):
            misread += Warnings.blank_distance(*map(items.name, pair))
        notes = fact(f"distances as given, between {plural(len(items), items.noun)}")
        notes += fact("similarities converted to distances (S_max − S)", converted)
        return cls(items, MatrixSpace(values), notes + misread + Notes(causes=tuple(found.items())))

    @classmethod
    def of_data(
        cls,
        table: Table,
        metric: str,
        trusted: bool,
        progress: Progress = None,
        choices: Mapping[str, bool] | None = None,
    ) -> "Source":
        """Measure a table. For `choices`, see `prepare`."""
        notes = audited(table, trusted)
        if metric == AUTOMATIC:
            check_features(table)
            prepared, rows = prepare(table, choices, progress), fact(plural(len(table), "row"))
            return cls(Items(table), prepared.space, rows + notes, prepared=prepared)
        measured = measure(table, metric, progress)
        return cls(
            Items(table), measured.space, fact(plural(len(table), "row")) + measured.notes + notes
        )

    @property
    def points(self) -> np.ndarray | None:
        """Coordinates whose plain Euclidean distances are those of `space`, if there are such."""
        exact = isinstance(self.space, PointSpace) and self.space.spread is None
        return self.space.points if isinstance(self.space, PointSpace) and exact else None

    @property
    def rows(self) -> np.ndarray:
        """The item behind each row of `space`."""
        return np.arange(len(self.items)) if self.sample is None else self.sample.rows

    def sampled(self, plan: Plan, progress: Progress = None) -> "Source":
        """The same items, represented by a sample."""
        if len(self.space) <= plan.size:
            return self
        sample = sample_space(self.space, plan, progress)
        return Source(
            self.items,
            self.space.take(sample.rows),
            self.notes + sample_note(sample, self.items.noun),
            sample,
            self.prepared,
        )

    def extend(self, values: np.ndarray) -> np.ndarray:
        """From a value for each row of `space` to one for each item: its nearest sampled row's."""
        return values if self.sample is None else values[self.sample.nearest]


def sample_note(sample: Sample, noun: str) -> Notes:
    """``showing 2,000 of 1,000,000 rows``, unless the sample is everything."""
    shown, total = len(sample.rows), len(sample.nearest)
    text = f"showing {shown:,} of {plural(total, noun)}; the others follow the nearest shown"
    return fact(text, shown < total)


def audited(table: Table, trusted: bool, categories_welcome: bool = False) -> Notes:
    """Run `audit`; once the user has overruled it, its finding is only a warning."""
    try:
        audit(table, categories_welcome)
    except InputError as error:
        if not trusted:
            raise
        return Warnings.misread_file(error)
    return Notes()
