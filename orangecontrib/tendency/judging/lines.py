"""The lines that each column gets in the comparison: its mean, or the shares of its values."""

from typing import NamedTuple

import numpy as np

from ..algorithms._profiles.means import Statistic
from ..columns import Cells, Column, Field
from ..columns.fields import UNTICKED, spelling
from ..wording.comparison import answers_from

MEAN = "mean"
BLANK = "(blank)"
#: Of a category's values, the commonest.
MOST_VALUES = 30

_OFTEN_BLANK = 0.05
_ARCS = 6  # of a circle with many values
_YES = {"yes", "y", "true", "t", "1"}
_NO = {"no", "n", "false", "f", "0", UNTICKED}


class Line(NamedTuple):
    """One figure of a column. A share counts the cells from `low` to `high`, which `value` names.

    A share is `of_all` if the column's other shares and the values without a line make up the rest.
    """

    field: Field
    value: str
    statistic: Statistic = Statistic.MEAN
    low: float = 0
    high: float = 0
    of_all: bool = False

    @property
    def is_share(self) -> bool:
        return self.statistic is not Statistic.MEAN


def lines_of(column: Column, cells: Cells) -> list[Line]:
    """Those of its values, and then the share of blanks if there are many."""
    field = column.field
    if field.coded or column.kind.name == "flag":
        lines = _values(field, _known(column, cells))
    elif field.period:
        lines = _arcs(field, _known(column, cells))
    elif points := getattr(field, "points", ()):
        lines = _answers(field, points)
    else:
        lines = [Line(field, MEAN)]
    if _OFTEN_BLANK * len(cells) <= column.blanks < len(cells):
        lines.append(Line(field, BLANK, Statistic.BLANK))
    return lines


def _known(column: Column, cells: Cells) -> np.ndarray:
    values = cells.column(column.name)
    return values[~(np.isnan(values) | np.isin(values, column.blanked))]


def _values(field: Field, known: np.ndarray) -> list[Line]:
    """Of yes and no, only yes."""
    if field.coded:
        counts = np.bincount(known.astype(np.intp))
        values = np.flatnonzero(counts)
        counts = counts[values]
    else:
        values, counts = np.unique(known, return_counts=True)
    values = np.sort(values[np.argsort(-counts, kind="stable")[:MOST_VALUES]])
    lines = [
        Line(field, field.label(value) or field.text(value), Statistic.SHARE, value, value, True)
        for value in values.tolist()
    ]
    if len(lines) == 2:
        for line, other in (lines, lines[::-1]):
            answer = spelling(other.value)
            if answer == UNTICKED or (answer in _NO and spelling(line.value) in _YES):
                return [line]
    return lines


def _arcs(field: Field, known: np.ndarray) -> list[Line]:
    """On a circle, 23 and 1 have no mean of 12."""
    if len(np.unique(known)) <= 2 * _ARCS:
        return _values(field, known)
    edges = np.linspace(field.start, field.start + field.period, _ARCS + 1).tolist()
    return [
        Line(
            field,
            f"from {field.label(low)} until {field.label(high)}",
            Statistic.SHARE,
            low,
            np.nextafter(high, low),
            True,
        )
        for low, high in zip(edges, edges[1:], strict=False)
    ]


def _answers(field: Field, points: tuple[float, ...]) -> list[Line]:
    """A rating in words: its mean, and the share of the answers above the middle of its scale."""
    lowest = min(points)
    highest = max(points)
    ends = ", ".join(f"{point:g} = {field.label(point)}" for point in (lowest, highest))
    lines = [Line(field, f"{MEAN} ({ends})")]
    if upper := sorted(point for point in points if point > (lowest + highest) / 2):
        answers = answers_from(field.label(upper[0]), field.label(highest))
        lines.append(Line(field, answers, Statistic.SHARE, upper[0], highest))
    return lines
