"""Noticing when a file was misread, so that we do not cluster whatever columns were left."""

import re
from collections.abc import Iterable

import numpy as np
import scipy.sparse
from Orange.data import Table, Variable

from ..algorithms._core.checks import listing
from .messages import Errors

_PLAIN = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")
_DRESSED = re.compile(r"\(?[-+−–]?[$€£¥]?\s?[-−]?\d[\d.,'’\s]*([eE][-+]?\d+)?\s?[%$€£¥]?\)?-?")
_DATE = re.compile(r"\d{1,4}\.\s?\d{1,2}\.\s?\d{1,4}\.?")
_GAPS = {"n/a", "na", "n.a.", "#n/a", "nan", "null", "none", "nil", "missing", "-", "--", "–", "—"}
_AUTOMATIC_NAME = re.compile(r"(Feature |X\.|Unnamed: ?|level_)\d+")

_IMPORT = "load the file with CSV File Import"


def audit(table: Table, categories_welcome: bool = False) -> None:
    """Raise `Errors.misread_file` if the table shows the marks of a misread file.

    With `categories_welcome`, a few numbers read as categories are no cause for alarm.
    """
    domain = table.domain
    columns = [*domain.attributes, *domain.metas]
    if any("\x00" in variable.name or "ÿþ" in variable.name for variable in columns):
        raise Errors.misread_file(
            f"The column names are garbled, as when a UTF-16 file is read as another encoding. "
            f"Save it as UTF-8, or {_IMPORT} and set the encoding."
        )
    named = [
        column.name for column in columns if not _AUTOMATIC_NAME.fullmatch(column.name.strip())
    ]
    if len(named) == 1 and re.search("[;\t]", named[0]):
        raise Errors.misread_file(
            f"Several columns were read as one, '{named[0][:40]}'. "
            f"Please {_IMPORT} and choose the delimiter."
        )
    if len(columns) == 1 and columns[0].is_string and not domain.class_vars:
        raise Errors.misread_file(
            f"The data is a single text column, '{columns[0].name[:40]}'. If that is a title above "
            f"the column names, delete it, or {_IMPORT} and skip that row."
        )
    if dated := _suspect_dates(table):
        raise Errors.misread_file(
            f"{listing(dated, 8)} came as dates, as numbers with a decimal comma can. If they are "
            f"numbers, {_IMPORT} and set the decimal separator."
        )
    misread = {
        variable.name: odd
        for variable in columns
        if (odd := _odd_value(table, variable, categories_welcome)) is not None
    }
    if 2 * len(named) <= len(columns) and (misread or _starts_with_names(table, columns)):
        raise Errors.misread_file(
            "The column names were read as data: there seems to be a title or an empty line above "
            f"them. Delete it, or {_IMPORT} and skip those rows."
        )
    if misread:
        odd = next(iter(misread.values()))
        if "," in odd and _DRESSED.fullmatch(odd):
            remedy = f"Please {_IMPORT} and set the decimal and grouping separators."
        else:
            remedy = f"Correct or empty such cells, or {_IMPORT} and set these columns to Numeric."
        raise Errors.misread_file(
            f"Numbers were read as text in {listing([repr(name) for name in misread], 8)}, "
            f"because of {f'values like {odd!r}' if odd else 'blank cells'}. {remedy}"
        )


def suspect_zero(matrix: np.ndarray) -> tuple[int, int] | None:
    """Two rows at distance 0 that lie differently to the others, as a blank cell leaves them."""
    for row, distances in enumerate(matrix):
        for other in np.flatnonzero(distances[:row] == 0)[:3].tolist():
            if np.abs(distances - matrix[other]).max() > 0.01 * distances.max():
                return other, row
    return None


def _suspect_dates(table: Table) -> list[str]:
    """Features of whole days, if they are most of the table or lie in unlikely years."""
    features = table.domain.attributes
    days = {
        f.name: table.get_column(f)[:2000] / 86_400 for f in features if f.is_time and f.have_date
    }
    days = {name: values for name, values in days.items() if not (values % 1 > 0).any()}
    most = len(days) > max(1, len(features) / 2)
    unlikely = 80 * 365  # days from 1970
    return [
        repr(name)
        for name, v in days.items()
        if most or (v > unlikely).any() or (v < -5 * unlikely).any()
    ]


def _texts(table: Table, variable: Variable, most: int) -> list[str]:
    """Some of a column's cells as text, from all over the table."""
    if variable.is_continuous or scipy.sparse.issparse(table.metas):
        return []
    if variable.is_discrete:
        return [value.strip() for value in variable.values]
    cells: Iterable[object] = table.get_column(variable)[:: max(1, len(table) // most)]
    return [text for cell in cells if (text := str(cell).strip())]


def _odd_value(table: Table, variable: Variable, categories_welcome: bool) -> str | None:
    """If this column is numbers in all but type, a value that kept it from being read so."""
    texts = list(dict.fromkeys(_texts(table, variable, 100_000)))
    numbers = [t for t in texts[:2000] if _DRESSED.fullmatch(t) or _PLAIN.fullmatch(t)]
    numbers = [text for text in numbers if not _DATE.fullmatch(text)]
    known = set(numbers)
    words = [text for text in texts[:2000] if text not in known and text.lower() not in _GAPS]
    if len(numbers) < 2 or len(words) > len(numbers) / 4:
        return None
    if categories_welcome and variable.is_discrete and len(texts) <= 12:
        return None
    odd = [text for text in texts if not _PLAIN.fullmatch(text)]
    return min(odd, key=lambda text: ("," not in text, not text)) if odd else None


def _starts_with_names(table: Table, columns: list[Variable]) -> bool:
    """Whether one of the first rows holds a value found nowhere else, in every column."""
    if (
        len(table) < 10
        or table.is_sparse()
        or not all(c.is_discrete or c.is_string for c in columns)
    ):
        return False
    lone = np.ones(5, bool)
    for variable in columns:
        values = table.get_column(variable)
        lone &= [np.count_nonzero(values == value) == 1 for value in values[:5]]
    return len(columns) > 1 and bool(lone.any()) and any(c.is_discrete for c in columns)
