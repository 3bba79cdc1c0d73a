"""From a DataFrame or an array to `Cells`.

A column is stored as Orange's File widget would store it, unless that loses something: codes such
as 08392 stay text, "NA" may be a region, and a category may start with numbers.
"""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ..algorithms._core.progress import Progress, part, report
from ..reading.options import numbers_in
from ..reading.plain_cells import (
    DECIMAL_MARKS,
    GROUPED,
    MISSING_CELLS,
    PLACES,
    ROWS,
    are_codes,
    as_floats,
    as_times,
    na_is_a_value,
    natural_order,
    text_of,
    unique_names,
)
from .cells import Cells, Filled
from .fields import Field, Place, Storage

_MOST_LEVELS = 100
_MOST_DELETED = 100  # each deletion takes a pass over the columns


def cells_of_array(values: Any) -> Cells:
    """A dense or sparse matrix of numbers. Its columns are named as scikit-learn does: x0, x1, …"""
    return Cells.of_matrix([Field(f"x{place}") for place in range(values.shape[1])], values)


def cells_of_frame(frame: pd.DataFrame, progress: Progress = None) -> Cells:
    """`frame` is not changed. Names that are not text become text, and equal ones are numbered."""
    said = frame.attrs
    frame = frame.copy(deep=False)
    frame.attrs = {}  # pandas would copy them for each column
    names = unique_names(str(name) for name in frame.columns)
    numeric = [place for place, dtype in enumerate(frame.dtypes) if dtype.kind in "iuf"]
    block = _block(_only(frame, numeric))
    cells = Cells.of_matrix([Field(names[place]) for place in numeric], block)
    flags = set() if cells.sparse else {names[numeric[place]] for place in _perhaps_flags(block)}
    columns = []
    for place, name in enumerate(names):
        share = place / len(names)
        report(progress, share)
        if name not in cells.places:
            columns.append(_stored(name, frame.iloc[:, place], part(progress, share, share)))
        elif name in flags and (flag := _as_flag(name, block[:, cells.places[name]])):
            columns.append(flag)
    cells = cells.with_columns(columns)
    fields = {name: cells.fields[name] for name in names}
    for name in fields.keys() & said.get(PLACES, {}):
        fields[name] = replace(fields[name], place=Place[said[PLACES][name].upper()])
    for name in fields.keys() & said.get(DECIMAL_MARKS, {}):
        fields[name] = replace(fields[name], decimal_mark=said[DECIMAL_MARKS][name])
    for name in fields.keys() & said.get(GROUPED, ()):
        largest = np.fmax.reduce(np.abs(cells.column(name)), initial=0)
        fields[name] = replace(fields[name], grouped_up_to=float(largest) / 1000)
    return replace(cells, fields=fields, row_numbers=_row_numbers(frame, said.get(ROWS)))


def _row_numbers(frame: pd.DataFrame, ranges: object) -> np.ndarray | None:
    """Those of its file, if the frame is from `read_table` and still has all its rows in order."""
    last = re.fullmatch(r"[-\d, ]*?(\d+)", ranges) if isinstance(ranges, str) else None
    if not last:
        return None
    numbers = numbers_in(last[0], int(last[1]))
    return numbers if frame.index.equals(pd.RangeIndex(len(numbers))) else None


def has_few_values(distinct: int, rows: int) -> bool:
    """Whether text with this many different values is a category, by Orange's rule."""
    return distinct <= min(_MOST_LEVELS, round(rows**0.7))


def starts_like_numbers(first_cells: Sequence[str]) -> bool:
    """Orange takes a column for text, however few its values, if these are numbers or blank."""
    return as_floats(first_cells[:3]) is not None


def coded(name: str, texts: Sequence[str], places: np.ndarray, storage: Storage) -> Filled:
    """A category or text from its different `texts` and each row's place among them, or -1."""
    codes, distinct = pd.factorize(np.array(["", *texts], object))
    levels = distinct[1:].tolist()
    numbers = np.r_[np.nan, : len(levels)]
    if storage is Storage.CATEGORY or len(levels) <= _MOST_LEVELS:
        order = sorted(range(len(levels)), key=lambda code: natural_order(levels[code]))
        numbers[1:] = np.argsort(order)
        levels = [levels[code] for code in order]
    values = np.r_[numbers[codes[1:]], np.nan][places]
    place = Place.META if storage is Storage.TEXT else Place.FEATURE
    return Field(name, storage, place, tuple(levels)), values


def _only(frame: pd.DataFrame, places: list[int]) -> pd.DataFrame:
    """These columns. Choosing them copies their cells, and deleting the others does not."""
    others = set(range(frame.shape[1])) - set(places)
    if len(others) > _MOST_DELETED:
        return frame.iloc[:, places]
    frame = frame.copy(deep=False)
    frame.columns = pd.RangeIndex(frame.shape[1])
    for place in others:
        del frame[place]
    return frame


def _block(numbers: pd.DataFrame) -> Any:
    sparse = [isinstance(d, pd.SparseDtype) and d.fill_value == 0 for d in numbers.dtypes]
    if sparse and all(sparse):
        return numbers.sparse.to_coo().tocsr().astype(float)
    if all(isinstance(dtype, np.dtype) for dtype in numbers.dtypes):
        return np.ascontiguousarray(numbers.to_numpy(float))  # which need not copy
    return np.ascontiguousarray(numbers.to_numpy(float, na_value=np.nan))


def _perhaps_flags(block: np.ndarray) -> np.ndarray:
    """The columns that start with nothing but 0, 1, 2 and blanks."""
    top = block[:20]
    return np.flatnonzero(((top == 0) | (top == 1) | (top == 2) | np.isnan(top)).all(axis=0))


def _as_flag(name: str, values: np.ndarray) -> Filled | None:
    """Numbers that are all 0 or 1, or all 1 or 2, are a category."""
    if not len(_perhaps_flags(values[:, None])):
        return None
    places, distinct = pd.factorize(values)
    if not len(distinct) or not (set(distinct) <= {0, 1} or set(distinct) <= {1, 2}):
        return None
    return coded(name, [f"{value + 0.0:g}" for value in distinct], places, Storage.CATEGORY)


def _stored(name: str, column: pd.Series, progress: Progress) -> Filled:
    """A column of anything but plain numbers."""
    if column.dtype.kind == "M":
        return _times(name, column)
    if column.dtype.kind == "m":
        return Field(name, unit="s"), column.dt.total_seconds().to_numpy()
    if isinstance(column.dtype, pd.CategoricalDtype):
        levels = tuple(unique_names(map(text_of, column.cat.categories)))
        codes = column.cat.codes.to_numpy(float)
        field = Field(name, Storage.CATEGORY, levels=levels, ordered=bool(column.cat.ordered))
        return field, np.where(codes < 0, np.nan, codes)
    try:
        places, distinct = pd.factorize(column)
    except TypeError:  # cells such as lists have no hash
        places, distinct = pd.factorize(column.map(text_of, "ignore"))
    texts = [cell.strip() if type(cell) is str else text_of(cell) for cell in distinct.tolist()]
    blanks = MISSING_CELLS - {"NA"} if na_is_a_value(texts) else MISSING_CELLS
    texts = ["" if text in blanks else text for text in texts]
    report(progress, 0.5)
    numbers = as_floats(texts)
    if numbers is not None and not (isinstance(next(iter(distinct), 0), str) and are_codes(texts)):
        values = np.r_[numbers, np.nan][places]
        decimals = max((len(text.partition(".")[2]) for text in texts), default=0)
        return _as_flag(name, values) or (Field(name, decimals=decimals), values)
    if (times := as_times(texts)) is not None:
        field, values = _times(name, times)
        return field, np.r_[values, np.nan][places]
    few = len(set(texts[: 10 * _MOST_LEVELS])) <= _MOST_LEVELS  # spares counting all identifiers
    if few:
        count = len(set(texts)) + bool((places < 0).any() and "" not in texts)
        few = has_few_values(count, len(places))
    return coded(name, texts, places, Storage.CATEGORY if few else Storage.TEXT)


def _times(name: str, column: pd.Series) -> Filled:
    naive = column if column.dt.tz is None else column.dt.tz_convert(None)
    seconds = (naive - pd.Timestamp(0)).dt.total_seconds().to_numpy()
    known = seconds[~np.isnan(seconds)]
    has_date = bool((known // 86_400).any())
    has_time = bool((known % 86_400).any()) or not has_date
    return Field(name, Storage.TIME, has_date=has_date, has_time=has_time), seconds
