"""The rows that an algorithm works on, and how they come from a table."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from Orange.data import Table

from ..algorithms._core.labels import OUTLIER
from ..algorithms._core.progress import Progress, part
from ..algorithms._core.sampling import Plan, Sample, sample_space
from ..algorithms._core.spaces import PointSpace, Space
from ..notes import Notes, fact, plural
from .automatic import Role, Treatment, prepare
from .column_text import describe_column, left_out, preparation_notes
from .items import Items, with_features
from .measure import Measure
from .metrics import AUTOMATIC, check_features, measure
from .reading import Reading, read


@dataclass(frozen=True, eq=False)
class Source:
    """Items, the distances between them, and the `sample` in use, if they are too many.

    `space` holds the sampled items only; so do the images made from it. For a table, `measure`
    prepares further rows as it did these, and `treatments` say what became of each column.
    `origin` is the source that this one is a sample or a view of.
    """

    items: Items
    space: Space
    notes: Notes
    sample: Sample | None = None
    measure: Measure | None = None
    treatments: tuple[Treatment, ...] = ()
    origin: "Source | None" = None

    @classmethod
    def of_data(
        cls,
        table: Table,
        metric: str,
        trusted: bool,
        progress: Progress = None,
        choices: Mapping[str, bool] | None = None,
    ) -> "Source":
        """The one preparation of columns. `choices` says, by name, which to use or leave out."""
        choices = choices or {}
        unwanted = [name for name, used in choices.items() if not used]
        reading = read(table, trusted, unwanted, part(progress, 0, 0.2))
        return cls.of_reading(reading, metric, choices, part(progress, 0.2, 1))

    @classmethod
    def of_reading(
        cls, reading: Reading, metric: str, choices: Mapping[str, bool], progress: Progress
    ) -> "Source":
        items, table = reading.items, reading.items.table
        fitted: Measure | None
        if metric == AUTOMATIC:
            check_features(table)
            prepared = prepare(table, choices, progress)
            space: Space = prepared.space
            treatments, fitted = prepared.treatments, prepared.measure
            notes = preparation_notes(prepared, items)
        else:
            treatments = at_face_value(table, choices)
            measured = measure(in_use(table, treatments), metric, progress)
            space, fitted = measured.space, measured.measure
            notes = measured.notes + left_out(treatments)
        treatments = tuple(replace(t, remark=reading.remarks.get(t.name, "")) for t in treatments)
        notes = fact(plural(len(table), "row")) + reading.notes + notes
        return cls(items, space, notes, None, fitted, treatments)

    @property
    def whole(self) -> "Source":
        """With all items in its `space`."""
        return self.origin or self

    def column_rows(self) -> list[tuple[str, bool, str]]:
        """Each column's name, whether it is used, and its treatment in words."""
        return [(t.name, t.used, describe_column(t, self.items)) for t in self.treatments]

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
        notes = self.notes + sample_note(sample, self.items.noun)
        space = self.space.take(sample.rows)
        return replace(self, space=space, notes=notes, sample=sample, origin=self)

    def extend(self, values: np.ndarray) -> np.ndarray:
        """From a value for each row of `space` to one for each item: its nearest sampled row's."""
        return values if self.sample is None else values[self.sample.nearest]

    def extend_labels(self, labels: np.ndarray) -> np.ndarray:
        """The same for clusters, of which empty rows and a line of totals get none."""
        blank, labels = getattr(self.whole.space, "blank", None), self.extend(labels)
        if blank is None or (apart := blank.all(axis=1)).all():
            return labels
        return np.where(apart, OUTLIER, labels)


def sample_note(sample: Sample, noun: str) -> Notes:
    """``showing 2,000 of 1,000,000 rows``, unless the sample is everything."""
    shown, total = len(sample.rows), len(sample.nearest)
    text = f"showing {shown:,} of {plural(total, noun)}; the others follow the nearest shown"
    return fact(text, shown < total)


def at_face_value(table: Table, choices: Mapping[str, bool]) -> tuple[Treatment, ...]:
    """The treatments under a distance other than the Automatic one."""
    return tuple(
        Treatment(
            feature.name,
            Role.CATEGORY if feature.is_discrete else Role.NUMBER,
            choices.get(feature.name, True),
            not choices.get(feature.name, True),
            use="used as it is",
        )
        for feature in table.domain.attributes
    )


def in_use(table: Table, treatments: Sequence[Treatment]) -> Table:
    """`table` with only the features that are used."""
    features = [f for f, t in zip(table.domain.attributes, treatments, strict=True) if t.used]
    return table if len(features) == len(treatments) else with_features(table, features)
