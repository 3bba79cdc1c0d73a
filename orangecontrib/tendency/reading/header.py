"""Finding the column names under a title or export lines, and further header rows below them."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .text_numbers import MISSING_WORDS, is_number, read_numbers

#: Enough to tell what the columns hold.
INSPECTED_ROWS = 400
INSPECTED_COLUMNS = 200

_MOST_LINES_ABOVE = 30
_FEWEST_ROWS = 8
_PERIOD = re.compile(r"(19|20)\d\d([-–/](19|20)?\d\d)?")
_BRACKETED_WORDS = re.compile(r"\(.*[^\W\d].*\)")  # "(2017 PPP $)" is no negative amount
_AUTOMATIC_NAME = re.compile(r"((Feature |X\.|Unnamed: ?|level_)\d+)?( ?\(\d+\))?")

Lines = Sequence[Sequence[str]]


class Header(NamedTuple):
    """The row of the column `names`, and the `first` row of data."""

    names: int
    first: int


def is_unnamed(name: str) -> bool:
    """Whether Orange made this name up."""
    return bool(_AUTOMATIC_NAME.fullmatch(name.strip()))


def find_header(rows: Lines) -> Header:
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
        row = rows[first]
        is_heading = body.is_heading(row, rows[first + 1 :]) or body.is_key(row)
        if worded and not (is_heading or body.completes(row, rows[names])):
            break
        first += 1
    return Header(names, first)


def is_data(first: list[str], rest: list[list[str]]) -> bool:
    """Whether the first row has numbers wherever the others do.

    Years are names. So are numbers in order, if they are whole or one is foreign to its column.
    """
    numeric = [
        (cell, [text for text in column if text])
        for cell, *column in zip(first, *rest, strict=True)
        if cell and any(column) and all(is_number(text) for text in column[:20] if text)
    ]
    if not numeric or not all(_is_bare_number(cell) for cell, _ in numeric):
        return False
    if all(_PERIOD.fullmatch(cell) for cell, _ in numeric) and not _PERIOD.match(numeric[-1][1][0]):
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


class _Body:
    """What each column holds further down: numbers, a few repeated values, or anything."""

    def __init__(self, rows: Lines) -> None:
        self.numeric: list[int] = []
        self.values: dict[int, set[str]] = {}
        self.periods: set[int] = set()  # the columns whose own values may be years
        self.labels: list[int] = []  # those with text in nearly every row
        for place, column in enumerate(zip(*rows, strict=True)):
            counts = Counter(map(str.strip, column))
            for text in [text for text in counts if text.lower() in MISSING_WORDS]:
                del counts[text]
            cells = counts.total()
            if len(rows) < _FEWEST_ROWS / 2 or not cells:
                continue
            if sum(map(counts.__getitem__, filter(_PERIOD.match, counts))) > cells / 10:
                self.periods.add(place)
            if sum(map(counts.__getitem__, filter(is_number, counts))) > 0.8 * cells:
                self.numeric.append(place)
                continue
            if cells > 0.8 * len(rows):
                self.labels.append(place)
            if sum(count == 1 for count in counts.values()) <= cells / 20:
                self.values[place] = set(counts)

    def is_data(self, row: Sequence[str]) -> bool:
        """Years may be column names, so only numbers with decimals, or known values, count."""
        fitting = sum(is_number(row[p]) and not row[p].strip().isdigit() for p in self.numeric)
        fitting += sum(row[place].strip() in values for place, values in self.values.items())
        return fitting > (len(self.numeric) + len(self.values)) / 2

    def is_heading(self, row: Sequence[str], below: Lines) -> bool:
        """Whether it has words where the rest have numbers, and values that no other row has."""
        cells = {p: row[p].strip() for p in (*self.numeric, *self.values)}
        cells = {p: text for p, text in cells.items() if text.lower() not in MISSING_WORDS}
        figures = [
            t for p, t in cells.items() if p not in self.values and is_number(t.lstrip("<>"))
        ]
        units = sum(bool(_BRACKETED_WORDS.fullmatch(text)) for text in figures)
        if len(figures) > units or units > len(cells) / 2:
            return False
        others = [other for other in below if other != row]  # a header may recur on each page
        strange = [
            all(text != other[p].strip() for other in (below if p in self.values else others))
            for p, text in cells.items()
        ]
        worded = any(p not in self.values for p in cells)
        enough = max(1 if worded else 3, len(self.numeric) / 2)
        return all(strange) and len(strange) >= enough

    def completes(self, row: Sequence[str], names: Sequence[str]) -> bool:
        """Whether it has only words and years, and those also where the `names` have a blank."""
        cells = {place: row[place].strip() for place in self.numeric}
        cells = {place: text for place, text in cells.items() if text.lower() not in MISSING_WORDS}
        worded = [
            not is_number(text.lstrip("<>")) or (_PERIOD.fullmatch(text) and p not in self.periods)
            for p, text in cells.items()
        ]
        return len(cells) > 1 and all(worded) and any(not names[place].strip() for place in cells)

    def is_key(self, row: Sequence[str]) -> bool:
        """Whether it gives the columns' years, or their numbers: (1), (2), (3)."""
        cells = {place: row[place].strip() for place in self.numeric if row[place].strip()}
        if len(cells) < 2:
            return False
        years = {place for place, text in cells.items() if _PERIOD.fullmatch(text)}
        if all(place in years or text.startswith("(") for place, text in cells.items()) and years:
            return len(years - self.periods) > len(years) / 2
        given = [text for cell in row if (text := cell.strip())]
        counted = [str(number + 1) for number in range(len(given))]
        over_labels = any(row[place].strip() for place in self.labels) and len(given) > 3
        return given == [f"({number})" for number in counted] or (given == counted and over_labels)
