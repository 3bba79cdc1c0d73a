"""Sammon's stress, Σ (D − d)² / D over Σ D, and its derivatives.

D is a given distance and d the one on the map. Pairs with D = 0 are left out. Layouts are held as
(3, n) arrays, unused dimensions zero, so that one kernel serves maps of 1, 2 and 3 dimensions.
"""

from functools import partial

import numpy as np
from scipy.spatial.distance import cdist

from .._core.checks import row_major
from .._core.compiler import read_only, relaxed_kernel
from .._core.progress import CHUNK_CELLS, Progress, in_chunks, rows_per_chunk

# Rows closer than this share of the mean distance share a point. The weight 1/D of such a pair
# would make the problem stiff, and the gap is far below a pixel.
_SAME = 1e-4
_BAND = 64  # rows whose distances stay in the cache
_THREADED_ROWS = 700  # with fewer, the stress is not worth starting threads for


class Stress:
    """The stress of one distance matrix, as a function of the places of its different rows."""

    def __init__(self, matrix: np.ndarray, progress: Progress = None) -> None:
        self.matrix = read_only(row_major(matrix))
        n = len(matrix)
        self.total = float(matrix.sum(dtype=float) - matrix.trace(dtype=float)) / 2
        self.mean = self.total / max(1, n * (n - 1) // 2)
        leaders = np.arange(n)
        stiffness = np.zeros(n)
        search = partial(_find_duplicates, self.matrix, self.mean * _SAME, leaders, stiffness)
        in_chunks(search, n, rows_per_chunk(2 * n), progress)
        while (leaders != leaders[leaders]).any():  # a copy of a copy
            leaders = leaders[leaders]
        #: The first row of each point, and the point of each row.
        self.leaders, self.groups = np.unique(leaders, return_inverse=True)
        #: Each point's sum of 1/D: about the curvature there, and so a preconditioner.
        self.stiffness = np.maximum(np.bincount(self.groups, stiffness) / (self.total or 1), 1e-300)
        self._parts = 1 if n < _THREADED_ROWS else max(8, n * n // (2 * CHUNK_CELLS))

    def __call__(self, layout: np.ndarray) -> tuple[float, np.ndarray]:
        """The stress of a (3, points) layout, and its gradient."""
        full = np.ascontiguousarray(layout[:, self.groups])

        def evaluate(first: int, _stop: int) -> tuple[float, np.ndarray]:
            return _evaluate(self.matrix, full, first, self._parts)

        stresses, gradients = zip(*in_chunks(evaluate, self._parts, 1), strict=True)
        total = self.total or 1
        gradient = self._by_point(np.sum(gradients, axis=0)) * (2 / total)
        return sum(stresses) / total, gradient

    def curvature(self, layout: np.ndarray) -> np.ndarray:
        """The second derivative along each coordinate."""
        full = np.ascontiguousarray(layout[:, self.groups])
        out = np.zeros_like(full)
        n = len(self.groups)
        in_chunks(lambda a, b: _curvature(self.matrix, full, out, a, b), n, rows_per_chunk(4 * n))
        return self._by_point(out) * (2 / self.total)

    def _by_point(self, by_row: np.ndarray) -> np.ndarray:
        """Sums over the rows that share a point."""
        return np.array([np.bincount(self.groups, values) for values in by_row])


def padded(embedding: np.ndarray) -> np.ndarray:
    """An (n, dimensions) embedding as a (3, n) layout."""
    layout = np.zeros((3, len(embedding)))
    layout[: embedding.shape[1]] = embedding.T
    return layout


def _find_duplicates(
    matrix: np.ndarray,
    same: float,
    leaders: np.ndarray,
    stiffness: np.ndarray,
    start: int,
    stop: int,
) -> None:
    """For each row, the first that is both next to it and as far from all others; and Σ 1/D."""
    for top in range(start, stop, _BAND):
        rows = np.arange(top, min(top + _BAND, stop))
        band = matrix[rows].astype(float, copy=False)
        close = band <= same
        band[close] = np.inf
        stiffness[rows] = np.reciprocal(band, out=band).sum(axis=1)
        for i in rows[close.argmax(axis=1) < rows]:
            for j in np.flatnonzero(close[i - top, :i]):
                differences = np.abs(matrix[i] - matrix[j])
                differences[i] = differences[j] = 0
                if differences.max() <= 2 * same:
                    leaders[i] = j
                    break


@relaxed_kernel
def _evaluate(
    matrix: np.ndarray, layout: np.ndarray, first: int, step: int
) -> tuple[float, np.ndarray]:
    """Unscaled stress and half the gradient, from every `step`-th row against the later ones."""
    n = len(matrix)
    gradient = np.zeros((3, n))
    pulls = np.empty(n)
    stress = 0.0
    for i in range(first, n, step):
        given = matrix[i, i + 1 :]
        xs, ys, zs = layout[0, i + 1 :], layout[1, i + 1 :], layout[2, i + 1 :]
        x, y, z = layout[0, i], layout[1, i], layout[2, i]
        for j in range(len(given)):
            shown = np.sqrt((x - xs[j]) ** 2 + (y - ys[j]) ** 2 + (z - zs[j]) ** 2 + 1e-200)
            excess = shown - given[j]
            pulls[j] = excess / (given[j] * shown) if given[j] > 1e-100 else 0.0
            stress += pulls[j] * excess * shown
        for k in range(3):
            own = layout[k, i]
            others = layout[k, i + 1 :]
            theirs = gradient[k, i + 1 :]
            total = 0.0
            for j in range(len(given)):
                force = pulls[j] * (own - others[j])
                theirs[j] -= force
                total += force
            gradient[k, i] += total
    return stress, gradient


@_evaluate.fallback
def _evaluate_in_numpy(
    matrix: np.ndarray, layout: np.ndarray, first: int, step: int
) -> tuple[float, np.ndarray]:
    points = layout.T.copy()
    gradient = np.zeros(layout.shape)
    stress = 0.0
    for top in range(first * _BAND, len(matrix), step * _BAND):  # any parts add up to the same
        rows = slice(top, top + _BAND)
        rest = slice(top, None)
        given = matrix[rows, rest]
        shown = cdist(points[rows], points[rest]) + 1e-100
        excess = shown - given
        with np.errstate(all="ignore"):
            pulls = excess / (given * shown)
        pulls[given <= 1e-100] = 0
        pulls[:, :_BAND] = np.triu(pulls[:, :_BAND], 1)
        stress += np.einsum("ij,ij,ij->", pulls, excess, shown)
        pulls[shown <= 1e-100] = 0  # no direction to pull in
        gradient[:, rows] += layout[:, rows] * pulls.sum(axis=1) - layout[:, rest] @ pulls.T
        gradient[:, rest] += layout[:, rest] * pulls.sum(axis=0) - layout[:, rows] @ pulls
    return float(stress), gradient


def _curvature(
    matrix: np.ndarray, layout: np.ndarray, out: np.ndarray, start: int, stop: int
) -> None:
    """Half the unscaled second derivatives of these rows: Σ 1/D − 1/d + (xᵢ − xⱼ)²/d³."""
    points = layout.T.copy()
    for top in range(start, stop, _BAND):
        rows = slice(top, min(top + _BAND, stop))
        given = matrix[rows].astype(float)
        shown = cdist(points[rows], points)
        left_out = (given <= 1e-100) | (shown <= 1e-100)
        given[left_out] = shown[left_out] = np.inf
        inverse = np.reciprocal(shown, out=shown)
        out[:, rows] = np.reciprocal(given, out=given).sum(axis=1) - inverse.sum(axis=1)
        for k in np.flatnonzero(layout.any(axis=1)):
            cosines = layout[k, rows, None] - layout[k]
            cosines *= inverse
            out[k, rows] += np.einsum("ij,ij,ij->i", cosines, cosines, inverse)
