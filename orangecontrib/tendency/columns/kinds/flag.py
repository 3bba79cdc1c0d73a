"""A column with two values, such as yes and no."""

from ..choices import Choice
from ..fields import Field
from ..scaling import Scaled, scale_category
from ..summary import Summary
from .base import Kind, ToScale


class Flag(Kind):
    name = "flag"
    meaning = "Two values, such as yes and no."
    rank = 30

    def recognise(self, column: Summary) -> str:
        if len(column.values) != 2 or not (column.field.coded or column.rows > 4):
            return ""
        first, second = (column.field.text(value)[:30] for value in column.values)
        return f"Two values, {first} and {second}."

    def field(self, column: Summary, choice: Choice) -> Field:
        if len(column.values) > 2:
            raise self.refusal(column, f"it has {len(column.values):,} values, not two")
        return column.field

    def scale(self, column: ToScale) -> Scaled:
        return scale_category(column.values)


KIND = Flag()
