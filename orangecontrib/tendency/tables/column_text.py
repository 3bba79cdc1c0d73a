"""What was done to each column, in words."""

from collections.abc import Sequence

import numpy as np

from ..algorithms._core.checks import listing
from ..messages import Warnings
from ..notes import Notes, fact, plural
from .automatic import Prepared, Role, Treatment
from .items import Items

_USED = {
    Role.MEASUREMENT: "standardized",
    Role.AMOUNT: "its logarithm is used",
    Role.WORD_COUNT: "used as a share of its row",
}


def describe_column(treatment: Treatment, items: Items) -> str:
    """``Measurement: standardized. 3 blank cells filled from similar rows.``"""
    role = treatment.role
    if treatment.unrelated:
        done = "only seems to divide the rows, as it is unrelated to the other columns"
        done += "" if treatment.used else "; left out"
    elif treatment.restates and not treatment.used:
        done = f"seems derived from {treatment.restates!r}; left out"
    elif not treatment.used:
        done = "left out" + " by you" * treatment.chosen
    elif treatment.use:
        done = treatment.use
    elif treatment.chosen and role not in _USED:
        done = "included by you"
    else:
        done = _USED.get(role, "used as far as it goes with other columns")
    sentences = [f"{role.value.capitalize()}: {done}"]
    sentences += [treatment.remark] * bool(treatment.remark)
    if treatment.category:
        sentences.append(f"One category with {listing([*treatment.category], 3)}")
    if treatment.used:
        if treatment.codes:
            sentences.append(f"{_numbers(treatment.codes)} taken as “missing”")
        sentences += [
            f"{_numbers((cell.value,))} in {items.name(cell.row)} is extreme, and ignored"
            for cell in treatment.suspects
        ]
        if treatment.blanks and role is not Role.WORD_COUNT and not treatment.use:
            sentences.append(f"{plural(treatment.blanks, 'blank cell')} filled from similar rows")
    return ". ".join(sentences) + "."


def grouped(columns: Sequence[tuple[str, bool, str]], most: int) -> list[tuple[str, str]]:
    """Names and treatments; of more than `most` columns, those treated alike share a line."""
    if len(columns) <= most:
        return [(name, text) for name, _, text in columns]
    names: dict[str, list[str]] = {}
    for name, _, text in columns:
        names.setdefault(text, []).append(name)
    return [(listing(alike, 10), text) for text, alike in names.items()]


def preparation_notes(prepared: Prepared, items: Items) -> Notes:
    """What a reader of the sentence must know; the list of columns has the rest."""
    treatments = prepared.treatments
    used = [treatment for treatment in treatments if treatment.used]
    share = "" if len(used) == len(treatments) else f"{len(used):,} of "
    notes = fact(f"automatic distance on {share}{plural(len(treatments), 'column')}")
    if unrelated := [repr(t.name) for t in treatments if t.unrelated]:
        idle = not any(t.used for t in treatments if t.unrelated)
        verb = "seems" if len(unrelated) == 1 else "seem"
        notes += fact(
            f"{listing(unrelated, 3)} only {verb} to divide the rows" + ", so left out" * idle
        )
    notes += left_out(treatments)
    blanks = sum(t.blanks for t in used if t.role is not Role.WORD_COUNT)
    notes += fact(f"{plural(blanks, 'blank cell')} filled from similar rows", blanks)
    return notes + _warnings(prepared, used, items)


def left_out(treatments: Sequence[Treatment]) -> Notes:
    """The columns that were left out for what they are, or by the user."""
    notes = Notes()
    for role in (Role.IDENTIFIER, Role.DATE, Role.CONSTANT):
        names = [repr(t.name) for t in treatments if t.role is role and not (t.used or t.chosen)]
        notes += fact(f"left out as {role.value}: {listing(names, 3)}", names)
    names = [repr(t.name) for t in treatments if t.restates and not t.used]
    notes += fact(f"left out as derived from others: {listing(names, 3)}", names)
    names = [repr(t.name) for t in treatments if t.chosen and not t.used]
    return notes + fact(f"left out by you: {listing(names, 3)}", names)


def missing_code_notes(treatments: Sequence[Treatment]) -> Notes:
    coded = [treatment for treatment in treatments if treatment.used and treatment.codes]
    codes = tuple(sorted({code for treatment in coded for code in treatment.codes}))
    names = listing([repr(treatment.name) for treatment in coded])
    return Warnings.missing_code(_numbers(codes), names, when=coded)


def _warnings(prepared: Prepared, used: list[Treatment], items: Items) -> Notes:
    notes = Warnings.no_column_used(
        when=not used and any(t.role is not Role.CONSTANT for t in prepared.treatments)
    )
    notes += missing_code_notes(used)
    if cells := [cell for treatment in used for cell in treatment.suspects]:
        named = [f"{_numbers((c.value,))} in {items.name(c.row)} of {c.column!r}" for c in cells]
        notes += Warnings.extreme_cells(listing(named, 3))
    if totals := [items.name(row) for row in prepared.totals]:
        lines = "each of " * (len(totals) > 1) + listing(totals, 3)
        notes += Warnings.totals(lines[0].upper() + lines[1:])
    if prepared.space.blank is not None:
        empty = np.flatnonzero(prepared.space.blank.all(axis=1)).tolist()
        empty = sorted(set(empty) - set(prepared.totals))
        if rows := [items.name(row) for row in empty[:6]]:
            more = " and others" * (len(empty) > 6)
            notes += Warnings.empty_rows(listing(rows, 6) + more)
    return notes


def _numbers(values: tuple[float, ...]) -> str:
    return " or ".join(f"{value:.10g}" for value in values)
