"""Many cells of text, without a Python object for each."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ..algorithms._core.progress import Progress, spans

#: What `str.strip` takes away.
_SPACES = "".join(filter(str.isspace, map(chr, range(0x3001))))
_CELLS_AT_ONCE = 500_000


@dataclass(frozen=True, eq=False)
class Texts:
    """Each cell is a place in a `pool` of texts. Indexing gives `str`, as an array of them would.

    Most equal cells share their place, but not all. So whatever depends on a cell's text alone
    is computed once for the pool, and then looked up.

    Examples
    --------
    >>> texts = Texts.of(np.array([["a", " b"], ["a", ""]], object))
    >>> texts.stripped()[0].tolist(), texts[1, 0], texts.looked_up(texts.lengths()).tolist()
    (['a', 'b'], 'a', [[1, 2], [1, 0]])
    """

    places: np.ndarray
    pool: pa.Array

    @classmethod
    def of(cls, cells: np.ndarray) -> "Texts":
        encoded = pa.array(cells.ravel(), pa.large_string()).dictionary_encode()
        return cls(encoded.indices.to_numpy().reshape(cells.shape), encoded.dictionary)

    @property
    def shape(self) -> tuple[int, ...]:
        return self.places.shape

    def __len__(self) -> int:
        return len(self.places)

    def __getitem__(self, key: Any) -> Any:
        places = self.places[key]
        if not places.ndim:
            return self.pool[int(places)].as_py()
        return self.pool.take(places.ravel()).to_numpy(zero_copy_only=False).reshape(places.shape)

    def part(self, key: Any) -> "Texts":
        """As indexing, but the cells stay in the pool."""
        return Texts(self.places[key], self.pool)

    def block(self, rows: np.ndarray, columns: np.ndarray) -> "Texts":
        """Both are ascending. Neighbouring ones are not copied."""
        return Texts(self.places[as_slice(rows)][:, as_slice(columns)], self.pool)

    def compacted(self) -> "Texts":
        """With a pool of only these cells' texts, each of them once."""
        encoded = self._cells().dictionary_encode()
        return Texts(encoded.indices.to_numpy().reshape(self.shape), encoded.dictionary)

    def stripped(self) -> "Texts":
        pool = pc.utf8_trim(self.pool, _SPACES)
        return self if pool.equals(self.pool) else Texts(self.places, pool)

    def lengths(self) -> np.ndarray:
        """Of each text in the pool."""
        return pc.utf8_length(self.pool).to_numpy()

    def looked_up(self, values: np.ndarray, progress: Progress = None) -> np.ndarray:
        """From a value for each text in the pool to one for each cell."""
        found = np.empty(self.shape, values.dtype)
        for rows in self.bands(progress):
            found[rows] = values.take(self.places[rows])
        return found

    def bands(self, progress: Progress = None) -> Iterator[slice]:
        """The rows, in parts that take little time and memory."""
        step = 1 + _CELLS_AT_ONCE * len(self) // max(1, self.places.size)
        return (slice(start, stop) for start, stop in spans(len(self), step, progress))

    def factorized(self) -> tuple[list[str], np.ndarray]:
        """Of a column, the different texts as they first occur, and each cell's place in them."""
        own = self.compacted()
        return own.pool.to_numpy(zero_copy_only=False).tolist(), own.places

    def equal(self, text: str) -> np.ndarray:
        """Which cells of a column are this text."""
        return pc.equal(self._cells(), text).to_numpy(zero_copy_only=False)

    def containing(self, pattern: str) -> np.ndarray:
        """Which cells of a column hold this expression of RE2, in upper or lower case."""
        found = pc.match_substring_regex(self._cells(), pattern, ignore_case=True)
        return found.to_numpy(zero_copy_only=False)

    def _cells(self) -> pa.Array:
        return self.pool.take(self.places.ravel())


def share_memory() -> None:
    """Arrow then takes its memory where NumPy does, so each can reuse what the other has freed.

    That holds for the whole process, so it is for the command alone.
    """
    pa.set_memory_pool(pa.system_memory_pool())


def release_memory() -> None:
    """Arrow keeps what it has freed for its own later use, where NumPy cannot have it."""
    pa.default_memory_pool().release_unused()


def as_slice(ascending: np.ndarray) -> np.ndarray | slice:
    """A slice if these places have no gap, since indexing with one makes no copy."""
    if len(ascending) and ascending[-1] - ascending[0] == len(ascending) - 1:
        return slice(int(ascending[0]), int(ascending[-1]) + 1)
    return ascending


def matching(texts: pa.Array, pattern: str, among: np.ndarray | None = None) -> np.ndarray:
    """Which `texts` match this expression of RE2 as a whole. Only those `among` are tried."""
    if among is None:
        found = pc.match_substring_regex(texts, f"^(?:{pattern})$")
        return found.to_numpy(zero_copy_only=False)
    found = np.zeros(len(texts), bool)
    found[among] = matching(texts.filter(among), pattern)
    return found
