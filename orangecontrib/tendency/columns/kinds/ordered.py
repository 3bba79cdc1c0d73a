"""Ratings and small counts: a few values with an order, in digits or in words."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ...reading.text_numbers import is_number
from ..choices import Choice
from ..constants import FEW_VALUES, MOST_POINTS
from ..fields import Field, spelling
from ..rating_words import Points, carried_numbers, is_no_answer, plain, points_of
from ..scaling import ToStandardize
from ..summary import Summary
from .base import Kind, ToScale

_BATTERY = 3  # this many columns with the same numbered answers are ratings, not codes


@dataclass(frozen=True)
class Rating(Field):
    """Each of the `levels` stands for its number among the `points`.

    Examples
    --------
    >>> often = Rating("often", levels=("Never", "Sometimes", "Always"), points=(1, 2, 3))
    >>> often.read_texts(["always", "Don't know"]), often.label(2)
    ([3, nan], 'Sometimes')
    """

    points: tuple[float, ...] = ()

    def read_texts(self, texts: list[str]) -> list[float]:
        points = {_key(level): point for level, point in zip(self.levels, self.points, strict=True)}
        digits = {f"{point:g}": point for point in self.points}
        return [points.get(_key(text), digits.get(spelling(text), np.nan)) for text in texts]

    def read_numbers(self, source: Field, values: np.ndarray) -> np.ndarray:
        if not all(map(is_number, self.levels)):
            return values
        texts, places = source.texts(values)
        return np.array([*self.read_texts(texts), np.nan])[places]

    def label(self, value: float) -> str:
        below, above = (self.points.index(x) if x in self.points else None for x in _around(value))
        if below is None or above is None or value % 0.5:
            return ""
        return " to ".join(dict.fromkeys((self.levels[below], self.levels[above])))


class Ordered(Kind):
    name = "ordered"
    meaning = "A rating or a small count: few values, in an order."
    rank = 35

    def recognise(self, column: Summary) -> str:
        if column.field.coded:
            if column.field.ordered and len(column.values) <= MOST_POINTS:
                return "Its file gives its values an order."
            return "Answers that form a scale." if _obvious_points(column) else ""
        if len(column.values) > FEW_VALUES or not column.stepped or not column.whole:
            return ""
        if np.ptp(column.values) > FEW_VALUES or len(column.values) == column.rows:
            return ""
        return f"{len(column.values)} whole numbers {column.span}, taken to be in order."

    def field(self, column: Summary, choice: Choice) -> Field:
        old = column.field
        if isinstance(old, Rating):  # two tables are read before they are stacked
            return old
        if choice.levels:
            points: Points = {level: point for point, level in enumerate(choice.levels, 1)}
            if len({*map(_key, points)} & {*map(_key, column.some_texts())}) < 2:
                found = ", ".join(column.some_texts()[:MOST_POINTS])
                raise self.refusal(column, f"the order does not name its values, which are {found}")
        elif not old.coded or all(map(is_number, column.some_texts())):
            return self.as_numbers(column)
        else:
            listed = [level for level in old.levels if not is_no_answer(level)]
            points = {level: point for point, level in enumerate(listed, 1)}
            if not old.ordered:
                points = _obvious_points(column) or carried_numbers(listed) or points
        return Rating(old.name, place=old.place, levels=(*points,), points=(*points.values(),))

    def remark(self, column: Summary) -> str:
        levels = column.field.levels
        return f"In the order {' < '.join(levels)}." if levels else ""

    def scale(self, column: ToScale) -> ToStandardize:
        return ToStandardize(column.values, True, False, column.least_spread, column.choice)


def _obvious_points(column: Summary) -> Points:
    """By the answers of all columns that share them, since some may be missing from this one."""
    if len(column.values) > MOST_POINTS:
        return {}
    own = tuple(column.some_texts())
    return _scale(column.shared_answers, column.sharing) or _scale(own, 1)


@lru_cache(256)
def _scale(answers: tuple[str, ...], columns: int) -> Points:
    if found := points_of(answers):
        return found
    numbered = carried_numbers(answers) if columns >= _BATTERY else {}
    words = {plain(answer).strip("0123456789 ") for answer in numbered}
    return numbered if len(words) > 2 else {}  # "Type 1" and "Type 2" are no ratings


def _key(answer: str) -> str:
    """Punctuation counts only beside digits, as in "+1" and "-1"."""
    return spelling(answer) if any(map(str.isdigit, answer)) else plain(answer) or answer


def _around(value: float) -> tuple[float, float]:
    return float(np.floor(value)), float(np.ceil(value))


KIND = Ordered()
