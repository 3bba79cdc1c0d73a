"""Reading cells as they were meant, where numbers, blanks or ticks came as text."""

from dataclasses import dataclass, field, replace
from itertools import compress

import numpy as np

from ..algorithms._core.checks import listing
from ..algorithms._core.progress import Progress, report
from ..messages import Errors, TableError, Warnings
from ..notes import Notes, Offer
from ..reading.text_numbers import BLANK_MARKS, MISSING_WORDS, Numbers, is_number, read_numbers
from .cells import Cells, Filled
from .constants import FEW_VALUES
from .fields import UNTICKED, Field, Place, Storage
from .names import named_like_a_key

_TICKS = {"x", "✓", "✔", "y", "yes", "1", "true", "checked", "selected"}
_MOST_ODD = 0.1  # the share of a measurement's cells that may be something else
_PARTLY_NUMBERS = 0.6  # from here, a text column is worth a warning
_INSPECTED_ROWS = 400


@dataclass(eq=False)
class Mended:
    """The columns that are to be read in another way, and what there is to say about it.

    Attributes
    ----------
    columns : by name, each with its new field.
    numbers, ticks : the names of those that became numbers, and yes or no.
    respelled, zeroed : of those whose spellings were merged, and whose blanks became 0.
    offers : other ways to read them.
    remarks : by name, a sentence on how a column was read.
    warnings, errors : by name, what was assumed, and what is too ambiguous to assume. They matter
        only if the column is to be used.
    """

    columns: dict[str, Filled] = field(default_factory=dict)
    numbers: list[str] = field(default_factory=list)
    ticks: list[str] = field(default_factory=list)
    respelled: list[str] = field(default_factory=list)
    zeroed: list[str] = field(default_factory=list)
    offers: list[Offer] = field(default_factory=list)
    remarks: dict[str, str] = field(default_factory=dict)
    warnings: dict[str, Notes] = field(default_factory=dict)
    errors: dict[str, TableError] = field(default_factory=dict)

    def add_remark(self, name: str, sentence: str) -> None:
        self.remarks[name] = f"{self.remarks.get(name, '')} {sentence}".strip()


def mend(cells: Cells, progress: Progress = None) -> Mended:
    """Only what is plainly a measurement becomes numbers: "12 kg" does, and "INV-12" does not."""
    mended = Mended()
    texts = [each for each in cells.fields.values() if each.coded and not each.ours]
    found: dict[str, Numbers] = {}
    for number, each in enumerate(texts):
        report(progress, number / len(texts))
        _blank_the_marks(cells, each, mended)
        if _looks_numeric(each) and (numbers := _measurement(cells, each, mended)):
            found[each.name] = numbers
    mark = _decimal_mark(cells, [numbers.mark for numbers in found.values()]) if found else ""
    for name, numbers in found.items():
        column = cells.fields[name]
        _read_as_numbers(cells, column, numbers, column.decimal_mark or mark, mended)
    if mark == ",":
        _read_thousands(cells, mended)
    if not cells.sparse:
        _read_ticks(cells, texts, mended)
    return mended


def _blank_the_marks(cells: Cells, column: Field, mended: Mended) -> None:
    """N/A and the like are no category."""
    is_mark = map(BLANK_MARKS.__contains__, map(str.lower, map(str.strip, column.levels)))
    marks = list(compress(range(len(column.levels)), is_mark))
    if marks:
        values = cells.column(column.name)
        values[np.isin(values, marks)] = np.nan
        mended.columns[column.name] = column, values
        words = listing([f"“{column.levels[code]}”" for code in marks], 3)
        mended.remarks[column.name] = f"{words} taken as blank."


def _looks_numeric(column: Field) -> bool:
    """A quick look, which spares reading all of a column of names."""
    some = column.levels[:: 1 + len(column.levels) // 100]
    if len(some) == 2 and all(map(str.isdigit, some)):
        return False
    texts = [text for text in some if text.strip().lower() not in MISSING_WORDS]
    return sum(map(is_number, texts)) >= len(texts) / 2


def _measurement(cells: Cells, column: Field, mended: Mended) -> Numbers | None:
    """The column's levels as numbers, unless they are codes or categories such as "4 or more"."""
    values = cells.column(column.name)
    counts = np.bincount(values[~np.isnan(values)].astype(np.intp), minlength=len(column.levels))
    numbers = read_numbers(column.levels)
    odd = set(numbers.odd)
    known = counts[~np.isnan(numbers.values) & (counts > 0)]
    odd_cells = counts[[level in odd for level in column.levels]].sum() if odd else 0
    odd_share = odd_cells / max(1, odd_cells + known.sum())
    lettered = not numbers.unit or numbers.mixed  # 85123G and 85123L are no grams and litres
    if numbers.code_like or (named_like_a_key(column.name) and lettered):
        return None
    if len(known) < 2 or (odd and len(known) <= FEW_VALUES):
        return None
    if odd_share > _MOST_ODD:
        if odd_share < 1 - _PARTLY_NUMBERS:
            mended.warnings[column.name] = Warnings.partly_numbers(column.name, numbers.odd[0])
            words = (
                f"{odd_share:.0%} of its cells are not numbers, such as “{numbers.odd[0][:30]}”."
            )
            mended.remarks[column.name] = words
        return None
    if numbers.example is not None or numbers.gaps or odd:
        return numbers
    if column.storage is Storage.TEXT:  # plain numbers, which the user has made a meta
        mended.columns[column.name] = _with_numbers(column, numbers, "", values)
    return None


def _decimal_mark(cells: Cells, shown: list[str]) -> str:
    """The table's, if its columns agree on one."""
    if marks := set(shown) - {""}:
        return marks.pop() if len(marks) == 1 else ""
    top = np.zeros(0) if cells.sparse else cells.block[:_INSPECTED_ROWS]
    return "." if (top[np.isfinite(top)] % 1).any() else ""


def _read_as_numbers(
    cells: Cells, column: Field, numbers: Numbers, mark: str, mended: Mended
) -> None:
    name = column.name
    if numbers.mixed:
        units = listing([repr(unit) for unit in numbers.mixed])
        mended.errors[name] = Errors.mixed_units(name, units)
    elif numbers.ambiguous and not mark:
        mended.errors[name] = Errors.ambiguous_comma(name, numbers.ambiguous)
    meaning = "a decimal mark" if mark == "," else "parting thousands"
    odd = listing([repr(text[:30]) for text in numbers.odd], 3)
    assumed = Warnings.assumed_comma(numbers.ambiguous, name, meaning, when=numbers.ambiguous)
    mended.warnings[name] = assumed + Warnings.not_numbers(name, odd, when=numbers.odd)
    if mark == "," and not numbers.mark:
        numbers = read_numbers(column.levels, mark)
    mended.columns[name] = _with_numbers(column, numbers, mark, cells.column(name))
    mended.numbers.append(name)
    remark = "Read as numbers"
    if (place := numbers.example) is not None:
        remark += f": “{column.levels[place]}” is {numbers.values[place]:.10g}"
    if missing := [f"“{text[:30]}”" for text in (*numbers.gaps, *numbers.odd)]:
        remark += f"; {listing(missing, 3)} taken as missing"
    mended.remarks[name] = remark + "."


def _with_numbers(column: Field, numbers: Numbers, mark: str, codes: np.ndarray) -> Filled:
    read = Field(
        column.name, place=column.place, unit=numbers.unit, decimal_mark=numbers.mark or mark
    )
    return read, np.r_[numbers.values, np.nan][np.nan_to_num(codes, nan=-1).astype(np.intp)]


def _read_thousands(cells: Cells, mended: Mended) -> None:
    """Beside decimal commas, a column of numbers such as 1.200 and 950 has thousands."""
    for name, column in cells.fields.items():
        if column.storage is Storage.NUMBER and column.decimals == 3 and not column.ours:
            values = cells.column(name)
            fractions = np.abs(values[values % 1 > 0])
            if len(fractions) and fractions.min() >= 1 and np.nanmax(np.abs(values)) < 1000:
                whole = Field(name, place=column.place, grouped_up_to=float(fractions.max()))
                mended.columns[name] = whole, whole.read(column, values).values
                mended.numbers.append(name)
                mended.remarks[name] = "Read as numbers, with a point between thousands."


def _read_ticks(cells: Cells, texts: list[Field], mended: Mended) -> None:
    """Columns with one value and blanks, if that value is a tick or there are several of them."""
    ticked = {
        column: ~np.isnan(cells.column(column.name))
        for column in texts
        if len(column.levels) == 1 and column.place is Place.FEATURE
    }
    boxes = [c for c, rows in ticked.items() if 0 < rows.mean() < 0.95 and c.levels != (UNTICKED,)]
    for column in boxes:
        if len(boxes) > 2 or column.levels[0].lower() in _TICKS:
            both = replace(column, levels=(UNTICKED, *column.levels), origin=None)
            mended.columns[column.name] = both, ticked[column].astype(float)
            mended.ticks.append(column.name)
            mended.remarks[column.name] = "A blank is taken as “not ticked”."
