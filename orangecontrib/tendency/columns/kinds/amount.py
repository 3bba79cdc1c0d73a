"""Quantities with a long upper tail, such as incomes."""

from ..choices import Choice
from ..fields import Field
from ..scaling import Scaled, ToStandardize, are_skewed
from ..summary import Summary
from .base import Kind, ToScale


class Amount(Kind):
    name = "amount"
    meaning = "A skewed quantity that is not negative, such as an income. Ratios count."
    rank = 80

    def recognise(self, column: Summary) -> str:
        if column.values[0] < 0 or not are_skewed(column.values.repeat(column.counts)):
            return ""
        return f"Numbers {column.span}, with a long upper tail."

    def field(self, column: Summary, choice: Choice) -> Field:
        field = self.as_numbers(column)
        if (field.read(column.field, column.values).values < 0).any():
            raise self.refusal(column, "it has negative values")
        return field

    def scale(self, column: ToScale) -> Scaled | ToStandardize:
        if not column.overruled:
            return super().scale(column)
        return ToStandardize(column.values, column.stepped, True, 0, column.choice)


KIND = Amount()
