"""Word counts and baskets, where what matters is the mix and not the length of a row."""

from typing import Any

import numpy as np
import scipy.sparse
from sklearn.preprocessing import normalize
from sklearn.utils.extmath import randomized_svd

from .constants import FEWEST_WORDS, FITTED_ROWS, SPARSE_FLAGS, WORD_COMPONENTS


def are_word_counts(zero_shares: np.ndarray, tops: np.ndarray) -> bool:
    """From each column's share of zeros and its largest value, for columns of whole numbers."""
    if len(tops) < FEWEST_WORDS:
        return False
    bounded = np.mean(tops == tops.max()) > 0.5
    return bool(zero_shares.mean() > (SPARSE_FLAGS if bounded else 0.5))


def word_coordinates(counts: Any) -> np.ndarray:
    """Principal components of the Hellinger distance between rows; NaN for an empty row."""
    roots = scipy.sparse.csr_matrix(counts, dtype=float, copy=True)
    roots.sum_duplicates()
    roots.data = np.nan_to_num(np.sign(roots.data) * np.sqrt(np.abs(roots.data)))
    roots = normalize(roots)
    empty = np.asarray(abs(roots).sum(axis=1)).ravel() == 0
    order = np.argsort(roots @ np.random.default_rng(0).random(roots.shape[1]), kind="stable")
    sample = roots[order[:: 1 + len(order) // FITTED_ROWS]]
    axes = randomized_svd(sample, min(WORD_COMPONENTS + 1, *sample.shape), random_state=0)[2]
    scores = roots @ axes.T
    # Short rows lie further from the mean direction, and nearer to nothing. Only the way in which
    # a row departs from that direction is kept.
    mean = normalize(scores.mean(axis=0, keepdims=True))
    scores = normalize(scores - scores @ mean.T @ mean)
    scores[~empty] -= scores.sum(axis=0) / max(1, np.count_nonzero(~empty))
    variances, turn = np.linalg.eigh(scores.T @ scores / len(scores))
    kept = np.flatnonzero(variances > 1e-12)[: -WORD_COMPONENTS - 1 : -1]
    scores = scores @ turn[:, kept] / np.sqrt(variances[kept].mean() if len(kept) else 1)
    scores[empty] = np.nan
    return scores
