"""Measurements: any numbers that no other kind has recognised."""

from ..choices import Choice
from ..fields import Field
from ..scaling import Scaled, ToStandardize
from ..summary import Summary
from .base import Kind, ToScale


class Number(Kind):
    name = "number"
    meaning = "A measurement, such as an age. Differences count."
    rank = 100

    def recognise(self, column: Summary) -> str:
        return f"Numbers {column.span}."

    def field(self, column: Summary, choice: Choice) -> Field:
        return self.as_numbers(column)

    def scale(self, column: ToScale) -> Scaled | ToStandardize:
        if not column.overruled:
            return super().scale(column)
        return ToStandardize(column.values, False, False, column.least_spread, column.choice)


KIND = Number()
