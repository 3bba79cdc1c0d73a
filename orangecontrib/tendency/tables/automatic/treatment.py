"""The record of what was done to each column."""

from dataclasses import dataclass
from enum import Enum
from typing import NamedTuple


class Role(Enum):
    """What a column was taken for. The values are for users to read."""

    MEASUREMENT = "measurement"
    AMOUNT = "skewed amount"
    STEPS = "repeated values"
    FLAG = "yes/no"
    CATEGORY = "category"
    INDICATOR = "part of a category"
    WORD_COUNT = "word or item count"
    IDENTIFIER = "identifier"
    DATE = "date"
    CONSTANT = "constant or empty"
    NUMBER = "number"

    @property
    def categorical(self) -> bool:
        return self in (Role.FLAG, Role.CATEGORY, Role.INDICATOR)

    @property
    def discrete(self) -> bool:
        return self.categorical or self is Role.STEPS


class SuspectCell(NamedTuple):
    """A value so far from the rest of its column that it was treated as missing."""

    row: int
    column: str
    value: float


@dataclass(frozen=True)
class Treatment:
    """How one column was treated.

    Attributes
    ----------
    name, role : the column, and what it was taken for.
    used : whether it counts in the distances.
    chosen : whether the user decided that.
    unrelated : True if it has few values, and the other columns tell nothing about them.
    restates : the column that it was derived from, if there is one.
    codes : values taken to mean "missing".
    suspects : its extreme cells.
    blanks : the number of empty cells.
    category : for an indicator, the names of all the columns that make up its category.
    remark : how it was read, if it came as text.
    use : what is done with it, where that is not what the Automatic distance does.
    """

    name: str
    role: Role
    used: bool = True
    chosen: bool = False
    unrelated: bool = False
    codes: tuple[float, ...] = ()
    suspects: tuple[SuspectCell, ...] = ()
    blanks: int = 0
    category: tuple[str, ...] = ()
    remark: str = ""
    use: str = ""
    restates: str = ""
