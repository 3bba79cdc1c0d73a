"""Finding what parts the cells of a text file."""

import re
from collections import Counter
from typing import NamedTuple

from .options import DELIMITERS
from .records import split_line
from .text_numbers import is_number

_INSPECTED_LINES = 300
_INSPECTED_LETTERS = 300_000
_QUOTED_BREAKS = re.compile(r'(?<![^,;\t| \r\n])"[^"]{0,2000}(""[^"]{0,2000})*"(?![^,;\t| \r\n])')


class _Fit(NamedTuple):
    """How one delimiter parts the first lines.

    `lines` of them have the usual number of cells, from the line `start` on. `clean` is the share
    of their letters that lie in cells free of quotes and of other delimiters.
    """

    delimiter: str
    lines: int
    start: int
    clean: float


def find_delimiter(text: str) -> str:
    """The one that parts most lines, the column names among them, into as many cells.

    >>> find_delimiter("id,top two\\n1,taste;speed\\n2,price;look")
    ','
    >>> find_delimiter("price;weight\\n1,5;2,5\\n3,5;4,5")
    ';'
    """
    head = _QUOTED_BREAKS.sub(
        lambda cell: re.sub("[\r\n]", " ", cell[0]), text[:_INSPECTED_LETTERS]
    )
    lines = [line for line in re.split("[\r\n]+", head) if line.strip()][:_INSPECTED_LINES]
    fits = [fit for delimiter in DELIMITERS if (fit := _fit(lines, delimiter))]
    decimals = all(re.fullmatch(r"-?\d+(,\d+)?", line) for line in lines[1:])
    if not fits or (decimals and "," not in lines[0]):  # a single column
        return next((each for each in ";\t|" if each not in head), ";")
    most = max(fit.lines for fit in fits)
    fits = [fit for fit in fits if fit.lines >= 0.9 * most - 1]
    cleanest = max(fit.clean for fit in fits)
    fits = [fit for fit in fits if fit.clean > cleanest - 0.75]
    return min(fits, key=lambda fit: (fit.start, -round(fit.clean, 1))).delimiter


def _fit(lines: list[str], delimiter: str) -> _Fit | None:
    rows = [split_line(line, delimiter) for line in lines]
    widths = [len(row) for row in rows]
    parted = Counter(width for width in widths if width > 1)
    if parted.total() <= len(rows) / 5:
        return None
    usual, count = parted.most_common(1)[0]
    run = [usual] * min(count, 3)
    starts = (place for place in range(len(rows)) if widths[place : place + len(run)] == run)
    start = next(starts, widths.index(usual))
    if start and widths[start - 1] == usual - 1 > 1:  # R gives its row names no column name
        start -= 1
    sample = [row for row in rows[start:] if len(row) == usual][:20]
    cells = [cell for row in sample for cell in row[:100]]
    clean = sum(len(c) for c in cells if not re.search('[,;\t|"]', c) or is_number(c))
    fit = _Fit(delimiter, count, start, clean / max(1, sum(map(len, cells))))
    return fit if delimiter != " " or _is_spaced_table(fit, rows[start], sample[1:]) else None


def _is_spaced_table(fit: _Fit, first: list[str], rows: list[list[str]]) -> bool:
    """Names and "12 kg" have spaces too. A table has numbers or many columns, from its top."""
    numeric = any(all(map(is_number, column)) for column in zip(*rows, strict=True))
    headed = not fit.start or not any(map(is_number, first))
    return fit.clean > 0.95 and headed and (numeric or len(first) > 3)
