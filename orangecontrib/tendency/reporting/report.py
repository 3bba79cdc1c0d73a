"""All that the workbook and the page say. The command and the widgets fill it in alike."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..columns import Schema
from ..judging.comparison_table import ComparisonTable
from ..judging.crossing import Crossed
from ..judging.judgement import Judged
from ..judging.profiling import Profiled
from ..judging.solution_tree import Level
from ..notes import Notes
from ..reading import Opened
from ..wording.colours import OUTLIER_COLOUR, cluster_colours
from ..wording.profiles import Described
from ..wording.sizes import OUTLIER_NAME
from .command import Command
from .new_rows import NewTable


class Group(NamedTuple):
    """A cluster, or the outliers. `colour` is for CSS. Only a verdict gives a `stability`."""

    name: str
    size: int
    described: Described
    colour: str
    stability: float | None


@dataclass(frozen=True, eq=False, kw_only=True)
class Report:
    """One table's clusters.

    Attributes
    ----------
    name, opened, path : the table, its cells as they came, and its file if that is known.
    sentence, notes : what was found, and what was done to the data.
    schema : its columns.
    profiled : its groups: the clusters, and then any outliers.
    cluster_names : what the user calls the clusters.
    own_colours : those of clusters that came with the table; ours have their usual ones.
    segments : whether the clusters only divide one population.
    judged, levels : the verdict, and the solutions for each count. Clusters that another method
        found have neither.
    crossed : the clusters against a category.
    rows_file : where all rows are with their clusters, if these are only a sample of them.
    command : what gives the same again.
    """

    name: str
    opened: Opened
    path: Path | None = None
    sentence: str
    notes: Notes
    schema: Schema
    profiled: Profiled
    cluster_names: Sequence[str]
    own_colours: Sequence[str] = ()
    segments: bool = False
    judged: Judged | None = None
    levels: Sequence[Level] = ()
    crossed: Crossed | None = None
    new_rows: NewTable | None = None
    rows_file: str = ""
    command: Command | None = None

    @property
    def count(self) -> int:
        """The number of clusters, without the outliers."""
        return self.profiled.comparison.clusters

    @property
    def names(self) -> list[str]:
        """Of the clusters, and then of the outliers."""
        return [*self.cluster_names[: self.count], OUTLIER_NAME]

    @property
    def colours(self) -> list[str]:
        """Likewise."""
        return [*(self.own_colours or cluster_colours(self.count))[: self.count], OUTLIER_COLOUR]

    @property
    def word(self) -> str:
        return "segment" if self.segments else "cluster"

    @cached_property
    def groups(self) -> list[Group]:
        stability = [] if self.judged is None else self.judged.in_force.stability.tolist()
        stability += [None] * len(self.names)
        parts = self.names, self.profiled.sizes.tolist(), self.profiled.described, self.colours
        return list(map(Group, *parts, stability))

    @cached_property
    def comparison(self) -> ComparisonTable:
        return ComparisonTable(self.profiled.comparison, [group.name for group in self.groups])

    @cached_property
    def case_names(self) -> np.ndarray:
        """The name of each case's cluster; "" where it has none."""
        names = np.full(len(self.schema.cells), "", object)
        names[self.profiled.rows] = np.array(self.names, object)[self.profiled.labels]
        return names

    @property
    def certainty(self) -> np.ndarray:
        """For each case; NaN where it has none."""
        if self.judged is None:
            return np.full(len(self.schema.cells), np.nan)
        return self.judged.certainty.round(2)
