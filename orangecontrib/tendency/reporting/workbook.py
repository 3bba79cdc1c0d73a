"""Writing the rows, the profiles and the columns for a spreadsheet. Users' text stays text."""

import csv
import datetime
import math
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, count
from pathlib import Path
from typing import Any

import numpy as np
import xlsxwriter

from ..columns import Column, Schema, Storage
from ..reading import Opened
from ..reading.text_numbers import is_number
from ..wording.sizes import CLUSTER_NAME
from .report import Report

Sheets = dict[str, Iterable[Sequence[Any]]]

#: Excel's limits.
MOST_ROWS, MOST_COLUMNS, LONGEST_CELL = 1_048_576, 16_384, 32_767

_WIDTHS = {"Profiles": (12, 9, 70, 70), "Columns": (28, 11, 10, 110)}
_CODE = re.compile(r"\+.*|0\d.*|\d{16,}")  # a number would lose its sign, zeros or digits


def fits_a_sheet(opened: Opened) -> bool:
    if len(opened.cells) + 1 > MOST_ROWS or len(opened.names) + 2 > MOST_COLUMNS:
        return False
    return all(len(c) <= LONGEST_CELL for row in opened.cells for c in row if isinstance(c, str))


def sheets(report: Report) -> Sheets:
    """The lines of each sheet, under its title. The first is its header."""
    schema = report.schema
    profiles = [[c.name, c.size, c.description, c.rule] for c in report.clusters]
    columns = [[c.name, c.kind.name, str(c.role), c.reason] for c in schema]
    return {
        "Clusters": _clustered_rows(report),
        "Profiles": [[CLUSTER_NAME, "Size", "Description", "Rule"], *profiles],
        "Columns": [["Column", "Kind", "Role", "Reason"], *columns],
    }


def _clustered_rows(report: Report) -> Iterator[list[Any]]:
    """Every row with its cluster. Numbers that came as text are numbers again."""
    opened = report.opened
    yield [*opened.names, *(_free(name, opened.names) for name in (CLUSTER_NAME, "Certainty"))]
    numbers = [_numbers(report.schema, column) for column in report.schema]
    certainty = report.certainty.round(2).tolist()
    for row, cells in enumerate(opened.cells):
        own = [
            _typed(cell, math.nan if column is None else column[row])
            for cell, column in zip(cells, numbers, strict=True)
        ]
        yield [
            *own,
            report.row_clusters[row] or None,
            None if math.isnan(certainty[row]) else certainty[row],
        ]


def write_workbook(content: Sheets, path: Path) -> None:
    options = {"constant_memory": True, "remove_timezone": True}
    with path.open("wb") as stream, xlsxwriter.Workbook(stream, options) as book:
        bold = book.add_format({"bold": True})
        wrapped = book.add_format({"text_wrap": True, "valign": "top"})
        days = book.add_format({"num_format": "yyyy-mm-dd"})
        times = book.add_format({"num_format": "yyyy-mm-dd hh:mm:ss"})
        for title, lines in content.items():
            sheet = book.add_worksheet(title)
            sheet.freeze_panes(1, 0)
            for column, width in enumerate(_WIDTHS.get(title, ())):
                sheet.set_column(column, column, width, wrapped)
            for row, cells in enumerate(lines):
                for column, cell in enumerate(cells):
                    if not row and title not in _WIDTHS:
                        sheet.set_column(column, column, min(30, max(11, len(cell) + 2)))
                    if isinstance(cell, str):  # `write` would make formulas and links of some
                        sheet.write_string(row, column, cell, None if row else bold)
                    elif isinstance(cell, datetime.datetime):
                        whole = cell.time() == datetime.time()
                        sheet.write_datetime(row, column, cell, days if whole else times)
                    elif isinstance(cell, int | float):
                        sheet.write(row, column, cell if math.isfinite(cell) else None)
                    elif cell is not None:
                        sheet.write_string(row, column, str(cell))


def write_csv(rows: Iterable[Sequence[Any]], path: Path) -> None:
    """Text that a spreadsheet would take for a formula gets an apostrophe before it."""
    with path.open("w", encoding="utf-8-sig", newline="") as stream:
        csv.writer(stream).writerows(
            ["'" + c if isinstance(c, str) and re.match(r"[=+@\t\r]|-.", c) else c for c in cells]
            for cells in rows
        )


def _free(name: str, taken: Sequence[str]) -> str:
    numbered = (f"{name} ({number})" for number in count(1))
    return next(each for each in chain([name], numbered) if each not in taken)


def _numbers(schema: Schema, column: Column) -> np.ndarray | None:
    """The column's values, if they are bare numbers as they were typed."""
    for cells in (schema.cells, schema.given):
        field = cells.fields[column.name]
        if field.storage is Storage.NUMBER and not (field.unit or field.levels):
            return cells.column(column.name)
    return None


def _typed(cell: Any, number: float) -> Any:
    """`number` is what the cell was read as, if its column holds numbers without a unit."""
    if not isinstance(cell, str):
        return cell
    if not math.isnan(number) and is_number(cell) and not _CODE.fullmatch(cell.strip()):
        return int(number) if number % 1 == 0 and abs(number) < 1e15 else float(number)
    if cell.isascii() and cell.isdigit() and not _CODE.fullmatch(cell):
        return int(cell)
    return cell or None
