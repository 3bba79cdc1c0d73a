"""Writing the clustered rows and the profiles for a spreadsheet. Users' text stays text."""

import csv
import datetime
import math
import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

import xlsxwriter
from Orange.data.util import get_unique_names, get_unique_names_duplicates

from ..jobs.profiles import ProfileClustering
from ..jobs.tendency import Judgement
from ..reading.text_numbers import is_number
from ..tables.files import Opened
from ..tables.outputs import CLUSTER_NAME, OUTLIER_NAME
from ..tables.reading import UNIT

#: Excel's limits.
MOST_ROWS, MOST_COLUMNS, LONGEST_CELL = 1_048_576, 16_384, 32_767

_CODE = re.compile(r"\+.*|0\d.*|\d{16,}")  # a number would lose its sign, zeros or digits


def fits_a_sheet(opened: Opened) -> bool:
    if len(opened.cells) + 1 > MOST_ROWS or len(opened.names) + 2 > MOST_COLUMNS:
        return False
    return all(len(c) <= LONGEST_CELL for row in opened.cells for c in row if isinstance(c, str))


def clustered_rows(opened: Opened, found: Judgement) -> Iterator[list[Any]]:
    """A header, then every row with its cluster. Numbers that came as text are numbers again."""
    added = [get_unique_names(opened.names, name) for name in (CLUSTER_NAME, "Certainty")]
    yield [*opened.names, *added]
    items, table = found.items, found.items.table
    numbers = {
        place: items.for_original(table.get_column(name), math.nan)
        for place, name in enumerate(get_unique_names_duplicates(opened.names))
        if name in table.domain and _is_bare(table.domain[name])
    }
    names = [*found.names, OUTLIER_NAME]
    labels = items.for_original([names[label] for label in found.labels.tolist()], "")
    certainty = items.for_original(found.certainty.round(2), math.nan)
    for row, cells in enumerate(opened.cells):
        own = [
            _typed(c, numbers[j][row] if j in numbers else math.nan) for j, c in enumerate(cells)
        ]
        yield [*own, labels[row], None if labels[row] in ("", OUTLIER_NAME) else certainty[row]]


def profile_rows(profiles: ProfileClustering) -> list[list[Any]]:
    described = zip(
        profiles.names, profiles.sizes, profiles.descriptions, profiles.rules, strict=True
    )
    rows = [[name, int(size), *texts] for name, size, *texts in described]
    return [[CLUSTER_NAME, "Size", "Description", "Rule"], *rows]


def write_workbook(path: Path, rows: Iterable[Sequence[Any]], profiles: list[list[Any]]) -> None:
    options = {"constant_memory": True, "remove_timezone": True}
    with path.open("wb") as stream, xlsxwriter.Workbook(stream, options) as book:
        bold, wrapped = book.add_format({"bold": True}), book.add_format({"text_wrap": True})
        days, times = (
            book.add_format({"num_format": form}) for form in ("yyyy-mm-dd", "yyyy-mm-dd hh:mm:ss")
        )
        for title, lines in (("Clusters", rows), ("Profiles", profiles)):
            sheet = book.add_worksheet(title)
            sheet.freeze_panes(1, 0)
            if lines is profiles:
                sheet.set_column(2, 3, 70, wrapped)
            for row, cells in enumerate(lines):
                for column, cell in enumerate(cells):
                    if not row and lines is rows:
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


def write_csv(path: Path, rows: Iterable[Sequence[Any]]) -> None:
    """Text that a spreadsheet would take for a formula gets an apostrophe before it."""
    with path.open("w", encoding="utf-8-sig", newline="") as stream:
        csv.writer(stream).writerows(
            ["'" + c if isinstance(c, str) and re.match(r"[=+@\t\r]|-.", c) else c for c in cells]
            for cells in rows
        )


def _is_bare(variable: Any) -> bool:
    return variable.is_continuous and not variable.is_time and not variable.attributes.get(UNIT)


def _typed(cell: Any, number: float) -> Any:
    """`number` is what the cell was read as, if its column holds numbers without a unit."""
    if not isinstance(cell, str):
        return cell
    if not math.isnan(number) and is_number(cell) and not _CODE.fullmatch(cell.strip()):
        return int(number) if number % 1 == 0 and abs(number) < 1e15 else float(number)
    if cell.isascii() and cell.isdigit() and not _CODE.fullmatch(cell):
        return int(cell)
    return cell or None
