"""Numbering clusters alike in every widget, whatever order its method found them in."""

import numpy as np

from ..algorithms._core.labels import OUTLIER
from ..algorithms._vat.images import inverse
from ..tables.source import Source
from .verdict_check import VerdictCheck

_SAME_ROWS = 0.9  # of a cluster's rows


def block_numbers(
    labels: np.ndarray, count: int, source: Source, check: VerdictCheck | None, from_top: bool
) -> np.ndarray:
    """For the blocks of a picture. Format versions 1 and 2 numbered them `from_top`."""
    return np.arange(count) if from_top else shared_numbers(labels, count, source.weights, check)


def shared_numbers(
    labels: np.ndarray, count: int, weights: np.ndarray | None, check: VerdictCheck | None
) -> np.ndarray:
    """The number of each cluster: that in Cluster Tendency if it has them too, or else by size."""
    numbers = None if check is None else _as_in_verdict(labels, count, check)
    if numbers is not None:
        return numbers
    sizes = np.bincount(labels + 1, weights, count + 1)[1:]
    return inverse(np.argsort(-sizes, kind="stable"))


def renumbered(labels: np.ndarray, numbers: np.ndarray) -> np.ndarray:
    """`labels`, with cluster k as ``numbers[k]``. Outliers stay."""
    return np.r_[numbers, OUTLIER][labels]


def _as_in_verdict(labels: np.ndarray, count: int, check: VerdictCheck) -> np.ndarray | None:
    """The verdict's number for each cluster; None unless it has the same ones, of all rows.

    This settles clusters of equal size. A sample's sizes would not be those of the table.
    """
    theirs = check.in_force.labels
    if check.in_force.count != count or check.source.sample or len(theirs) != len(labels):
        return None
    shared = np.zeros((count + 1, count))
    np.add.at(shared, (labels, theirs), 1)
    shared = shared[:count]  # without the outliers
    numbers = shared.argmax(axis=1)
    same = (shared.max(axis=1) >= _SAME_ROWS * shared.sum(axis=1)).all()
    return numbers if same and len(set(numbers.tolist())) == count else None
