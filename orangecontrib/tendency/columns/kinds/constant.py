"""A column with one value, or none."""

from ..choices import Role
from ..summary import Summary
from .base import Kind


class Constant(Kind):
    name = "constant"
    meaning = "One value or none, so it tells no rows apart."
    rank = 10
    role = Role.IGNORE
    why_not = "It tells no rows apart."

    def recognise(self, column: Summary) -> str:
        if len(column.values) > 1:
            return ""
        if not column.rows:
            return "Every cell is blank."
        return f"Its only value is {column.field.text(column.values[0])[:40]}."


KIND = Constant()
