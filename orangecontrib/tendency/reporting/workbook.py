"""Writing the rows, the profiles and the columns for a spreadsheet. Users' text stays text."""

import csv
import datetime
import math
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from decimal import Decimal
from functools import cache
from itertools import chain, count
from pathlib import Path
from typing import Any

import numpy as np

from ..reading import Opened
from ..reading.asides import Aside
from ..reading.grid import longest_cell
from ..reading.plain_cells import text_of
from ..wording.sizes import CLUSTER_NAME
from ..wording.solutions import BRIEF_HEADER, kinds_of_segments
from .given_cells import Formatted, given_rows
from .report import Report

Sheets = dict[str, Iterable[Sequence[Any]]]

#: Excel's limits.
MOST_ROWS, MOST_COLUMNS, LONGEST_CELL = 1_048_576, 16_384, 32_767

_WIDTHS = {
    "Profiles": (12, 9, 70, 70, 28),
    "Solutions": (10, 50, 10, 12, 10, 52),
    "Columns": (28, 11, 10, 110),
}


def fits_a_sheet(opened: Opened) -> bool:
    layout = opened.layout
    cells = opened.grid.cells
    if len(layout.rows) + len(layout.asides) + 1 > MOST_ROWS or cells.shape[1] + 2 > MOST_COLUMNS:
        return False
    return longest_cell(cells) <= LONGEST_CELL


def sheets(report: Report) -> Sheets:
    """The lines of each sheet, under its title. The first is its header."""
    schema = report.schema
    columns = [[c.name, c.kind.name, str(c.role), c.reason] for c in schema]
    content: Sheets = {
        "Clusters": _clustered_rows(report),
        "Profiles": _profile_rows(report),
        "Solutions": _solution_rows(report),
        "Columns": [["Column", "Kind", "Role", "Reason"], *columns],
    }
    if (units := report.units) is not None:
        content["Units"] = [
            list(units),
            *units.astype(object).where(units.notna(), "").to_numpy().tolist(),
        ]
    if report.opened.layout.asides:
        content["Set aside"] = _aside_rows(report.opened)
    return content


def _clustered_rows(report: Report) -> Iterator[list[Any]]:
    """Every case with its cluster, and in their places the rows of totals, with none."""
    opened = report.opened
    layout = opened.layout
    yield [*opened.names, *(_free(name, opened.names) for name in (CLUSTER_NAME, "Certainty"))]
    totals = [place for place, why in layout.asides.items() if why is Aside.TOTAL]
    rows = np.union1d(layout.rows, np.array(totals, np.intp))
    results = zip(report.row_clusters, report.certainty.round(2).tolist(), strict=True)
    is_case = np.isin(rows, layout.rows).tolist()
    for cells, has_result in zip(given_rows(opened, rows), is_case, strict=True):
        yield [*cells, *(next(results) if has_result else ("", ""))]


def _profile_rows(report: Report) -> list[list[Any]]:
    rows: list[list[Any]] = [[CLUSTER_NAME, "Size", "Description", "Rule"]]
    rows += [[c.name, c.size, c.description, c.rule] for c in report.clusters]
    if report.segments:
        kinds = ["Kind", *kinds_of_segments([cluster.name for cluster in report.clusters])]
        rows = [[*row, kind] for row, kind in zip(rows, kinds, strict=True)]
    return rows


def _solution_rows(report: Report) -> Iterator[list[Any]]:
    yield ["Clusters", "Sizes", *BRIEF_HEADER, "Note"]
    for own in report.solutions:
        figures = min(own.sizes), round(own.separation, 2), round(own.stability, 2)
        yield [own.clusters, own.listed_sizes(), *figures, own.remark(report.count)]


def _aside_rows(opened: Opened) -> Iterator[list[Any]]:
    """Whole, since a note may lie outside the table's columns."""
    yield ["Row", "Set aside as", "Cells"]
    for place, why in opened.layout.asides.items():
        yield [place + 1, str(why), *opened.grid.cells[place]]


def write_workbook(content: Sheets, path: Path) -> None:
    import xlsxwriter

    options = {"constant_memory": True, "remove_timezone": True, "tmpdir": path.parent}
    book = xlsxwriter.Workbook(path, options | {"use_zip64": True})
    bold = book.add_format({"bold": True})
    wrapped = book.add_format({"text_wrap": True, "valign": "top"})
    formats = cache(lambda code: code and book.add_format({"num_format": code}))
    for title, lines in content.items():
        sheet = book.add_worksheet(title)
        sheet.freeze_panes(1, 0)
        for column, width in enumerate(_WIDTHS.get(title, ())):
            sheet.set_column(column, column, width, wrapped)
        rows = iter(lines)
        for column, name in enumerate(next(rows)):
            if title not in _WIDTHS:
                sheet.set_column(column, column, min(30, max(12, len(name) + 2)))
            _write_text(sheet, 0, column, name, bold)
        for row, cells in enumerate(rows, 1):
            for column, cell in enumerate(cells):
                _write_cell(sheet, row, column, cell, formats)
    try:
        book.close()
    except xlsxwriter.exceptions.FileCreateError as error:
        raise error.args[0] from None  # the OSError


def _write_cell(sheet: Any, row: int, column: int, cell: Any, formats: Callable) -> None:
    code = None
    if isinstance(cell, Formatted):
        code = cell.format
        cell = cell.value
    if isinstance(cell, str):
        _write_text(sheet, row, column, cell)
    elif isinstance(cell, bool):
        sheet.write_boolean(row, column, cell)
    elif isinstance(cell, float | Decimal) or (isinstance(cell, int) and abs(cell) < 10**15):
        if math.isfinite(cell):
            sheet.write_number(row, column, cell, formats(code))
        elif not math.isnan(cell):
            _write_text(sheet, row, column, str(cell))
    elif isinstance(cell, datetime.timedelta):
        sheet.write_number(row, column, cell / datetime.timedelta(1), formats(code or "[h]:mm:ss"))
    elif isinstance(cell, datetime.time):
        sheet.write_datetime(row, column, cell, formats(code or "hh:mm:ss"))
    elif isinstance(cell, datetime.date) and cell.year >= 1900:  # Excel has no earlier dates
        has_time = isinstance(cell, datetime.datetime) and cell.time() != datetime.time()
        usual = "yyyy-mm-dd" + " hh:mm:ss" * has_time
        sheet.write_datetime(row, column, cell, formats(code or usual))
    elif cell is not None:
        _write_text(sheet, row, column, str(cell))


def _write_text(sheet: Any, row: int, column: int, text: str, style: Any = None) -> None:
    """`write` would make formulas and links of some text."""
    if text.startswith("<r>") and text.endswith("</r>"):  # XlsxWriter 3.2.0 writes this as markup
        sheet.write_rich_string(row, column, text[0], text[1], text[2:], *filter(None, [style]))
    elif text:
        sheet.write_string(row, column, text, style)


def write_csv(rows: Iterable[Sequence[Any]], path: Path) -> None:
    with path.open("w", encoding="utf-8-sig", newline="") as stream:
        csv.writer(stream).writerows(map(_csv_text, cells) for cells in rows)


def _csv_text(cell: Any) -> str:
    """Text that a spreadsheet would take for a formula gets an apostrophe before it."""
    if isinstance(cell, str):
        return "'" + cell if re.match(r"[=+@\t\r]|-.", cell) else cell
    if isinstance(cell, Formatted):
        cell = cell.came
    return "" if isinstance(cell, float) and math.isnan(cell) else text_of(cell)


def _free(name: str, taken: Sequence[str]) -> str:
    numbered = (f"{name} ({number})" for number in count(1))
    return next(each for each in chain([name], numbered) if each not in taken)
