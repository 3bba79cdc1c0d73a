"""Giving every column of a table its kind and its role: as the user chose, or else by a guess."""

from dataclasses import replace
from functools import partial

import numpy as np

from ..algorithms._core.progress import Progress, part, report
from ..messages import TableError, Warnings
from ..notes import Notes, fact, plural, quoted
from .cases import with_cases
from .cells import Cells, Filled
from .choices import VARIANTS, Choice, Choices, Role
from .cleaning import clean
from .constants import MOST_PREDICTED
from .fields import Field, Place, Storage
from .frames import has_few_values, starts_like_numbers
from .kinds.registry import KINDS, guess_kind
from .names import named_like_a_key
from .offers import with_offers
from .own_outputs import own_outputs
from .parts import with_parts
from .schema import Cause, Column, Schema, Suspect
from .shared_levels import answers_of, batteries, with_shared_orders
from .summary import Summary
from .text_cells import Mended

_SETTLED = (Cause.USER, Cause.UPSTREAM, Cause.OURS, Cause.PLACE)


def fit_schema(
    given: Cells, choices: Choices, mending: bool = True, progress: Progress = None
) -> Schema:
    """The schema that every method starts from. A method may then leave out further columns.

    Parameters
    ----------
    given : the table.
    choices : what the user decided. It comes before `given.upstream`, and both before any guess.
    mending : False leaves numbers that came as text as they are, with a warning.
    progress : called with the share done; cancels by returning True.

    Examples
    --------
    >>> import pandas as pd
    >>> from orangecontrib.tendency.columns import cells_of_frame
    >>> frame = pd.DataFrame({"id": range(20), "town": ["Bled", "Kranj", "Ptuj", "Celje"] * 5})
    >>> schema = fit_schema(cells_of_frame(frame), Choices())
    >>> [(column.kind.name, str(column.role)) for column in schema]
    [('identifier', 'ignore'), ('category', 'use')]
    """
    chosen = _chosen(given, choices)
    found = clean(given, chosen, choices.as_version_2 or not mending, part(progress, 0, 0.3))
    mended = found if mending else Mended()
    cells = given.with_columns(list(mended.columns.values()))
    chosen = with_shared_orders(cells, chosen)
    groups = batteries(cells)
    peers = {
        name: (answers, len(g)) for g in groups for answers in [answers_of(cells, g)] for name in g
    }
    ours = own_outputs(given)
    wide = is_wide_and_sparse(given)
    columns: dict[str, Column] = {}
    converted: list[Filled] = []
    errors: list[TableError] = []
    for number, (name, field) in enumerate(cells.fields.items()):
        report(progress, 0.3 + 0.7 * number / len(cells.fields))
        choice = chosen[name]
        if wide and holds_counts(field) and not choice.kind:
            column = Column(field, KINDS["amount"], Role.USE, "Counts in a sparse table.", choice)
        else:
            guess = partial(_with_kind, cells, given, name, peers.get(name), choices.as_version_2)
            try:
                column, values = guess(choice)
            except TableError as error:
                errors.append(error)
                column, values = guess(replace(choice, kind="", levels=()))
            if column.field is not field:
                converted.append((column.field, values))
        feature = field.place is Place.FEATURE
        if given.fields[name].storage is Storage.TEXT:
            misread = mending and not choices.as_version_2 and _is_misread_category(given, name)
            # Text with many values is a meta whatever the user wants, so a new kind overrules that.
            many = not has_few_values(len(given.fields[name].levels), len(given))
            retyped = bool(choice.kind) and many
            worded = column.kind.name in ("choices", "ordered", "cyclic")
            feature = name in mended.numbers or misread or retyped or (worded and many)
        remark = mended.remarks.get(name, "") * (not column.overruled or not column.field.coded)
        if remark or not feature:
            column = replace(column, feature=feature, remark=f"{remark} {column.remark}".strip())
        is_ours = name in ours and not (choices.as_version_2 and feature)
        columns[name] = _with_role(column, len(given), is_ours, choices)

    # What is doubtful about a column's cells matters no more once the user has settled it.
    wanted = [c.name for c in columns.values() if c.cause not in _SETTLED]
    wanted = [name for name in wanted if not columns[name].overruled]
    doubts = [found.errors[name] for name in wanted if name in found.errors]
    if mending:
        errors += doubts
        notes = _reading_notes(found, [columns[name] for name in wanted])
    elif doubts:
        notes = Warnings.misread_file(doubts[0])
    else:
        notes = Warnings.numbers_as_text(quoted(found.numbers, 5), when=found.numbers)
    cells = cells.with_columns(converted)
    schema = Schema(columns, cells, given, notes, tuple(errors), choices.as_version_2)
    if choices.as_version_2 or not len(given):
        return schema
    return with_cases(with_offers(with_parts(schema, choices), groups), choices)


def _chosen(given: Cells, choices: Choices) -> dict[str, Choice]:
    """For every column. A weight or a unit that is set here replaces an earlier widget's."""
    chosen = {name: choices.of(name) for name in given.fields}
    taken = {choice.role for choice in chosen.values()} & VARIANTS.keys()
    for name, earlier in () if choices.as_version_2 else given.upstream.items():
        if name in chosen and earlier.role not in taken:
            chosen[name] = chosen[name].over(earlier)
    return chosen


def is_wide_and_sparse(cells: Cells) -> bool:
    """Such a table holds word or item counts, whose columns are too many to look at one by one."""
    return cells.sparse and cells.block.shape[1] > MOST_PREDICTED


def holds_counts(field: Field) -> bool:
    """Of a column in a wide sparse table."""
    numeric = field.storage is not Storage.TIME and len(field.levels) <= 2
    return numeric and field.place is Place.FEATURE


def _with_kind(
    cells: Cells,
    given: Cells,
    name: str,
    peers: tuple[tuple[str, ...], int] | None,
    as_version_2: bool,
    choice: Choice,
) -> tuple[Column, np.ndarray]:
    """The column, and its values as its kind reads them. For `peers`, see `Summary`."""
    values = cells.column(name)
    summary = Summary.of(cells.fields[name], values, choice)
    if peers:
        summary = replace(summary, shared_answers=peers[0], sharing=peers[1])
    later = ["cyclic", "choices", *["ordered"] * summary.field.coded] if as_version_2 else []
    guess, evidence = guess_kind(summary, [each for each in KINDS if each not in later])
    kind = KINDS.get(choice.kind, guess)
    if kind is not guess:
        evidence = f"Its kind was set by you; the guess was “{guess.name}”."
    field = kind.field(summary, choice)
    remark = ""
    if field is not summary.field:
        values, unreadable = field.read(summary.field, values)
        if unreadable.any():
            example = given.fields[name].text(given.column(name)[unreadable.argmax()])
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


def _reading_notes(mended: Mended, wanted: list[Column]) -> Notes:
    doubted = [c.name for c in wanted if c.name in mended.warnings and not _is_named_key(c)]
    notes = sum((mended.warnings[name] for name in doubted), Notes())
    ticks = plural(len(mended.ticks), "column")
    notes += fact(f"blank taken as “not ticked” in {ticks}", mended.ticks)
    matter = {column.name for column in wanted if column.role is not Role.IGNORE}
    for heading, names in (
        ("read as numbers", mended.numbers),
        ("spellings merged", mended.respelled),
        ("blanks taken as 0", mended.zeroed),
    ):
        named = [name for name in names if name in matter]
        notes += fact(f"{heading}: {quoted(named)}", named)
    return notes + Notes(offers=tuple(o for o in mended.offers if matter & set(o.names)))


def _is_named_key(column: Column) -> bool:
    return column.kind.name == "identifier" and named_like_a_key(column.name)
