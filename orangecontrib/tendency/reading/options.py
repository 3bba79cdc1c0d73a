"""What the user may say about a file, in place of the reader's guesses."""

import re
from dataclasses import dataclass

import numpy as np

from ..messages import OptionError

#: Where several fit as well, the first wins: commas may be decimal marks.
DELIMITERS = {"\t": "tab", ";": "semicolon", "|": "bar", ",": "comma", " ": "space"}
DECIMAL_MARKS = {".": "point", ",": "comma"}
#: As the `header` of a table that has no column names.
NO_HEADER = "none"

_RANGE = re.compile(r"(\d{1,9})(?: *([-–:]) *(\d{0,9}))?")


@dataclass(frozen=True)
class ReadOptions:
    """Each is guessed where it is "". Rows are numbered as a spreadsheet program shows them.

    Attributes
    ----------
    sheet : of a workbook.
    encoding, delimiter : of a text file, such as "cp1250" and ";".
    decimal : the decimal mark of numbers that are written as text.
    header : the rows with the column names, such as "5" or "5-6"; or "none".
    rows : the rows of data, such as "10-203", "10-" or "2-50, 60-90".
    all_rows : keeps the rows that look like headings, totals or notes.
    """

    sheet: str = ""
    encoding: str = ""
    delimiter: str = ""
    decimal: str = ""
    header: str = ""
    rows: str = ""
    all_rows: bool = False

    @classmethod
    def of(cls, all_rows: object = False, **typed: object) -> "ReadOptions":
        """From what a user typed, where None is no choice and "tab" is a tab."""
        given = {name: str(value) for name, value in typed.items() if value is not None}
        signs = {name: sign for sign, name in (DELIMITERS | DECIMAL_MARKS).items()} | {r"\t": "\t"}
        for name in given.keys() & {"delimiter", "decimal"}:
            given[name] = signs.get(given[name].lower(), given[name])
        if given.get("header", "").strip().lower() in ("0", NO_HEADER):
            given["header"] = NO_HEADER
        options = cls(**given, all_rows=bool(all_rows))
        if len(options.delimiter) > 1 or options.delimiter in ('"', "\n", "\r"):
            raise OptionError(
                f"The delimiter cannot be {options.delimiter!r}. Give one character, tab or space."
            )
        if options.decimal not in ("", *DECIMAL_MARKS):
            raise OptionError(f"The decimal mark is point or comma, not {options.decimal!r}.")
        return options


def numbers_in(ranges: str, last: int) -> np.ndarray:
    """The row numbers that `ranges` name, up to `last`.

    >>> numbers_in("2-4, 8-", 9).tolist()
    [2, 3, 4, 8, 9]
    """
    chosen = np.zeros(last + 1, bool)
    for part in re.split("[,;]", ranges):
        found = _RANGE.fullmatch(part.strip())
        if not found or not 0 < int(found[1]) <= int(found[3] or found[1]):
            raise OptionError(f"{ranges!r} is no range of rows. Write it as 5, 5-120 or 5-.")
        start = int(found[1])
        stop = int(found[3] or last) if found[2] else start
        chosen[start : stop + 1] = True
    return np.flatnonzero(chosen)


def ranges_of(numbers: np.ndarray) -> str:
    """Ascending row numbers as ranges.

    >>> ranges_of(np.array([2, 3, 4, 8]))
    '2-4, 8'
    """
    starts = numbers[np.diff(numbers, prepend=-2) != 1].tolist()
    stops = numbers[np.diff(numbers, append=-2) != 1].tolist()
    pairs = zip(starts, stops, strict=True)
    return ", ".join(f"{start}-{stop}" if stop > start else str(start) for start, stop in pairs)
