"""Each row's probability for every cluster."""

import numpy as np


def with_certainty(shares: np.ndarray, labels: np.ndarray, certainty: np.ndarray) -> np.ndarray:
    """Each row's own cluster gets its `certainty`, and the others the rest, by their `shares`."""
    own = np.arange(shares.shape[1]) == labels[:, None]
    others = np.where(own, 0, shares + 1e-12)
    others /= np.maximum(others.sum(axis=1, keepdims=True), 1e-300)
    certainty = np.clip(certainty, 0, 1)[:, None]
    return np.where(own, certainty, (1 - certainty) * others)


def agreeing(probabilities: np.ndarray, labels: np.ndarray) -> np.ndarray:
    """So that each row's own cluster is its likeliest, if only just. Rows labelled -1 stay.

    Examples
    --------
    >>> agreeing(np.array([[0.2, 0.7, 0.1], [0.2, 0.7, 0.1]]), np.array([0, 1])).round(2).tolist()
    [[0.45, 0.45, 0.1], [0.2, 0.7, 0.1]]
    """
    result = probabilities.copy()
    disagrees = probabilities.argmax(axis=1) != labels
    rows = np.flatnonzero(disagrees & (labels >= 0))
    own = labels[rows]
    level = (result[rows, own] + result[rows].max(axis=1)) / 2
    result[rows] = np.minimum(result[rows], level[:, None])
    result[rows, own] = level + 1e-6
    return result / result.sum(axis=1, keepdims=True)
