"""Keeping a column's values in Apply Domain, where the new file gave that column another type.

Orange pairs columns by name and type. One "n/a" makes text of a column of numbers, and a few rows
make text of a category, so two files of the same layout often disagree, and the values are lost.
"""

from typing import Any

import numpy as np
from Orange.data import Domain, Instance, Table, Variable
from Orange.preprocess.transformation import Identity

from ..columns import Place
from ..columns.new_rows import plain_name
from .conversion import field_of, filled, is_computed
from .headings import cell_texts

_MOST_COLUMNS = 1000  # a wider table was not typed, and copies of its variables take time


class ByName(Identity):
    """Orange calls this for a table that lacks the variable. Our copy still equals the original."""

    InheritEq = True

    def __call__(self, data: Table | Instance) -> Any:
        if isinstance(data, Instance):
            return self(Table.from_list(data.domain, [data]))[0]
        wanted = self.variable
        if (source := _namesake(data.domain, wanted.name)) is None:
            return np.full(len(data), wanted.Unknown, object if wanted.is_string else float)
        if wanted.is_string:
            return cell_texts(data, source)
        if wanted.is_time and not source.is_continuous:
            parser = wanted.copy()  # parsing changes a variable's format
            return np.array([_time(parser, text) for text in cell_texts(data, source)], float)
        return field_of(wanted).read(*filled(data, source, Place.META)).values


def read_by_name(table: Table, added: int) -> list[list[Variable]]:
    """Its features, class and metas, as copies that find their values in a table of other types.

    The last `added` metas are results, which no other table's columns can stand for.
    """
    domain = table.domain
    parts = [list(domain.attributes), list(domain.class_vars), list(domain.metas)]
    if table.is_sparse() or sum(map(len, parts)) > _MOST_COLUMNS:
        return parts
    results = domain.metas[len(domain.metas) - added :]
    return [[v if v.compute_value or v in results else _copy(v) for v in part] for part in parts]


def _copy(variable: Variable) -> Variable:
    copy = variable.copy(ByName(variable))
    if variable.is_time:
        copy.timezone = variable.timezone
    return copy


def _namesake(domain: Domain, name: str) -> Variable | None:
    """A computed one, such as a normalized column, holds other values."""
    found = [domain[name]] if name in domain else []
    if not found:
        columns = (*domain.variables, *domain.metas)
        found = [column for column in columns if plain_name(column.name) == plain_name(name)]
    return found[0] if len(found) == 1 and not is_computed(found[0]) else None


def _time(parser: Variable, text: str) -> float:
    try:
        return float(parser.parse(text))
    except ValueError:
        return np.nan
