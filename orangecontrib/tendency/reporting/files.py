"""Writing a report's files into a folder, in place of those of an earlier run."""

import re
from collections.abc import Callable
from functools import partial
from pathlib import Path

from . import workbook
from .page import page
from .report import Report
from .staging import check_folder, write_whole

WORKBOOK, PAGE = "clusters.xlsx", "report.html"

#: The page ends with the names of its run's files, so that a later run removes no others.
_LISTING = "<!-- Written with: {} -->\n"
_LISTED = re.compile(_LISTING.format(r"([a-z. -]+)").encode().strip())


def check_results(folder: Path, source: Path) -> None:
    """Refuse, before the work starts, a folder where the results could not be written."""
    check_folder(folder, [_free_name(folder, name, source) for name in (WORKBOOK, PAGE)])


def write_files(report: Report, folder: Path) -> list[str]:
    """The workbook, or a CSV file for each sheet if it would not fit; and then the page.

    Returns a line for each file that was saved or removed.
    """
    sheets = workbook.sheets(report)
    wanted: dict[str, Callable[[Path], object]] = {}
    if workbook.fits_a_sheet(report.opened):
        wanted[WORKBOOK] = partial(workbook.write_workbook, sheets)
    else:
        for title, rows in sheets.items():
            wanted[f"{title.lower().replace(' ', '-')}.csv"] = partial(workbook.write_csv, rows)
    writers = {_free_name(folder, name, report.path): write for name, write in wanted.items()}
    text = page(report, next(iter(writers))) + _LISTING.format(" ".join(writers))
    page_name = _free_name(folder, PAGE, report.path)
    writers[page_name] = lambda path: path.write_text(text, "utf-8", "replace")
    earlier = [folder / name for name in _earlier_names(folder / page_name) if name not in writers]
    stale = [path for path in earlier if path.is_file() and not path.samefile(report.path)]
    return write_whole(folder, writers, stale)


def _earlier_names(earlier_page: Path) -> list[str]:
    try:
        listed = _LISTED.search(earlier_page.read_bytes()[-500:])
    except OSError:
        return []
    return listed[1].decode().split() if listed else []


def _free_name(folder: Path, name: str, source: Path) -> str:
    """Another name, if that one is the input's."""
    target = folder / name
    if target.exists() and target.samefile(source):
        return _free_name(folder, f"{target.stem}-result{target.suffix}", source)
    return name
