"""A table as `columns` sees it, whether it came as a DataFrame, an array or Orange's Table."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
import scipy.sparse

from ..algorithms._core.joined_columns import JoinedColumns
from ..algorithms._core.memory import require_matrix
from .choices import Choice
from .fields import Field

#: A column with its values.
Filled = tuple[Field, np.ndarray]


@dataclass(frozen=True, eq=False)
class Cells:
    """Every cell is a float, NaN if blank; each of the `fields` says what its floats stand for.

    Attributes
    ----------
    fields : by name, in the table's order.
    block : a dense or sparse matrix with most of the columns, so that it need not be copied.
    places : by name, a column's place in `block`.
    others : by name, the values of the columns that are not in `block`.
    row_numbers : each row's number in the input, from 1, if some rows were set aside.
    upstream : what an earlier widget decided about these columns.
    """

    fields: Mapping[str, Field]
    block: Any
    places: Mapping[str, int]
    others: Mapping[str, np.ndarray] = field(default_factory=dict)
    row_numbers: np.ndarray | None = None
    upstream: Mapping[str, Choice] = field(default_factory=dict)

    @classmethod
    def of_matrix(cls, fields: Sequence[Field], block: Any) -> "Cells":
        places = {each.name: place for place, each in enumerate(fields)}
        return cls({each.name: each for each in fields}, block, places)

    def __len__(self) -> int:
        return self.block.shape[0]

    @property
    def sparse(self) -> bool:
        return not isinstance(self.block, np.ndarray) and scipy.sparse.issparse(self.block)

    def column(self, name: str) -> np.ndarray:
        """A copy of one column's values."""
        if name in self.others:
            return self.others[name].copy()
        return column_of(self._by_columns, self.places[name])

    def matrix(self, names: Sequence[str]) -> Any:
        """These columns side by side; sparse if the table is. It may be the table's own array."""
        values = self.view(names)
        return values[:] if isinstance(values, JoinedColumns) else values

    def view(self, names: Sequence[str]) -> Any:
        """The same for reading in parts: `JoinedColumns` take the place of a dense copy."""
        inside = [name for name in names if name not in self.others]
        places = [self.places[name] for name in inside]
        is_block = len(inside) == len(names) and places == list(range(self.block.shape[1]))
        if is_block:
            return self.block.tocsr() if self.sparse else self.block
        if not self.sparse:
            columns = [self.others.get(name, self.places.get(name, -1)) for name in names]
            return JoinedColumns(self.block, columns)
        part = self._by_columns[:, places]
        if not (outside := [name for name in names if name in self.others]):
            return part.tocsr()
        more = np.column_stack([self.others[name] for name in outside])
        joined = {name: place for place, name in enumerate([*inside, *outside])}
        order = [joined[name] for name in names]
        return scipy.sparse.hstack([part, more], "csc")[:, order].tocsr()

    def take(self, rows: np.ndarray) -> "Cells":
        """Only these rows, which keep their numbers."""
        return replace(
            self,
            block=(self.block.tocsr() if self.sparse else self.block)[rows],
            others={name: values[rows] for name, values in self.others.items()},
            row_numbers=rows + 1 if self.row_numbers is None else self.row_numbers[rows],
        )

    def with_columns(self, columns: Sequence[Filled]) -> "Cells":
        """These columns replace those of their names, or follow the rest."""
        return replace(
            self,
            fields={**self.fields, **{each.name: each for each, _ in columns}},
            others={**self.others, **{each.name: values for each, values in columns}},
        )

    def renamed(self, new_names: Sequence[str]) -> "Cells":
        """With these names, in the columns' order."""
        names = dict(zip(self.fields, new_names, strict=True))
        return replace(
            self,
            fields={names[old]: replace(own, name=names[old]) for old, own in self.fields.items()},
            places={names[old]: place for old, place in self.places.items()},
            others={names[old]: values for old, values in self.others.items()},
        )

    def has_infinite(self) -> bool:
        stored = self._by_columns.data if self.sparse else self.block
        return any(np.isinf(values).any() for values in (stored, *self.others.values()))

    def number(self, row: int) -> int:
        return int(row + 1 if self.row_numbers is None else self.row_numbers[row])

    @cached_property
    def _by_columns(self) -> Any:
        return self.block.tocsc() if self.sparse else self.block


def column_of(values: Any, place: int) -> np.ndarray:
    """A dense copy of one column of a dense or sparse matrix."""
    if isinstance(values, np.ndarray | JoinedColumns):
        return np.array(values[:, place], float).ravel()
    return np.array(values[:, [place]].toarray(), float).ravel()


def dense(values: Any) -> np.ndarray:
    if not scipy.sparse.issparse(values):
        return values
    require_matrix(*values.shape)
    return values.toarray()
