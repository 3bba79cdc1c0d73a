"""The one record of what each column is, what it is for, and why."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from enum import Enum
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..messages import TableError
from ..notes import Notes, quoted
from .cells import Cells
from .choices import NO_CHOICE, Choice, Role
from .fields import Field, Storage, short_number
from .kinds.base import Kind
from .row_names import names_rows

_SEARCHED_ROWS = 300  # for examples


class Cause(Enum):
    """Why a column is not used, as a heading for a list of such columns."""

    USER = "left out by you"
    UPSTREAM = "left out as in an earlier widget"
    OURS = "earlier results not used"
    KIND = "left out for their kind"
    MANY_VALUES = "left out for too many values"
    PLACE = "class and metas only describe"
    LIKE_A_WEIGHT = "left out, as it looks like a weight"
    SUMMARY = "only describing the units"
    PERIODS = "giving the order in time"
    DERIVED = "left out as restating others"
    UNRELATED = "left out, as the other columns hardly predict their few values"
    METHOD = "left out by this method"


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
        return short_number(self.value) + (f" in {self.where}" if self.where else "")

    @property
    def sentence(self) -> str:
        if self.where:
            outcome = "kept by your choice" if self.kept else "treated as blank"
            return f"{self.text} lies far from the rest, and is {outcome}."
        outcome = "but is kept by your choice" if self.kept else "and is treated as blank"
        return f"{self.text} looks like a code for “missing”, {outcome}."


@dataclass(frozen=True, eq=False)
class Column:
    """One input column, or a part of one.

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
    parent : of a part, the input column that it was made from. An answer that cells list is a
        part, and so is a summary of a unit's rows.
    has_parts : whether parts take its place in all the work.
    variant : how a weight or a unit is read; see `VARIANTS`.
    least_spread : it is not magnified beyond a column with this spread.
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
    parent: str = ""
    has_parts: bool = False
    variant: str = ""
    least_spread: float = 0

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
        sentences = [self.evidence, self.remark, self.why, self.treatment * self.used]
        if self.role is not Role.IGNORE:
            sentences += [suspect.sentence for suspect in self.suspects]
        return " ".join(filter(None, sentences))

    def changed(self, **changes: Any) -> "Column":
        """As `dataclasses.replace`, which takes ten times as long; a table may have 100,000."""
        column = object.__new__(Column)
        column.__dict__.update(self.__dict__, **changes)
        return column

    def left_out(self, cause: Cause, why: str, role: Role = Role.DESCRIBE) -> "Column":
        """Extreme cells matter only to distances, so they are no longer suspect."""
        codes = tuple(suspect for suspect in self.suspects if suspect.row is None)
        return replace(self, role=role, cause=cause, why=why, suspects=codes)

    def taken_in(self, treatment: str) -> "Column":
        return replace(self, role=Role.USE, cause=None, why="", treatment=treatment)


class Cases(NamedTuple):
    """What is clustered, if not the rows: units, or as many cases as each row counts.

    Attributes
    ----------
    of_rows : each input row's case, or the first of its cases; -1 if it has none.
    first_rows : each case's first input row.
    noun : "unit" or "case".
    """

    of_rows: np.ndarray
    first_rows: np.ndarray
    noun: str

    def for_rows(self, values: Any, blank: Any) -> np.ndarray:
        """From a value for each case to one for each input row."""
        return np.where(self.of_rows < 0, blank, np.asarray(values)[self.of_rows])


@dataclass(frozen=True, eq=False)
class Schema:
    """Iterating gives a `Column` for each input column, in the input's order.

    Attributes
    ----------
    columns : by name, the input columns and their parts.
    cells : the table as it was read, with a row for each case.
    given : the table as it came.
    notes : what a reader of the result must know about how it was read.
    errors : what stops the work until the user mends or overrules it.
    as_version_2 : see `Choices`.
    cases : None if each row is one.
    weights : what each case counts for in sizes and profiles; None if all count 1.
    """

    columns: Mapping[str, Column]
    cells: Cells
    given: Cells
    notes: Notes = Notes()
    errors: tuple[TableError, ...] = ()
    as_version_2: bool = False
    cases: Cases | None = None
    weights: np.ndarray | None = None

    def __iter__(self) -> Iterator[Column]:
        for column in self.columns.values():
            if not column.parent:
                yield _as_a_whole(column, self.parts(column.name)) if column.has_parts else column

    def __getitem__(self, name: str) -> Column:
        return self.columns[name]

    def __len__(self) -> int:
        return len(self.given.fields)

    def parts(self, name: str) -> list[Column]:
        return self._parts.get(name, [])

    def with_parts(self) -> Iterator[Column]:
        """Each input column, and then those of its parts that are not summed up further."""
        for column in self:
            yield column
            yield from (part for part in self.parts(column.name) if not part.has_parts)

    def in_working_order(self) -> list[Column]:
        """The columns that methods work on, with parts in place of what they were made from.

        Features come first, as Orange orders them, so that a DataFrame and a Table work alike.
        """
        working = [column for column in self.columns.values() if not column.has_parts]
        return sorted(working, key=lambda column: column.field.place)

    def holder(self, role: Role) -> Column | None:
        """The weight, or the unit."""
        return next((c for c in self.columns.values() if c.role is role), None)

    def for_rows(self, values: Any, blank: Any) -> Any:
        """From a value for each case to one for each input row."""
        return values if self.cases is None else self.cases.for_rows(values, blank)

    @property
    def noun(self) -> str:
        return "row" if self.cases is None else self.cases.noun

    @property
    def counted(self) -> str:
        """What the sizes of clusters count."""
        return self.noun if self.weights is None else "case"

    def take(self, cases: np.ndarray) -> "Schema":
        """Of only these cases."""
        weights = None if self.weights is None else self.weights[cases]
        return replace(self, cells=self.cells.take(cases), weights=weights)

    def having(self, role: Role) -> list[Column]:
        return [column for column in self.in_working_order() if column.role is role]

    def constant_features(self) -> list[Column]:
        """Those that were left out only because they have a single value."""
        idle = [c for c in self.in_working_order() if c.feature and c.cause is Cause.KIND]
        return [column for column in idle if column.kind.name == "constant"]

    def matrix(self, columns: Iterable[Column]) -> Any:
        return self.cells.matrix([column.name for column in columns])

    def view(self, columns: Iterable[Column]) -> Any:
        return self.cells.view([column.name for column in columns])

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
        if unit := self.holder(Role.UNIT):
            return f"{unit.name} {unit.field.text(self.cells.column(unit.name)[row])}"
        number = self.cells.number(row)
        label = self._label and self._label[0].text(self._label[1][row])
        return f"row {number}" + (f" ({label})" if label and label != str(number) else "")

    def examples(self, name: str, most: int = 4) -> list[str]:
        """The first few different cells of a column, as they came."""
        if self[name].parent:
            values = self.cells.column(name)[:_SEARCHED_ROWS]
            field = self[name].field
        else:
            values = self._top.column(name)
            field = self.given.fields[name]
        return [field.text(x) for x in pd.unique(values[~np.isnan(values)])[:most]]

    def values(self, name: str, most: int) -> list[str]:
        """The different cells of an input column, as they came; the lowest, if there are more."""
        cells = self.given.column(name)
        return [self.given.fields[name].text(x) for x in np.unique(cells[~np.isnan(cells)])[:most]]

    def frame(self) -> pd.DataFrame:
        """The `kind`, `role` and `reason` of each column, and whether the user has `chosen` any."""
        rows = [(c.kind.name, str(c.role), c.reason, c.chosen) for c in self]
        index = pd.Index([column.name for column in self], name="column")
        return pd.DataFrame(rows, index, ["kind", "role", "reason", "chosen"])

    def handed_on(self) -> dict[str, Choice]:
        """What a later widget starts from: the user's choices, and the features left out here."""
        decided = {}
        for column in () if self.as_version_2 else self.columns.values():
            choice = column.choice
            tested = column.cause in (Cause.DERIVED, Cause.UNRELATED)
            if column.parent and not tested:
                pass  # it follows its parent
            elif column.cause is Cause.USER:
                choice = replace(choice, role=column.role, guess="", tested=False, derived=False)
            elif column.feature and not (column.used or choice.role or column.has_parts):
                choice = replace(choice, role=column.role, guess=column.why, tested=tested)
                choice = replace(choice, derived=column.cause is Cause.DERIVED)
            if choice != NO_CHOICE:
                decided[column.name] = choice
        return decided

    @cached_property
    def _parts(self) -> dict[str, list[Column]]:
        parts: dict[str, list[Column]] = {}
        for column in self.columns.values():
            parts.setdefault(column.parent, []).append(column)
        return parts

    @cached_property
    def _top(self) -> Cells:
        return self.given.take(np.arange(min(len(self.given), _SEARCHED_ROWS)))

    @cached_property
    def _label(self) -> tuple[Field, np.ndarray] | None:
        for column in self:
            field = column.field
            is_text = column.kind.name == "identifier" and field.storage is Storage.TEXT
            if is_text and names_rows(column.name, field.levels, len(self.cells) - column.blanks):
                return field, self.cells.column(column.name)
        return None


def _as_a_whole(column: Column, parts: list[Column]) -> Column:
    """An input column with the role that its `parts` ended up with, and what became of each."""
    parts = [part for part in parts if not part.has_parts]
    used = [part.name for part in parts if part.used]
    sentences = [f"Used as {quoted(used, 5)}."] * bool(used)
    causes = dict.fromkeys(part.cause for part in parts if part.cause)
    for cause in [cause for cause in causes if cause is not column.cause]:
        names = quoted(part.name for part in parts if part.cause is cause)
        sentences.append(f"{cause.value.capitalize()}: {names}.")
    why = " ".join(sentences)
    if used:
        return replace(column, role=Role.USE, cause=None, why=why)
    part = next((part for part in parts if part.role is Role.DESCRIBE), parts[0])
    if column.used or part.role is not column.role:
        return replace(column, role=part.role, cause=part.cause, why=why)
    return replace(column, why=f"{column.why} {why}".strip())
