"""The things that a matrix compares: rows of a table, its columns, or bare labels."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from Orange.data import DiscreteVariable, Domain, StringVariable, Table, Variable
from Orange.data.util import get_unique_names

from ..columns.row_names import names_rows
from ..columns.schema import Cases
from .row_numbers import row_numbers_of

_MOST_COLOURS = 12


@dataclass(frozen=True, eq=False)
class Items:
    """`table` has a row for each item. If the items are columns, `owner` is their table.

    If `table` is not the input itself but a tidied copy, the outputs are made of the `given` one,
    of which the items are all `rows` or only these. Those rows may in turn make up `cases`,
    which the column `label` names.
    """

    table: Table
    owner: Table | None = None
    given: Table | None = None
    rows: np.ndarray | None = None
    cases: Cases | None = None
    label: str | None = None
    numbered: bool = False  # they have no names but those made up here

    @property
    def original(self) -> Table:
        return self.table if self.given is None else self.given

    def for_original(self, values: Any, blank: Any) -> Any:
        """From a value for each item to one for each row of the input."""
        if self.cases is not None:
            values = self.cases.for_rows(values, blank)
        if self.rows is None:
            return values
        spread = np.full(len(self.original), blank, object if blank == "" else type(blank))
        spread[self.rows] = values
        return spread

    @classmethod
    def of_columns(cls, owner: Table) -> "Items":
        """The features of `owner`, with their names and the annotations they carry."""
        features = owner.domain.attributes
        metas: list[Variable] = [StringVariable("Column")]
        columns: list[Any] = [[feature.name for feature in features]]
        for key in sorted({key for feature in features for key in feature.attributes}, key=str):
            found = [feature.attributes.get(key) for feature in features]
            values = sorted({str(value) for value in found if isinstance(value, str | int | float)})
            if 1 < len(values) <= 50:
                name = get_unique_names([meta.name for meta in metas], str(key))
                metas.append(DiscreteVariable(name, values))
                places = {value: place for place, value in enumerate(values)}
                columns.append([places.get(str(value), np.nan) for value in found])
        return cls(_metas_table(metas, columns), owner)

    @classmethod
    def of_matrix(cls, matrix: Any) -> "Items":
        """What a DistMatrix says about its rows; row numbers, if that does not fit its size."""
        n = len(matrix)
        for given in (getattr(matrix, "row_items", None), getattr(matrix, "col_items", None)):
            if isinstance(given, Table):
                if getattr(matrix, "axis", 1) == 0 and len(given.domain.attributes) == n:
                    return cls.of_columns(given)
                if len(given) == n:
                    return cls(given)
            elif given is not None and len(given) == n:
                return cls.of_labels([str(getattr(item, "name", item)) for item in given])
        numbers = [str(row + 1) for row in range(n)]
        return cls(_metas_table([StringVariable("Row")], [numbers]), numbered=True)

    @classmethod
    def of_labels(cls, names: list[str]) -> "Items":
        return cls(_metas_table([StringVariable("Label")], [names]))

    def __len__(self) -> int:
        return len(self.table)

    @property
    def noun(self) -> str:
        if self.cases is not None:
            return self.cases.noun
        return "row" if self.owner is None else "column"

    def label_choices(self) -> list[Variable]:
        domain = self.table.domain
        return [*domain.metas, *domain.class_vars, *domain.attributes]

    def colour_choices(self) -> list[Variable]:
        """A text column too, if it has few values."""

        def few(variable: Variable) -> bool:
            cells = self.table.get_column(variable)
            return len(set(cells[:2000])) <= min(_MOST_COLOURS, len(cells) / 2)

        return [v for v in self.label_choices() if v.is_primitive() or few(v)]

    def colour_column(self, variable: Variable) -> tuple[Variable, np.ndarray]:
        """One of `colour_choices` as numbers, with the variable that names and colours them."""
        column = self.table.get_column(variable)
        if not variable.is_string:
            return variable, column.astype(float)
        codes, values = pd.factorize(pd.Series(column).mask(column == ""), sort=True)
        made = DiscreteVariable(variable.name, [str(value) for value in values])
        return made, np.where(codes < 0, np.nan, codes)

    def default_label(self) -> Variable | None:
        """The unit, or else the first text column."""
        if self.label:
            return self.table.domain[self.label]
        return next((meta for meta in self.table.domain.metas if meta.is_string), None)

    def default_colour(self) -> Variable | None:
        """The class, or else the clusters that an earlier widget found."""
        domain = self.table.domain
        return domain.class_vars[0] if domain.class_vars else latest_clusters(domain)

    def text(self, row: int, variable: Variable | None) -> str:
        """The value of `variable` in a row, as text; the row's number if there is no variable."""
        if variable is None:
            return str(self.number(row))
        index = self.table.domain.index(variable)
        features = len(self.table.domain.attributes)
        if index < 0:
            value = self.table.metas[row, -1 - index]
        elif index < features:
            value = self.table.X[row, index]
        else:
            value = np.atleast_1d(self.table.Y[row])[index - features]
        return variable.str_val(value if variable.is_string else float(value))

    def name(self, row: int) -> str:
        """Words for an item in a message: ``row 3 (Alice)``."""
        if self.label:
            return f"{self.label} {self.text(row, self.default_label())}"
        number = self.number(row)
        text = self.text(row, self._naming)
        noun = "row" if self.owner is None else "column"
        return f"{noun} {number}" + ("" if text in (str(number), "?") else f" ({text})")

    def number(self, row: int) -> int:
        """An item's number in its file, if that is known, or else in the input; from 1."""
        if self._numbers is not None:
            return int(self._numbers[row])
        row = row if self.cases is None else self.cases.first_rows[row]
        return 1 + int(row if self.rows is None else self.rows[row])

    @cached_property
    def _numbers(self) -> np.ndarray | None:
        return row_numbers_of(self.table)

    @cached_property
    def _naming(self) -> Variable | None:
        for meta in (meta for meta in self.table.domain.metas if meta.is_string):
            texts = [str(cell) for cell in self.table.get_column(meta) if cell]
            if names_rows(meta.name, list(dict.fromkeys(texts)), len(texts)):
                return meta
        return None

    def as_features(self, indices: np.ndarray) -> Table:
        """Of items that are columns: their table with only these, in this order."""
        assert self.owner is not None
        return with_features(self.owner, [self.owner.domain.attributes[i] for i in indices])

    def members(self, subset: Table | None) -> np.ndarray | None:
        """Which items are in `subset`."""
        if subset is None:
            return None
        if self.owner is None:
            return np.isin(self.table.ids, subset.ids)
        chosen = {feature.name for feature in subset.domain.attributes}
        return np.array([feature.name in chosen for feature in self.owner.domain.attributes])


def latest_clusters(domain: Domain) -> Variable | None:
    """The column that the last clustering widget added, if it divides the rows."""
    for meta in reversed(domain.metas):
        if meta.is_discrete and re.fullmatch(r"Cluster( \(\d+\))?", meta.name):
            return meta if len(meta.values) > 1 else None
    return None


def with_features(table: Table, features: Sequence[Variable]) -> Table:
    """`table` with only these features, in this order. They may have been the class or metas."""
    domain = table.domain
    names = {feature.name for feature in features}
    rest = ([v for v in part if v.name not in names] for part in (domain.class_vars, domain.metas))
    return table.transform(Domain(features, *rest))


def _metas_table(metas: list[Variable], columns: list[Any]) -> Table:
    values = np.array(columns, dtype=object).T
    return Table.from_numpy(Domain([], None, metas), np.empty((len(values), 0)), metas=values)
