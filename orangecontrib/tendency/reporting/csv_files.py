"""A sheet as a CSV file, for a table that no worksheet holds."""

import csv
import math
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ..algorithms._core.progress import Progress, report
from ..reading.plain_cells import text_of
from .given_cells import Formatted, given_blocks
from .labelled_rows import Labelled, header_of, lines_of, rows_of
from .sheets import Sheet, Styled

_LIKE_A_FORMULA = re.compile(r"[=+@\t\r]|-.")


def write_csv(content: Sheet | Labelled, path: Path, progress: Progress = None) -> None:
    with path.open("w", encoding="utf-8-sig", newline="") as stream:
        writer = csv.writer(stream)
        if isinstance(content, Sheet):
            writer.writerows(map(_texts, content.lines))
        elif content.opened.grid.delimiter:
            writer.writerows(_lines_of_text_file(content, progress))
        else:
            writer.writerows(map(_texts, lines_of(content, progress)))


def _lines_of_text_file(table: Labelled, progress: Progress) -> Iterator[list[str]]:
    """Its numbers are written as they came, so only its other cells are looked at one by one."""
    yield _texts(header_of(table))
    rows, added = rows_of(table)
    done = 0
    for block in given_blocks(table.opened, rows):
        entries = block.texts.to_numpy(zero_copy_only=False)
        is_text = np.isnan(block.numbers)
        entries[is_text] = _texts(entries[is_text].tolist())
        own = slice(done, done + len(block.places))
        beside = [np.array(_texts(values[own].tolist()), object) for values in added]
        yield from np.column_stack([entries[block.places], *beside]).tolist()
        done = own.stop
        report(progress, done / len(rows))


def _texts(cells: Sequence[Any]) -> list[str]:
    return [_text(cell) for cell in cells]


def _text(cell: Any) -> str:
    """Text that a spreadsheet would take for a formula gets an apostrophe before it."""
    if isinstance(cell, Styled):
        cell = cell.value
    if isinstance(cell, str):
        return "'" + cell if _LIKE_A_FORMULA.match(cell) else cell
    if isinstance(cell, Formatted):
        cell = cell.came
    return "" if isinstance(cell, float) and math.isnan(cell) else text_of(cell)
