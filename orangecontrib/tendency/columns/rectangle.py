"""The columns in use as a rectangle of numbers, for coVAT; and two tables as one."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..algorithms._core.memory import require_matrix
from ..messages import Errors
from .cells import Cells, dense
from .choices import VARIANTS, Role
from .fields import Field
from .measure import Measured
from .new_rows import match
from .schema import Cause, Column, Schema

_LIKE_SPREADS = 4  # columns in one unit together span less than this many typical ranges
_WIDE = 100  # a table with more columns is of genes, words or items


def is_drawable(column: Column) -> bool:
    """Whether its cells have a size, as numbers and yes or no have."""
    return not column.field.coded or len(column.field.levels) <= 2


def drawn_columns(schema: Schema) -> list[Column]:
    """Those in use, and the features that belong in the picture though they tell no rows apart."""
    idle = {c.name for c in schema if c.cause in (Cause.DERIVED, Cause.UNRELATED)}
    idle |= {column.name for column in schema.constant_features()}
    return [c for c in schema.in_working_order() if is_drawable(c) and (c.used or c.name in idle)]


def drawn_cells(measured: Measured, columns: Sequence[Column]) -> np.ndarray:
    """A copy, with NaN for the codes for "missing", for typos and for lines of totals."""
    require_matrix(len(measured.schema.cells), 2 * len(columns))
    values = np.array(dense(measured.schema.matrix(columns)), dtype=float)
    for cells, column in zip(values.T, columns, strict=True):
        cells[np.isin(cells, column.blanked)] = np.nan
    values[list(measured.totals)] = np.nan
    return values


def share_a_unit(values: np.ndarray) -> bool:
    """Whether the columns' ranges are of one size and close together, as those of ratings are."""
    lows = np.fmin.reduce(values)
    highs = np.fmax.reduce(values)
    spans = (highs - lows)[highs > lows]
    if not len(spans) or len(spans) > _WIDE:
        return True
    whole = np.fmax.reduce(highs) - np.fmin.reduce(lows)
    return bool(whole < _LIKE_SPREADS * np.quantile(spans, 0.25))


def stacked(first: Schema, second: Schema) -> tuple[Cells, list[str]]:
    """The rows of both tables, in the features that they share; and the names of the others."""

    def offered(column: Column) -> bool:
        return (column.feature or column.used) and column.role not in VARIANTS

    shared = [
        _united(column.field, second[column.name].field)
        for column in first.in_working_order()
        if offered(column)
        and column.name in second.columns
        and column.field.coded == second[column.name].field.coded
    ]
    if not shared or not len(first.cells) or not len(second.cells):
        raise Errors.no_shared_features()
    columns = (*first.in_working_order(), *second.in_working_order())
    names = {column.name for column in columns if offered(column)}
    values = np.vstack([_of_cases(each, shared) for each in (first, second)])
    both = replace(Cells.of_matrix(shared, values), upstream=first.given.upstream)
    return both, sorted(names - both.fields.keys())


def of_first(first: Schema, both: Schema) -> Schema:
    """The `first` table's schema, with what became of its columns in the `stacked` one."""
    why = "Second Data has no such column."
    lone = [c for c in first.having(Role.USE) if c.name not in both.columns]
    shared = [
        replace(
            c, field=first[c.name].field, remark=first[c.name].remark, parent=first[c.name].parent
        )
        for c in both
    ]
    return first.revised([*shared, *(column.left_out(Cause.METHOD, why) for column in lone)])


def _of_cases(schema: Schema, fields: Sequence[Field]) -> np.ndarray:
    values = dense(match(schema.given, fields).values)
    return values if schema.cases is None else values[schema.cases.first_rows]


def _united(first: Field, second: Field) -> Field:
    """Each file has its own list of a column's categories."""
    if not first.coded or set(second.levels) <= set(first.levels):
        return first
    return replace(first, levels=tuple(dict.fromkeys((*first.levels, *second.levels))))
