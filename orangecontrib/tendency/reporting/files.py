"""Writing a report's files into a folder."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from ..algorithms._core.errors import InputError
from . import workbook
from .page import page
from .report import Report

ANOTHER_FOLDER = "Choose another folder with --out."


def write_files(report: Report, folder: Path) -> list[Path]:
    """The workbook, or a CSV file for each sheet if it would not fit; and then the page."""
    sheets = workbook.sheets(report)
    writers: dict[str, Callable[[Path], object]] = {}
    if workbook.fits_a_sheet(report.opened):
        writers["clusters.xlsx"] = partial(workbook.write_workbook, sheets)
    else:
        for title, rows in sheets.items():
            writers[f"{title.lower()}.csv"] = partial(workbook.write_csv, rows)
    rows_file = _target(folder, next(iter(writers)), report.path).name
    writers["report.html"] = lambda path: path.write_text(
        page(report, rows_file), "utf-8", "replace"
    )
    written = []
    for name, write in writers.items():
        target = _target(folder, name, report.path)
        try:
            write(target)
        except OSError as error:
            cause = f"Cannot write {target} ({error.strerror})."
            raise InputError(f"{cause} Close it if it is open. {ANOTHER_FOLDER}") from None
        written.append(target)
    return written


def _target(folder: Path, name: str, source: Path) -> Path:
    """Another name, if that one is the input's."""
    target = folder / name
    if target.exists() and target.samefile(source):
        return _target(folder, f"{target.stem}-result{target.suffix}", source)
    return target
