"""Categorical columns as one run of value numbers, and the tallies of groups of rows."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from .._core.compiler import kernel
from .._core.errors import InputError
from .._core.memory import require_memory
from .._core.progress import rows_per_chunk, spans

UNSEEN = -1
_BAND = 8192  # rows that stay in the cache
_FEW_UNIQUE = 7  # values that occur once; so few make no identifier, even in a tiny table


@dataclass(frozen=True, eq=False)
class Coding:
    """Which columns are used, and a number for each of their values across all of them.

    Attributes
    ----------
    columns : the input columns in use.
    values : for each of them, its codes in ascending order; -1, missing, is a value like any other.
    constant, id_like : the input columns set aside.
    """

    columns: tuple[int, ...]
    values: tuple[np.ndarray, ...]
    constant: tuple[int, ...]
    id_like: tuple[int, ...]

    @classmethod
    def of(cls, codes: np.ndarray) -> "Coding":
        """Set aside constant columns, which loosen the threshold, and ID-like ones, which stop all
        rows from meeting it: those where most rows have a value of their own."""
        used = []
        values = []
        constant = []
        id_like = []
        for column in range(codes.shape[1]):
            distinct, counts = _distinct(codes[:, column].astype(np.intp))
            if len(distinct) == 1:
                constant.append(column)
            elif np.count_nonzero(counts == 1) > max(len(codes) / 2, _FEW_UNIQUE):
                id_like.append(column)
            else:
                used.append(column)
                values.append(distinct)
        return cls(tuple(used), tuple(values), tuple(constant), tuple(id_like))

    @property
    def width(self) -> int:
        """The number of input columns, in use or set aside."""
        return len(self.columns) + len(self.constant) + len(self.id_like)

    @property
    def edges(self) -> np.ndarray:
        """Column i owns the value numbers from ``edges[i]`` to ``edges[i + 1]``."""
        return np.cumsum([0, *map(len, self.values)])

    @property
    def uniform(self) -> np.ndarray:
        """For each value, one over the number of values in its column."""
        widths = np.diff(self.edges)
        return np.repeat(1 / widths, widths)

    def encode(self, codes: np.ndarray) -> np.ndarray:
        """The value number of each cell in use, or `UNSEEN`."""
        require_memory(4 * len(codes) * len(self.columns), f"Coding {len(codes):,} rows")
        cells = np.empty((len(codes), len(self.columns)), np.int32)
        firsts = self.edges
        for start, stop in spans(len(codes), _BAND):
            band = codes[start:stop].T
            coded = np.empty((len(self.columns), stop - start), np.int32)
            for i, (column, values) in enumerate(zip(self.columns, self.values, strict=True)):
                given = band[column].astype(np.intp)
                if int(values[-1]) - int(values[0]) == len(values) - 1:  # consecutive, as most are
                    places = given - values[0]
                    known = (places >= 0) & (places < len(values))
                else:
                    places = np.searchsorted(values, given).clip(max=len(values) - 1)
                    known = values[places] == given
                coded[i] = np.where(known, firsts[i] + places, UNSEEN)
            cells[start:stop] = coded.T
        return cells


def _distinct(column: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The codes in ascending order, and how often each occurs; without sorting, if they are low."""
    if column.max() > len(column):
        return np.unique(column, return_counts=True)
    counts = np.bincount(column + 1)
    return np.flatnonzero(counts) - 1, counts[counts > 0]


def check_codes(codes: Any) -> np.ndarray:
    """An (n, d) array of whole numbers from -1 up."""
    array = np.asarray(codes)
    if array.ndim != 2 or array.size == 0:
        raise InputError(f"The codes must have rows and columns, but the shape is {array.shape}.")
    remedy = "Number each column's values from 0, and use -1 for missing."
    if array.dtype.kind not in "iubf":
        raise InputError(f"The codes must be whole numbers, not {array.dtype}. {remedy}")
    bad = array < -1
    if array.dtype.kind == "f":
        bad |= (array != np.round(array)) | np.isinf(array)
    if bad.any():
        row, column = np.argwhere(bad)[0]
        raise InputError(f"Row {row}, column {column} is {array[row, column]}. {remedy}")
    return array if array.dtype.kind in "iu" else array.astype(np.int64)


def tally(cells: np.ndarray, labels: np.ndarray, values: int) -> np.ndarray:
    """``[v, g]``: how many rows of group g have value v."""
    groups = int(labels.max()) + 1
    counts = np.zeros(values * groups, np.int32)
    for start, stop in spans(len(cells), rows_per_chunk(cells.shape[1])):
        places = cells[start:stop].astype(np.intp) * groups + labels[start:stop, None]
        counts += np.bincount(places.ravel(), minlength=len(counts))
    return counts.reshape(values, groups)


@kernel
def same_row(first: np.ndarray, second: np.ndarray) -> bool:
    j = 0
    while j < len(first) and first[j] == second[j]:
        j += 1
    return j == len(first)
