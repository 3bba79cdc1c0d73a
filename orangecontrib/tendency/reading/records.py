"""From text to rows of cells, losing no line to a stray quote."""

import csv
import io
import re
from functools import cache
from typing import NamedTuple

from ..algorithms._core.errors import InputError
from ..algorithms._core.progress import Progress, report
from .text_numbers import is_number

_REPORTED_ROWS = 5000
_COMPARED_LINES = 20


class Records(NamedTuple):
    """The `rows`, empty ones too.

    `unclosed` are the places of those in which a quote opens a cell and does not close it, and
    `broken` of those with a line break inside a quoted cell.
    """

    rows: list[list[str]]
    unclosed: list[int]
    broken: list[int]


def split(text: str, delimiter: str, progress: Progress = None) -> Records:
    """A quote that would swallow the rows below it is taken for a letter of its cell.

    >>> split('1,"Great\\n2,fine\\n', ",").rows
    [['1', '"Great'], ['2', 'fine']]
    """
    lines = list(io.StringIO(text, newline=""))
    if delimiter == " ":
        lines = [line.replace("\t", " ").strip() + "\n" for line in lines]
    spaced = delimiter == " " or f'{delimiter} "' in text
    csv.field_size_limit(max(csv.field_size_limit(), min(len(text) + 1, 2**31 - 1)))
    found = Records([], [], [])
    done = 0
    while done < len(lines):
        start = done
        rest = map(lines.__getitem__, range(start, len(lines)))
        reader = csv.reader(rest, delimiter=delimiter, skipinitialspace=spaced)
        try:
            for row in reader:
                if not len(found.rows) % _REPORTED_ROWS:
                    report(progress, done / len(lines))
                stop = start + reader.line_num
                if stop > done + 1:
                    width = max(map(len, found.rows[-3:]), default=0)
                    if _swallows_rows(lines[done:stop], delimiter, spaced, width):
                        found.unclosed.append(len(found.rows))
                        found.rows.append(split_line(lines[done], delimiter))
                        done += 1
                        break
                    found.broken.append(len(found.rows))
                found.rows.append(row)
                done = stop
        except csv.Error as error:
            raise InputError(f"Line {done + 1} cannot be read ({error}). Save as CSV.") from None
    return found


def split_line(line: str, delimiter: str) -> list[str]:
    """One line's cells. Quotes count only around a whole cell."""
    line = line.strip() if delimiter == " " else line.rstrip("\r\n")
    cells = _cell_pattern(delimiter).findall(line + delimiter)
    return [plain or quoted.replace('""', '"') for quoted, plain in cells]


@cache
def _cell_pattern(delimiter: str) -> re.Pattern[str]:
    sign = re.escape(delimiter)
    end = " +" if delimiter == " " else sign
    return re.compile(rf'(?: *+"((?:[^"]|"")*+)"|([^{sign}]*)){end}')


def _swallows_rows(lines: list[str], delimiter: str, spaced: bool, width: int) -> bool:
    """Whether these lines, which quotes join into one row, are rows of their own.

    They are if the quote never closes a cell, or if they are built alike and are as long as the
    rows above, which have this `width`.
    """
    try:
        next(csv.reader(lines, delimiter=delimiter, skipinitialspace=spaced, strict=True))
    except csv.Error:
        return True
    first, *others = (split_line(line, delimiter) for line in lines[:_COMPARED_LINES])
    others = [row for row in others if any(row)]
    alike = [row for row in others if len(row) == len(first) > 1]
    if len(first) < width or len(alike) <= len(others) / 2:
        return False
    numeric = [place for place, cell in enumerate(first[:50]) if is_number(cell)]
    if not numeric:
        return len(first) > 3 or len(alike) > 4
    return any(all(is_number(row[place]) for row in alike) for place in numeric)
