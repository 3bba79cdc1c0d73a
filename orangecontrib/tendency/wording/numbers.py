"""A column's name and its numbers, written in one way wherever they appear."""

import math
import re
from dataclasses import dataclass, replace

import numpy as np

from ..algorithms._profiles.choosing import decimals_for
from ..columns import Field, Storage
from ..columns.constants import YEARS

_MOST_DECIMALS = 12
_PLAIN_WORDS = 3  # a longer name is quoted
_BREAKS_A_SENTENCE = re.compile(r"[,;?!(]|\b(and|or|is|against)\b", re.IGNORECASE)


@dataclass(frozen=True)
class NumberFormat:
    """All of a column's numbers get the same `decimals`, and thousands unless they are `years`.

    Examples
    --------
    >>> spend = NumberFormat.of_cells(Field("spend", unit="$"), np.array([435.5, 1036.2, 90.25]))
    >>> spend.text(1036.2), spend.pair(435.4, 435.2)
    ('$1,036', ('$435.4', '$435.2'))
    """

    field: Field
    decimals: int
    years: bool = False

    @classmethod
    def of_cells(cls, field: Field, cells: np.ndarray) -> "NumberFormat":
        """For the cells themselves, and for medians and bounds among them."""
        known = cells[np.isfinite(cells)]
        if not len(known):
            return cls(field, 0)
        return cls(field, decimals_for(known), _are_years(known.mean(), np.ptp(known) / 6))

    @classmethod
    def of_means(cls, field: Field, means: list[float], spread: float) -> "NumberFormat":
        """With two digits or so for a difference of a third of the column's `spread`."""
        means = [mean for mean in means if math.isfinite(mean)]
        if not means or not math.isfinite(spread):
            return cls(field, 0)
        step = spread / 3 or abs(means[0]) or 10
        if min(means) > 0:  # of a skewed amount, some means are far below its spread
            step = min(step, max(min(means), step / 100))
        decimals = max(0, 1 - math.floor(math.log10(step)))
        return cls(field, decimals, _are_years(means[0], spread))

    def text(self, value: float) -> str:
        """With its unit. A date is a date, and an answer its words."""
        field = self.field
        if np.isnan(value):
            return ""
        if field.storage is Storage.TIME:
            return field.text(value)
        if label := field.label(value):
            return label
        digits = self.digits(value)
        if field.unit and field.unit[-1] in "$£¥₹":
            return "-" * digits.startswith("-") + field.unit + digits.removeprefix("-")
        return digits + " " * (field.unit not in ("", "%")) + field.unit

    def digits(self, value: float) -> str:
        if self.decimals > 6 or not abs(value) < 1e15:
            return f"{value:.3g}"
        return f"{round(value, self.decimals) + 0.0:{',' * (not self.years)}.{self.decimals}f}"

    def pair(self, first: float, second: float) -> tuple[str, str]:
        """With further decimals if they are needed to tell the two apart."""
        own = self
        while own.decimals < 6 and first != second and own.text(first) == own.text(second):
            own = replace(own, decimals=own.decimals + 1)
        if not own.decimals and any(value % 1 and abs(value) < 10 for value in (first, second)):
            own = replace(own, decimals=1)  # a median of 2.5 children
        return own.text(first), own.text(second)

    def exactly(self, *values: float) -> list[str]:
        """Bounds, which would pick other rows if they were rounded."""
        needed = (
            decimals
            for decimals in range(self.decimals, _MOST_DECIMALS + 1)
            if all(math.isclose(round(value, decimals), value, rel_tol=1e-12) for value in values)
        )
        decimals = next(needed, _MOST_DECIMALS)
        if decimals > 6 and not self.field.levels and self.field.storage is Storage.NUMBER:
            return [self.field.label(value) or f"{value:.7g}" for value in values]
        return [replace(self, decimals=decimals).text(value) for value in values]

    @property
    def excel(self) -> str:
        """The same as a spreadsheet's number format, without the unit."""
        if self.decimals > 6:
            return "0.00E+00"
        return ("0" if self.years else "#,##0") + f".{'0' * self.decimals}" * bool(self.decimals)


def _are_years(middle: float, spread: float) -> bool:
    return YEARS[0] <= middle <= YEARS[1] and spread < 50


def percent(share: float) -> str:
    """100% only if it is all, and 0% only if it is none.

    Examples
    --------
    >>> [percent(share) for share in (0, 0.001, 0.5, 0.999, 1)]
    ['0%', '<1%', '50%', '>99%', '100%']
    """
    if np.isnan(share):
        return ""
    if 1e-9 < share <= 0.005:
        return "<1%"
    return ">99%" if 0.995 <= share < 1 - 1e-9 else f"{abs(share):.0%}"


def in_a_sentence(name: str) -> str:
    """A name or a value, in quotes if the words around it could be taken for its own.

    Examples
    --------
    >>> in_a_sentence("Annual spend"), in_a_sentence("Brands matter to me")
    ('Annual spend', '“Brands matter to me”')
    """
    name = " ".join(name.split())
    is_plain = name.count(" ") < _PLAIN_WORDS and not _BREAKS_A_SENTENCE.search(name)
    return name if is_plain else f"“{name}”"
