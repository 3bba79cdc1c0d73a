"""Opening a table as people save it, with a record of what was assumed."""

import os
import re
import warnings
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any
from zipfile import BadZipFile

import numpy as np
import pandas as pd

from ..algorithms._core.errors import InputError
from ..messages import OptionError, check_name
from ..notes import Notes, fact, plural
from .decoding import DELIMITERS, decode, find_delimiter, split
from .frame import frame_of_texts
from .header import INSPECTED_ROWS, find_header
from .orange_header import from_name, from_three_lines
from .plain_cells import ASSUMED, text_of
from .text_numbers import is_number, read_numbers

_NOTE = re.compile(r"^\W|: |\.$|^(source|note|export|generated|page )|(\S+ ){5}", re.IGNORECASE)

SUFFIXES = (".csv", ".tsv", ".tab", ".txt", ".xlsx")


@dataclass(frozen=True, eq=False)
class Opened:
    """A file's `frame`, and for each of its rows the file's own `cells`, under their `names`.

    `header` and `rows` are the places in the file of the names and of those rows, and `columns` of
    the columns. A workbook has a `sheet`, and no `encoding` or `delimiter`.
    """

    frame: pd.DataFrame
    names: list[str]
    cells: list[list[Any]]
    notes: Notes
    header: int | None
    rows: list[int]
    columns: list[int]
    encoding: str = ""
    delimiter: str = ""
    sheet: str = ""


def read_table(
    path: str | os.PathLike[str], *, sheet: str | None = None, encoding: str | None = None
) -> pd.DataFrame:
    """Read a table as people save it: with any delimiter, a title above or notes below.

    Parameters
    ----------
    path : a .csv, .tsv, .tab, .txt or .xlsx file.
    sheet : of a workbook; by default the active one, or else the first with a table.
    encoding : of a text file, if the guess is wrong.

    Returns
    -------
    DataFrame
        `attrs["assumed"]` lists what was guessed. Cells such as "3,5" and "12 kg" stay text, which
        `ClusterTendency` reads as numbers.
    """
    path = Path(path)
    if not path.is_file():
        raise InputError(f"There is no file {path}. Check the path.")
    if path.suffix.lower() not in SUFFIXES:
        raise InputError(f"Cannot read {path.name}. Save the table as .xlsx or .csv.")
    return open_table(path, encoding, sheet).frame


def open_table(path: Path, encoding: str | None = None, sheet: str | None = None) -> Opened:
    """Read a file with one of the `SUFFIXES`."""
    try:
        content = b"" if path.suffix.lower() == ".xlsx" else path.read_bytes()
        if path.suffix.lower() == ".xlsx" or content.startswith(b"PK\x03\x04"):
            records, notes, title = _read_workbook(path, sheet)
            return replace(_opened(path, records, notes), sheet=title)
    except OSError as error:
        raise InputError(f"Cannot read {path} ({error.strerror}). Close it elsewhere.") from None
    if sheet is not None:
        raise OptionError(f"{path.name} is no workbook, so it has no sheet {sheet!r}.")
    text, encoding, guessed = decode(content, encoding)
    delimiter = find_delimiter(text)
    records = split(text, delimiter)
    if text.lstrip('"').startswith("sep="):
        records[0] = []
    notes = fact(f"encoding taken as {encoding}; if letters are wrong, give --encoding", guessed)
    notes += fact(f"encoding {encoding.upper()}", not guessed and not encoding.startswith("utf-8"))
    parted = DELIMITERS.get(delimiter, repr(delimiter))
    usual = delimiter == ("," if path.suffix.lower() == ".csv" else "\t")
    notes += fact(f"columns parted by {parted}", not usual and delimiter in text)
    return _opened(path, records, notes, encoding, delimiter)


def _read_workbook(path: Path, title: str | None) -> tuple[list[list[Any]], Notes, str]:
    import openpyxl

    with path.open("rb") as stream, warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about styles and extensions
        try:
            book = openpyxl.load_workbook(stream, read_only=True, data_only=True)
        except (BadZipFile, KeyError, ValueError) as error:
            raise InputError(f"{path} is not an Excel workbook ({error}). Save it again.") from None
        records: list[list[Any]] = []
        sheets = sorted(book.worksheets, key=lambda sheet: sheet is not book.active)
        if title is not None:
            check_name(title, [sheet.title for sheet in book.worksheets], "sheet")
            sheets = [book[title]]
        for sheet in sheets:
            sheet.reset_dimensions()  # other programs write them wrong
            records = [list(row) for row in sheet.iter_rows(values_only=True)]
            if sum(any(cell is not None for cell in row) for row in records) > 2:
                break
        notes = fact(f"sheet '{sheet.title}' of {len(book.worksheets)}", book.worksheets[1:])
        return records, notes, sheet.title


def _opened(
    path: Path, records: list[list[Any]], notes: Notes, encoding: str = "", delimiter: str = ""
) -> Opened:
    texts = {
        place: row for place, cells in enumerate(records) if any(row := [*map(text_of, cells)])
    }
    if len(texts) < 2:
        raise InputError(f"{path} has no rows of data. Check that it is the right file.")
    width = max(map(len, texts.values()))
    for row in texts.values():
        row += [""] * (width - len(row))
    places = list(texts)
    top = [texts[place] for place in places[:INSPECTED_ROWS]]
    first_lines = [[*map(text_of, cells), *[""] * width][:width] for cells in records[:3]]
    if declared := from_three_lines(first_lines):
        header: int | None = 0
        rows = [place for place in places if place >= 3]
    else:
        found = find_header(top)
        header, rows = places[found.names], places[found.first :]
        notes += fact(f"column names taken from line {places[found.names] + 1}", found.names)
        more = found.first - found.names - 1
        notes += fact(f"{plural(more, 'further heading line')} skipped", more)
        if _is_data(top[found.names], top[found.first :]):
            header, rows = None, places
            notes += fact("no column names found, so the columns are numbered")
        titles = [""] * width if header is None else texts[header]
        declared = [from_name(title) for title in titles]
        rows, skipped = _without_notes(rows, texts, titles)
        notes += fact(f"{plural(skipped, 'line')} of notes or repeated names skipped", skipped)
    if not rows:
        raise InputError(f"{path} has no rows of data. Check that it is the right file.")
    empty = rows[-1] - rows[0] + 1 - sum(rows[0] <= place <= rows[-1] for place in places)
    notes += fact(f"{plural(empty, 'empty line')} skipped", empty)
    if delimiter and header is not None:
        _check_widths(records, header, rows, delimiter)

    columns = [j for j in range(width) if declared[j].name or any(texts[p][j] for p in rows)]
    declared = [declared[j]._replace(name=declared[j].name or f"Column {j + 1}") for j in columns]
    frame = frame_of_texts(declared, [[texts[place][j] for place in rows] for j in columns])
    frame.attrs[ASSUMED] = list(notes.facts)
    names = [column.name for column in declared]
    cells = [[records[p][j] if j < len(records[p]) else None for j in columns] for p in rows]
    return Opened(frame, names, cells, notes, header, rows, columns, encoding, delimiter)


def _is_data(first: list[str], rest: list[list[str]]) -> bool:
    """Whether the first row has numbers wherever the others do.

    Numbers in order are names if they are whole and ascend, or if one is foreign to its column.
    """
    numeric = [
        (cell, [text for text in column if text])
        for cell, *column in zip(first, *rest, strict=True)
        if cell and any(column) and all(is_number(text) for text in column[:20] if text)
    ]
    if not numeric or not all(_is_bare_number(cell) for cell, _ in numeric):
        return False
    columns = [read_numbers([cell, *column]).values for cell, column in numeric]
    steps = np.diff([column[0] for column in columns])
    if (steps > 0).all() and all(cell.isdigit() for cell, _ in numeric):
        return False
    foreign = any(not np.nanmin(c[1:]) <= c[0] <= np.nanmax(c[1:]) for c in columns)
    ordered = len(steps) > 0 and ((steps > 0).all() or (steps < 0).all())
    return not (foreign and ordered and len(rest) > 20)


def _is_bare_number(text: str) -> bool:
    return is_number(text) and text[-1].isdigit() and not any(map(str.isalpha, text))


def _without_notes(
    rows: list[int], texts: dict[int, list[str]], names: list[str]
) -> tuple[list[int], int]:
    """Less the names printed again for a new page, and lone cells of text below the table."""
    kept = [place for place in rows if texts[place] != names]
    while len(kept) > 1 and sum(map(bool, names)) > 2:
        first, *others = texts[kept[-1]]
        detached = kept[-1] - kept[-2] > 1
        if any(others) or is_number(first) or not (detached or _NOTE.search(first)):
            break
        kept.pop()
    return kept, len(rows) - len(kept)


def _check_widths(records: list[list[Any]], header: int, rows: list[int], delimiter: str) -> None:
    """A delimiter inside a cell that is not quoted shifts the rest of its row."""
    named = len(records[header])
    longer = [place for place in rows if any(map(text_of, records[place][named:]))]
    if longer and (len(longer) < len(rows) or len({len(records[place]) for place in rows}) > 1):
        raise InputError(
            f"Line {longer[0] + 1} has {len(records[longer[0]])} cells, but there are {named} "
            f"column names. Put quotes around cells that hold a {delimiter!r}, or save with "
            "another delimiter."
        )
    if longer and len(records[rows[0]]) > named + 1:
        raise InputError(
            f"The rows have {len(records[rows[0]])} cells, but there are {named} column names. If "
            "commas are both the delimiter and the decimal mark, save with semicolons."
        )
