"""A file's cells for a worksheet, so that each looks there as it did in the file."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from ..reading import Opened
from ..reading.decimal_marks import BARE, number_of
from ..reading.plain_cells import DECIMAL_MARKS, are_codes
from ..reading.texts import Texts, matching

_CELLS_AT_ONCE = 150_000
_MOST_DIGITS = 15  # that Excel keeps
_MOST_DECIMALS = 30  # that it shows
_GENERAL_LENGTH = 10  # its format General shows no more digits than this, the mark among them


#: A code of Excel, or the number of a built-in one; None for General.
Format = str | int | None


class Formatted(NamedTuple):
    """A `value` with Excel's number `format`. A CSV file gets the cell as it `came`."""

    value: Any
    format: Format
    came: Any


class GivenBlock(NamedTuple):
    """Some rows of a text file. Each cell is a place among entries, which equal cells share.

    Attributes
    ----------
    places : (rows, columns) each cell's entry.
    texts : each entry as it came.
    numbers : each entry's number; NaN for one that stays text.
    styles : each entry's place in `formats`.
    formats : Excel's number formats. The first is None, for text and for the format General.
    """

    places: np.ndarray
    texts: pa.Array
    numbers: np.ndarray
    styles: np.ndarray
    formats: list[Format]


def given_rows(opened: Opened, rows: np.ndarray) -> Iterator[tuple[Any, ...]]:
    """These rows of a workbook, in the table's columns, with their values and formats."""
    grid = opened.grid
    for chosen in _parts(opened, rows):
        columns = grid.cells[chosen].T.tolist()
        if grid.formats is not None:
            columns = list(map(_with_formats, columns, grid.formats[chosen].T.tolist()))
        yield from zip(*columns, strict=True)


def given_blocks(opened: Opened, rows: np.ndarray) -> Iterator[GivenBlock]:
    """Those of a text file, many rows at a time, with no Python object for any cell.

    In its columns of numbers, 22.70 becomes a number that is shown with two decimals. Codes such
    as 08392 and 7E8 stay text.
    """
    cells = opened.grid.cells
    assert isinstance(cells, Texts)
    marks = np.array(_marks(opened))
    for chosen in _parts(opened, rows):
        yield _block(cells.part(chosen), marks)


def _parts(opened: Opened, rows: np.ndarray) -> Iterator[tuple[np.ndarray, ...]]:
    columns = np.array([*opened.layout.columns])
    step = 1 + _CELLS_AT_ONCE // len(columns)
    return (np.ix_(rows[start : start + step], columns) for start in range(0, len(rows), step))


def _marks(opened: Opened) -> list[str]:
    """The decimal mark of each column that holds mostly numbers; otherwise ""."""
    frame = opened.frame
    own = frame.attrs.get(DECIMAL_MARKS, {})
    return [
        own.get(name, ".")
        if dtype.kind in "iuf"
        else _mark_of_texts(frame[name], own.get(name) or opened.mark or ".")
        for name, dtype in frame.dtypes.items()
    ]


def _mark_of_texts(column: pd.Series, mark: str) -> str:
    if column.dtype.kind in "mM":
        return ""
    texts = [str(cell) for cell in pd.unique(column.dropna())]
    bare = list(filter(BARE[mark].fullmatch, texts))
    return mark if len(bare) > len(texts) / 2 and not are_codes(bare) else ""


def _block(cells: Texts, marks: np.ndarray) -> GivenBlock:
    """Columns with different `marks` share no entries."""
    places = np.empty(cells.shape, np.int32)
    formats: dict[Format, int] = {None: 0}
    pools: list[pa.Array] = []
    numbers = []
    styles = []
    for mark in np.unique(marks).tolist():
        columns = np.flatnonzero(marks == mark)
        own = cells.part(np.s_[:, columns]).compacted()
        places[:, columns] = own.places + sum(map(len, pools))
        pools.append(own.pool)
        numbers.append(np.full(len(own.pool), np.nan))
        styles.append(np.zeros(len(own.pool), np.int32))
        if mark:
            _read_numbers(own.pool, mark, numbers[-1], styles[-1], formats)
    return GivenBlock(
        places, pa.concat_arrays(pools), np.concatenate(numbers), np.concatenate(styles), [*formats]
    )


def _read_numbers(
    texts: pa.Array,
    mark: str,
    numbers: np.ndarray,
    styles: np.ndarray,
    formats: dict[Format, int],
) -> None:
    """Writes into `numbers` and `styles`, and adds to `formats`.

    Simple numbers are read all at once, to the same result that `_number` gives for the rest.
    """
    whole = rf"-?(0|[1-9]\d{{0,{_MOST_DIGITS - 1}}})"
    is_simple = matching(texts, rf"{whole}({re.escape(mark)}\d{{1,{_MOST_DECIMALS}}})?")
    simple = pc.replace_substring(texts.filter(is_simple), ",", ".")
    values = simple.cast(pa.float64()).to_numpy()
    lengths = pc.binary_length(simple).to_numpy()
    points = pc.find_substring(simple, ".").to_numpy()
    decimals = np.where(points < 0, 0, lengths - points - 1)
    padded = pc.ends_with(simple, "0").to_numpy(zero_copy_only=False) & (decimals > 0)
    formatted = padded | (lengths - np.signbit(values) > _GENERAL_LENGTH)
    by_decimals = np.zeros(_MOST_DECIMALS + 1, np.int32)
    for count in np.unique(decimals[formatted]).tolist():
        by_decimals[count] = formats.setdefault("0" + _decimals_format(count), len(formats))
    numbers[is_simple] = values
    styles[is_simple] = by_decimals[decimals] * formatted
    rest = np.flatnonzero(~is_simple)
    for place, text in zip(rest.tolist(), texts.take(rest).to_pylist(), strict=True):
        if isinstance(number := _number(text, mark), Formatted):
            numbers[place] = number.value
            styles[place] = formats.setdefault(number.format, len(formats))


def _with_formats(cells: list[Any], formats: list[Any]) -> list[Any]:
    return [
        cell if code is None or isinstance(cell, str) else Formatted(cell, code, cell)
        for cell, code in zip(cells, formats, strict=True)
    ]


def _number(cell: str, mark: str) -> Formatted | str:
    """The cell stays text where no number would look like it."""
    text = cell.strip()
    if not BARE[mark].fullmatch(text) or text[0] == "+":
        return cell
    digits, _, power = text.lstrip("-").upper().partition("E")
    whole, _, decimals = digits.partition(mark)
    value = number_of(text, mark)
    is_padded = len(whole) > 1 and whole[0] == "0"
    is_long = sum(map(str.isdigit, whole)) > _MOST_DIGITS
    if is_padded or is_long or power.isdigit() or not np.isfinite(value):
        return cell
    is_grouped = bool(whole) and not whole.isdigit()
    code = ("#,##0" if is_grouped else "0") + _decimals_format(len(decimals))
    is_plain = not (is_grouped or power or decimals.endswith("0"))
    is_general = is_plain and len(digits) <= _GENERAL_LENGTH
    return Formatted(value, None if is_general else code + "E+00" * bool(power), cell)


def _decimals_format(count: int) -> str:
    return "." + "0" * min(count, _MOST_DECIMALS) if count else ""
