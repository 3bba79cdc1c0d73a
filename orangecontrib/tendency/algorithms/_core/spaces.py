"""Rows with distances between them, whether stored in a matrix or computed when asked for."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.spatial.distance import cdist

from .compiler import kernel, read_only
from .memory import require_matrix
from .neighbours import nearest_points
from .progress import Progress, in_chunks, rows_per_chunk, spans

#: From this many columns on, a matrix product is faster than summing differences.
WIDE = 32
_COLUMNS_AT_ONCE = 1000  # all of a gene table's would make several copies of it

_FEW_CELLS = 250_000  # not worth a kernel and threads


class Space(ABC):
    """A set of rows that can give any block of its distance matrix."""

    @abstractmethod
    def __len__(self) -> int: ...

    @abstractmethod
    def block(self, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
        """Distances between two lists of rows."""

    def take(self, rows: np.ndarray) -> "Space":
        """The space of these rows alone, with the same distances."""
        return SubSpace(self, rows)

    @property
    def cost(self) -> float:
        """The work for one distance, in reads of a stored one."""
        return 1

    def matrix(self, progress: Progress = None) -> np.ndarray:
        """The whole symmetric matrix."""
        n = len(self)
        require_matrix(n, n)
        result = np.empty((n, n))
        index = np.arange(n)

        def fill(start: int, stop: int) -> None:
            band = self.block(index[start:stop], index[start:])
            corner = np.triu(band[:, : stop - start], 1)
            band[:, : stop - start] = corner + corner.T
            result[start:stop, start:] = band
            result[start:, start:stop] = band.T

        in_chunks(fill, n, max(16, rows_per_chunk(n * self.cost)), progress)
        return result

    def reordered(self, order: np.ndarray, progress: Progress = None) -> np.ndarray:
        """A new matrix with rows and columns in `order`."""
        return self.take(order).matrix(progress)

    def nearest(
        self, targets: np.ndarray, progress: Progress = None
    ) -> tuple[np.ndarray, np.ndarray]:
        """For every row, the place in `targets` of the nearest one, and the distance to it."""
        places = np.empty(len(self), np.intp)
        distances = np.empty(len(self))

        def search(start: int, stop: int) -> None:
            block = self.block(np.arange(start, stop), targets)
            places[start:stop] = block.argmin(axis=1)
            distances[start:stop] = block.min(axis=1)

        row_cost = (len(targets) + 8) * (3 + self.cost)
        in_chunks(search, len(self), rows_per_chunk(row_cost), progress)
        return places, distances


@dataclass(frozen=True, eq=False)
class MatrixSpace(Space):
    """Distances that are stored."""

    values: np.ndarray

    def __len__(self) -> int:
        return len(self.values)

    def block(self, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
        return self.values[np.ix_(rows, columns)]

    def take(self, rows: np.ndarray) -> "MatrixSpace":
        return MatrixSpace(self.reordered(rows))

    def matrix(self, progress: Progress = None) -> np.ndarray:
        return self.values

    def reordered(self, order: np.ndarray, progress: Progress = None) -> np.ndarray:
        return gather(self.values, order, order, progress)


@dataclass(frozen=True, eq=False)
class PointSpace(Space):
    """Euclidean distances between points.

    `spread` is the variance of what each row leaves unknown. It is added to the squared distance
    between different rows, which gives the expected value that Orange uses for missing data.
    """

    points: np.ndarray
    spread: np.ndarray | None = None

    def __len__(self) -> int:
        return len(self.points)

    @property
    def cost(self) -> float:
        return 2 + min(self.points.shape[1], WIDE) / 4 + self.points.shape[1] / 100

    def block(self, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
        band = slice(_COLUMNS_AT_ONCE)
        squares = squared_distances(self.points[rows, band], self.points[columns, band])
        for start in range(_COLUMNS_AT_ONCE, self.points.shape[1], _COLUMNS_AT_ONCE):
            band = slice(start, start + _COLUMNS_AT_ONCE)
            squares += squared_distances(self.points[rows, band], self.points[columns, band])
        if self.spread is not None:
            squares += self.spread[rows, None] + self.spread[columns]
            squares[rows[:, None] == columns] = 0
        return np.sqrt(squares, out=squares)

    def take(self, rows: np.ndarray) -> "PointSpace":
        return PointSpace(self.points[rows], None if self.spread is None else self.spread[rows])

    def nearest(
        self, targets: np.ndarray, progress: Progress = None
    ) -> tuple[np.ndarray, np.ndarray]:
        spread = None if self.spread is None else self.spread[targets]
        places, squares = nearest_points(self.points, self.points[targets], spread, progress)
        if self.spread is not None:
            squares += self.spread
            places[targets] = np.arange(len(targets))
            squares[targets] = 0
        return places, np.sqrt(squares, out=squares)


@dataclass(frozen=True, eq=False)
class FunctionSpace(Space):
    """Distances that `function` computes between two sets of rows of `values`, dense or sparse."""

    values: Any
    function: Callable[[Any, Any], np.ndarray]

    def __len__(self) -> int:
        return self.values.shape[0]

    @property
    def cost(self) -> float:
        return 8 + self.values.size / len(self) / 2

    def block(self, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
        block = self.function(self.values[rows], self.values[columns])
        block[rows[:, None] == columns] = 0
        return block

    def take(self, rows: np.ndarray) -> "FunctionSpace":
        return FunctionSpace(self.values[rows], self.function)


@dataclass(frozen=True, eq=False)
class SubSpace(Space):
    """These `rows` of another space, without copying anything."""

    space: Space
    rows: np.ndarray

    def __len__(self) -> int:
        return len(self.rows)

    def block(self, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
        return self.space.block(self.rows[rows], self.rows[columns])


def squared_distances(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """Squared Euclidean distances between two sets of points, accurate for close pairs too."""
    if first.shape[1] < WIDE:
        return cdist(first, second, "sqeuclidean")
    centre = first.mean(axis=0)
    a = first - centre
    b = second - centre
    norms = np.einsum("ij,ij->i", a, a)[:, None] + np.einsum("ij,ij->i", b, b)
    squares = (-2 * a) @ b.T
    squares += norms
    unsure = squares < 1e-6 * norms  # the subtraction has eaten most digits
    for row in np.flatnonzero(unsure.any(axis=1)):
        squares[row, unsure[row]] = cdist(first[[row]], second[unsure[row]], "sqeuclidean")[0]
    return squares


def gather(
    values: np.ndarray, rows: np.ndarray, columns: np.ndarray, progress: Progress = None
) -> np.ndarray:
    """``values[np.ix_(rows, columns)]``, on all cores."""
    require_matrix(len(rows), len(columns), values.itemsize)
    result = np.empty((len(rows), len(columns)), values.dtype)
    step = rows_per_chunk(values.shape[1])
    if result.size < _FEW_CELLS or not values.flags.c_contiguous:
        for start, stop in spans(len(rows), step, progress):
            result[start:stop] = values[np.ix_(rows[start:stop], columns)]
    else:
        source = read_only(values)
        picks = columns.astype(np.uint32)
        lines = rows.astype(np.intp)
        in_chunks(
            lambda start, stop: _gather(source, lines[start:stop], picks, result[start:stop]),
            len(rows),
            step,
            progress,
        )
    return result


@kernel
def _gather(values: np.ndarray, rows: np.ndarray, columns: np.ndarray, out: np.ndarray) -> float:
    """Touching a row in sequence first lets the processor prefetch; the picks then hit its cache.

    The sum is returned only so that the compiler keeps those reads.
    """
    touched = 0.0
    for i in range(len(rows)):
        source = values[rows[i]]
        target = out[i]
        for line in range(len(source) // 8):
            touched += source[np.uint32(8 * line)]
        for j in range(len(columns)):
            target[j] = source[columns[j]]
    return touched


@_gather.fallback
def _gather_in_numpy(
    values: np.ndarray, rows: np.ndarray, columns: np.ndarray, out: np.ndarray
) -> float:
    values[rows].take(columns, axis=1, out=out)
    return 0
