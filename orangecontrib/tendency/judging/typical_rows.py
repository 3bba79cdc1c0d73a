"""A few rows of each cluster, as text, in the most telling columns."""

from collections.abc import Sequence

import numpy as np

from ..columns import Field, Role, Storage
from ..wording.sizes import CLUSTER_NAME
from .profiling import Profiled

_MOST_COLUMNS = 12
_ROWS_OF_EACH = 3


def typical_rows(profiled: Profiled, names: Sequence[str]) -> tuple[list[list[str]], list[int]]:
    """A table with a header; and the cluster of each line below that."""
    found = profiled.comparison
    cells = profiled.schema.cells
    telling = [found.columns[place] for place in found.ranking if found.columns[place].used]
    fields = [*_naming(profiled), *(column.field for column in telling[:_MOST_COLUMNS])]
    rows = []
    groups = []
    for number, own in enumerate(profiled.profiles[: found.clusters]):
        different = list(dict.fromkeys(own.typical.tolist()))[:_ROWS_OF_EACH]
        rows += different
        groups += [number] * len(different)
    shown = cells.take(np.array(rows, np.intp))
    columns = [[_text(field, value) for value in shown.column(field.name)] for field in fields]
    lines = [
        [names[group], str(shown.number(place)), *(texts[place] for texts in columns)]
        for place, group in enumerate(groups)
    ]
    return [[CLUSTER_NAME, "Row", *(field.name for field in fields)], *lines], groups


def _naming(profiled: Profiled) -> list[Field]:
    """The unit, or else the first identifier in words; or none."""
    schema = profiled.schema
    naming = schema.having(Role.UNIT) or [
        column
        for column in schema.having(Role.IGNORE)
        if column.kind.name == "identifier" and column.field.storage is Storage.TEXT
    ]
    return [column.field for column in naming[:1]]


def _text(field: Field, value: float) -> str:
    return "" if np.isnan(value) else field.label(value) or field.text(value)
