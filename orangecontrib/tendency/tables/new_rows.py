"""Finding the columns that a result was made from in another Table."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from Orange.data import Domain, Instance, Table

from ..columns import Cells, Field
from ..columns.fields import Derived
from ..columns.new_rows import Matched, match
from ..messages import Errors
from .conversion import cells_of_table
from .headings import with_header

_ROWS_AT_ONCE = 5000  # that Orange's Table.transform passes to a computed column


def match_table(
    data: Table | Instance,
    fields: Sequence[Field],
    unused: Collection[str] = (),
    unseen: float = np.nan,
) -> Matched:
    """As `match`, for what Orange passes to a computed column."""
    given = Table.from_list(data.domain, [data]) if isinstance(data, Instance) else data
    summed_up = [f for f in fields if isinstance(f, Derived) and f.name not in given.domain]
    if summed_up and len(given) >= _ROWS_AT_ONCE:
        raise Errors.units_in_parts(_ROWS_AT_ONCE)
    cells, rows = cells_to_match(given, [field for field in fields if field.name not in unused])
    matched = match(cells, fields, unused, unseen)
    if rows is None:
        return matched
    values = np.full((len(given), len(fields)), np.nan)
    values[rows] = matched.values
    return Matched(values, np.isin(np.arange(len(given)), rows[matched.known]), matched.present)


def cells_to_match(given: Table, fields: Sequence[Field]) -> tuple[Cells, np.ndarray | None]:
    """The cells below its real header; and which rows those are, if not all.

    A column that a widget such as PCA made is computed again from this table's.
    """
    origins = [field.origin for field in fields if field.origin is not None]
    table, rows, _ = (given, None, None) if origins else with_header(given)
    cells = cells_of_table(table, rows)
    if derived := [origin for origin in origins if origin not in table.domain]:
        made = cells_of_table(table.transform(Domain(derived)))
        failed = [] if made.sparse else np.flatnonzero(np.isnan(made.block).all(axis=0)).tolist()
        own = [f.name for f in fields if f.name in cells.fields and f.name not in made.fields]
        cells = made.with_columns([(cells.fields[name], cells.column(name)) for name in own])
        lost = {derived[place].name for place in failed}
        cells = replace(cells, fields={n: f for n, f in cells.fields.items() if n not in lost})
    return cells, rows


def as_given(data: Table | Instance, result: np.ndarray) -> Any:
    """Orange expects a single value for a single row."""
    return result[0] if isinstance(data, Instance) else result
