"""Opening a table in any format, as people save it."""

import os
from pathlib import Path

import pandas as pd

from ..algorithms._core.errors import InputError
from ..algorithms._core.progress import Progress, part
from ..limits import check_file_size
from ..messages import OptionError
from .grid import Grid
from .opened import Opened
from .options import ReadOptions
from .text_files import text_grid
from .texts import release_memory
from .typed_files import PROGRAMS, typed_grid
from .workbook_details import OLD_EXCEL
from .workbooks import workbook_grid

SUFFIXES = (".csv", ".tsv", ".tab", ".txt", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods", *PROGRAMS)


def read_table(
    path: str | os.PathLike[str],
    *,
    sheet: str | None = None,
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    header: int | str | None = None,
    rows: str | None = None,
    all_rows: bool = False,
) -> pd.DataFrame:
    """Read a table as people save it: with any delimiter, a title above or notes below.

    What is not given is guessed. Rows are numbered from 1, as a spreadsheet program shows them.

    Parameters
    ----------
    path : a text file (.csv, .tsv, .tab, .txt), a workbook (.xlsx, .xlsm, .xlsb, .xls, .ods), or
        a file of SPSS (.sav, .zsav), Stata (.dta) or Parquet.
    sheet : of a workbook; by default the one that was open, unless it is hidden or a cover.
    encoding, delimiter : of a text file, such as "cp1250" and ";".
    decimal : the decimal mark, "." or ",".
    header : the rows with the column names, such as 5 or "5-6"; or "none".
    rows : the rows of data, such as "10-203".
    all_rows : keeps the rows that look like headings, totals or notes.

    Returns
    -------
    DataFrame
        `attrs["assumed"]` lists what was guessed. Codes such as 08392 stay text. So do cells such
        as "12 kg", which `ClusterTendency` reads as numbers.

    Examples
    --------
    >>> from tempfile import TemporaryDirectory
    >>> with TemporaryDirectory() as folder:
    ...     path = Path(folder, "prices.csv")
    ...     _ = path.write_text("Item;Price\\ntea;2,50\\ncake;3,75\\n")
    ...     read_table(path).to_dict("list")
    {'Item': ['tea', 'cake'], 'Price': [2.5, 3.75]}
    """
    options = ReadOptions.of(
        sheet=sheet,
        encoding=encoding,
        delimiter=delimiter,
        decimal=decimal,
        header=header,
        rows=rows,
        all_rows=all_rows,
    )
    return open_table(Path(path), options).frame


def open_table(path: Path, options: ReadOptions | None = None, progress: Progress = None) -> Opened:
    options = options or ReadOptions()
    grid = load_grid(path, options, part(progress, 0, 0.5))
    return Opened.of(grid, options, part(progress, 0.5, 1))


def load_grid(path: Path, options: ReadOptions, progress: Progress = None) -> Grid:
    """Text and workbooks are told apart by their content: an .xls export is often text."""
    if not os.path.isfile(path):
        raise InputError(f"There is no file {path}. Check the path.")
    check_suffix(path)
    try:
        check_file_size(path.name, path.stat().st_size)
        with path.open("rb") as stream:
            is_workbook = stream.read(4) in (b"PK\x03\x04", OLD_EXCEL)
        if is_workbook:
            return workbook_grid(path, options.sheet, progress)
        if options.sheet:
            raise OptionError(f"{path.name} is no workbook, so it has no sheet {options.sheet!r}.")
        if path.suffix.lower() in PROGRAMS:
            return typed_grid(path, options.encoding)
        grid = text_grid(path, options, progress)
        release_memory()
        return grid
    except OSError as error:
        raise InputError(f"Cannot read {path} ({error.strerror}). Close it elsewhere.") from None


def check_suffix(path: Path) -> None:
    if path.suffix.lower() not in SUFFIXES:
        kind = f"{path.suffix} files" if path.suffix else "Files without an ending"
        raise InputError(
            f"{kind} cannot be read. Save the table as .xlsx or .csv. "
            f"These can be read: {', '.join(SUFFIXES)}."
        )
