"""From a Table to its schema and its prepared rows, together with the items that they stand for."""

from dataclasses import dataclass, replace

import numpy as np
import scipy.sparse
from Orange.data import Domain, Table

from ..algorithms._core.progress import Progress
from ..columns import Choices, Field, Place, Role, Schema, Storage, fit_schema
from ..judging.rows import Rows
from ..messages import TableError, Warnings
from ..notes import Notes
from .audit import audit
from .cases import with_parts
from .conversion import cells_of_table, variable_of
from .headings import with_header
from .items import Items
from .row_numbers import row_numbers_of


@dataclass(frozen=True, eq=False, kw_only=True)
class Source(Rows):
    """`Rows`, with the `items` that the outputs and the labels of a picture are made from."""

    items: Items


@dataclass(frozen=True, eq=False)
class Input:
    """A Table's `schema`, and its rows as `items`, with their cells as they were read."""

    items: Items
    schema: Schema

    def source(self, distance: str, progress: Progress = None) -> Source:
        return Source.of_schema(self.schema, distance, progress, items=self.items)


def read(
    given: Table, choices: Choices | None = None, trusted: bool = False, progress: Progress = None
) -> Input:
    """The table under its real header. What stops the work is among the schema's `errors`.

    A `trusted` table is left as it came, and what is wrong with it is only a warning.
    """
    table = given
    rows = None
    notes = Notes()
    misread: tuple[TableError, ...] = ()
    is_settled = row_numbers_of(given) is not None  # our own reader has found its header
    try:
        if not is_settled:
            audit(given)
    except TableError as error:
        misread = () if trusted else (error,)
        notes = Warnings.misread_file(error, when=trusted)
    if not (trusted or misread or is_settled):
        table, rows, notes = with_header(given)
    schema = fit_schema(cells_of_table(table, rows), choices or Choices(), not trusted, progress)
    schema = replace(schema, notes=notes + schema.notes, errors=misread + schema.errors)
    table = _as_read(table if schema.cases is None else table[schema.cases.first_rows], schema)
    table = with_parts(table, schema)
    if table is given:
        return Input(Items(given), schema)
    unit = schema.holder(Role.UNIT)
    label = unit.name if unit and schema.cases else None
    return Input(Items(table, given=given, rows=rows, cases=schema.cases, label=label), schema)


def _as_read(table: Table, schema: Schema) -> Table:
    """With the features that were read anew. Text that is in use follows them, as features too."""
    domain = table.domain
    changed = {
        column.name: column.field
        for column in schema
        for came in [schema.given.fields[column.name]]
        if (came.place is Place.FEATURE and column.name in schema.cells.others)
        or (came.storage is Storage.TEXT and (column.feature or column.used))
    }
    if not changed:
        return table
    old = [*domain.attributes, *(meta for meta in domain.metas if meta.name in changed)]
    features = [
        variable_of(changed[v.name]) if _differs(schema, v.name, changed) else v for v in old
    ]
    kept = [place for place, meta in enumerate(domain.metas) if meta.name not in changed]
    values = schema.cells.matrix([variable.name for variable in old])
    result = Table.from_numpy(
        Domain(features, domain.class_vars, [domain.metas[place] for place in kept]),
        values if scipy.sparse.issparse(values) else np.ascontiguousarray(values),
        table.Y if domain.class_vars else None,
        table.metas[:, kept],
        attributes=table.attributes,
        ids=table.ids,
    )
    result.name = table.name
    return result


def _differs(schema: Schema, name: str, changed: dict[str, Field]) -> bool:
    """A category that only lost some cells keeps its variable, and so its colours."""
    came = schema.given.fields[name]
    return name in changed and (changed[name] is not came or came.storage is Storage.TEXT)
