"""Quantities with a long upper tail, such as incomes."""

import numpy as np

from ..choices import Choice
from ..fields import Field
from ..scaling import Scaled, is_skewed, scale_number
from ..summary import Summary
from .base import Kind, ToScale


class Amount(Kind):
    name = "amount"
    meaning = "A skewed quantity that is not negative, such as an income. Ratios count."
    rank = 80

    def recognise(self, column: Summary) -> str:
        if not is_skewed(np.repeat(column.values, column.counts)):
            return ""
        return f"Numbers {column.span}, with a long upper tail."

    def field(self, column: Summary, choice: Choice) -> Field:
        field = self.as_numbers(column)
        if (field.read(column.field, column.values).values < 0).any():
            raise self.refusal(column, "it has negative values")
        return field

    def scale(self, column: ToScale) -> Scaled:
        if not column.overruled:
            return super().scale(column)
        return scale_number(column.values, column.stepped, True, 0, column.choice)


KIND = Amount()
