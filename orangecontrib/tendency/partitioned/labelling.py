"""Giving every row of a partitioned table its cluster, and summing up over all of them.

Each partition is labelled from its own values, and workers keep nothing between tasks. A worker
that is lost thus costs only its unfinished tasks.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import reduce
from operator import add
from typing import Any

import numpy as np
import pandas as pd

from ..algorithms._core.errors import InputError
from ..algorithms._core.progress import Progress
from ..algorithms._profiles.means import Lines, group_sums
from ..columns import Cells, Choices, Field, Role, Schema, cells_of_frame
from ..columns.new_rows import LEAST_COLUMNS, Assigned, assign, match
from ..judging.comparison import Comparison, Totals
from ..judging.judgement import Judged
from ..judging.new_rows import Labeller
from ..judging.profiling import Profiled
from ..messages import Errors, Warnings
from ..notes import Notes, fact, plural, quoted
from ..wording.sizes import describe_sizes
from .sample import Sample
from .tasks import computed

#: Is given a partition's number, its rows and their clusters; as to write them to a file.
Keeper = Callable[[int, pd.DataFrame, Assigned], object]

UNITS_IN_PARTITIONS = (
    "The rows of one unit may lie in several partitions, so a Dask table cannot have a unit. "
    "Sum its rows up first, to one for each unit."
)

_UNSEEN = -1  # a category's value that is not in the sample: not blank, and on no line


def check_choices(choices: Choices) -> None:
    if any(choice.role == Role.UNIT for choice in choices.columns.values()):
        raise InputError(UNITS_IN_PARTITIONS)


@dataclass(frozen=True, eq=False)
class PartitionLabeller:
    """The columns that are `ignored` are not even read: an identifier would take the most time."""

    labeller: Labeller
    ignored: frozenset[str]

    @classmethod
    def of(cls, labeller: Labeller, schema: Schema) -> "PartitionLabeller":
        return cls(labeller, frozenset(c.name for c in schema if c.role is Role.IGNORE))

    def cells(self, partition: pd.DataFrame) -> Cells:
        needed = [str(name) not in self.ignored for name in partition.columns]
        return cells_of_frame(partition.loc[:, needed])

    def assigned(self, cells: Cells) -> Assigned:
        """A partition that is all blank is no error."""
        measure = self.labeller.measure
        if measure is None:
            return Assigned.to_one_cluster(len(cells))
        matched = match(cells, measure.fields, measure.unused)
        return assign(matched, measure, self.labeller.assignment)

    def checked(self, table: Any) -> Notes:
        """Refuses a table with too few of the columns in use, and warns if it lacks any."""
        measure = self.labeller.measure
        if measure is None:
            return Notes()
        present = match(self.cells(table._meta), measure.fields, measure.unused).present
        needed = [field.name not in measure.unused for field in measure.fields]
        lacking = quoted([measure.fields[n].name for n in np.flatnonzero(needed & ~present)], 5)
        if present.sum() < LEAST_COLUMNS * sum(needed):
            raise Errors.new_rows_lack_columns(lacking)
        return Warnings.new_rows_lack(lacking, when=(needed & ~present).any())

    def lazily(self, table: Any, take: Callable[[Assigned], pd.Series | pd.DataFrame]) -> Any:
        """What `take` makes of each partition's clusters, with the table's index and partitions."""
        empty = self._taken(table._meta, take)
        return table.map_partitions(self._taken, take, meta=empty)

    def _taken(self, partition: pd.DataFrame, take: Callable[[Assigned], Any]) -> Any:
        return take(self.assigned(self.cells(partition))).set_axis(partition.index)


@dataclass(frozen=True, eq=False)
class _Summer:
    """All that a worker needs to sum up a partition. A weight is multiplied by its `scale`."""

    labeller: PartitionLabeller
    fields: Sequence[Field]
    blanked: Sequence[tuple[float, ...]]
    plan: Lines
    weight: str | None
    scale: float
    keep: Keeper | None

    def __call__(self, number: int, partition: pd.DataFrame) -> Totals:
        cells = self.labeller.cells(partition)
        found = self.labeller.assigned(cells)
        if self.keep is not None:
            self.keep(number, partition, found)
        count = self.labeller.labeller.count
        rows = np.flatnonzero(found.known)
        groups = np.where(found.labels < 0, count, found.labels)[rows]
        values = match(cells, self.fields, unseen=_UNSEEN, dense=True).values[rows]
        for place, blanked in enumerate(self.blanked):
            if blanked:
                values[np.isin(values[:, place], blanked), place] = np.nan
        weights = self._weights(cells)[rows]
        return Totals(
            group_sums(values, self.plan, groups, count + 1, weights),
            np.bincount(groups, weights, count + 1).astype(float),
            float(weights @ weights),
            len(partition) - len(rows),
        )

    def _weights(self, cells: Cells) -> np.ndarray:
        """One that is blank, or below 0, counts for nothing."""
        if self.weight is None:
            return np.ones(len(cells))
        weights = match(cells, [Field(self.weight)]).values[:, 0]
        return self.scale * np.where(weights > 0, weights, 0)


def totals_over(
    table: Any,
    labeller: PartitionLabeller,
    schema: Schema,
    comparison: Comparison,
    keep: Keeper | None = None,
    progress: Progress = None,
) -> Totals:
    """Of all rows of the `table`. The `schema` and the `comparison` are those of its sample."""
    from dask import delayed

    weight = schema.holder(Role.WEIGHT)
    scale = 1.0
    if weight and weight.variant == "sampling" and schema.weights is not None:
        given = match(schema.cells, [Field(weight.name)]).values[:, 0]
        scale = schema.weights.sum() / given[given > 0].sum()
    summer = _Summer(
        labeller,
        [column.field for column in comparison.columns],
        [column.blanked for column in comparison.columns],
        comparison.plan,
        weight.name if weight else None,
        scale,
        keep,
    )
    shared = delayed(summer, traverse=False)  # so that it is sent to each worker once
    tasks = [shared(number, partition) for number, partition in enumerate(table.to_delayed())]
    return reduce(add, computed(tasks, progress))


def whole_table_notes(sample: Sample, profiled: Profiled, judged: Judged) -> Notes:
    """The sizes in the whole table, and then the notes on the sample but for its own sizes."""
    count = judged.in_force.count
    sizes = profiled.sizes.tolist()
    empty = profiled.totals.empty if profiled.totals else 0
    word = "segment" if judged.segments else "cluster"
    listed = describe_sizes(sizes[:count], sum(sizes[count:]), profiled.schema.counted, word)
    notes = fact(listed, count > 1)
    notes += fact(f"sizes and the comparison's figures are of all {plural(sample.total, 'row')}")
    notes += fact(f"no cluster for {plural(empty, 'row')} without values", empty)
    sampled = f"all else is from a random sample of {len(sample.frame):,}"
    notes += fact(sampled, len(sample.frame) < sample.total)
    return notes + replace(judged.notes, facts=judged.notes.facts[count > 1 :])
