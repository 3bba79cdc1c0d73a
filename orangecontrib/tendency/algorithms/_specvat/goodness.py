"""How cleanly each SpecVAT image splits into dark and light, judged from its histogram."""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from .._core.compiler import kernel
from .._core.progress import Progress, in_chunks, part, rows_per_chunk

LEVELS = 256
_BAND = 64  # rows whose products stay in the cache


class Goodness(NamedTuple):
    """Otsu's measures of one image, with grey levels scaled to 0..1."""

    histogram: np.ndarray  # (LEVELS,) the share of cells at each level
    threshold: float
    between: float  # σ_B², the variance between the dark and the light cells
    separability: float  # ξ = σ_B² / σ_T²


def goodness_sweep(vectors: np.ndarray, progress: Progress = None) -> tuple[Goodness, ...]:
    """Measure the image of the first k eigenvectors for every k, building and ordering none."""
    n = len(vectors)
    columns = np.ascontiguousarray(vectors.T)
    norms = np.sqrt(np.cumsum(columns**2, axis=0))  # of each row, in its first k eigenvectors
    shrink = 1 / np.maximum(norms, 1e-150)
    step = rows_per_chunk(n * len(columns))
    cosines = in_chunks(partial(_least_cosines, columns, shrink), n, step, part(progress, 0, 0.2))
    largest = np.sqrt(np.maximum(2 - 2 * np.min(cosines, axis=0), 0))  # distance in each image
    scales = np.where(largest > 1e-6, (LEVELS - 1) / np.maximum(largest, 1e-6), 0)
    tallies = in_chunks(partial(_tally, columns, shrink, scales), n, step, part(progress, 0.2, 1))
    counts = 2 * np.sum(tallies, axis=(0, 2))  # both triangles
    counts[:, 0] += n  # the diagonal
    return tuple(_otsu(row / n**2) for row in counts)


def goodness_of(cells: np.ndarray) -> Goodness:
    """The same measures of any image, such as the plain VAT one. Its order does not matter."""
    levels = np.maximum(cells, 0) * ((LEVELS - 1) / (cells.max() or 1)) + 0.5
    return _otsu(np.bincount(levels.astype(np.intp).ravel(), minlength=LEVELS) / cells.size)


def _otsu(shares: np.ndarray) -> Goodness:
    """Of a histogram. scikit-image gives only the threshold, and ADNC needs the variances."""
    if shares[0] == 1:
        return Goodness(shares, 0, 0, 0)
    levels = np.linspace(0, 1, LEVELS)
    dark = np.cumsum(shares)[:-1]
    moment = np.cumsum(shares * levels)[:-1]
    mean = shares @ levels
    between = (mean * dark - moment) ** 2 / np.maximum(dark * (1 - dark), 1e-12)
    best = between.max()
    best_levels = np.flatnonzero(between >= best * (1 - 1e-12))
    threshold = (best_levels.mean() + 0.5) / (LEVELS - 1)
    total = shares @ (levels - mean) ** 2
    return Goodness(shares, float(threshold), float(best), float(best / total))


@kernel
def _least_cosines(columns: np.ndarray, shrink: np.ndarray, start: int, stop: int) -> np.ndarray:
    """For each k, the least cosine between one of these rows and a later one."""
    d, n = columns.shape
    dots = np.empty(n)
    least = np.ones(d)
    shifted = np.empty(n)  # the cosines plus 2
    bits = shifted.view(np.int64)  # positive floats order as their bits do, which vectorises
    for i in range(start, min(stop, n - 1)):
        later = n - i - 1
        dots[:later] = 0
        for k in range(d):
            x = columns[k, i]
            own = shrink[k, i]
            column = columns[k, i + 1 :]
            others = shrink[k, i + 1 :]
            for j in range(later):
                dots[j] += x * column[j]
                shifted[j] = 2 + dots[j] * own * others[j]
            lowest = bits[0]
            for j in range(later):
                lowest = min(lowest, bits[j])
            bits[0] = lowest
            least[k] = min(least[k], shifted[0] - 2)
    return least


@kernel
def _tally(
    columns: np.ndarray, shrink: np.ndarray, scales: np.ndarray, start: int, stop: int
) -> np.ndarray:
    """For each k, the grey levels of these rows against later ones.

    They are counted in four tallies, so that a run of one level does not wait on one counter.
    """
    d, n = columns.shape
    counts = np.zeros((d, 4, LEVELS), np.int64)
    dots = np.empty(n)
    levels = np.empty(n, np.uint8)
    for i in range(start, stop):
        later = n - i - 1
        dots[:later] = 0
        for k in range(d):
            x = columns[k, i]
            own = 2 * shrink[k, i]
            scale = scales[k]
            tally = counts[k]
            column = columns[k, i + 1 :]
            others = shrink[k, i + 1 :]
            for j in range(later):
                dots[j] += x * column[j]
                levels[j] = np.int32(np.sqrt(abs(2 - dots[j] * own * others[j])) * scale + 0.5)
            for j in range(later):
                tally[j & 3, levels[j]] += 1
    return counts


@_least_cosines.fallback
def _least_cosines_in_numpy(
    columns: np.ndarray, shrink: np.ndarray, start: int, stop: int
) -> np.ndarray:
    least = np.ones(len(columns))
    for k, dots, rows, later in _dot_products(columns, start, stop):
        shifted = 2 + dots * shrink[k, rows, None] * shrink[k, rows.start :]
        least[k] = min(least[k], shifted.min(initial=3, where=later) - 2)
    return least


@_tally.fallback
def _tally_in_numpy(
    columns: np.ndarray, shrink: np.ndarray, scales: np.ndarray, start: int, stop: int
) -> np.ndarray:
    counts = np.zeros((len(columns), 4, LEVELS), np.int64)
    for k, dots, rows, later in _dot_products(columns, start, stop):
        squares = (2 - dots * (2 * shrink[k, rows, None]) * shrink[k, rows.start :])[later]
        levels = (np.sqrt(np.abs(squares)) * scales[k] + 0.5).astype(np.uint8)
        counts[k, 0] += np.bincount(levels, minlength=LEVELS)
    return counts


def _dot_products(
    columns: np.ndarray, start: int, stop: int
) -> Iterator[tuple[int, np.ndarray, slice, np.ndarray]]:
    """For each band of rows and each k: products with the rows from there on; which are later."""
    for top in range(start, stop, _BAND):
        rows = slice(top, min(top + _BAND, stop))
        dots = np.zeros((rows.stop - top, columns.shape[1] - top))
        later = np.arange(len(dots))[:, None] < np.arange(dots.shape[1])
        for k, column in enumerate(columns):
            dots += column[rows, None] * column[top:]
            yield k, dots, rows, later
