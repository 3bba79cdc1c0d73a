"""Finding the column names under a title or export lines, and further header rows below them."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from .text_numbers import MISSING_WORDS, is_number

#: Enough to tell what the columns hold.
INSPECTED_ROWS = 400

_MOST_LINES_ABOVE = 30
_FEWEST_ROWS = 8
_AUTOMATIC_NAME = re.compile(r"((Feature |X\.|Unnamed: ?|level_)\d+)?( ?\(\d+\))?")

Grid = Sequence[Sequence[str]]


class Header(NamedTuple):
    """The row of the column `names`, and the `first` row of data."""

    names: int
    first: int


def is_unnamed(name: str) -> bool:
    """Whether Orange made this name up."""
    return bool(_AUTOMATIC_NAME.fullmatch(name.strip()))


def find_header(rows: Grid) -> Header:
    """`rows` are the first of a file, all of one length."""
    filled = [sum(bool(cell.strip()) for cell in row) for row in rows]
    usual = sorted(filled)[3 * (len(filled) - 1) // 4]
    body = _Body(rows[min(_MOST_LINES_ABOVE, len(rows) // 2) :])
    names = 0
    if filled[0] < usual:
        # A title, or a line such as "Exported, 2024-01-31", fills fewer cells than the names do.
        for place, row in enumerate(rows[:_MOST_LINES_ABOVE]):
            if filled[place] > usual / 2 and filled[place] >= 2 and not body.is_data(row):
                above = max(filled[:place], default=0)
                # Names with a blank among them, as over an index, give way only to more names.
                plain = above <= usual / 2 or body.is_heading(row, rows[place + 1 :])
                names = place if filled[place] > above and plain else names
            elif filled[place] >= usual:
                break
    first = names + 1
    while first < min(len(rows), names + 6):
        worded = any(map(str.isalnum, "".join(rows[first])))  # not just dashes, as for "no unit"
        if worded and not body.is_heading(rows[first], rows[first + 1 :]):
            break
        first += 1
    return Header(names, first)


class _Body:
    """What each column holds further down: numbers, a few repeated values, or anything."""

    def __init__(self, rows: Grid) -> None:
        self.numeric: list[int] = []
        self.values: dict[int, set[str]] = {}
        for place, column in enumerate(zip(*rows, strict=True)):
            cells = [text for cell in column if (text := cell.strip()).lower() not in MISSING_WORDS]
            counts = Counter(cells)
            if len(rows) < _FEWEST_ROWS / 2 or not cells:
                continue
            if sum(count for text, count in counts.items() if is_number(text)) > 0.8 * len(cells):
                self.numeric.append(place)
            elif sum(count == 1 for count in counts.values()) <= len(cells) / 20:
                self.values[place] = set(counts)

    def is_data(self, row: Sequence[str]) -> bool:
        """Years may be column names, so only numbers with decimals, or known values, count."""
        fitting = sum(is_number(row[p]) and not row[p].strip().isdigit() for p in self.numeric)
        fitting += sum(row[place].strip() in values for place, values in self.values.items())
        return fitting > (len(self.numeric) + len(self.values)) / 2

    def is_heading(self, row: Sequence[str], below: Grid) -> bool:
        """Whether it has words where the rest have numbers, and values that no other row has."""
        cells = {p: row[p].strip() for p in (*self.numeric, *self.values)}
        cells = {p: text for p, text in cells.items() if text.lower() not in MISSING_WORDS}
        strange = [
            all(text != other[p].strip() for other in below)
            if p in self.values
            else not is_number(text)
            for p, text in cells.items()
        ]
        worded = any(p not in self.values for p in cells)
        enough = max(1 if worded else 3, len(self.numeric) / 2)
        return all(strange) and len(strange) >= enough
