"""Rows that belong to one customer, country or store become one case."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ...messages import Errors, Warnings
from ...notes import fact, joined, plural
from ..cells import Cells, Filled
from ..choices import Choices, Role
from ..constants import MOST_PREDICTED
from ..fields import Field
from ..kinds.registry import KINDS
from ..new_rows import match
from ..parts import chosen_for, described, including, part_of, with_free_name
from ..scaling import are_skewed
from ..schema import Cases, Cause, Column, Schema
from .layouts import Layout, Planned
from .periods import is_panel, time_columns
from .summaries import Aggregate, Commonest, Key, Recency

_FEWEST_IN_A_SHAPE = 4
_MOST_REFUNDED = 0.1  # a total is still an amount if this share of the units have a negative one


def with_units(schema: Schema, unit: Column, choices: Choices) -> Schema:
    """A column that differs between a unit's rows is replaced by summaries. The others stay."""
    rows = schema.cells
    if rows.sparse and len(rows.fields) > MOST_PREDICTED:
        raise Errors.wrong_role(
            unit.name, "unit", "this sparse table has too many columns to sum up"
        )
    key = Key(unit.name).read(unit.field, rows.column(unit.name)).values
    of_rows, distinct = pd.factorize(key)
    if len(distinct) < 2:
        raise Errors.wrong_role(unit.name, "unit", "it has fewer than two different values")
    first_rows = np.unique(of_rows, return_index=True)[1][-len(distinct) :]
    layout = _layout(schema, unit, key)
    variant = _variant(layout)
    if variant == "transactions" and layout.time:
        layout = replace(layout, varying=[*layout.varying, layout.time], time=None)

    filled = _typical_cells(schema, key, first_rows)
    parts = []
    for planned in getattr(layout, variant)():
        field = with_free_name(planned.field, rows)
        values = match(rows, [field]).values[first_rows, 0]
        filled.append((field, values))
        parts.append(_part(planned._replace(field=field), values, schema, choices))
    cells = Cells({}, np.empty((len(first_rows), 0)), {}).with_columns(filled)
    cells = replace(cells, row_numbers=rows.take(first_rows).row_numbers)

    summed_up = {column.name for column in layout.wanted}
    kept = [c for c in schema.in_working_order() if c.used and c.name not in summed_up]
    revised = [described(column, cells.column(column.name)) for column in kept]
    revised += [replace(column, has_parts=True) for column in layout.wanted if column.parent]
    if layout.time:
        why = "It puts each unit's rows in order."
        revised.append(layout.time.left_out(Cause.PERIODS, why, Role.IGNORE))
    units = plural(len(distinct), "unit")
    how = _in_words(variant, [part.field for part in parts])
    why = f"Each of its {units} is summed up by {how}."
    counted = [part.name for part in parts if part.parent == unit.name and part.used]
    why += f" {counted[0]!r} is used." if counted else ""
    revised.append(replace(unit, why=why, suspects=(), variant=variant))

    blank = int((of_rows < 0).sum())
    notes = fact(f"{units} by {unit.name!r}, summed up by {how}")
    notes += Warnings.blank_units(unit.name, plural(blank, "row"), when=blank)
    return replace(
        including(schema.revised(revised), parts),
        cells=cells,
        cases=_cases(schema.cases, of_rows, first_rows),
        weights=_mean_weights(schema, of_rows),
        notes=schema.notes + notes,
    )


def _layout(schema: Schema, unit: Column, key: np.ndarray) -> Layout:
    varying = [
        column
        for column in schema.in_working_order()
        if column.role not in (Role.UNIT, Role.WEIGHT)
        and _varies(schema.cells.column(column.name), key)
    ]
    times = [column for column in time_columns(schema) if column in varying]
    time = next((c for c in times if is_panel(key, schema.cells.column(c.name))), None)
    if time is None and unit.choice.variant in ("panel", "series"):
        if not times:
            cause = f"a {unit.choice.variant} needs a column of dates, years or periods"
            raise Errors.wrong_role(unit.name, "unit", cause)
        time = times[0]
    return Layout(schema, unit, key, [column for column in varying if column is not time], time)


def _varies(values: np.ndarray, key: np.ndarray) -> bool:
    groups = pd.Series(values).groupby(key)
    return bool((groups.min() < groups.max()).any())


def _variant(layout: Layout) -> str:
    if layout.time is None:
        return "transactions"
    periods = pd.Series(layout.schema.cells.column(layout.time.name)).nunique()
    chosen = layout.unit.choice.variant
    if chosen == "series" and periods > MOST_PREDICTED:
        cause = f"a series may have {MOST_PREDICTED} periods, and this one has {periods:,}"
        raise Errors.wrong_role(layout.unit.name, "unit", cause)
    single = sum(column.used for column in layout.numbers) == 1
    return chosen or (
        "series" if single and _FEWEST_IN_A_SHAPE <= periods <= MOST_PREDICTED else "panel"
    )


def _in_words(variant: str, summaries: list[Field]) -> str:
    if variant != "transactions":
        return "level and trend" if variant == "panel" else "the shape of the series"
    reductions = {each.reduction for each in summaries if isinstance(each, Aggregate)}
    made = {
        "how many rows": True,
        "how much": "sum" in reductions,
        "how recently": any(isinstance(each, Recency) for each in summaries),
        "typical values": bool(reductions & {"mean", "median"}),
    }
    return joined([words for words, present in made.items() if present])


def _typical_cells(schema: Schema, key: np.ndarray, first_rows: np.ndarray) -> list[Filled]:
    """Every column, with one value for each unit. They label and colour the units."""
    filled = []
    for name, field in schema.cells.fields.items():
        values = schema.cells.column(name)
        if field.coded:
            values = Commonest(name, codes=((),)).derive(key, values)
        else:
            values = pd.Series(values).groupby(key).transform("first").to_numpy()
        filled.append((field, values[first_rows]))
    return filled


def _part(planned: Planned, values: np.ndarray, schema: Schema, choices: Choices) -> Column:
    parent = planned.parent
    offered = parent.role is Role.UNIT or parent.cause not in (Cause.PLACE, Cause.OURS, Cause.USER)
    if planned.role is Role.USE and offered and not choices.only_chosen:
        parent = parent.taken_in("")
    elif planned.role and parent.role is not Role.IGNORE:
        parent = parent.left_out(Cause.SUMMARY, "It only describes the units.")
    part = part_of(parent, planned.field, values, chosen_for(planned.field.name, schema, choices))
    if isinstance(planned.field, Aggregate) and _is_an_amount(planned.parent, part, values):
        part = replace(part, kind=KINDS["amount"], overruled=True)
    return replace(part, remark=planned.meaning, least_spread=planned.least_spread)


def _is_an_amount(parent: Column, part: Column, values: np.ndarray) -> bool:
    """The mean of an amount is one, and so is a skewed total of which a few are refunds."""
    known = np.sort(values[~np.isnan(values)])
    if part.kind.name != "number":
        return False
    refunds = 0 < np.count_nonzero(known < 0) < _MOST_REFUNDED * len(known)
    return parent.kind.name == "amount" or bool(refunds and are_skewed(np.maximum(known, 0)))


def _cases(earlier: Cases | None, of_rows: np.ndarray, first_rows: np.ndarray) -> Cases:
    """Counts may have repeated the rows `earlier`."""
    if earlier is None:
        return Cases(of_rows, first_rows, "unit")
    return Cases(earlier.for_rows(of_rows, -1), earlier.first_rows[first_rows], "unit")


def _mean_weights(schema: Schema, of_rows: np.ndarray) -> np.ndarray | None:
    """Counts have already gone into the summaries."""
    if schema.weights is None or schema.cases is not None:
        return None
    return (np.bincount(of_rows + 1, schema.weights)[1:] / np.bincount(of_rows + 1)[1:]).astype(
        float
    )
