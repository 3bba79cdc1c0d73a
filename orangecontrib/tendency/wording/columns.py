"""What a reader of the sentence must know about the columns. The schema has the rest."""

from collections.abc import Sequence

import numpy as np

from ..algorithms._core.checks import listing
from ..columns import Cause, Column, Measured, Role, Schema
from ..columns.offers import offer_of_shapes
from ..messages import Warnings
from ..notes import Notes, fact, plural, quoted

_MOST_NAMED = 6
_MOST_LISTED = 30  # rows that the user may want to remove
#: Our own columns, which nobody would expect to form clusters.
_BESIDE_CLUSTERS = ("Certainty", "Selected", "Sampled")
_FREE_TEXT = "left out as free text, whose words Orange's Text add-on can count"


def table_notes(schema: Schema) -> Notes:
    """The size of the input, and how it was read."""
    size = f"{plural(len(schema.given), 'row')} and {plural(len(schema), 'column')}"
    return fact(size) + schema.notes


def left_out(schema: Schema, but: str | None = None) -> Notes:
    """Every column that is not used, under its cause; `but` one that needs no mention."""
    names: dict[str, list[str]] = {}
    for column in sorted(schema, key=lambda own: own.field.place):  # as Orange orders a file's
        if column.name != but and (heading := _heading(column)):
            names.setdefault(heading, []).append(column.name)
    return Notes(tuple(f"{heading}: {quoted(own, _MOST_NAMED)}" for heading, own in names.items()))


def _heading(column: Column) -> str:
    """A weight and a unit have notes of their own."""
    if column.cause is Cause.OURS and column.name.split(" (")[0] in _BESIDE_CLUSTERS:
        return ""
    if column.cause is None or column.role in (Role.WEIGHT, Role.UNIT):
        return ""
    if column.cause is Cause.KIND:
        return _FREE_TEXT if column.kind.name == "text" else f"left out as {column.kind.name}"
    if column.cause is Cause.USER and column.role is Role.DESCRIBE:
        return "only describing, as you chose"
    return column.cause.value


def measured_notes(measured: Measured, automatic: bool) -> Notes:
    """All that was done on the way from the table to its distances."""
    schema = measured.schema
    used = schema.having(Role.USE)
    notes = fact(f"automatic distance on {plural(len(used), 'column')}", automatic)
    notes += measured.notes + left_out(schema)
    if automatic:
        blanks = sum(column.blanks for column in used if not column.counted)
        notes += fact(f"{plural(blanks, 'blank cell')} filled from similar rows", blanks)
        notes += _unrelated_notes(used) + offer_of_shapes(schema)
    varied = any(column.feature and column.kind.name != "constant" for column in schema)
    notes += Warnings.no_column_used(when=varied and not used)
    if straight := measured.straight:
        count = plural(len(straight), schema.noun)
        notes += Warnings.straight_liners(count, _rows(schema, straight, _MOST_LISTED))
    return notes + suspect_notes(used) + empty_notes(schema, measured.empty, measured.totals)


def suspect_notes(columns: Sequence[Column]) -> Notes:
    """Warnings of the cells that were treated as blank."""
    coded = [column for column in columns if column.codes]
    codes = sorted({code for column in coded for code in column.codes})
    notes = Warnings.missing_code(
        " or ".join(f"{code:.10g}" for code in codes),
        quoted((c.name for c in coded), 5),
        when=coded,
    )
    cells = [
        f"{suspect.text} of {column.name!r}"
        for column in columns
        for suspect in column.suspects
        if suspect.row is not None and not suspect.kept
    ]
    return notes + Warnings.extreme_cells(listing(cells, 3), when=cells)


def empty_notes(schema: Schema, empty: np.ndarray | None, totals: Sequence[int] = ()) -> Notes:
    """Warnings of the rows that get no cluster."""
    lines = "each of " * (len(totals) > 1) + _rows(schema, totals, 3)
    notes = Warnings.totals(lines[:1].upper() + lines[1:], when=totals)
    rows = [] if empty is None else sorted(set(np.flatnonzero(empty).tolist()) - set(totals))
    return notes + Warnings.empty_rows(_rows(schema, rows, _MOST_NAMED), when=rows)


def column_table(schema: Schema, most: int) -> list[tuple[str, ...]]:
    """A header, and a line for each column. Of more than `most`, those treated alike share one."""
    header = ("Column", "Kind", "Role", "Reason")
    if len(schema) <= most:
        return [header, *((c.name, c.kind.name, str(c.role), c.reason) for c in schema)]
    alike: dict[tuple[str, ...], list[str]] = {}
    for column in schema:
        noted = column.suspects or column.remark or not column.used
        reason = column.reason if noted else column.treatment
        alike.setdefault((column.kind.name, str(column.role), reason), []).append(column.name)
    return [header, *((listing(names, 10), *line) for line, names in alike.items())]


def role_table(schema: Schema) -> list[tuple[str, str]]:
    """Each role that any column has, with those columns."""
    names = {role: [column.name for column in schema if column.role is role] for role in Role}
    return [(f"{role} ({len(own):,})", listing(own, 30)) for role, own in names.items() if own]


def _rows(schema: Schema, rows: Sequence[int], most: int) -> str:
    named = ", ".join(schema.row_name(row) for row in rows[:most])
    return named + f" and {len(rows) - most:,} more" * (len(rows) > most)


def _unrelated_notes(used: list[Column]) -> Notes:
    if used and all(column.unrelated for column in used):
        return fact("all have few values, and none is predicted by the others")
    forced = [column.name for column in used if column.unrelated and column.role_chosen]
    return Warnings.unrelated_in_use(quoted(forced, 5), when=forced)
