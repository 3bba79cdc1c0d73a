"""A comparison as one table, which the widget, its output, the workbook and the page all show."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..columns import Column, Storage
from ..wording.comparison import DESCRIBES, FORMS, RESTATES, chance_text, size_word
from ..wording.numbers import NumberFormat, percent
from .comparison import Comparison, restates_others
from .lines import Line

TOTAL = "Total"
BEFORE = ("Column", "Value")
AFTER = ("Effect", "Difference", "p", "Role")


class Entry(NamedTuple):
    """One line of the table.

    Attributes
    ----------
    place : that of its column in the comparison.
    figures, leads, differs : for each group, and then for the total. See `Comparison`.
    effect, chance : those of its whole column; the `chance` is NaN if that is not tested.
    number_format : None for a share.
    """

    line: Line
    place: int
    role: str
    figures: list[float]
    leads: list[float]
    differs: list[bool]
    effect: float
    chance: float
    number_format: NumberFormat | None

    @property
    def name(self) -> str:
        return self.line.field.name

    @property
    def title(self) -> str:
        """``Age``, or ``Churn: Yes``."""
        return f"{self.name}: {self.line.value}" if self.line.is_share else self.name

    @property
    def value(self) -> str:
        """What its figures are of: ``mean, kg``, ``Yes``, or ``share of 1``."""
        if self.line.is_share and self.line.value.isdigit():
            return f"share of {self.line.value}"
        unit = "" if self.line.is_share else self.line.field.unit
        return self.line.value + f", {unit}" * bool(unit)

    def texts(self) -> list[str]:
        """The `figures`, without a unit."""
        if (own := self.number_format) is None:
            return [percent(share) for share in self.figures]
        if own.field.storage is Storage.TIME:
            return [own.text(mean) for mean in self.figures]
        return ["" if np.isnan(mean) else own.digits(mean) for mean in self.figures]

    def remarks(self) -> list[str]:
        """For the columns `AFTER` the figures."""
        size = size_word(self.effect, self.chance)
        return [f"{self.effect:.2f}", size, chance_text(self.chance), self.role]


@dataclass(frozen=True, eq=False)
class ComparisonTable(Sequence[Entry]):
    """The lines of the most telling column come first. Each is made when it is asked for."""

    comparison: Comparison
    names: Sequence[str]

    def __len__(self) -> int:
        return len(self.order)

    def __getitem__(self, row: int) -> Entry:  # type: ignore[override]
        return self.entry(self.order[row])

    @property
    def header(self) -> list[str]:
        """No two are equal, whatever the clusters are called."""
        own = (*BEFORE, TOTAL, *AFTER)
        names = [name + " (cluster)" * (name in own) for name in self.names]
        return [*BEFORE, *names, TOTAL, *AFTER]

    @cached_property
    def order(self) -> list[int]:
        found = self.comparison
        return [line for place in found.ranking for line in found.lines_of_columns[place]]

    @cached_property
    def figures(self) -> np.ndarray:
        """(lines, groups + 1), in the comparison's own order."""
        found = self.comparison
        figures = np.vstack([found.means, found.sums.total]).T
        is_share = found.plan.statistic.astype(bool)[:, None]
        return np.where(is_share, figures.clip(0, 1), figures)

    def entry(self, number: int) -> Entry:
        """Of one of the comparison's lines."""
        found = self.comparison
        line = found.lines[number]
        place = int(found.plan.column[number])
        column = found.columns[place]
        figures = self.figures[number].tolist()
        differs = found.differs[:, number].tolist()
        number_format = None
        if column.kind.name == "ordered" and not line.is_share:
            number_format = NumberFormat(line.field, 1)
        elif not line.is_share:
            number_format = NumberFormat.of_means(line.field, figures, found.spreads[number])
        return Entry(
            line,
            place,
            _role(column),
            figures,
            [*found.leads[:, number].tolist(), 0.0],
            differs + [False] * (len(figures) - len(differs)),
            float(found.effects[place]),
            float(found.column_chances[place]),
            number_format,
        )

    def sort_keys(self, column: int) -> np.ndarray:
        """For one of the `header`. Means of different columns are ranked by how far they lead."""
        group = column - len(BEFORE)
        if 0 <= group < len(self.names):
            return self.comparison.leads[group, self.order]
        frame = self.frame()
        name = "Effect" if self.header[column] == "Difference" else self.header[column]
        if frame[name].dtype == float:
            return frame[name].fillna(np.inf).to_numpy()
        return frame[name].str.casefold().to_numpy(str)

    def frame(self) -> pd.DataFrame:
        """Shares run from 0 to 1, and dates are seconds since 1970."""
        found = self.comparison
        lines = [found.lines[number] for number in self.order]
        places = found.plan.column[self.order].tolist()
        roles = list(map(_role, found.columns))
        sizes = list(map(size_word, found.effects.tolist(), found.column_chances.tolist()))
        columns = [
            [line.field.name for line in lines],
            [line.value for line in lines],
            *self.figures[self.order].T,
            found.effects[places],
            [sizes[place] for place in places],
            found.column_chances[places],
            [roles[place] for place in places],
        ]
        return pd.DataFrame(dict(zip(self.header, columns, strict=True)))


def _role(column: Column) -> str:
    return FORMS if column.used else RESTATES if restates_others(column) else DESCRIBES
