"""Writing a report's files into a folder, in place of those of an earlier run."""

import re
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

from ..algorithms._core.progress import Progress
from . import workbook
from .csv_files import write_csv
from .labelled_rows import Labelled, labelled_tables
from .page import page
from .report import Report
from .sheets import Sheet, sheets
from .staging import check_folder, write_whole

WORKBOOK, PAGE = "clusters.xlsx", "report.html"

#: The page ends with the names of its run's files, so that a later run removes no others.
_LISTING = "<!-- Written with: {} -->\n"
_LISTED_NAME = re.compile(r"[a-z.-]+")
_LISTED = re.compile(_LISTING.format(r"([a-z. -]*)").encode().strip())


class Saved(NamedTuple):
    """The file with the `rows`, the `page`, and `lines` that say all that was done."""

    rows: Path
    page: Path
    lines: list[str]


def check_results(folder: Path, inputs: Sequence[Path]) -> None:
    """Refuse, before the work starts, a folder where the results could not be written."""
    check_folder(folder, [_free_name(folder, name, inputs) for name in (WORKBOOK, PAGE)])


def write_files(
    report: Report, folder: Path, book: str = WORKBOOK, html: str = PAGE, progress: Progress = None
) -> Saved:
    """The workbook, or a CSV file for each sheet if it would not fit; and then the page."""
    tables = labelled_tables(report)
    inputs = [table.path for table in tables.values() if table.path is not None]
    content: dict[str, Sheet | Labelled] = {
        "Clusters": tables["Clusters"],
        **sheets(report),
        **tables,
    }
    if report.rows_file:
        content["Clusters"] = Sheet([[f"The rows and their clusters are in {report.rows_file}."]])
    wanted: dict[str, Callable[[Path], object]] = {}
    said = []
    if all(workbook.fits_a_sheet(table.opened) for table in tables.values()):
        wanted[book] = partial(workbook.write_workbook, content, progress=progress)
    else:
        said.append("The table is too large for a worksheet, so it is written as CSV.")
        prefix = f"{Path(book).stem}-" * (book != WORKBOOK)
        for title, own in content.items():
            name = f"{prefix}{title.lower().replace(' ', '-')}.csv"
            wanted[name] = partial(write_csv, own, progress=progress)
    writers = {_free_name(folder, name, inputs): write for name, write in wanted.items()}
    listed = filter(_LISTED_NAME.fullmatch, writers)
    text = page(report, report.rows_file or next(iter(writers))) + _LISTING.format(" ".join(listed))
    html = _free_name(folder, html, inputs)
    writers[html] = lambda path: path.write_text(text, "utf-8", "replace")
    earlier = [folder / name for name in _earlier_names(folder / html) if name not in writers]
    stale = [path for path in earlier if path.is_file() and not _is_among(path, inputs)]
    said += write_whole(folder, writers, stale)
    return Saved(folder / next(iter(writers)), folder / html, said)


def is_our_page(path: Path) -> bool:
    return bool(_LISTED.search(_end_of(path)))


def _earlier_names(earlier_page: Path) -> list[str]:
    listed = _LISTED.search(_end_of(earlier_page))
    return listed[1].decode().split() if listed else []


def _end_of(path: Path) -> bytes:
    try:
        return path.read_bytes()[-500:]
    except OSError:
        return b""


def _free_name(folder: Path, name: str, inputs: Sequence[Path]) -> str:
    """Another name, if that one is an input's."""
    target = folder / name
    if _is_among(target, inputs):
        return _free_name(folder, f"{target.stem}-result{target.suffix}", inputs)
    return name


def _is_among(path: Path, others: Sequence[Path]) -> bool:
    return path.exists() and any(other.exists() and path.samefile(other) for other in others)
