"""Tables whose rows are a schema's cases, and whose columns include its parts."""

from dataclasses import replace

import numpy as np
import scipy.sparse
from Orange.data import Domain, Table

from ..columns import Schema
from ..columns.cases.unit_table import cells_of_units
from .conversion import table_of_cells, variable_of


def with_parts(table: Table, schema: Schema) -> Table:
    """`table` has a row for each case. Parts follow its features, and replace their parents."""
    parts = [column for column in schema.in_working_order() if column.parent]
    if not parts:
        return table
    domain = table.domain
    replaced = [v for v in domain.attributes if schema[v.name].has_parts]
    features = [variable for variable in domain.attributes if variable not in replaced]
    features += [variable_of(replace(part.field, decimals=3)) for part in parts]
    values = schema.cells.matrix([variable.name for variable in features])
    result = Table.from_numpy(
        Domain(features, domain.class_vars, domain.metas),
        values if scipy.sparse.issparse(values) else np.ascontiguousarray(values),
        table.Y if domain.class_vars else None,
        table.metas,
        ids=table.ids,
    )
    result.name = table.name
    return result


def table_of_units(schema: Schema) -> Table:
    table = table_of_cells(cells_of_units(schema))
    table.name = "Units"
    return table
