"""Writing sheets for a spreadsheet program. Users' text stays text."""

import csv
import datetime
import math
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from decimal import Decimal
from functools import cache
from pathlib import Path
from typing import Any

from ..reading import Opened
from ..reading.grid import longest_cell
from ..reading.plain_cells import text_of
from .given_cells import Formatted
from .sheets import Sheet, Styled

#: Excel's limits.
MOST_ROWS, MOST_COLUMNS, LONGEST_CELL = 1_048_576, 16_384, 32_767

_ADDED_COLUMNS = 3


def fits_a_sheet(opened: Opened) -> bool:
    layout = opened.layout
    cells = opened.grid.cells
    if len(layout.rows) + len(layout.asides) + 1 > MOST_ROWS:
        return False
    if cells.shape[1] + _ADDED_COLUMNS > MOST_COLUMNS:
        return False
    return longest_cell(cells) <= LONGEST_CELL


def write_workbook(content: Mapping[str, Sheet], path: Path) -> None:
    import xlsxwriter

    options = {"constant_memory": True, "remove_timezone": True, "tmpdir": path.parent}
    book = xlsxwriter.Workbook(path, options | {"use_zip64": True})

    @cache
    def style(code: Any = "", fill: str = "", bold: bool = False, ink: str = "") -> Any:
        """None for a plain cell, which takes its column's style."""
        given = {"num_format": code, "bg_color": fill, "bold": bold, "font_color": ink}
        given = {key: value for key, value in given.items() if value}
        return book.add_format(given | {"valign": "top", "text_wrap": bold}) if given else None

    wrapped = book.add_format({"text_wrap": True, "valign": "top"})
    for title, own in content.items():
        _write_sheet(book.add_worksheet(title), own, style, wrapped)
    try:
        book.close()
    except xlsxwriter.exceptions.FileCreateError as error:
        raise error.args[0] from None  # the OSError


def _write_sheet(sheet: Any, content: Sheet, style: Callable, wrapped: Any) -> None:
    sheet.freeze_panes(1, content.frozen)
    for column, width in enumerate(content.widths):
        sheet.set_column(column, column, width, wrapped)
    if content.widths:
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
    sheet.repeat_rows(0)
    lines = iter(content.lines)
    header = next(lines)
    for column, name in enumerate(header):
        if not content.widths:
            sheet.set_column(column, column, min(30, max(12, len(name) + 2)))
        styled = name if isinstance(name, Styled) else Styled(name, bold=True)
        _write_cell(sheet, 0, column, styled, style)
    for column, text in content.comments.items():
        sheet.write_comment(0, column, text, {"x_scale": 2.5, "y_scale": 1.8, "author": ""})
    row = 0
    for row, cells in enumerate(lines, 1):
        for column, cell in enumerate(cells):
            _write_cell(sheet, row, column, cell, style)
    if content.sortable:
        sheet.autofilter(0, 0, row, len(header) - 1)


def _write_cell(sheet: Any, row: int, column: int, cell: Any, style: Callable) -> None:
    code: str | int = ""
    look: tuple[Any, ...] = ()
    if isinstance(cell, Styled | Formatted):
        code = cell.format or ""
        look = cell[2:] if isinstance(cell, Styled) else ()
        cell = cell.value
    if isinstance(cell, str):
        _write_text(sheet, row, column, cell, style("", *look))
    elif isinstance(cell, bool):
        sheet.write_boolean(row, column, cell)
    elif isinstance(cell, float | Decimal) or (isinstance(cell, int) and abs(cell) < 10**15):
        if math.isfinite(cell):
            sheet.write_number(row, column, cell, style(code, *look))
        elif not math.isnan(cell):
            _write_text(sheet, row, column, str(cell))
    elif isinstance(cell, datetime.timedelta):
        sheet.write_number(row, column, cell / datetime.timedelta(1), style(code or "[h]:mm:ss"))
    elif isinstance(cell, datetime.time):
        sheet.write_datetime(row, column, cell, style(code or "hh:mm:ss"))
    elif isinstance(cell, datetime.date) and cell.year >= 1900:  # Excel has no earlier dates
        has_time = isinstance(cell, datetime.datetime) and cell.time() != datetime.time()
        usual = "yyyy-mm-dd" + " hh:mm:ss" * has_time
        sheet.write_datetime(row, column, cell, style(code or usual, *look))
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
    if isinstance(cell, Styled):
        cell = cell.value
    if isinstance(cell, str):
        return "'" + cell if re.match(r"[=+@\t\r]|-.", cell) else cell
    if isinstance(cell, Formatted):
        cell = cell.came
    return "" if isinstance(cell, float) and math.isnan(cell) else text_of(cell)
