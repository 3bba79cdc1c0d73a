"""A column's different values and how often each occurs, from which its kind is guessed."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .choices import Choice
from .constants import AT_LIMIT, COMMON_VALUE, FEW_VALUES, YEARS
from .fields import Derived, Field, Storage, short_number
from .suspects import missing_codes


@dataclass(frozen=True, eq=False)
class Summary:
    """`values` are sorted, and each is in `counts` rows.

    `codes` are values such as -999 that seem to mean "missing". Unless the user keeps them, they
    are not among `values`. `shared_answers` are those of all the columns, `sharing` in number, that
    have much the same ones as this.
    """

    field: Field
    values: np.ndarray
    counts: np.ndarray
    blanks: int
    codes: tuple[float, ...]
    shared_answers: tuple[str, ...] = ()
    sharing: int = 1

    @classmethod
    def of(cls, field: Field, cells: np.ndarray, choice: Choice) -> "Summary":
        known = cells[np.isfinite(cells)]
        if field.coded:
            counts = np.bincount(known.astype(np.intp))
            values = np.flatnonzero(counts).astype(float)
            counts = counts[counts > 0]
        else:
            values, counts = _counted(known)
        coded_blanks = field.storage is Storage.NUMBER and not (field.levels or field.period)
        codes = missing_codes(values, counts) if coded_blanks else ()
        if field.blank_as is not None:
            codes = tuple(code for code in codes if code)
        if blanked := [code for code in codes if not choice.keeps(code)]:
            real = ~np.isin(values, blanked)
            values = values[real]
            counts = counts[real]
        return cls(field, values, counts, len(cells) - len(known), codes)

    @cached_property
    def rows(self) -> int:
        """Those that have a value."""
        return int(self.counts.sum())

    @cached_property
    def whole(self) -> bool:
        """Whether all values are whole numbers."""
        return not np.count_nonzero(self.values != np.rint(self.values))

    @property
    def span(self) -> str:
        """``from 1 to 5``."""
        ends = float(self.values[0]), float(self.values[-1])
        if self.field.storage is Storage.NUMBER and not isinstance(self.field, Derived):
            digits = _digits_for(*ends)
            return f"from {short_number(ends[0], digits)} to {short_number(ends[1], digits)}"
        return f"from {self.field.text(ends[0])} to {self.field.text(ends[1])}"

    def some_texts(self) -> list[str]:
        """Up to 200 of the values, as text."""
        return [self.field.text(value) for value in self.values[:: 1 + len(self.values) // 200]]

    @cached_property
    def stepped(self) -> bool:
        """Whether rows pile up on a few values, so that the space between them says nothing."""
        values, counts = self.values, self.counts
        if self.field.coded or len(values) < 2:
            return True
        if counts @ self.field.at_limit(values) > AT_LIMIT * self.rows:
            return True
        most = int(counts[counts.argmax()])
        common = most > COMMON_VALUE * self.rows
        if self.rows < 2 * len(values):
            return common and most > FEW_VALUES
        steps = np.diff(values)
        regular = np.isclose(steps, steps.min(), rtol=0.01).mean() > 0.5
        years = regular and self.whole and YEARS[0] <= values[0] <= values[-1] <= YEARS[1]
        if regular and _skips_values(steps, counts):
            return bool(years and len(values) <= FEW_VALUES)  # the waves of a survey, not cohorts
        effective = self.rows**2 / (counts @ counts) if self.whole else len(values)
        listed = not regular and np.median(counts) > 2  # such as the prices of a catalogue
        return bool(years or effective <= FEW_VALUES or common or listed)


def _counted(known: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """As `np.unique` with counts, in a third of its time for a short column. Sorts in place."""
    known.sort()
    is_edge = np.ones(len(known) + 1, bool)
    np.not_equal(known[1:], known[:-1], out=is_edge[1:-1])
    (edges,) = is_edge.nonzero()
    return known[edges[:-1]], edges[1:] - edges[:-1]


def _skips_values(steps: np.ndarray, counts: np.ndarray) -> bool:
    """Whether a stretch of the scale is unused, with several values and many rows on each side."""
    below = np.cumsum(counts)[:-1] / counts.sum()
    inner = (np.minimum(below, 1 - below) > COMMON_VALUE / 2)[2:-2]
    return bool((steps[2:-2][inner] > 2.5 * steps.min()).any())


def _digits_for(low: float, high: float) -> int:
    """Four significant digits, or more where the ends are close, as latitudes in one town are."""
    if not low < high or not np.isfinite(high - low):
        return 4
    shared = np.log10(max(abs(low), abs(high)) / (high - low))
    return max(4, int(shared) + 3)
