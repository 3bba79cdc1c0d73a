"""Finding the column that says when each of a unit's rows was measured."""

import re

import numpy as np
import pandas as pd

from ..constants import YEARS
from ..fields import Storage
from ..names import words_of
from ..schema import Column, Schema

TIME_WORDS = {
    *("year", "yr", "quarter", "month", "week", "day", "hour", "date", "time", "t"),
    *("period", "wave", "round", "visit", "step", "session"),
}
_FULL = 0.5  # the least share of all pairs of a unit and a period that a panel has
_ONCE = 0.98  # the least share of its rows that are the only one of their pair
_MOST_SEARCHED = 100  # columns, for periods that no name gives away
_NUMBERED = re.compile(r"\D*\d{4}\D+\d\d?|\D+\d+")  # 2024-Q1, and Week 7


def time_columns(schema: Schema) -> list[Column]:
    """Those that may put rows in order of time, the likeliest first."""
    found = []
    for column in schema.in_working_order():
        field = column.field
        if field.ours or column.parent:
            continue
        if field.storage is Storage.TIME or field.period:
            found.append((0, column))
        elif field.coded:
            if all(map(_NUMBERED.fullmatch, field.levels[:50])) and _named_like_time(column):
                found.append((2, column))
        elif _named_like_time(column) or (column.stepped and _are_years(schema, column)):
            found.append((1, column))
        elif len(schema) <= _MOST_SEARCHED and _counts_periods(schema.cells.column(column.name)):
            found.append((3, column))
    return [column for _, column in sorted(found, key=lambda pair: pair[0])]


def is_panel(units: np.ndarray, times: np.ndarray) -> bool:
    """Whether most units have one row, and no more, for most of these times."""
    pairs = pd.DataFrame({"unit": units, "time": times}).dropna()
    unit_count, time_count = pairs.nunique()
    if time_count < 2 or len(pairs) < _FULL * unit_count * time_count or len(pairs) <= unit_count:
        return False
    return bool(1 - pairs.duplicated().mean() >= _ONCE)


def _named_like_time(column: Column) -> bool:
    return bool(TIME_WORDS & set(words_of(column.name)))


def _counts_periods(values: np.ndarray) -> bool:
    """Under any name: 1, 2, 3 and so on, each in equally many rows, and more than there are."""
    if values[0] % 1:
        return False
    distinct, counts = np.unique(values, return_counts=True)
    steady = len(distinct) > 2 and (np.diff(distinct) == 1).all()
    return bool(steady and counts.min() == counts.max() > len(distinct))


def _are_years(schema: Schema, column: Column) -> bool:
    values = schema.cells.column(column.name)
    return bool(YEARS[0] <= np.fmin.reduce(values) <= np.fmax.reduce(values) <= YEARS[1])
