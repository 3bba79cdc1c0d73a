"""A file's cells for a worksheet, so that each looks there as it did in the file."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..reading import Opened
from ..reading.decimal_marks import BARE, number_of
from ..reading.plain_cells import DECIMAL_MARKS, are_codes

_ROWS_AT_ONCE = 20_000
_MOST_DIGITS = 15  # that Excel keeps


class Formatted(NamedTuple):
    """A `value` with Excel's number `format`. A CSV file gets the cell as it `came`."""

    value: Any
    format: str | int | None
    came: Any


def given_rows(opened: Opened, rows: np.ndarray) -> Iterator[tuple[Any, ...]]:
    """These rows of the file, in the table's columns.

    A workbook's cells keep their values and formats. In a text file's columns of numbers, 22.70
    becomes a number that is shown with two decimals. Codes such as 08392 and 7E8 stay text.
    """
    grid = opened.grid
    marks = [_mark(opened, name) for name in opened.frame] if grid.delimiter else []
    for start in range(0, len(rows), _ROWS_AT_ONCE):
        chosen = np.ix_(rows[start : start + _ROWS_AT_ONCE], np.array([*opened.layout.columns]))
        columns = grid.cells[chosen].T.tolist()
        if grid.delimiter:
            columns = list(map(_with_numbers, columns, marks))
        elif grid.formats is not None:
            columns = list(map(_with_formats, columns, grid.formats[chosen].T.tolist()))
        yield from zip(*columns, strict=True)


def _mark(opened: Opened, name: str) -> str:
    """The decimal mark of a column that holds mostly numbers; otherwise ""."""
    column = opened.frame[name]
    own = opened.frame.attrs.get(DECIMAL_MARKS, {}).get(name)
    if column.dtype.kind in "iuf":
        return own or "."
    mark = own or opened.mark or "."
    texts = [str(cell) for cell in pd.unique(column.dropna())]
    bare = [text for text in texts if BARE[mark].fullmatch(text)]
    return mark if len(bare) > len(texts) / 2 and not are_codes(bare) else ""


def _with_formats(cells: list[Any], formats: list[Any]) -> list[Any]:
    return [
        cell if code is None or isinstance(cell, str) else Formatted(cell, code, cell)
        for cell, code in zip(cells, formats, strict=True)
    ]


def _with_numbers(cells: list[str], mark: str) -> list[Any]:
    if not mark:
        return cells
    typed = {text: _number(text, mark) for text in set(cells)}
    return [typed[text] for text in cells]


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
    code = ("#,##0" if is_grouped else "0") + f".{'0' * len(decimals[:30])}" * bool(decimals)
    is_general = not (is_grouped or power or decimals.endswith("0")) and len(digits) < 11
    return Formatted(value, None if is_general else code + "E+00" * bool(power), cell)
