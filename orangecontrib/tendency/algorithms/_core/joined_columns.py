"""A dense table whose columns lie in several arrays, and are copied only when they are read."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from .progress import spans

_CELLS_AT_ONCE = 100_000


class JoinedColumns:
    """Each of the `columns` is a place in the `block`, or an array of its own.

    Indexing gives a copy. It takes a slice or a list of rows, and one column, a slice or a list.
    Two lists pick rows and columns independently, as `np.ix_` does.

    Examples
    --------
    >>> table = JoinedColumns(np.array([[1.0, 2.0], [3.0, 4.0]]), [1, np.array([8.0, 9.0])])
    >>> table[:].tolist(), table[:, 1].tolist()
    ([[2.0, 8.0], [4.0, 9.0]], [8.0, 9.0])
    """

    ndim = 2

    def __init__(self, block: np.ndarray, columns: Sequence[int | np.ndarray]) -> None:
        self.shape = len(block), len(columns)
        self._block = block
        self._own = {place: own for place, own in enumerate(columns) if isinstance(own, np.ndarray)}
        places = [-1 if place in self._own else own for place, own in enumerate(columns)]
        self._places = np.array(places, np.intp)
        self._numbers = np.arange(len(columns))

    def __len__(self) -> int:
        return self.shape[0]

    def __getitem__(self, key: Any) -> np.ndarray:
        rows, columns = key if isinstance(key, tuple) else (key, slice(None))
        numbers = self._numbers[columns]
        if not numbers.ndim:
            return np.array(self._column(int(numbers))[rows], float)
        places = self._places[numbers]
        inside = np.flatnonzero(places >= 0)
        block = self._block[rows]
        values = np.empty((len(block), len(numbers)))
        for start, stop in spans(len(block), 1 + _CELLS_AT_ONCE // max(1, len(numbers))):
            values[start:stop, inside] = block[start:stop, places[inside]]
        for place in np.flatnonzero(places < 0).tolist():
            values[:, place] = self._own[numbers[place]][rows]
        return values

    def _column(self, number: int) -> np.ndarray:
        return self._own[number] if number in self._own else self._block[:, self._places[number]]
