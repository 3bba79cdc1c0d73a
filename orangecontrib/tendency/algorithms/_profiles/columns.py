"""The columns of a dense or sparse table, one at a time."""

from typing import Any

import numpy as np
import scipy.sparse

from .._core.errors import InputError
from .._core.joined_columns import JoinedColumns


class ColumnReader:
    """Cells equal to one of a column's `blanks` count as missing, and so do infinite ones."""

    def __init__(self, values: Any, blanks: dict[int, tuple[float, ...]]) -> None:
        self.sparse = scipy.sparse.issparse(values)
        self._blanks = blanks
        try:
            self._values: Any = values.tocsc() if self.sparse else _dense(values)
        except (TypeError, ValueError) as error:
            raise InputError(f"The values must be a table of numbers ({error}).") from error
        if self._values.ndim != 2 or not self._values.shape[0]:
            shape = self._values.shape
            raise InputError(f"The values must have rows and columns, but the shape is {shape}.")
        self.shape: tuple[int, int] = self._values.shape

    def cells(self, column: int, rows: Any = slice(None)) -> np.ndarray:
        """A copy of a column's cells in these `rows`."""
        if not self.sparse:
            return self._blanked(np.array(self._values[rows, column]), column)
        stored_rows, stored = self.stored(column)
        cells = np.zeros(self.shape[0])
        cells[stored_rows] = stored
        return cells[rows]

    def stored(self, column: int) -> tuple[Any, np.ndarray]:
        """The rows whose cells are stored, and those cells. All others are 0."""
        if not self.sparse:
            return slice(None), self.cells(column)
        span = slice(*self._values.indptr[column : column + 2])
        cells = self._values.data[span].astype(float)
        return self._values.indices[span], self._blanked(cells, column)

    def _blanked(self, cells: np.ndarray, column: int) -> np.ndarray:
        cells[np.isinf(cells)] = np.nan
        if self._blanks.get(column):
            cells[np.isin(cells, self._blanks[column])] = np.nan
        return cells


def _dense(values: Any) -> np.ndarray | JoinedColumns:
    return values if isinstance(values, JoinedColumns) else np.asarray(values, float)
