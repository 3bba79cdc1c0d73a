"""Noticing a file that Orange misread past mending, so that we do not cluster what was left."""

import re

import numpy as np
from Orange.data import Table, Variable

from ..algorithms._core.checks import listing
from ..messages import Errors
from ..reading.header import is_unnamed
from ..reading.text_numbers import is_number

#: A first line with no more cells than this may be a title, to whose width Orange cut the table.
NARROW = 3

_EXPORT_LINE = re.compile(r"^(# |sep=)|\d{4}-\d\d-\d\d|\d\d[./]\d\d[./]\d{4}")
_TITLE_LIKE = re.compile(r"#|.*: |sep=|(\S+ ){2}")


def audit(table: Table) -> None:
    """Raise an error that names the cause, if the table shows the marks of such a file."""
    domain = table.domain
    columns = [*domain.variables, *domain.metas]
    if any("\x00" in variable.name or "ÿþ" in variable.name for variable in columns):
        raise Errors.garbled_names()
    named = [column.name for column in columns if not is_unnamed(column.name)]
    if (
        len(named) == 1
        and re.search("[;\t]", named[0].strip(";"))
        and not named[0].startswith("sep=")
    ):
        raise Errors.wrong_delimiter(named[0][:40])
    if len(columns) == 1 and _is_under_a_title(table, columns[0]):
        raise Errors.lost_columns("one column was", columns[0].name[:40])
    lines = [name for name in named if _EXPORT_LINE.search(name)]
    unpadded = len(named) == len(columns) or any(line.startswith("sep=") for line in lines)
    worded = not any(column.is_continuous for column in columns)
    if 1 < len(columns) <= NARROW and lines and unpadded and worded:
        raise Errors.lost_columns(f"{len(columns)} columns were", lines[0][:40])
    if _was_emptied(table, columns):
        raise Errors.emptied_column(columns[0].name[:40])
    if dated := [repr(f.name) for f in domain.attributes if _are_false_dates(table, f)]:
        raise Errors.false_dates(listing(dated, 8))


def _is_under_a_title(table: Table, only: Variable) -> bool:
    """Orange keeps only as many columns as the first line has cells."""
    if only.is_continuous or not len(table):
        return False
    if only.is_string:
        return not is_number(str(table.get_column(only)[0]))
    column = table.get_column(only)
    lone = len(table) >= 10 and np.count_nonzero(column == column[0]) == 1
    return bool(lone and (_TITLE_LIKE.match(only.name) or len(only.values) < len(table) / 5))


def _was_emptied(table: Table, columns: list[Variable]) -> bool:
    """Orange takes the words of a second title line for all the values of the first column."""
    if len(columns) < 2 or len(table) < 8 or not getattr(columns[0], "values", ()):
        return False
    unnamed = any(is_unnamed(column.name) for column in columns)
    return unnamed and bool(np.isnan(table.get_column(columns[0]).astype(float)).mean() > 0.9)


def _are_false_dates(table: Table, feature: Variable) -> bool:
    """CSV File Import reads 51,23 as January 2051, 51,3 as March 2051, and 5,3 as in the year 1.

    So such dates start a month or lie in January, over many years, and seldom late in the year.
    """
    if not (feature.is_time and feature.have_date):
        return False
    seconds = table.get_column(feature)[:2000]
    dates = seconds[~np.isnan(seconds)].astype("datetime64[s]")
    years, months = (dates.astype(f"datetime64[{unit}]") for unit in "YM")
    if not len(dates) or years.min() < np.datetime64("1000"):
        return bool(len(dates))
    month = (months - years).astype(int)
    made_up = ((dates == months) | (month == 0)).all() and np.mean(month > 8) < 0.1
    # A real column of years or half-years has fewer kinds, and other columns beside it.
    alone = all(other.is_time for other in table.domain.attributes)
    kinds = len(np.unique((dates - years).astype("timedelta64[D]").astype(int) // 2))
    return bool(made_up and len(np.unique(years)) >= 5 and (alone or kinds > 3))
