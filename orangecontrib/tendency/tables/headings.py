"""Finding a table's real column names, where Orange took a title or an export line for them."""

import numpy as np
import pandas as pd
from Orange.data import Domain, Table, Variable
from Orange.data.io_base import DataTableMixin

from ..messages import Warnings
from ..notes import Notes, fact, plural
from ..reading.header import INSPECTED_ROWS, find_header, is_unnamed
from .audit import NARROW


def with_header(table: Table) -> tuple[Table, np.ndarray | None, Notes]:
    """The rows below the real header, under its names; and which rows those are, if not all."""
    added = [meta for meta in table.domain.metas if meta.is_primitive()]  # by widgets, as Cluster
    columns = [v for v in (*table.domain.variables, *table.domain.metas) if v not in added]
    if table.is_sparse() or all(column.is_continuous for column in columns) or len(table) < 8:
        return table, None, Notes()
    top = table[:INSPECTED_ROWS]
    if not any(map(_could_hold_a_heading, (top.get_column(c)[:1] for c in columns), columns)):
        return table, None, Notes()
    names = ["" if is_unnamed(column.name) else column.name for column in columns]
    header = find_header([names, *zip(*(cell_texts(top, c) for c in columns), strict=True)])
    cells = np.column_stack([cell_texts(table[: header.first], column) for column in columns])
    if not any(cells[: header.first - 1].ravel()):
        return table, None, Notes()
    rows = np.arange(header.first - 1, len(table))
    body = np.column_stack([cell_texts(table, column)[rows] for column in columns])
    if header.names:
        own = [[name or f"Column {i + 1}" for i, name in enumerate(cells[header.names - 1])]]
    else:  # keep the class that the user chose
        own = [
            [c.name for c in columns],
            [""] * len(columns),
            ["class" * (c in table.domain.class_vars) for c in columns],
        ]
    result = DataTableMixin.data_table(iter(body.tolist()), own)
    result = _with_metas(result, table[rows], added)
    result.ids = table.ids[rows]
    result.name = table.name
    result.attributes = table.attributes
    notes = fact(f"column names taken from row {header.names}", header.names)
    narrow = not header.names and len(columns) <= NARROW and all(names)
    notes += Warnings.perhaps_title(names[0][:40], when=narrow and all(map(_is_name, cells[0])))
    return result, rows, notes + fact(f"{plural(int(rows[0]), 'row')} of heading set aside")


def cell_texts(table: Table, variable: Variable) -> np.ndarray:
    """A column as text; "" where it is missing."""
    column = table.get_column(variable)
    places, values = pd.factorize(column if variable.is_string else column.astype(float))
    if variable.is_string:
        texts = [str(value) for value in values]
    elif variable.is_discrete or variable.is_time:
        texts = [variable.str_val(value) for value in values]
    else:
        texts = [f"{value:.15g}" for value in values]
    return np.array([*texts, ""], object)[places]


def _with_metas(table: Table, other: Table, metas: list[Variable]) -> Table:
    domain = table.domain
    kept = [meta for meta in metas if meta.name not in table.domain]
    if not kept:
        return table
    return Table.from_numpy(
        Domain(domain.attributes, domain.class_vars, [*domain.metas, *kept]),
        table.X,
        table.Y if domain.class_vars else None,
        np.column_stack([table.metas, *(other.get_column(meta) for meta in kept)]).astype(object),
    )


def _is_name(text: str) -> bool:
    """Neither a unit nor a question."""
    return len(text) > 3 and text[0].isalpha() and len(text.split()) <= 3 and "?" not in text


def _could_hold_a_heading(first: np.ndarray, variable: Variable) -> bool:
    return not variable.is_continuous or bool(np.isnan(first.astype(float)).all())
