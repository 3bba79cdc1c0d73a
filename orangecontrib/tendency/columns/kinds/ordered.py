"""Ratings and small counts: a few values with an order."""

from dataclasses import dataclass

import numpy as np

from ...reading.text_numbers import is_number
from ..choices import Choice
from ..constants import FEW_VALUES
from ..fields import Field, spelling
from ..scaling import Scaled, scale_number
from ..summary import Summary
from .base import Kind, ToScale


@dataclass(frozen=True)
class Rating(Field):
    """Words that stand for 1, 2, 3 and so on, in the order of `levels`."""

    def read_texts(self, texts: list[str]) -> list[float]:
        points = {spelling(level): point for point, level in enumerate(self.levels, 1)}
        return [points.get(spelling(text), np.nan) for text in texts]


class Ordered(Kind):
    name = "ordered"
    meaning = "A rating or a small count: few values, in an order."
    rank = 60

    def recognise(self, column: Summary) -> str:
        if column.field.coded or len(column.values) > FEW_VALUES or not column.stepped:
            return ""
        if not column.whole or np.ptp(column.values) > FEW_VALUES:
            return ""
        return f"{len(column.values)} whole numbers {column.span}, taken to be in order."

    def field(self, column: Summary, choice: Choice) -> Field:
        old = column.field
        if not old.coded or all(map(is_number, column.some_texts())):
            return self.as_numbers(column)
        return Rating(old.name, place=old.place, levels=tuple(map(old.text, column.values)))

    def remark(self, column: Summary) -> str:
        levels = column.field.levels
        return f"In the order {' < '.join(levels)}." if levels else ""

    def scale(self, column: ToScale) -> Scaled:
        return scale_number(column.values, True, False, column.least_spread, column.choice)


KIND = Ordered()
