"""From text to rows of cells, losing no line to a stray quote."""

import csv
import re
from collections.abc import Iterator
from functools import cache
from itertools import chain
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ..algorithms._core.errors import InputError
from ..algorithms._core.progress import Progress, report
from ..limits import check_cell_length, check_columns, check_shape
from .text_numbers import is_number
from .texts import matching

_LETTERS_AT_ONCE = 2_000_000
_COMPARED_LINES = 20
_LINE = re.compile(r"[^\r\n]*+(?:\r\n?|\n)|[^\r\n]+")


class Rows(NamedTuple):
    """Some rows. Their cells, one after another, are `places` among the different `texts`."""

    widths: np.ndarray
    places: np.ndarray
    texts: pa.Array


class Records(NamedTuple):
    """All rows, empty ones too, in `parts`.

    `unclosed` are the places of those in which a quote opens a cell and does not close it, and
    `broken` of those with a line break inside a quoted cell.
    """

    parts: list[Rows]
    unclosed: list[int]
    broken: list[int]


def split(text: str, delimiter: str, progress: Progress = None) -> Records:
    """A quote that would swallow the rows below it is taken for a letter of its cell.

    >>> split('1,"Great\\n2,fine\\n', ",").parts[0].texts.to_pylist()
    ['1', '"Great', '2', 'fine']
    """
    spaced = delimiter == " " or ('"' in text and f'{delimiter} "' in text)
    csv.field_size_limit(max(csv.field_size_limit(), min(len(text) + 1, 2**31 - 1)))
    found = Records([], [], [])
    start = count = width = 0
    while start < len(text):
        report(progress, start / len(text))
        last = _LINE.search(text, start + _LETTERS_AT_ONCE)
        stop = last.end() if last else len(text)
        if stop - start > 2 * _LETTERS_AT_ONCE:
            _check_long_line(text, start, stop, delimiter, count)
        rows = None if spaced else _plain_rows(text[start:stop], delimiter)
        if rows is None:
            rows, stop = _quoted_rows(text, start, stop, delimiter, spaced, found)
        _check_lengths(rows, count)
        found.parts.append(rows)
        count += len(rows.widths)
        width = max(width, int(rows.widths.max()))
        check_shape(count, width)
        start = stop
    return found


def _check_long_line(text: str, start: int, stop: int, delimiter: str, above: int) -> None:
    """Refuse the last line before `stop` unsplit, if it is sure to pass a limit."""
    inside = start + _LETTERS_AT_ONCE
    first = max(start, *(text.rfind(end, start, inside) + 1 for end in "\r\n"))
    cells = text.count(delimiter, first, stop) + 1
    if delimiter != " " and text.find('"', first, stop) < 0:
        check_columns(cells)
    row = above + len(_LINE.findall(text, start, first)) + 1
    check_cell_length((stop - first) // cells - 4, row)  # less quotes and the line's end


def _check_lengths(rows: Rows, above: int) -> None:
    if len(rows.texts):
        lengths = pc.utf8_length(rows.texts).to_numpy()
        longest = lengths.argmax()
        row = np.searchsorted(np.cumsum(rows.widths), (rows.places == longest).argmax(), "right")
        check_cell_length(int(lengths[longest]), above + int(row) + 1)


def _plain_rows(text: str, delimiter: str) -> Rows | None:
    """Split at every delimiter and line break. None if quotes may hold one, or further quotes."""
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    lines = pc.split_pattern(pa.array([text.removesuffix("\n")], pa.large_string()), "\n").flatten()
    cells = pc.split_pattern(lines, delimiter)
    filled = pc.binary_length(lines).to_numpy() > 0
    widths = pc.list_value_length(cells).to_numpy() * filled
    encoded = (cells if filled.all() else cells.filter(filled)).flatten().dictionary_encode()
    texts = encoded.dictionary
    if '"' in text:
        quoted = pc.starts_with(texts, '"')
        if not matching(texts.filter(quoted), '"[^"]*"').all():
            return None
        texts = pc.if_else(quoted, pc.utf8_trim(texts, '"'), texts)
    return Rows(widths, encoded.indices.to_numpy(), texts)


def _quoted_rows(
    text: str, start: int, stop: int, delimiter: str, spaced: bool, found: Records
) -> tuple[Rows, int]:
    """The rows that begin before `stop`, and where they end. Odd ones are noted in `found`."""
    above = sum(len(part.widths) for part in found.parts)
    widths = [int(width) for part in found.parts[-3:] for width in part.widths[-3:]]
    rows: list[list[str]] = []
    while start < stop:
        lines = _Lines(text, start, delimiter)
        try:
            for row in csv.reader(lines, delimiter=delimiter, skipinitialspace=spaced):
                own, ends = lines.taken()
                if len(own) > 1:
                    width = max([*widths, *map(len, rows[-3:])][-3:], default=0)
                    if _swallows_rows(own, delimiter, spaced, width):
                        found.unclosed.append(above + len(rows))
                        rows.append(split_line(own[0], delimiter))
                        start = ends[0]
                        break
                    found.broken.append(above + len(rows))
                rows.append(row)
                start = ends[-1]
                if start >= stop:
                    break
        except csv.Error as error:
            number = len(_LINE.findall(text, 0, start)) + 1
            raise InputError(f"Line {number} cannot be read ({error}). Save as CSV.") from None
    encoded = pa.array(list(chain.from_iterable(rows)), pa.large_string()).dictionary_encode()
    counts = np.fromiter(map(len, rows), np.int32, len(rows))
    return Rows(counts, encoded.indices.to_numpy(), encoded.dictionary), start


class _Lines:
    """The lines of a text from `start` on. It keeps those that a reader has taken."""

    def __init__(self, text: str, start: int, delimiter: str) -> None:
        self._found = _LINE.finditer(text, start)
        self._spaces = delimiter == " "
        self._lines: list[str] = []
        self._ends: list[int] = []

    def __iter__(self) -> Iterator[str]:
        for found in self._found:
            line = found[0].replace("\t", " ").strip() + "\n" if self._spaces else found[0]
            self._lines.append(line)
            self._ends.append(found.end())
            yield line

    def taken(self) -> tuple[list[str], list[int]]:
        """The lines since the last call, and where each ends in the text."""
        taken = self._lines, self._ends
        self._lines = []
        self._ends = []
        return taken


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
