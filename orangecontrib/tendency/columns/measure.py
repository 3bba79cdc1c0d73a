"""What every distance for a table is, once it has been fitted to one."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..algorithms._core.progress import Progress
from ..algorithms._core.spaces import Space
from ..notes import Notes
from .fields import Field
from .schema import Schema


class Measure:
    """Prepares any rows as it did those that it was fitted to. It is pickled with our columns.

    It takes a column for each of its `fields`, but those named in `unused` count for nothing.
    """

    fields: tuple[Field, ...]
    unused: frozenset[str] = frozenset()

    def space(self, values: Any, progress: Progress = None) -> Space:
        """The rows of a dense or sparse array."""
        raise NotImplementedError


@dataclass(frozen=True, eq=False)
class Measured:
    """A table's rows under one distance.

    Attributes
    ----------
    space : the rows.
    schema : what became of each column.
    measure : prepares further rows; None if no column is in use.
    notes : what else was done.
    empty : (n,) True for the rows with nothing to go by; None if there are none.
    totals : those of them that are lines of totals.
    extreme : the rows whose only cells are too extreme to use.
    straight : the rows that give one answer throughout. They get a cluster, but are no evidence.
    """

    space: Space
    schema: Schema
    measure: Measure | None
    notes: Notes = Notes()
    empty: np.ndarray | None = None
    totals: tuple[int, ...] = ()
    extreme: tuple[int, ...] = ()
    straight: tuple[int, ...] = ()


def empty_rows(blank: np.ndarray) -> np.ndarray | None:
    """The rows whose cells are all `blank`, unless that is true of none or of all."""
    empty = np.asarray(blank.all(axis=1))
    return empty if empty.any() and not empty.all() else None
