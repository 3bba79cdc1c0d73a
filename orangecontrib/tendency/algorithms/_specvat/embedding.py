"""The spectral embedding of a distance matrix, with local scaling."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from .._core.checks import ROUND_OFF, check_count, row_major
from .._core.errors import TooLargeError
from .._core.memory import SAMPLE_INSTEAD
from .._core.progress import Progress, in_chunks, part, rows_per_chunk, spans
from .eigenvectors import leading_eigenvectors
from .triangle import Triangle

#: Time grows with the cube of the rows.
MAX_ROWS = 20_000

# A faint, slowly falling affinity under the Gaussian one. It keeps the graph connected, so that a
# far outlier has a degree and separate components are ranked by distance, not by row order.
_TAIL = 1e-9
_CACHED_CELLS = 50_000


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
    """Up to `dimensions` eigenvectors of the normalised affinities, using half an n×n array."""
    n = len(matrix)
    if n > MAX_ROWS:
        raise TooLargeError(f"SpecVAT takes up to {MAX_ROWS:,} rows, not {n:,}. {SAMPLE_INSTEAD}")
    weights, distinct = affinities(matrix, neighbors, part(progress, 0, 0.2))
    if distinct == 1:
        return Spectrum(np.ones((n, 1)), 1)
    roots = np.sqrt(weights.times(np.ones((1, n)))[0])

    def normalise(number: int, _stop: int) -> None:
        start, stop, band = weights.bands[number]
        band *= 1 / roots[start:stop, None]
        band *= 1 / roots[:stop]

    in_chunks(normalise, len(weights.bands), 1, part(progress, 0.2, 0.25))
    vectors = leading_eigenvectors(weights, min(dimensions, distinct), part(progress, 0.25, 1))
    vectors[:, 0] = roots / np.linalg.norm(roots)  # known exactly
    vectors *= np.where((vectors**3).sum(axis=0) < 0, -1, 1)  # a sign that ignores row order
    return Spectrum(vectors, distinct)


def affinities(
    matrix: np.ndarray, neighbors: int, progress: Progress = None
) -> tuple[Triangle, int]:
    """exp(−d²/σᵢσⱼ) with a zero diagonal, and the number of different rows.

    σ is the `neighbors`-th smallest positive distance, so that duplicates cannot make it zero. In
    tiny tables it looks no further than half of the other rows.
    """
    matrix = row_major(matrix)
    n = len(matrix)
    neighbors = check_count(neighbors, "The number of neighbours")
    rank = min(neighbors, max(1, (n - 1) // 2)) - 1
    weights = Triangle.empty(n)
    scales = np.empty(n)
    repeats = np.empty(n, bool)

    def weigh(number: int, _stop: int) -> None:
        start, stop, band = weights.bands[-1 - number]  # the largest first
        across = -1 / scales[:stop]
        for a, b in spans(stop - start, 1 + _CACHED_CELLS // stop):
            cells = band[a:b]
            given = matrix[start + a : start + b, :stop]
            np.multiply(given, 1 / scales[start + a : start + b, None], out=cells)
            cells *= given
            cells *= across
            tail = _TAIL / (1 - cells)
            np.exp(np.maximum(cells, -100, out=cells), out=cells)
            cells += tail
        np.fill_diagonal(band[:, start:], 0)

    step = rows_per_chunk(16 * n)
    in_chunks(partial(_scales, matrix, rank, scales, repeats), n, step, part(progress, 0, 0.4))
    in_chunks(weigh, len(weights.bands), 1, part(progress, 0.4, 1))
    return weights, n - int(repeats.sum())


def _scales(
    matrix: np.ndarray, rank: int, scales: np.ndarray, repeats: np.ndarray, start: int, stop: int
) -> None:
    """Each row's positive distance of this rank, and whether it repeats an earlier row."""
    for top, bottom in spans(stop - start, 1 + _CACHED_CELLS // len(matrix)):
        rows = np.arange(start + top, start + bottom)
        band = matrix[rows]
        same = band <= band.mean(axis=1, keepdims=True) * 10 * ROUND_OFF
        same[np.arange(len(rows)), rows] = True
        repeats[rows] = same.argmax(axis=1) < rows
        band[same] = np.inf
        band.partition(rank, axis=1)
        least = band[:, : rank + 1]
        scale = least.max(axis=1, where=np.isfinite(least), initial=0)
        scales[rows] = np.where(scale > 0, scale, 1)
