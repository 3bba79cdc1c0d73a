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


#: For tooltips and the report.
ROLE_MEANINGS = {
    Role.USE: "Clusters are formed from it.",
    Role.DESCRIBE: "It forms nothing, and the clusters are compared on it.",
    Role.IGNORE: "It is only carried to the output.",
}


@dataclass(frozen=True)
class Choice:
    """The decisions about one column. What is left empty is guessed.

    Attributes
    ----------
    role, kind : their names.
    kept : suspect values that are real; True for all of them.
    guess : if the role is an earlier widget's guess and not the user's choice, its reason.
    tested : whether that guess came from comparing the column with the others.
    """

    role: str = ""
    kind: str = ""
    kept: tuple[float, ...] | bool = ()
    guess: str = ""
    tested: bool = False

    @classmethod
    def of_literal(cls, saved: Mapping[str, Any]) -> "Choice":
        """What a later version added is skipped."""
        known = {each.name: saved[each.name] for each in fields(cls) if each.name in saved}
        own: dict[str, Any] = {k: tuple(v) if isinstance(v, list) else v for k, v in known.items()}
        return cls(**own)

    def literal(self) -> dict[str, Any]:
        """Plain Python values, as a workflow must hold; empty if nothing is decided."""
        return {
            name: str(value) if isinstance(value, str) else value
            for name, value in vars(self).items()
            if value
        }

    def over(self, earlier: "Choice") -> "Choice":
        """This choice, with an `earlier` one wherever this is silent."""
        if not self.role:
            return Choice.of_literal(earlier.literal() | self.literal())
        return Choice.of_literal(
            earlier.literal() | self.literal() | {"guess": "", "tested": False}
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
        becomes a category, our own outputs may be features, and no choice travels with the data.
    """

    columns: Mapping[str, Choice] = field(default_factory=dict)
    only_chosen: bool = False
    as_given: bool = False
    as_version_2: bool = False

    def of(self, name: str) -> Choice:
        return self.columns.get(name, NO_CHOICE)
