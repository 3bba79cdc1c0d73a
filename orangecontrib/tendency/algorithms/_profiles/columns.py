"""The columns of a dense or sparse table, one at a time."""

from typing import Any

import numpy as np
import scipy.sparse

from .._core.errors import InputError


class ColumnReader:
    """Cells equal to one of a column's `blanks` count as missing, and so do infinite ones."""

    def __init__(self, values: Any, blanks: dict[int, tuple[float, ...]]) -> None:
        self.sparse = scipy.sparse.issparse(values)
        self._blanks = blanks
        try:
            self._values: Any = values.tocsc() if self.sparse else np.asarray(values, float)
        except (TypeError, ValueError) as error:
            raise InputError(f"The values must be a table of numbers ({error}).") from error
        if self._values.ndim != 2 or not self._values.shape[0]:
            shape = self._values.shape
            raise InputError(f"The values must have rows and columns, but the shape is {shape}.")
        self.shape: tuple[int, int] = self._values.shape

    def __getitem__(self, column: int) -> np.ndarray:
        """All cells."""
        rows, stored = self.stored(column)
        if not self.sparse:
            return stored
        cells = np.zeros(self.shape[0])
        cells[rows] = stored
        return cells

    def stored(self, column: int) -> tuple[Any, np.ndarray]:
        """The rows whose cells are stored, and those cells. All others are 0."""
        rows: Any = slice(None)
        if self.sparse:
            span = slice(*self._values.indptr[column : column + 2])
            rows = self._values.indices[span]
            cells = self._values.data[span].astype(float)
        else:
            cells = self._values[:, column].copy()
        cells[np.isinf(cells) | np.isin(cells, self._blanks.get(column, ()))] = np.nan
        return rows, cells
