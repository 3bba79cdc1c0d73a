"""Giving every column of a table its kind and its role: as the user chose, or else by a guess."""

from dataclasses import replace

import numpy as np

from ..algorithms._core.errors import TooLargeError
from ..limits import check_levels
from ..messages import Errors, TableError
from ..notes import plural
from .cells import Cells, Filled
from .choices import Choice, Choices, Role
from .constants import MOST_PREDICTED
from .fields import Field, Place, Storage
from .frames import has_few_values, starts_like_numbers
from .kinds.registry import KINDS, guess_kind
from .own_outputs import own_outputs
from .schema import Cause, Column, Suspect
from .shared_levels import answers_of, batteries
from .summary import Summary
from .text_cells import Mended


def is_wide_and_sparse(cells: Cells) -> bool:
    """Such a table holds word or item counts, whose columns are too many to look at one by one."""
    return cells.sparse and cells.block.shape[1] > MOST_PREDICTED


def holds_counts(field: Field) -> bool:
    """Of a column in a wide sparse table."""
    numeric = field.storage is not Storage.TIME and len(field.levels) <= 2
    return numeric and field.place is Place.FEATURE


class Guesser:
    """Gives the columns of one table their kinds and roles, one by one.

    Attributes
    ----------
    cells : the table after its cells were `mended`.
    batteries : the groups of columns that share their answers.
    converted : the columns so far whose kind reads their cells anew.
    errors : the kinds and roles so far that cannot be.
    """

    def __init__(self, given: Cells, mended: Mended, choices: Choices, mending: bool) -> None:
        self.cells = given.with_columns(list(mended.columns.values()))
        self.batteries = batteries(self.cells)
        self.converted: list[Filled] = []
        self.errors: list[TableError] = []
        self._given = given
        self._mended = mended
        self._choices = choices
        self._mending = mending
        self._ours = own_outputs(given)
        self._peers: dict[str, tuple[tuple[str, ...], int]] = {}
        for names in self.batteries:
            self._peers |= dict.fromkeys(names, (answers_of(self.cells, names), len(names)))

    def column(self, name: str, choice: Choice) -> Column:
        field = self.cells.fields[name]
        if is_wide_and_sparse(self._given) and holds_counts(field) and not choice.kind:
            column = Column(field, KINDS["amount"], Role.USE, "Counts in a sparse table.", choice)
        else:
            try:
                column, values = self._with_kind(name, choice)
            except (TableError, TooLargeError) as error:
                self.errors.append(_as_table_error(error))
                column, values = self._with_kind(name, replace(choice, kind="", levels=()))
            if column.field is not field:
                self.converted.append((column.field, values))
        feature = self._is_feature(column)
        remark = self._mended.remarks.get(name, "") * (
            not column.overruled or not column.field.coded
        )
        if remark or not feature:
            column = replace(column, feature=feature, remark=f"{remark} {column.remark}".strip())
        ours = name in self._ours and not (self._choices.as_version_2 and feature)
        column = _with_role(column, len(self._given), ours, self._choices)
        if column.field.levels and column.role in (Role.USE, Role.DESCRIBE):
            try:
                check_levels(name, len(column.field.levels))
            except TooLargeError as error:
                self.errors.append(_as_table_error(error))
        return column

    def _is_feature(self, column: Column) -> bool:
        """Orange makes a meta of any text with many values, whatever the user wants."""
        given = self._given
        came = given.fields[column.name]
        if came.storage is not Storage.TEXT:
            return came.place is Place.FEATURE
        if column.name in self._mended.numbers:
            return True
        if not has_few_values(len(came.levels), len(given)):
            return bool(column.choice.kind) or column.kind.name in ("choices", "ordered", "cyclic")
        rereading = self._mending and not self._choices.as_version_2
        return rereading and _is_misread_category(given, column.name)

    def _with_kind(self, name: str, choice: Choice) -> tuple[Column, np.ndarray]:
        """The column, and its values as its kind reads them."""
        values = self.cells.column(name)
        summary = Summary.of(self.cells.fields[name], values, choice)
        if peers := self._peers.get(name):
            summary = replace(summary, shared_answers=peers[0], sharing=peers[1])
        later = (
            ["cyclic", "choices", *["ordered"] * summary.field.coded]
            if self._choices.as_version_2
            else []
        )
        guess, evidence = guess_kind(summary, [each for each in KINDS if each not in later])
        kind = KINDS.get(choice.kind, guess)
        if kind is not guess:
            evidence = f"Its kind was set by you; the guess was “{guess.name}”."
        field = kind.field(summary, choice)
        remark = ""
        if field is not summary.field:
            values, unreadable = field.read(summary.field, values)
            (blank,) = field.read(summary.field, np.array([float(summary.field.blank)])).values
            if not np.isnan(blank):  # it meant 0, or "not ticked"
                field = replace(field, blank_as=float(blank))
            if unreadable.any():
                example = self._given.fields[name].text(
                    self._given.column(name)[unreadable.argmax()]
                )
                lost = plural(int(unreadable.sum()), "cell")
                remark = f"{lost}, such as “{example[:30]}”, taken as blank."
            summary = Summary.of(field, values, choice)
        column = Column(
            field,
            kind,
            Role.USE,
            evidence,
            choice,
            overruled=kind is not guess,
            remark=f"{kind.remark(summary)} {remark}".strip(),
            stepped=summary.stepped,
            blanks=summary.blanks,
            suspects=tuple(Suspect(code, choice.keeps(code)) for code in summary.codes),
        )
        return column, values


def _as_table_error(error: TableError | TooLargeError) -> TableError:
    return error if isinstance(error, TableError) else Errors.too_large(error)


def _is_misread_category(given: Cells, name: str) -> bool:
    """Whether a column is text only because its first cells are blank or numbers."""
    field = given.fields[name]
    if len(field.levels) < 3 or not has_few_values(len(field.levels), len(given)):
        return False
    first = [field.text(value) for value in given.column(name)[:3]]
    has_words = not all(starts_like_numbers([level]) for level in field.levels)
    return has_words and starts_like_numbers(first)


def _with_role(column: Column, rows: int, ours: bool, choices: Choices) -> Column:
    choice = column.choice
    if column.role_chosen:
        if choice.role == Role.USE:
            return replace(column, why="Used by your choice.")
        return column.left_out(Cause.USER, "Its role was set by you.", Role(choice.role))
    if ours:
        return column.left_out(Cause.OURS, "A result of an earlier clustering or map.", Role.IGNORE)
    field = column.field
    too_many = field.storage is Storage.TEXT and not has_few_values(len(field.levels), rows)
    too_many &= column.kind.name != "choices"
    offered = column.feature
    if column.kind.role is not Role.USE and not (choices.as_given and column.feature):
        role = Role.IGNORE if too_many else column.kind.role
        return column.left_out(Cause.KIND, column.kind.why_not, role)
    if too_many and not choice.kind:
        return column.left_out(
            Cause.MANY_VALUES, "That is too many to form or describe clusters.", Role.IGNORE
        )
    if not offered:
        what = "The class of the data" if field.place is Place.CLASS else "A meta column"
        return column.left_out(Cause.PLACE, f"{what}, so it forms no clusters.")
    if choice.guess:
        why = f"An earlier widget left it out. {choice.guess}"
        return column.left_out(Cause.UPSTREAM, why, Role(choice.role))
    if choices.only_chosen:
        return column.left_out(Cause.USER, "Not among the columns that you chose to use.")
    return column
