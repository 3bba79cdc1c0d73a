"""The cells of a CSV file, or of any other table of text."""

import re
from pathlib import Path

import numpy as np
import pyarrow as pa

from ..algorithms._core.errors import InputError
from ..algorithms._core.progress import Progress, part, report
from ..messages import Warnings
from ..notes import fact, plural
from .decoding import decode
from .delimiters import find_delimiter
from .grid import Grid
from .options import DELIMITERS, ReadOptions
from .records import Rows, split
from .texts import Texts

_DECLARED = re.compile(r'"?sep=([^"\r\n])"?[^\w\r\n]*(?=[\r\n])')  # a first line for Excel
_MARKUP = re.compile(r"\s*<(\?xml|!doctype|html|table|head|meta)\b", re.IGNORECASE)


def text_grid(path: Path, options: ReadOptions, progress: Progress = None) -> Grid:
    text, encoding, notes = decode(path.read_bytes(), options.encoding)
    text = text.rstrip("\x00\x1a")  # old programs end a file with these
    if "\x00" in text or text.startswith("%PDF"):
        raise InputError(f"{path.name} is not a table of text. Save the table as .xlsx or .csv.")
    if _MARKUP.match(text):
        raise InputError(
            f"{path.name} holds a web page or XML. Open it in a spreadsheet program, and save it "
            "as .xlsx or .csv."
        )
    delimiter = options.delimiter
    if declared := _DECLARED.match(text):
        delimiter = delimiter or declared[1]
        text = text[declared.end() :]
    delimiter = delimiter or find_delimiter(text)
    usual = "," if path.suffix.lower() == ".csv" else "\t"
    parted = f"{DELIMITERS[delimiter]}s" if delimiter in DELIMITERS else repr(delimiter)
    notes += fact(f"columns parted by {parted}", delimiter != usual and delimiter in text)

    records = split(text, delimiter, part(progress, 0, 0.9))
    noun = "row" if records.broken else "line"
    notes += fact(
        f"{plural(len(records.broken), 'row')} with a line break in a cell", records.broken
    )
    if records.unclosed:
        where = f"{noun} {records.unclosed[0] + 1}"
        where += f" and {len(records.unclosed) - 1:,} more" * (len(records.unclosed) > 1)
        notes += Warnings.misread_file(
            f"A quote in {where} is not closed. It was taken as part of its cell, so that the "
            "rows below it are kept."
        )
    top = text[:20_000].splitlines()
    del text  # as large as the cells
    widths = np.concatenate([np.empty(0, np.int32), *(rows.widths for rows in records.parts)])
    return Grid(
        cells=_padded(records.parts, widths, noun, part(progress, 0.9, 1)),
        notes=notes,
        noun=noun,
        encoding=encoding,
        delimiter=delimiter,
        widths=widths,
        starts_quoted=sum(line.startswith('"') for line in top) > 0.8 * len(top),
    )


def _padded(parts: list[Rows], widths: np.ndarray, noun: str, progress: Progress) -> Texts:
    """All rows with as many cells as the longest has."""
    width = int(widths.max(initial=0))
    if len(widths) * width > 20 * widths.sum() + 1_000_000:
        raise InputError(
            f"{noun.capitalize()} {widths.argmax() + 1} has {width:,} cells, far more than the "
            "others. Delete it, or choose another delimiter (--delimiter)."
        )
    places = np.zeros((len(widths), width), np.int32)
    pools = [pa.array([""], pa.large_string())]
    start = 0
    pooled = 1
    for rows in parts:
        report(progress, start / len(widths))
        given = np.arange(width) < rows.widths[:, None]
        places[start : start + len(given)][given] = rows.places + pooled
        pools.append(rows.texts)
        start += len(given)
        pooled += len(rows.texts)
    return Texts(places, pa.concat_arrays(pools))
