"""The Spreadsheet widget's work: from a file to a Table."""

from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import NamedTuple

from Orange.data import Table

from ..algorithms._core.errors import InputError
from ..algorithms._core.progress import part, report
from ..columns import Cells, cells_of_frame
from ..judging.work import Work
from ..reading import Opened, ReadOptions, load_grid
from ..reading.grid import Grid
from ..tables.attachments import FILE, attach
from ..tables.conversion import table_of_cells


@dataclass(frozen=True, eq=False)
class Loaded:
    """The file's `grid`, with either its table or the `problem` that the user must mend."""

    grid: Grid
    opened: Opened | None = None
    table: Table | None = None
    problem: str = ""


class ReadFile(NamedTuple):
    """It travels with the table, so that a workbook can hold the file's cells as they came."""

    path: Path
    options: ReadOptions
    opened: Opened
    cells: Cells


def run(work: Work, path: Path, options: ReadOptions) -> Loaded:
    """The file is read again only for another sheet, encoding or delimiter."""
    key = path, options.sheet, options.encoding, options.delimiter
    grid = work.stage("grid", key, partial(load_grid, path, options), 0, 0.5)
    try:
        opened = Opened.of(grid, options, part(work.progress, 0.5, 0.8))
    except InputError as error:
        return Loaded(grid, problem=str(error))
    cells = cells_of_frame(opened.frame, part(work.progress, 0.8, 0.9))
    report(work.progress, 0.9)
    table = table_of_cells(cells)
    table.name = path.stem
    attach(table, FILE, ReadFile(path, options, opened, cells))
    return Loaded(grid, opened, table)
