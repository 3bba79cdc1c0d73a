"""The cells of one sheet of a workbook: Excel's, old or new, or OpenDocument's."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from ..algorithms._core.errors import InputError
from ..algorithms._core.progress import Cancelled, Progress, report
from ..limits import check_shape
from ..messages import check_name
from ..notes import fact, plural, quoted
from .grid import Grid, check_cell_lengths
from .workbook_details import Details, details_of

_FEWEST_ROWS = 10  # a sheet with fewer gives way to a larger one
_FRONT_MATTER = re.compile(
    r"read ?me|notes?|cover|(table of )?contents|about|info|metadata|codebook|legend|instructions",
    re.IGNORECASE,
)


def workbook_grid(path: Path, sheet: str = "", progress: Progress = None) -> Grid:
    """By default the sheet that was open, unless it is hidden or a cover."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    with _plain_errors(path), path.open("rb") as stream:
        details = details_of(path)
        book = CalamineWorkbook.from_filelike(stream)
        listed = [each for each in book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
        names = [each.name for each in listed]
        visible = [each.name for each in listed if each.visible == SheetVisibleEnum.Visible]
        if sheet:
            check_name(sheet, names, "sheet")
        elif not visible:
            raise InputError(
                f"{path.name} has no visible sheet of cells. Name a hidden one with --sheet."
            )
        visible.sort(key=lambda name: (bool(_FRONT_MATTER.fullmatch(name)), name != details.active))
        tried = {}
        for name in [sheet] if sheet else visible:
            report(progress, 0.1)
            check_shape(*details.extent(name))
            tried[name] = _cells(book.get_sheet_by_name(name))
            if _holds_a_table(tried[name][0]):
                break
        else:
            name = max(tried, key=lambda name: (tried[name][0] != "").sum())
        report(progress, 0.6)
        return _grid(*tried[name], name, names, details)


def _holds_a_table(cells: np.ndarray) -> bool:
    """A cover has few rows, or only two columns of text."""
    counts = (cells != "").sum(axis=1)
    rows = cells[counts > 1][:100]
    has_numbers = sum(isinstance(cell, float | int) for cell in rows.flat) > len(rows) / 2
    return len(rows) >= _FEWEST_ROWS and (has_numbers or counts.max() > 2)


@contextmanager
def _plain_errors(path: Path) -> Iterator[None]:
    try:
        yield
    except (InputError, Cancelled, MemoryError, PermissionError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in calamine is no `Exception`
        if "password" in f"{error!r}".lower():
            raise InputError(f"{path.name} has a password. Save a copy without it.") from None
        raise InputError(
            f"{path.name} is not an Excel workbook that can be read ({error}). "
            "Open it in a spreadsheet program, and save it again."
        ) from None


def _cells(sheet: Any) -> tuple[np.ndarray, list[Any]]:
    """Its cells from A1 on, and its merged ranges."""
    if sheet.end is None:
        return np.empty((0, 0), object), []
    check_shape(sheet.end[0] + 1, sheet.end[1] + 1)
    cells = np.array(sheet.to_python(skip_empty_area=False), object, ndmin=2)
    check_cell_lengths(cells)
    return cells, sheet.merged_cell_ranges or []


def _grid(
    cells: np.ndarray, merged: list[Any], name: str, names: list[str], details: Details
) -> Grid:
    hidden = details.of_sheet(name, cells)
    merged = [
        ((top, left), end)
        for (top, left), end in merged or hidden.merged
        if top < cells.shape[0] and left < cells.shape[1] and cells[top, left] != ""
    ]
    repeated = 0
    for (top, left), (bottom, right) in merged:
        if bottom > top and right == left:
            repeated += 1
            for values in filter(lambda array: array is not None, (cells, hidden.formats)):
                values[top : bottom + 1, left] = values[top, left]
    others = quoted(each for each in names if each != name)
    notes = fact(f"sheet '{name}' of {len(names)} (not {others})", others)
    notes += fact(f"{plural(repeated, 'merged cell')} repeated in each of the rows", repeated)
    return Grid(
        cells=cells,
        notes=notes,
        sheet=name,
        sheets=tuple(names),
        formats=hidden.formats,
        spans=frozenset(start for start, end in merged if end[1] > start[1]),
        unsaved=hidden.unsaved,
    )
