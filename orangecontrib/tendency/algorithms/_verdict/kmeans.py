"""k-means, compiled: a verdict runs it a thousand times on small arrays.

scikit-learn's `KMeans` spends longer on setting up each call than this takes for the whole fit.
"""

import numpy as np
from scipy.sparse import csc_array
from scipy.spatial.distance import cdist

from .._core.compiler import kernel
from .constants import KMEANS_ROUNDS, KMEANS_STARTS, KMEANS_TOLERANCE


def k_means(
    points: np.ndarray, count: int, start: np.ndarray | None = None, restarts: int = KMEANS_STARTS
) -> tuple[np.ndarray, float]:
    """Labels and the within-cluster sum of squares: the best from k-means++ and these labels."""
    draws = np.random.default_rng(count).random((restarts, count))
    first = np.empty(0, np.intp) if start is None else compact(start)
    labels = np.empty(len(points), np.intp)
    axes = np.ascontiguousarray(points.T, float)
    within = _best_of(axes, first, draws, KMEANS_ROUNDS, KMEANS_TOLERANCE, labels)
    return compact(labels), within


def compact(labels: np.ndarray) -> np.ndarray:
    """The same partition, with no unused number."""
    numbers = np.cumsum(np.bincount(labels) > 0) - 1
    return numbers[labels]


@kernel
def _best_of(
    axes: np.ndarray,
    start: np.ndarray,
    draws: np.ndarray,
    rounds: int,
    tolerance: float,
    best: np.ndarray,
) -> float:
    """Fill `best` with the best attempt's labels, and return its sum of squares.

    Attempt -1 goes on from `start`, if there is one. Each other is seeded by a row of `draws`.
    """
    d, n = axes.shape
    count = draws.shape[1]
    least = np.inf
    centres = np.empty((count, d))
    sizes = np.empty(count)
    labels = np.empty(n, np.intp)
    nearest = np.empty(n)
    squares = np.empty(n)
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
                    row = 0 if c else int(share * n)
                    passed = nearest[0]
                    while c and row < n - 1 and passed <= share * total:
                        row += 1
                        passed += nearest[row]
                    sizes[c] = 1
                    for j in range(d):
                        centres[c, j] = axes[j, row]
                for i in range(n):
                    squares[i] = 0
                for j in range(d):
                    centre = centres[c, j] / sizes[c]
                    axis = axes[j]
                    for i in range(n):
                        squares[i] += (axis[i] - centre) ** 2
                for i in range(n):
                    closer = squares[i] < nearest[i]
                    labels[i] = c if closer else labels[i]
                    nearest[i] = squares[i] if closer else nearest[i]
                if seeding or c == count - 1 or not sizes[c + 1]:
                    total = 0.0
                    for i in range(n):
                        total += nearest[i]
            before = within
            within = total
            if before - within <= tolerance * within:
                break
        if within < least:
            least = within
            for i in range(n):
                best[i] = labels[i]
    return least


@_best_of.fallback
def _best_of_in_numpy(
    axes: np.ndarray,
    start: np.ndarray,
    draws: np.ndarray,
    rounds: int,
    tolerance: float,
    best: np.ndarray,
) -> float:
    points = axes.T.copy()
    n = len(points)
    count = draws.shape[1]
    # Its row indices are the labels. The product adds up the points in the kernel's order.
    members = csc_array((np.ones(n), np.zeros(n, np.intp), np.arange(n + 1)), (count, n))

    def squares_to_drawn(nearest: np.ndarray | None, share: float) -> np.ndarray:
        row = int(share * n)
        if nearest is not None:
            passed = nearest.cumsum()
            row = min(int(passed.searchsorted(share * passed[-1], "right")), n - 1)
        return cdist(points[row : row + 1], points, "sqeuclidean")[0]

    def squares_to_seeds(shares: np.ndarray) -> np.ndarray:
        squares = np.empty((count, n))
        nearest = None
        for c, share in enumerate(shares.tolist()):
            squares[c] = squares_to_drawn(nearest, share)
            nearest = squares[c] if nearest is None else np.minimum(nearest, squares[c])
        return squares

    def squares_to_means(labels: np.ndarray) -> np.ndarray:
        members.indices[:] = labels
        sizes = np.bincount(labels, minlength=count)
        squares = cdist(members @ points / np.maximum(sizes, 1)[:, None], points, "sqeuclidean")
        if not sizes.all():
            for c in np.flatnonzero(sizes == 0):
                squares[c] = squares_to_drawn(squares[:c].min(axis=0) if c else None, 0.5)
        return squares

    least = np.inf
    for attempt in range(-1 if len(start) else 0, len(draws)):
        labels = start
        within = np.inf
        for turn in range(rounds):
            seeding = turn == 0 and attempt >= 0
            squares = squares_to_seeds(draws[attempt]) if seeding else squares_to_means(labels)
            labels = squares.argmin(axis=0)
            before = within
            within = squares.min(axis=0).cumsum()[-1]
            if before - within <= tolerance * within:
                break
        if within < least:
            least = within
            best[:] = labels
    return least
