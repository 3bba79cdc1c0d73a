"""The one record of what each column is, what it is for, and why."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..messages import TableError
from ..notes import Notes
from .cells import Cells
from .choices import NO_CHOICE, Choice, Role
from .fields import Field, Storage
from .kinds.base import Kind

_SEARCHED_ROWS = 300  # for examples


class Cause(Enum):
    """Why a column is not used."""

    USER = auto()
    UPSTREAM = auto()  # an earlier widget left it out
    OURS = auto()  # one of our widgets wrote it
    KIND = auto()
    MANY_VALUES = auto()
    PLACE = auto()  # it is the class or a meta
    DERIVED = auto()
    UNRELATED = auto()
    METHOD = auto()  # this distance or widget cannot use it


class Suspect(NamedTuple):
    """A value that is treated as blank unless it is `kept`.

    It is either extreme, and in the row that `where` names, or a code for "missing".
    """

    value: float
    kept: bool
    row: int | None = None
    where: str = ""

    @property
    def text(self) -> str:
        """``104 in row 7 (Nigeria)``."""
        return f"{self.value:.10g}" + (f" in {self.where}" if self.where else "")

    @property
    def sentence(self) -> str:
        if self.where:
            outcome = "kept by your choice" if self.kept else "treated as blank"
            return f"{self.text} lies far from the rest, and is {outcome}."
        outcome = "but is kept by your choice" if self.kept else "and is treated as blank"
        return f"{self.text} looks like a code for “missing”, {outcome}."


@dataclass(frozen=True, eq=False)
class Column:
    """One input column.

    Attributes
    ----------
    field : how its cells are read.
    kind, role : what it is, and what it is for.
    evidence : a sentence on what shows its kind.
    choice : what the user decided, here or in an earlier widget.
    overruled : whether its kind is another than the guessed one.
    feature : whether the table offers it for use, which a class or a meta is not.
    cause, why : if it is not used, the cause, and a sentence on it.
    treatment : if it is used, a sentence on how.
    remark : how its cells were read, if not as they came.
    stepped : whether its rows pile up on few values.
    blanks, suspects : the number of its empty cells, and the values that may be no real ones.
    group : the columns, this one among them, that together spell out one category.
    counted : whether it is one of many word or item counts.
    partner : the column that it restates.
    unrelated : whether it has few values, which the other columns hardly predict.
    """

    field: Field
    kind: Kind
    role: Role
    evidence: str
    choice: Choice = NO_CHOICE
    overruled: bool = False
    feature: bool = True
    cause: Cause | None = None
    why: str = ""
    treatment: str = ""
    remark: str = ""
    stepped: bool = False
    blanks: int = 0
    suspects: tuple[Suspect, ...] = ()
    group: tuple[str, ...] = ()
    counted: bool = False
    partner: str = ""
    unrelated: bool = False

    @property
    def name(self) -> str:
        return self.field.name

    @property
    def used(self) -> bool:
        return self.role is Role.USE

    @property
    def role_chosen(self) -> bool:
        """Whether the user set its role. No step may then leave it out."""
        return bool(self.choice.role) and not self.choice.guess

    @property
    def chosen(self) -> bool:
        return self.role_chosen or bool(self.choice.kind) or self.cause is Cause.USER

    @property
    def codes(self) -> tuple[float, ...]:
        """The values that count as "missing"."""
        return tuple(each.value for each in self.suspects if each.row is None and not each.kept)

    @property
    def blanked(self) -> tuple[float, ...]:
        """The `codes`, and the extreme values that are not kept."""
        return tuple(each.value for each in self.suspects if not each.kept)

    @property
    def reason(self) -> str:
        """All that was found and done, in sentences."""
        sentences = [self.evidence, self.why, self.treatment * self.used, self.remark]
        if self.role is not Role.IGNORE:
            sentences += [suspect.sentence for suspect in self.suspects]
        return " ".join(filter(None, sentences))

    def left_out(self, cause: Cause, why: str, role: Role = Role.DESCRIBE) -> "Column":
        """Extreme cells matter only to distances, so they are no longer suspect."""
        codes = tuple(suspect for suspect in self.suspects if suspect.row is None)
        return replace(self, role=role, cause=cause, why=why, suspects=codes)

    def taken_in(self, treatment: str) -> "Column":
        return replace(self, role=Role.USE, cause=None, why="", treatment=treatment)


@dataclass(frozen=True, eq=False)
class Schema:
    """A `Column` for each input column, in the input's order.

    Attributes
    ----------
    columns : by name.
    cells : the table as it was read.
    given : the table as it came.
    notes : what a reader of the result must know about how it was read.
    errors : what stops the work until the user mends or overrules it.
    as_version_2 : see `Choices`.
    """

    columns: Mapping[str, Column]
    cells: Cells
    given: Cells
    notes: Notes = Notes()
    errors: tuple[TableError, ...] = ()
    as_version_2: bool = False

    def __iter__(self) -> Iterator[Column]:
        return iter(self.columns.values())

    def __getitem__(self, name: str) -> Column:
        return self.columns[name]

    def __len__(self) -> int:
        return len(self.columns)

    def in_working_order(self) -> list[Column]:
        """Features first, as Orange orders them, so that a DataFrame and a Table work alike."""
        return sorted(self, key=lambda column: column.field.place)

    def having(self, role: Role) -> list[Column]:
        return [column for column in self.in_working_order() if column.role is role]

    def constant_features(self) -> list[Column]:
        """Those that were left out only because they have a single value."""
        return [
            c for c in self if c.feature and c.cause is Cause.KIND and c.kind.name == "constant"
        ]

    def matrix(self, columns: Iterable[Column]) -> Any:
        return self.cells.matrix([column.name for column in columns])

    def revised(self, columns: Iterable[Column]) -> "Schema":
        """With these in place of the columns of their names."""
        return replace(self, columns={**self.columns, **{each.name: each for each in columns}})

    def check(self) -> "Schema":
        """Raise the first of the `errors`, if there is one."""
        if self.errors:
            raise self.errors[0]
        return self

    def row_name(self, row: int) -> str:
        """``row 3``, or ``row 3 (Alice)`` if a column of text identifies the rows."""
        number = self.cells.number(row)
        label = self._label and self._label[0].text(self._label[1][row])
        return f"row {number}" + (f" ({label})" if label and label != str(number) else "")

    def examples(self, name: str, most: int = 4) -> list[str]:
        """The first few different cells of a column, as they came."""
        values = self._top.column(name)
        return [
            self.given.fields[name].text(x) for x in pd.unique(values[~np.isnan(values)])[:most]
        ]

    def frame(self) -> pd.DataFrame:
        """The `kind`, `role` and `reason` of each column, and whether the user has `chosen` any."""
        rows = [(c.kind.name, str(c.role), c.reason, c.chosen) for c in self]
        index = pd.Index(list(self.columns), name="column")
        return pd.DataFrame(rows, index, ["kind", "role", "reason", "chosen"])

    def handed_on(self) -> dict[str, Choice]:
        """What a later widget starts from: the user's choices, and the features left out here."""
        decided = {}
        for column in () if self.as_version_2 else self:
            choice = column.choice
            if column.cause is Cause.USER:
                choice = replace(choice, role=column.role, guess="", tested=False)
            elif column.feature and not (column.used or choice.role):
                tested = column.cause in (Cause.DERIVED, Cause.UNRELATED)
                choice = replace(choice, role=column.role, guess=column.why, tested=tested)
            if choice != NO_CHOICE:
                decided[column.name] = choice
        return decided

    @cached_property
    def _top(self) -> Cells:
        return self.given.take(np.arange(min(len(self.given), _SEARCHED_ROWS)))

    @cached_property
    def _label(self) -> tuple[Field, np.ndarray] | None:
        for column in self:
            if column.kind.name == "identifier" and column.field.storage is Storage.TEXT:
                return column.field, self.cells.column(column.name)
        return None
