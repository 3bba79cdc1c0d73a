"""From Orange's Table to `Cells`, and back."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from Orange.data import (
    ContinuousVariable,
    DiscreteVariable,
    Domain,
    StringVariable,
    Table,
    TimeVariable,
    Variable,
)
from Orange.preprocess.transformation import Identity

from ..columns import Cells, Choice, Field, Place, Storage
from ..columns.cells import Filled
from ..columns.frames import coded
from .row_numbers import note_row_numbers, row_numbers_of

#: Keys in a variable's `attributes`: how it was read from text, and that we wrote it.
UNIT = "unit"
DECIMAL_MARK = "decimal mark"
GROUPED_UP_TO = "thousands up to"
ORDERED = "ordered"
OURS = "Cluster Tendency output"
#: Marks a column of clusters that only divide one population.
DIVISION = "Segments of one population"
#: The key in a table's `attributes` under which decisions about its columns travel.
DECISIONS = "Cluster Tendency columns"


def field_of(variable: Variable, place: Place = Place.FEATURE) -> Field:
    """Of any variable but one of text, whose levels depend on its cells."""
    attributes = variable.attributes
    field = partial(
        Field,
        variable.name,
        place=place,
        decimal_mark=attributes.get(DECIMAL_MARK, ""),
        ours=bool(attributes.get(OURS)),
        origin=variable if is_computed(variable) else None,
    )
    if variable.is_discrete:
        ordered = attributes.get(ORDERED) is True
        return field(storage=Storage.CATEGORY, levels=tuple(variable.values), ordered=ordered)
    if variable.is_time:
        has_date = bool(variable.have_date)
        has_time = bool(variable.have_time)
        return field(storage=Storage.TIME, has_date=has_date, has_time=has_time)
    unit = attributes.get(UNIT, "")
    return field(
        decimals=None if variable.adjust_decimals == 2 else variable.number_of_decimals,
        unit=unit if isinstance(unit, str) else "",
        grouped_up_to=attributes.get(GROUPED_UP_TO, 0),
    )


def is_computed(variable: Variable) -> bool:
    """Whether it is made from other columns. A copy under the same name is not."""
    compute = variable.compute_value
    if isinstance(compute, Identity) and compute.variable.name == variable.name:
        return is_computed(compute.variable)
    return bool(compute)


def variable_of(field: Field) -> Variable:
    """Text becomes a category."""
    if field.coded:
        return _with_attributes(DiscreteVariable(field.name, field.levels), field)
    if field.storage is Storage.TIME:
        return TimeVariable(
            field.name, have_date=int(field.has_date), have_time=int(field.has_time)
        )
    return _with_attributes(ContinuousVariable(field.name, field.decimals), field)


def _with_attributes(variable: Variable, field: Field) -> Variable:
    read = {
        UNIT: field.unit,
        DECIMAL_MARK: field.decimal_mark,
        GROUPED_UP_TO: field.grouped_up_to,
        ORDERED: field.ordered,
    }
    variable.attributes = {key: value for key, value in read.items() if value}
    return variable


def cells_of_table(table: Table, rows: np.ndarray | None = None) -> Cells:
    """The features are not copied. `rows` are the places of the table's rows in the input."""
    domain = table.domain
    others = [filled(table, variable, Place.CLASS) for variable in domain.class_vars]
    others += [filled(table, variable, Place.META) for variable in domain.metas]
    cells = Cells.of_matrix([field_of(v) for v in domain.attributes], table.X).with_columns(others)
    row_numbers = row_numbers_of(table)
    if row_numbers is None and rows is not None:
        row_numbers = rows + 1
    return replace(cells, row_numbers=row_numbers, upstream=_upstream(table, cells))


def table_of_cells(cells: Cells) -> Table:
    """The table that `cells_of_table` turns back into these cells."""
    placed = [[f for f in cells.fields.values() if f.place is place] for place in Place]
    features, classes, metas = placed
    variables = [list(map(_own_variable, fields)) for fields in placed]
    meta_values = np.empty((len(cells), len(metas)), object)
    for place, field in enumerate(metas):
        meta_values[:, place] = _meta_column(field, cells.column(field.name))
    values = (cells.matrix([field.name for field in part]) for part in (features, classes))
    table = Table.from_numpy(Domain(*variables), *values, meta_values)
    if cells.row_numbers is not None and (np.diff(cells.row_numbers) > 0).all():
        note_row_numbers(table, cells.row_numbers)
    return table


def _own_variable(field: Field) -> Variable:
    if field.storage is Storage.TEXT:
        return _with_attributes(StringVariable(field.name), field)
    return variable_of(field)


def with_decisions(table: Table, cells: Cells, decisions: Mapping[str, Choice]) -> None:
    """Note in `table`, which must be our own copy, what later widgets are to start from."""
    saved = {
        name: {**choice.literal(), "place": _place(cells, name)}
        for name, choice in decisions.items()
    }
    table.attributes = {key: value for key, value in table.attributes.items() if key != DECISIONS}
    if saved:
        table.attributes[DECISIONS] = saved


def _upstream(table: Table, cells: Cells) -> dict[str, Choice]:
    """A column that has been moved since, as in Select Columns, starts afresh."""
    return {
        name: Choice.of_literal(saved)
        for name, saved in table.attributes.get(DECISIONS, {}).items()
        if saved.get("place") == _place(cells, name)
    }


def _place(cells: Cells, name: str) -> str:
    """A part, such as a summary of units, is not in the table."""
    return cells.fields[name].place.name.lower() if name in cells.fields else "part"


def filled(table: Table, variable: Variable, place: Place) -> Filled:
    """One column of any type, as a field with its values."""
    column = table.get_column(variable)
    if not variable.is_string:
        return field_of(variable, place), column.astype(float)
    places, distinct = pd.factorize(column)
    texts = [str(cell).strip() for cell in distinct]
    field, values = coded(variable.name, texts, places, Storage.TEXT)
    field = replace(field, decimal_mark=variable.attributes.get(DECIMAL_MARK, ""))
    return replace(field, ours=bool(variable.attributes.get(OURS))), values


def _meta_column(field: Field, values: np.ndarray) -> Any:
    if field.storage is not Storage.TEXT:
        return values
    return np.array([*field.levels, ""], object)[np.nan_to_num(values, nan=-1).astype(np.intp)]
