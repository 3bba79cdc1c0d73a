"""The one way from a schema to rows with distances between them."""

from collections.abc import Collection

import numpy as np
import scipy.sparse

from ..algorithms._core.progress import Progress
from ..messages import Errors
from .automatic import prepare
from .choices import Role
from .measure import Measured
from .plain import METRICS, measure_plainly
from .schema import Schema

AUTOMATIC = "automatic"
#: Names in settings, and what users read.
DISTANCES = {AUTOMATIC: "Automatic", **METRICS}


def measure_rows(
    schema: Schema, distance: str, progress: Progress = None, pinned: Collection[str] = ()
) -> Measured:
    """The rows under one of `DISTANCES`. For `pinned`, see `prepare`."""
    check_usable(schema)
    if distance == AUTOMATIC:
        return prepare(schema, progress, pinned)
    return measure_plainly(schema, distance, progress)


def check_usable(schema: Schema) -> None:
    """Refuse a table with nothing to measure, a misread column, or an infinite cell in use."""
    schema.check()
    if not len(schema.cells):
        raise Errors.no_rows()
    columns = schema.having(Role.USE)
    if not columns and not any(column.feature for column in schema):
        raise Errors.no_features()
    if not schema.cells.has_infinite():
        return
    values = schema.matrix(columns)
    stored = values.data if scipy.sparse.issparse(values) else values
    if np.isinf(stored).any():
        rows, places = (abs(values) == np.inf).nonzero()
        raise Errors.infinite_cell(columns[places[0]].name, schema.cells.number(rows[0]))
