"""Values without an order, such as towns."""

from ..choices import Choice
from ..fields import Field
from ..summary import Summary
from .base import Kind


class Category(Kind):
    name = "category"
    meaning = "Values without an order, such as towns. Numbers may be codes for them."
    rank = 70

    def recognise(self, column: Summary) -> str:
        return f"{len(column.values):,} different values." if column.field.coded else ""

    def field(self, column: Summary, choice: Choice) -> Field:
        return self.as_levels(column)


KIND = Category()
