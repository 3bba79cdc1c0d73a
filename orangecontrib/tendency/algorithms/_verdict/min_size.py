"""Partitions with no cluster below a given size."""

from collections.abc import Callable

import numpy as np

from .kmeans import compact, k_means
from .rows import Rows, neighbour_shares

_MOST_SPARE = 6  # further clusters that may go to small groups


def large_enough(
    rows: Rows,
    places: np.ndarray,
    least: float,
    labels: np.ndarray,
    count: int | None,
    partition: Callable[[int], np.ndarray],
) -> np.ndarray:
    """`labels` of the distinct rows, without the clusters that have less than the share `least`.

    If 3 clusters are asked for and one of those is tiny, the `partition` into 4, 5 and so on is
    tried, until one has 3 large clusters. Failing that, k-means gives some that are nearly equal.
    """
    copies = np.bincount(places, minlength=len(labels))

    def large(labels: np.ndarray) -> np.ndarray:
        sizes = np.bincount(labels, copies)
        ranked = np.argsort(-sizes, kind="stable")
        return ranked[: max(1, np.count_nonzero(sizes >= least * len(places) - 1e-9))]

    if len(large(labels)) == labels.max() + 1:
        return labels
    if count is None:
        return _joined(rows, labels, large(labels))
    count = min(count, len(labels))
    for more in range(count + 1, min(count + _MOST_SPARE, len(labels)) + 1):
        finer = partition(more)
        if len(kept := large(finer)) >= count:
            return _joined(rows, finer, kept[:count])
    even = k_means(rows.points, count)[0]
    return even if even.max() + 1 == count else labels


def _joined(rows: Rows, labels: np.ndarray, kept: np.ndarray) -> np.ndarray:
    """The rows of the other clusters follow their nearest neighbours in the `kept` ones."""
    stay = np.isin(labels, kept)
    result = np.zeros_like(labels)
    result[stay] = compact(labels[stay])
    if not stay.all():
        shares = neighbour_shares(rows.points[~stay], rows.points[stay], result[stay])
        result[~stay] = shares.argmax(axis=1)
    return result
