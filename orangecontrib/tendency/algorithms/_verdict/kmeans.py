"""k-means, compiled: a verdict runs it a thousand times on small arrays.

scikit-learn's `KMeans` spends longer on setting up each call than this takes for the whole fit.
"""

import numpy as np

from .._core.compiler import relaxed_kernel
from .constants import KMEANS_ROUNDS, KMEANS_STARTS, KMEANS_TOLERANCE


def k_means(
    points: np.ndarray, count: int, start: np.ndarray | None = None, restarts: int = KMEANS_STARTS
) -> tuple[np.ndarray, float]:
    """Labels and the within-cluster sum of squares: the best from k-means++ and these labels."""
    draws = np.random.default_rng(count).random((restarts, count))
    first = np.empty(0, np.intp) if start is None else compact(start)
    labels = np.empty(len(points), np.intp)
    within = _best_of(
        np.ascontiguousarray(points.T, float), first, draws, KMEANS_ROUNDS, KMEANS_TOLERANCE, labels
    )
    return compact(labels), within


def compact(labels: np.ndarray) -> np.ndarray:
    """The same partition, with no unused number."""
    return (np.cumsum(np.bincount(labels) > 0) - 1)[labels]


@relaxed_kernel
def _best_of(
    axes: np.ndarray,
    start: np.ndarray,
    draws: np.ndarray,
    rounds: int,
    tolerance: float,
    best: np.ndarray,
) -> float:
    (d, n), count, least = axes.shape, draws.shape[1], np.inf
    centres, sizes = np.empty((count, d)), np.empty(count)
    labels, nearest, squares = np.empty(n, np.intp), np.empty(n), np.empty(n)
    for attempt in range(-1 if len(start) else 0, len(draws)):
        within = np.inf
        for i in range(n):
            labels[i] = start[i] if attempt < 0 else 0
        for turn in range(rounds):
            seeding = turn == 0 and attempt >= 0
            for c in range(count):
                sizes[c] = 0
                for j in range(d):
                    centres[c, j] = 0
            for i in range(n):
                sizes[labels[i]] += 1
                nearest[i] = 1e300
                for j in range(d):
                    centres[labels[i], j] += axes[j, i]
            total = 0.0
            for c in range(count):
                if seeding or not sizes[c]:  # a row, drawn by its squared distance to the centres
                    share = draws[attempt, c] if seeding else 0.5
                    row, left = 0 if c else int(share * n), share * total
                    while c and row < n - 1 and left >= nearest[row]:
                        row, left = row + 1, left - nearest[row]
                    sizes[c] = 1
                    for j in range(d):
                        centres[c, j] = axes[j, row]
                for i in range(n):
                    squares[i] = 0
                for j in range(d):
                    centre, axis = centres[c, j] / sizes[c], axes[j]
                    for i in range(n):
                        squares[i] += (axis[i] - centre) ** 2
                total = 0.0
                for i in range(n):
                    closer = squares[i] < nearest[i]
                    labels[i] = c if closer else labels[i]
                    nearest[i] = squares[i] if closer else nearest[i]
                    total += nearest[i]
            before, within = within, total
            if before - within <= tolerance * within:
                break
        if within < least:
            least = within
            for i in range(n):
                best[i] = labels[i]
    return least
