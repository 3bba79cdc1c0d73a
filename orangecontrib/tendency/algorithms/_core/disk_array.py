"""A large array that waits in a temporary file, and is read a few rows at a time."""

import tempfile
import weakref
from typing import Any

import numpy as np

#: A smaller array is not worth a file.
_LEAST_BYTES = 8_000_000
_BYTES_AT_ONCE = 4_000_000


def on_disk(values: np.ndarray) -> Any:
    """A `DiskArray`; or `values` themselves, if they are few or no file can be written."""
    if values.nbytes < _LEAST_BYTES:
        return values
    try:
        return DiskArray(values)
    except OSError:
        return values


class DiskArray:
    """It is indexed as the two-dimensional `values` are, and gives copies. Its file goes with it.

    Examples
    --------
    >>> stored = DiskArray(np.arange(6).reshape(3, 2))
    >>> stored[1:, 0].tolist(), stored[np.array([2, 0])].tolist()
    ([2, 4], [[4, 5], [0, 1]])
    """

    def __init__(self, values: np.ndarray) -> None:
        self.shape = values.shape
        self.size = values.size
        self._dtype = values.dtype
        self._rows_at_once = 1 + _BYTES_AT_ONCE // values[0].nbytes
        self._file = tempfile.TemporaryFile(buffering=0)  # noqa: SIM115
        weakref.finalize(self, self._file.close)
        values.tofile(self._file)

    def __len__(self) -> int:
        return self.shape[0]

    def __getitem__(self, key: Any) -> np.ndarray:
        rows, columns = key if isinstance(key, tuple) else (key, slice(None))
        if isinstance(rows, np.ndarray) and rows.ndim == 1 and isinstance(columns, slice):
            return self._scattered(np.flatnonzero(rows) if rows.dtype == bool else rows, columns)
        return np.array(self._mapped()[key])

    def _scattered(self, rows: np.ndarray, columns: slice) -> np.ndarray:
        """By parts of the file, since the system loads the neighbours of each row too."""
        found = np.empty((len(rows), len(range(self.shape[1])[columns])), self._dtype)
        parts = rows // self._rows_at_once
        order = np.argsort(parts, kind="stable")
        for places in np.split(order, 1 + np.flatnonzero(np.diff(parts[order]))):
            found[places] = self._mapped()[rows[places], columns]
        return found

    def _mapped(self) -> np.ndarray:
        """Anew each time, or all that was ever read would stay in memory."""
        return np.memmap(self._file, self._dtype, "r", shape=self.shape)
