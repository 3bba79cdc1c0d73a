"""The units as a table of their own."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ...reading.plain_cells import unique_names
from ..cells import Cells
from ..choices import Role
from ..fields import Place, Storage
from ..schema import Schema


def cells_of_units(schema: Schema) -> Cells:
    """The unit, the columns in use as features, and the describing ones and the weight as metas."""
    filled = []
    for role in (Role.UNIT, Role.USE, Role.DESCRIBE, Role.WEIGHT):
        for column in schema.having(role):
            field = replace(column.field, place=Place.FEATURE if column.used else Place.META)
            values = schema.cells.column(column.name)
            if role is Role.UNIT and field.coded:
                field = replace(field, storage=Storage.TEXT)
            elif field.storage is Storage.TEXT and column.used:
                field = replace(field, storage=Storage.CATEGORY)
            if role is Role.WEIGHT:
                if schema.weights is None:  # counts, which have gone into the summaries
                    continue
                values = schema.weights
            filled.append((field, values))
    return Cells({}, np.empty((len(schema.cells), 0)), {}).with_columns(filled)


def frame_of_units(schema: Schema, clusters: Any, certainty: np.ndarray) -> pd.DataFrame:
    """The same columns, with words for categories, and then each unit's cluster and certainty."""
    cells = cells_of_units(schema)
    columns = {}
    for name, field in cells.fields.items():
        values = cells.column(name)
        if field.coded or field.levels or field.storage is Storage.TIME:
            texts = [None if np.isnan(x) else field.label(x) or field.text(x) for x in values]
            columns[name] = pd.Series(texts, dtype=object)
        else:
            columns[name] = pd.Series(values)
    *_, cluster_name, certainty_name = unique_names([*columns, "Cluster", "Certainty"])
    return pd.DataFrame({**columns, cluster_name: clusters, certainty_name: certainty})
