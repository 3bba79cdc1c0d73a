"""Which rows of a file hold the column names, and which the cases."""

import re
from dataclasses import dataclass, field, replace

import numpy as np

from ..algorithms._core.errors import InputError
from ..algorithms._core.progress import Progress, part, report
from ..messages import OptionError, Warnings
from ..notes import Notes, fact, plural
from .asides import Aside, find_asides
from .grid import Grid
from .header import INSPECTED_COLUMNS, INSPECTED_ROWS, find_header, is_data
from .names import joined_names
from .options import NO_HEADER, ReadOptions, numbers_in
from .orange_header import Declared, from_name, from_three_lines
from .texts import as_slice

_MOST_LINES_ABOVE = 3  # that group the column names
_FOOTNOTE_MARK = re.compile(r"[a-z]{1,2}(, ?[a-z]{1,2})*|[*†‡]+")
_KEY_NAME = re.compile(r"(.*[ _.])?(id|name|nr|no|key)", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class Layout:
    """Places in a `Grid`, from 0.

    Attributes
    ----------
    header : the rows with the column names.
    rows : the cases.
    columns : by its place, what the file says about each column that has a name or a value.
    asides : the rows among or below the cases that are none, each with the reason.
    notes : all of this in words, where it is not the plain case.
    """

    header: list[int]
    rows: np.ndarray
    columns: dict[int, Declared]
    asides: dict[int, Aside] = field(default_factory=dict)
    notes: Notes = Notes()


def find_layout(grid: Grid, options: ReadOptions, progress: Progress = None) -> Layout:
    if grid.frame is not None:
        if options.header:
            raise OptionError("This file names its own columns, so it has no header rows.")
        columns = {place: Declared(name) for place, name in enumerate(grid.frame.columns)}
        rows, notes = _within(grid, np.arange(len(grid)), options.rows)
        return Layout([], rows, columns, notes=notes)

    used = np.flatnonzero(grid.filled.any(axis=1))
    if len(used) < 2:
        raise no_rows()
    head = _chosen_header(grid, used, options.header) if options.header else _header(grid, used)
    rows, notes = _within(grid, head.rows, options.rows)
    report(progress, 0.2)
    asides = (
        {} if options.all_rows else find_asides(grid, head.header, rows, part(progress, 0.5, 1))
    )
    first, last = np.searchsorted(used, rows[[0, -1]])
    empty = int(rows[-1] - rows[0] - (last - first))
    rows = np.delete(rows, np.searchsorted(rows, list(asides)))
    notes = head.notes + notes + _aside_notes(grid, asides)
    notes += fact(f"{plural(empty, f'empty {grid.noun}')} skipped", empty)
    layout = replace(head, rows=rows, asides=asides, notes=notes)
    if grid.widths is not None and layout.header:
        layout = _with_widths_checked(grid, grid.widths, layout, bool(options.header))
    return _with_columns_named(grid, layout)


def no_rows() -> InputError:
    return InputError("The file has no rows of data. Check that it is the right file and sheet.")


def _within(grid: Grid, rows: np.ndarray, ranges: str) -> tuple[np.ndarray, Notes]:
    if not len(rows):
        raise no_rows()
    if not ranges:
        return rows, Notes()
    chosen = np.intersect1d(rows, numbers_in(ranges, len(grid)) - 1)
    if not len(chosen):
        raise OptionError(
            f"There is no data in rows {ranges}. Choose among {rows[0] + 1}-{rows[-1] + 1}."
        )
    return chosen, fact(f"only rows {ranges} are read, by your choice")


def _chosen_header(grid: Grid, used: np.ndarray, ranges: str) -> Layout:
    if ranges == NO_HEADER:
        return Layout([], used, {}, notes=fact("no column names, so the columns are numbered"))
    header = np.intersect1d(used, numbers_in(ranges, len(grid)) - 1).tolist()
    if not header or header[-1] == used[-1]:
        raise OptionError(f"Row {ranges} has no column names with data below. Choose another.")
    return _named_by(grid, used[used > header[-1]], header, len(header) - 1)


def _header(grid: Grid, used: np.ndarray) -> Layout:
    """Its `rows` are all that lie below the header."""
    below = grid.texts.part(np.s_[3:INSPECTED_ROWS])
    if declared := from_three_lines(grid.texts[:3].tolist(), below):
        return Layout([0, 1, 2], used[used > 2], dict(enumerate(declared)))
    top = used[:INSPECTED_ROWS]
    columns = np.flatnonzero(grid.filled[top].any(axis=0))[:INSPECTED_COLUMNS]
    lines = grid.texts[np.ix_(top, columns)].tolist()
    found = find_header(lines)
    if is_data(lines[found.names], lines[found.first :]):
        notes = fact("no column names found, so the columns are numbered")
        notes += fact(f"{grid.named(used[: found.names])} taken for a title", found.names)
        return Layout([], used[found.names :], {}, notes=notes)
    start = found.names
    while 0 < start > found.names - _MOST_LINES_ABOVE and _groups_the_names(
        grid, used[start - 1], used[start : found.names + 1]
    ):
        start -= 1
    header = used[start : found.first].tolist()
    return _named_by(grid, used[found.first :], header, found.names - start)


def _groups_the_names(grid: Grid, line: int, below: np.ndarray) -> bool:
    """Whether `line` is part of the header, and no title: it completes the names `below` it."""
    filled = np.flatnonzero(grid.filled[line])
    left = grid.filled[line + 1 :][:INSPECTED_ROWS].any(axis=0).argmax()
    if line + 1 != below[0] or filled[-1] <= left:
        return False
    names = joined_names(grid.texts[below].tolist(), len(below) - 1)
    given = [name for name in names if name]
    repeated = len(set(given)) < len(given)
    completing = any(not names[place] for place in filled) and filled[-1] > left + 1
    return repeated or completing or any((line, place) in grid.spans for place in filled[-1:])


def _named_by(grid: Grid, rows: np.ndarray, header: list[int], main: int) -> Layout:
    lines = grid.texts[header].tolist()
    names = lines[0] if len(lines) == 1 and not grid.sheet else joined_names(lines, main)
    notes = fact(f"column names taken from {grid.named(header)}", header != [0])
    return Layout(header, rows, dict(enumerate(map(from_name, names))), notes=notes)


def _aside_notes(grid: Grid, asides: dict[int, Aside]) -> Notes:
    notes = Notes()
    for why in Aside:
        if places := [place for place, reason in asides.items() if reason is why]:
            label = next(filter(None, grid.texts[places[0]]))
            example = f"“{label[:40]}{'…' * (len(label) > 40)}”{' and more' * (len(places) > 1)}"
            where = f"{grid.named(places)} ({example})"
            if why is Aside.TABLE:
                notes += Warnings.misread_file(
                    f"Another table seems to lie in {where}, and was set aside. To read it, choose "
                    "its header row (--header)."
                )
            else:
                notes += fact(f"set aside as {why}: {where}")
    return notes


def _with_widths_checked(grid: Grid, widths: np.ndarray, layout: Layout, chosen: bool) -> Layout:
    """A delimiter inside a cell that is not quoted shifts the rest of its row."""
    rows = layout.rows
    named = int(widths[layout.header].max())
    longer = rows[grid.filled[rows, named:].any(axis=1)]
    if not len(longer):
        short = rows[widths[rows] < np.flatnonzero(grid.filled[layout.header].any(axis=0))[-1] + 1]
        note = f"fewer cells than column names in {grid.named(short)}; the last are taken as blank"
        return replace(layout, notes=layout.notes + fact(note, len(short)))
    width = int(widths[longer[0]])
    if (widths[rows] != width).any() or len(longer) < len(rows) / 2:
        raise InputError(
            f"{grid.named(longer[:1]).capitalize()} has {width} cells, but there are {named} "
            f"column names. Put quotes around cells that hold a {grid.delimiter!r}, or save with "
            "another delimiter."
        )
    if width == named + 1 and _starts_with_row_names(grid, layout):
        shifted = {place + 1: column for place, column in layout.columns.items() if place < named}
        notes = layout.notes + fact("the first column holds row names, as R writes them")
        return replace(layout, columns={0: Declared("Row name"), **shifted}, notes=notes)
    if chosen:
        return layout
    advice = "Name every column, or confirm the header row (--header)."
    if grid.delimiter == ",":
        advice = "If commas are both the delimiter and the decimal mark, save with semicolons."
        advice += " Otherwise name every column."
    raise InputError(
        f"The rows have more cells than names: from {grid.named(longer[:1])} on they have {width} "
        f"cells, but there are {named} column names. {advice}"
    )


def _starts_with_row_names(grid: Grid, layout: Layout) -> bool:
    """Whether each row's one cell too many is its first, as from R's `write.table`."""
    first = grid.texts[layout.rows, 0]
    if len(set(first)) < len(first):
        return False
    numbered = all(map(str.isdigit, first))
    if grid.starts_quoted and (numbered or grid.delimiter != ","):
        return True
    top = grid.texts[layout.rows[:INSPECTED_ROWS], 1:]
    whole = np.array([all(re.fullmatch(r"-?\d+", text) for text in column) for column in top.T])
    has_points = any(re.fullmatch(r"-?\d+\.\d+", text) for text in top[:20].ravel())
    if grid.delimiter == "," and (whole[1:] & whole[:-1]).any() and not has_points:
        return False  # perhaps a decimal comma
    if any(cell.startswith(" ") for cell in grid.cells[layout.rows[0], 1:2]):
        return False  # "Smith, Ann"
    is_key = bool(_KEY_NAME.fullmatch(layout.columns[0].name))
    return grid.starts_quoted or not (is_key or any("." in text for text in first[:20]))


def _with_columns_named(grid: Grid, layout: Layout) -> Layout:
    """Empty columns without a name go, and the others without one are numbered."""
    filled = grid.filled[as_slice(layout.rows)]
    columns = {}
    marks = []
    headed = grid.filled[layout.header].sum(axis=0)
    for place, count in enumerate(filled.sum(axis=0).tolist()):
        column = layout.columns.get(place, Declared(""))
        if column.name:
            columns[place] = column
        elif count:
            columns[place] = column._replace(name=f"Column {place + 1}")
        name = columns[place].name if count else ""
        if name and layout.header and not headed[place]:
            values = set(grid.texts[layout.rows, place]) - {""}
            if count < len(filled) / 2 and all(map(_FOOTNOTE_MARK.fullmatch, values)):
                columns[place] = Declared(name, "text")
                marks.append(name)
    note = fact(f"{plural(len(marks), 'column')} of footnote marks not used", marks)
    return replace(layout, columns=columns, notes=layout.notes + note)
