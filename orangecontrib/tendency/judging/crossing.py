"""The clusters against a category, or against other clusters."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..algorithms._profiles.cross_table import CrossTable, cross_table
from ..columns import Column, Place, Schema
from ..messages import OptionError, check_name
from ..wording.agreement import agreement, pairings
from ..wording.sizes import CLUSTER_NAME, OUTLIER_NAME
from .comparison_table import TOTAL
from .profiling import Profiled

MOST_VALUES = 50


@dataclass(frozen=True, eq=False)
class Crossed:
    """The clusters against the `values` of a `column`. Outliers and blanks are left out."""

    column: Column
    values: list[str]
    found: CrossTable
    noun: str
    left_out: int
    sampled: bool

    def sentences(self, names: Sequence[str]) -> list[str]:
        """The first says how well they agree."""
        said = [
            agreement(self.found, self.column.name, self.noun),
            pairings(self.found, names[: len(self.found.counts)], self.values),
            "This column helped to form the clusters, so some agreement is built in."
            * self.column.used,
            "The counts are of the sample." * self.sampled,
            f"Left out, as outliers or blank there: {self.left_out:,}." * bool(self.left_out),
        ]
        return list(filter(None, said))

    def rows(self, names: Sequence[str]) -> list[list[str | int]]:
        """The cross table, with a header and with totals."""
        counts = np.c_[self.found.counts, self.found.counts.sum(axis=1)]
        counts = np.rint(np.r_[counts, counts.sum(axis=0, keepdims=True)]).astype(int).tolist()
        titles = [*names[: len(counts) - 1], TOTAL]
        lines = [[title, *own] for title, own in zip(titles, counts, strict=True)]
        return [[CLUSTER_NAME, *self.values, TOTAL], *lines]

    @property
    def shares(self) -> np.ndarray:
        """(clusters, values) the share of each cluster that has each value."""
        counts = self.found.counts
        return counts / np.maximum(counts.sum(axis=1, keepdims=True), 1e-300)


def crossable(schema: Schema) -> list[Column]:
    """The columns with few values, the likeliest first: other clusters, then the class."""
    columns = [column for column in schema.in_working_order() if _has_few_values(column)]
    return sorted(columns, key=lambda c: (not _holds_clusters(c), not is_reference(c), c.used))


def is_reference(column: Column) -> bool:
    """Whether it is there to compare clusters with."""
    return _holds_clusters(column) or column.field.place is Place.CLASS


def check_crossable(schema: Schema, name: str) -> None:
    check_name(name, schema.columns, "column")
    if name not in [column.name for column in crossable(schema)]:
        raise OptionError(
            f"The clusters cannot be compared with {name!r}. Name a category with 2 to "
            f"{MOST_VALUES} values; to read numbers as one, give it the kind 'category'."
        )


def default_crossing(profiled: Profiled, name: str = "") -> Crossed | None:
    """With the column of that `name`; or else with other clusters or a class, if there are any."""
    for column in crossable(profiled.schema):
        if column.name == name or (not name and is_reference(column)):
            return cross(profiled, column) if profiled.comparison.clusters > 1 else None
    return None


def cross(profiled: Profiled, column: Column) -> Crossed:
    schema = profiled.schema
    field = column.field
    cells = schema.cells.column(column.name)
    blank = np.isnan(cells) | np.isin(cells, column.blanked)
    if _holds_clusters(column) and OUTLIER_NAME in field.levels:
        blank |= cells == field.levels.index(OUTLIER_NAME)
    values, places = np.unique(cells[~blank], return_inverse=True)
    codes = np.full(len(cells), -1)
    codes[~blank] = places
    count = profiled.comparison.clusters
    labels = np.where(profiled.labels < count, profiled.labels, -1)
    found = cross_table(labels, codes, (count, len(values)), schema.weights)
    left_out = int(np.count_nonzero((labels < 0) | blank))
    texts = [field.label(value) or field.text(value) for value in values.tolist()]
    return Crossed(column, texts, found, schema.counted, left_out, profiled.totals is not None)


def _has_few_values(column: Column) -> bool:
    field = column.field
    if field.ours and not _holds_clusters(column):
        return False
    if field.coded:
        return 2 <= len(field.levels) <= MOST_VALUES
    return column.kind.name in ("flag", "ordered")


def _holds_clusters(column: Column) -> bool:
    return column.name.split(" (")[0].casefold() == CLUSTER_NAME.casefold()
