"""The paper's measures of a categorical clustering. ``counts[v, g]`` tallies value v in group g."""

from functools import partial

import numpy as np

from .._core.compiler import kernel
from .._core.progress import Progress, in_chunks, rows_per_chunk

_FACTORS = 24  # columns whose overlaps can be multiplied without underflow


def log_similarities(
    counts: np.ndarray, sizes: np.ndarray, edges: np.ndarray, progress: Progress = None
) -> np.ndarray:
    """The logarithm of equation 3 for all pairs of groups: how much their value shares overlap."""
    m = len(sizes)
    shares = (counts / sizes).astype(np.float32, order="C")
    result = np.empty((m, m), np.float32)
    fill = partial(_overlaps, shares, edges, 1 / float(sizes.sum()), result)
    in_chunks(fill, m, rows_per_chunk(m * len(edges)), progress)
    return result


def intra(counts: np.ndarray, sizes: np.ndarray, edges: np.ndarray) -> float:
    """Cohesion (equation 6): 1 when each cluster has a single value in every column."""
    if len(edges) == 1:
        return 1.0
    top = np.maximum.reduceat(counts, edges[:-1]) / sizes
    return float((top**3).mean(axis=0) @ sizes / sizes.sum())


def inter(counts: np.ndarray, sizes: np.ndarray, edges: np.ndarray) -> float:
    """Similarity between clusters (equation 7), a mean over pairs weighted by their sizes."""
    if len(sizes) == 1:
        return float("nan")
    similarity = np.exp(log_similarities(counts, sizes, edges) / (len(edges) - 1))
    np.fill_diagonal(similarity, 0)
    return float((similarity * sizes).sum() / ((len(sizes) - 1) * sizes.sum()))


def purity(labels: np.ndarray, classes: np.ndarray) -> float:
    """The share of rows in their cluster's commonest class (equation 5)."""
    first, _, counts = _crossed(labels, classes)
    best = np.zeros(first.max() + 1, np.intp)
    np.maximum.at(best, first, counts)
    return float(best.sum() / len(labels))


def nzp(first: np.ndarray, second: np.ndarray) -> float:
    """Agreement of two clusterings (equation 8): 1 when one only subdivides the other."""
    rows, columns, counts = _crossed(first, second)
    m = int(rows.max()) + 1
    n = int(columns.max()) + 1
    return 1.0 if min(m, n) == 1 else (m * n - len(counts)) / (m * n - max(m, n))


def _crossed(first: np.ndarray, second: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Row, column and count of the non-zero cells of a contingency table."""
    a, b = (np.unique(labels, return_inverse=True)[1] for labels in (first, second))
    cells, counts = np.unique(a * (b.max() + 1) + b, return_counts=True)
    return *np.divmod(cells, b.max() + 1), counts


@kernel
def _overlaps(
    shares: np.ndarray, edges: np.ndarray, epsilon: float, out: np.ndarray, start: int, stop: int
) -> None:
    """Fill `out` with the log similarity of each of these groups to itself and the later ones."""
    m = shares.shape[1]
    d = len(edges) - 1
    for a in range(start, stop):
        overlap = np.empty(m - a, np.float32)
        product = np.ones(m - a)
        total = np.zeros(m - a)
        for column in range(d):
            overlap[:] = epsilon
            for value in range(edges[column], edges[column + 1]):
                own = shares[value, a]
                others = shares[value, a:]
                if own > 0:
                    for b in range(m - a):
                        overlap[b] += own if own < others[b] else others[b]
            for b in range(m - a):
                product[b] *= overlap[b]
            if (column + 1) % _FACTORS == 0 or column == d - 1:
                for b in range(m - a):
                    total[b] += np.log(product[b])
                    product[b] = 1
        for b in range(m - a):
            out[a, a + b] = out[a + b, a] = total[b]


@_overlaps.fallback
def _overlaps_in_numpy(
    shares: np.ndarray, edges: np.ndarray, epsilon: float, out: np.ndarray, start: int, stop: int
) -> None:
    """It adds and multiplies in the kernel's order, since the last bit decides between ties."""
    d = len(edges) - 1
    column_of = np.repeat(np.arange(d), np.diff(edges))
    for a in range(start, stop):
        later = shares.shape[1] - a
        held = np.flatnonzero(shares[:, a])
        common = np.minimum(shares[held, a, None], shares[held, a:])
        places = column_of[held, None] * later + np.arange(later)
        overlaps = np.full((d, later), epsilon, np.float32)
        np.add.at(overlaps.ravel(), places.ravel(), common.ravel())
        total = np.zeros(later)
        for first in range(0, d, _FACTORS):
            total += np.log(overlaps[first : first + _FACTORS].prod(axis=0, dtype=float))
        out[a, a:] = out[a:, a] = total
