"""What the user has decided about columns. It is kept apart from what the program guessed."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from enum import StrEnum
from typing import Any


class Role(StrEnum):
    """What a column is for."""

    USE = "use"
    DESCRIBE = "describe"
    IGNORE = "ignore"
    WEIGHT = "weight"
    UNIT = "unit"


#: For tooltips and the report.
ROLE_MEANINGS = {
    Role.USE: "Clusters are formed from it.",
    Role.DESCRIBE: "It forms nothing, and the clusters are compared on it.",
    Role.IGNORE: "It is only carried to the output.",
    Role.WEIGHT: "It says how many cases a row stands for: a sampling weight, or a count.",
    Role.UNIT: "Rows that share its value, such as one customer's orders, are one case.",
}
#: A table has at most one column with each of these roles. Each is read in one of these ways.
VARIANTS = {
    Role.WEIGHT: {
        "counts": "A count of 9 gives what nine equal rows give.",
        "sampling": "Sizes, profiles and clusters follow the weights, which add no evidence.",
    },
    Role.UNIT: {
        "transactions": "Each unit is summarised: how many, how much, how recently, and typically.",
        "panel": "Each unit is summarised by the level and the trend of each column.",
        "series": "Units are compared by the shape of one column over time.",
    },
}


@dataclass(frozen=True)
class Choice:
    """The decisions about one column. What is left empty is guessed.

    Attributes
    ----------
    role, kind : their names.
    kept : suspect values that are real; True for all of them.
    levels : the answers of an ordered column, from the lowest. Any others are blank.
    period : that of a cyclic column.
    blank_is_zero : whether an empty cell means 0, or no answer ticked.
    as_typed : no spellings are merged, no "<0.5" is a number, and no blank is 0.
    variant : how a weight or a unit is read; see `VARIANTS`.
    guess : if the role is an earlier widget's guess and not the user's choice, its reason.
    tested : whether that guess came from comparing the column with the others.
    derived : whether that comparison showed it to restate them.
    """

    role: str = ""
    kind: str = ""
    kept: tuple[float, ...] | bool = ()
    levels: tuple[str, ...] = ()
    period: float = 0
    blank_is_zero: bool = False
    as_typed: bool = False
    variant: str = ""
    guess: str = ""
    tested: bool = False
    derived: bool = False

    @classmethod
    def of_literal(cls, saved: Mapping[str, Any]) -> "Choice":
        """What a later version added is skipped."""
        known = {each.name: saved[each.name] for each in fields(cls) if each.name in saved}
        own: dict[str, Any] = {k: tuple(v) if isinstance(v, list) else v for k, v in known.items()}
        return cls(**own)

    def literal(self) -> dict[str, Any]:
        """Plain Python values, as a workflow must hold; empty if nothing is decided."""
        decided = {name: value for name, value in vars(self).items() if value}
        decided |= {name: str(value) for name, value in decided.items() if isinstance(value, str)}
        if self.levels:  # a copy, since Orange will not save one object under several columns
            decided["levels"] = list(self.levels)
        return decided

    def over(self, earlier: "Choice") -> "Choice":
        """This choice, with an `earlier` one wherever this is silent."""
        if not self.role:
            return Choice.of_literal(earlier.literal() | self.literal())
        return Choice.of_literal(
            earlier.literal() | self.literal() | {"guess": "", "tested": False, "derived": False}
        )

    def keeps(self, value: float) -> bool:
        return self.kept if isinstance(self.kept, bool) else value in self.kept


NO_CHOICE = Choice()


@dataclass(frozen=True)
class Choices:
    """The decisions about one table.

    Attributes
    ----------
    columns : by name.
    only_chosen : only the columns that were given the role "use" are used.
    as_given : every feature is used, also an identifier or a date.
    as_version_2 : keeps the results of a workflow from before columns had roles. Text never
        becomes a category, our own outputs may be features, no choice travels with the data, and
        answers, hours, blanks and weights are taken as they came.
    """

    columns: Mapping[str, Choice] = field(default_factory=dict)
    only_chosen: bool = False
    as_given: bool = False
    as_version_2: bool = False

    def of(self, name: str) -> Choice:
        return self.columns.get(name, NO_CHOICE)
