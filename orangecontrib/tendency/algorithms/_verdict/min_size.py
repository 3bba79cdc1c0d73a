"""Partitions with no cluster below a given size."""

from collections.abc import Callable

import numpy as np
from scipy.spatial.distance import cdist

from .kmeans import compact, k_means
from .rows import Rows, neighbour_shares

_MOST_SPARE = 6  # further clusters that may go to small groups


def large_enough(
    rows: Rows,
    places: np.ndarray,
    min_share: float,
    labels: np.ndarray,
    count: int | None,
    partition: Callable[[int], np.ndarray],
) -> np.ndarray:
    """`labels` of the distinct rows, without the clusters that have less than `min_share`.

    If 3 clusters are asked for and one of those is tiny, the `partition` into 4, 5 and so on is
    tried, until one has 3 large clusters. Failing that, those of k-means are filled up.
    """
    copies = np.bincount(places, minlength=len(labels))

    def large(labels: np.ndarray) -> np.ndarray:
        """The clusters that are large enough, the largest first; at least one."""
        sizes = np.bincount(labels, copies)
        ranked = np.argsort(-sizes, kind="stable")
        enough = np.count_nonzero(sizes >= min_share * len(places) - 1e-9)
        return ranked[: max(1, enough)]

    if len(large(labels)) == labels.max() + 1:
        return labels
    if count is None:
        return _joined(rows, labels, large(labels))
    count = min(count, len(labels))
    for more in range(count + 1, min(count + _MOST_SPARE, len(labels)) + 1):
        finer = partition(more)
        kept = large(finer)
        if len(kept) >= count:
            return _joined(rows, finer, kept[:count])
    even = k_means(rows.points, count)[0]
    if even.max() + 1 != count:
        even = labels
    centres = np.array([rows.points[even == number].mean(axis=0) for number in range(count)])
    return filled_up(even, cdist(rows.points, centres), copies, min_share)


def filled_up(
    labels: np.ndarray, distances: np.ndarray, weights: np.ndarray, min_share: float
) -> np.ndarray:
    """Each cluster with less than `min_share` of the `weights` takes rows from the others.

    `distances` has each row's distance to every cluster. Rows move in order of what they lose, and
    those labelled -1 may move too.
    """
    labels = labels.copy()
    needed = min_share * weights.sum() - 1e-6
    sizes = np.bincount(labels + 1, weights, distances.shape[1] + 1)[1:]
    for number in np.flatnonzero(sizes < needed).tolist():
        own = np.where(labels < 0, distances.min(axis=1), distances[np.arange(len(labels)), labels])
        for row in np.argsort(distances[:, number] - own, kind="stable").tolist():
            if sizes[number] >= needed:
                break
            giver = labels[row]
            spare = giver < 0 or sizes[giver] - weights[row] >= needed
            if giver != number and weights[row] and spare:
                if giver >= 0:
                    sizes[giver] -= weights[row]
                sizes[number] += weights[row]
                labels[row] = number
    return labels


def _joined(rows: Rows, labels: np.ndarray, kept: np.ndarray) -> np.ndarray:
    """The rows of the other clusters follow their nearest neighbours in the `kept` ones."""
    stay = np.isin(labels, kept)
    result = np.zeros_like(labels)
    result[stay] = compact(labels[stay])
    if not stay.all():
        shares = neighbour_shares(rows.points[~stay], rows.points[stay], result[stay])
        result[~stay] = shares.argmax(axis=1)
    return result
