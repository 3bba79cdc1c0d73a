"""The spectral embedding of a distance matrix, with local scaling."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from .._core.checks import ROUND_OFF, check_count, row_major
from .._core.compiler import read_only, relaxed_kernel
from .._core.errors import TooLargeError
from .._core.memory import SAMPLE_INSTEAD, require_matrix
from .._core.progress import Progress, in_chunks, part, rows_per_chunk
from .eigenvectors import leading_eigenvectors

#: Time grows with the cube of the rows.
MAX_ROWS = 20_000

# A faint, slowly falling affinity under the Gaussian one. It keeps the graph connected, so that a
# far outlier has a degree and separate components are ranked by distance, not by row order.
_TAIL = 1e-9


@dataclass(frozen=True, eq=False)
class Spectrum:
    """`vectors`, the leading eigenvectors in columns; `distinct`, the number of different rows."""

    vectors: np.ndarray
    distinct: int

    def embedding(self, dimensions: int) -> np.ndarray:
        """The first `dimensions` eigenvectors, with each row scaled to length 1."""
        points = np.ascontiguousarray(self.vectors[:, :dimensions])
        return points / np.maximum(np.linalg.norm(points, axis=1, keepdims=True), 1e-300)


def spectrum(matrix: np.ndarray, dimensions: int, neighbors: int, progress: Progress) -> Spectrum:
    """Up to `dimensions` eigenvectors of the normalised affinities, using one more n×n array."""
    n = len(matrix)
    if n > MAX_ROWS:
        raise TooLargeError(f"SpecVAT takes up to {MAX_ROWS:,} rows, not {n:,}. {SAMPLE_INSTEAD}")
    weights, distinct = affinities(matrix, neighbors, part(progress, 0, 0.2))
    if distinct == 1:
        return Spectrum(np.ones((n, 1)), 1)
    roots = np.sqrt(weights.sum(axis=1))

    def normalise(start: int, stop: int) -> None:
        weights[start:stop] /= roots[start:stop, None] * roots

    in_chunks(normalise, n, rows_per_chunk(8 * n), part(progress, 0.2, 0.25))
    vectors = leading_eigenvectors(weights, min(dimensions, distinct), part(progress, 0.25, 1))
    vectors[:, 0] = roots / np.linalg.norm(roots)  # known exactly
    vectors *= np.where((vectors**3).sum(axis=0) < 0, -1, 1)  # a sign that ignores row order
    return Spectrum(vectors, distinct)


def affinities(
    matrix: np.ndarray, neighbors: int, progress: Progress = None
) -> tuple[np.ndarray, int]:
    """exp(−d²/σᵢσⱼ) with a zero diagonal, and the number of different rows.

    σ is the `neighbors`-th smallest positive distance, so that duplicates cannot make it zero. In
    tiny tables it looks no further than half of the other rows.
    """
    matrix, n = row_major(matrix), len(matrix)
    rank = min(check_count(neighbors, "The number of neighbours"), max(1, (n - 1) // 2)) - 1
    require_matrix(n, n)
    weights, scales, repeats = np.empty((n, n)), np.empty(n), np.empty(n, bool)

    def weigh(start: int, stop: int) -> None:
        band = weights[start:stop]
        np.divide(matrix[start:stop], scales[start:stop, None], out=band)
        band *= matrix[start:stop]
        band /= -scales
        tail = _TAIL / (1 - band)
        np.exp(np.maximum(band, -100, out=band), out=band)
        band += tail

    step = rows_per_chunk(16 * n)
    in_chunks(
        partial(_scales, read_only(matrix), rank, scales, repeats), n, step, part(progress, 0, 0.4)
    )
    in_chunks(weigh, n, step, part(progress, 0.4, 1))
    np.fill_diagonal(weights, 0)
    return weights, n - int(repeats.sum())


@relaxed_kernel
def _scales(
    matrix: np.ndarray, rank: int, scales: np.ndarray, repeats: np.ndarray, start: int, stop: int
) -> None:
    """Each row's positive distance of this rank, and whether it repeats an earlier row."""
    n, least = len(matrix), np.empty(rank + 1)
    for i in range(start, stop):
        row, total, found = matrix[i], 0.0, 0
        for j in range(n):
            total += row[j]
        same = total / n * 10 * ROUND_OFF
        least[:], repeats[i] = np.inf, False
        for j in range(n):
            if row[j] >= least[rank] or j == i:
                continue
            if row[j] <= same:
                repeats[i] |= j < i
                continue
            slot, found = rank, found + 1
            while slot > 0 and least[slot - 1] > row[j]:
                least[slot] = least[slot - 1]
                slot -= 1
            least[slot] = row[j]
        scales[i] = least[min(rank, found - 1)] if found else 1
