"""What every kind of column provides."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...limits import check_levels
from ...messages import Errors, TableError
from ...reading.plain_cells import unique_names
from ...reading.text_numbers import read_numbers
from ..choices import Choice, Role
from ..fields import Field, Storage
from ..scaling import Scaled, ToStandardize, scale_category
from ..summary import Summary


class ToScale(NamedTuple):
    """A column that is in use.

    Attributes
    ----------
    values : its cells; NaN for a blank, and for a code that means "missing".
    stepped : whether its rows pile up on few values.
    least_spread : the typical spread of the columns that it shares a scale with, or 0.
    overruled : whether the user gave it another kind than the guessed one.
    """

    field: Field
    values: np.ndarray
    stepped: bool
    least_spread: float
    choice: Choice
    overruled: bool


class Kind:
    """A subclass sets the attributes and `recognise`, and overrides what else it needs.

    Attributes
    ----------
    name : in settings, on the command line and in the workbook.
    meaning : a line for users.
    rank : kinds are asked to recognise a column in this order, and the first to do so has it.
    role : what a feature of this kind is for, unless the user says otherwise.
    why_not : a sentence on that role, if it is not "use".
    """

    name: str
    meaning: str
    rank: int
    role = Role.USE
    why_not = ""

    def recognise(self, column: Summary) -> str:
        """A sentence on what shows that the column is of this kind; "" to decline it."""
        raise NotImplementedError

    def field(self, column: Summary, choice: Choice) -> Field:
        """How its cells are to be read, those of new rows too. Raises `refusal` if they cannot."""
        return column.field

    def parts(self, column: Summary, choice: Choice) -> list[Field]:
        """The columns that take this one's place, if its cells hold several things."""
        return []

    def remark(self, column: Summary) -> str:
        """What else the user should know about the column, once it has been read by `field`."""
        return ""

    def scale(self, column: ToScale) -> Scaled | ToStandardize:
        """Its coordinates under the Automatic distance. Numbers are scaled later, all together."""
        if column.field.coded:
            return scale_category(column.values)
        return ToStandardize(
            column.values, column.stepped, None, column.least_spread, column.choice
        )

    def refusal(self, column: Summary, cause: str) -> TableError:
        return Errors.wrong_kind(column.field.name, self.name, cause)

    def as_numbers(self, column: Summary) -> Field:
        """The field of a column whose cells must be numbers; any others become blanks."""
        old = column.field
        if not old.coded:
            return old
        numbers = read_numbers([old.text(value) for value in column.values])
        if np.isnan(numbers.values).all():
            raise self.refusal(column, "none of its cells is a number")
        return Field(old.name, place=old.place, unit=numbers.unit, decimal_mark=numbers.mark)

    def as_levels(self, column: Summary) -> Field:
        """The field of a column whose values must have no size."""
        old = column.field
        if old.coded:
            return old
        check_levels(old.name, len(column.values))
        values = sorted({*column.values.tolist(), *column.codes})
        levels = tuple(unique_names(old.text(value) for value in values))
        return replace(old, storage=Storage.CATEGORY, levels=levels)
