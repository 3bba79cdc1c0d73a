"""Reading the columns of bare numbers, with one decimal mark for the whole file."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import compress
from typing import NamedTuple

import numpy as np

from .plain_cells import MISSING_CELLS, are_codes, as_floats
from .text_numbers import BLANK_MARKS, DIGITS, TYPOGRAPHY, read_numbers

#: Among numbers, these mean that there is none. Words such as "n.d." are left to `columns`.
GAPS = BLANK_MARKS | {"-", "--", "–", "—", "..", "...", "…", ":"}

BARE = {
    mark: re.compile(rf"[-+]?(?=[.,]?\d){digits.pattern}([eE][-+]?\d+)?")
    for mark, digits in DIGITS.items()
}
_INSPECTED_TEXTS = 20
_WITHOUT_GROUPING = {
    ".": str.maketrans("", "", ",' "),
    ",": str.maketrans(",", ".", ".' "),
}


class Readings(NamedTuple):
    """A column's different texts as numbers, `by_mark` with which all of them can be read.

    `example` is the place of a text whose number depends on the mark, or that is not plain.
    """

    by_mark: dict[str, np.ndarray]
    example: int | None = None

    @property
    def ambiguous(self) -> bool:
        return len(self.by_mark) == 2 and self.example is not None


def readings_of(texts: Sequence[str], among_numbers: bool = False) -> Readings:
    """With no mark at all, if the texts are not numbers.

    One value and dashes are ticks and blanks, unless they stand `among_numbers` of a workbook.

    >>> {mark: values.tolist() for mark, values in readings_of(["5.090", "938"]).by_mark.items()}
    {'.': [5.09, 938.0], ',': [5090.0, 938.0]}
    """
    if (plain := as_floats(texts)) is None:
        if any(map(_is_a_word, texts[:_INSPECTED_TEXTS])):
            return Readings({})
        texts = ["" if text.lower() in GAPS else _typed(text) for text in texts]
        if len(set(texts) - MISSING_CELLS) < 2 and not among_numbers:
            return Readings({})
        plain = as_floats(texts)
    if are_codes(texts):
        return Readings({})
    texts = ["" if text in MISSING_CELLS else text for text in texts]
    if plain is not None and "." not in "".join(texts):
        return Readings({".": plain, ",": plain})
    by_mark = {} if plain is None else {".": plain}
    for mark in BARE.keys() - by_mark.keys():
        if all(BARE[mark].fullmatch(text) for text in texts if text):
            by_mark[mark] = np.array([number_of(text, mark) if text else np.nan for text in texts])
    if by_mark and plain is None and _are_code_like(texts[:200], by_mark):
        return Readings({})
    marked = (place for place, text in enumerate(texts) if "." in text or "," in text)
    return Readings(dict(sorted(by_mark.items(), reverse=True)), next(marked, None))


def _are_code_like(texts: Sequence[str], by_mark: dict[str, np.ndarray]) -> bool:
    """No key has decimals, so a number with a decimal comma spares the slow look at the rest."""
    values = by_mark.get(",", np.zeros(0))[: len(texts)]
    fractional = compress(texts, np.abs(values) > np.floor(np.abs(values)))
    if any(not BARE["."].fullmatch(text) for text in fractional):
        return are_codes(texts)
    return read_numbers(texts).code_like


def _is_a_word(text: str) -> bool:
    """Whether it is neither a gap nor a number, with any mark."""
    typed = _typed(text)
    if text.lower() in GAPS or any(pattern.fullmatch(typed) for pattern in BARE.values()):
        return False
    return as_floats([typed]) is None


def _typed(text: str) -> str:
    return text if text.isascii() else text.translate(TYPOGRAPHY)


def number_of(text: str, mark: str) -> float:
    """Of a text that matches ``BARE[mark]``."""
    return float(text.translate(_WITHOUT_GROUPING[mark]))


def shown_mark(readings: Readings, texts: Sequence[str]) -> str:
    """The decimal mark that a column's own cells show; "" if they read as well with either."""
    if len(readings.by_mark) == 1:
        return next(iter(readings.by_mark))
    if not readings.by_mark:  # perhaps with a unit
        numbers = read_numbers(texts[:50])
        return numbers.mark if numbers.unit and len(numbers.odd) < len(texts[:50]) / 10 else ""
    return ""


def likely_mark(readings: Readings, texts: Sequence[str], delimiter: str) -> str:
    """For an ambiguous column. 5.090 beside 938 has thousands: decimals would make that 938.000."""
    assert readings.example is not None
    padded = any("." in text and text.endswith("0") for text in texts)
    if "," in texts[readings.example] or padded or delimiter == ";":
        whole = (readings.by_mark["."] == readings.by_mark[","]).any()
        return read_numbers(texts).mark if whole else ""  # only whole numbers can tell
    return ""


def commonest(marks: Iterable[str]) -> str:
    """Empty if there is none, or a tie."""
    counts = Counter(marks)
    return "" if counts["."] == counts[","] else max(".,", key=counts.__getitem__)
