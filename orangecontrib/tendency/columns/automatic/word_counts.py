"""Word counts and baskets, where what matters is the mix and not the length of a row."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy.sparse

from ...columns.constants import FEWEST_WORDS, FITTED_ROWS, SPARSE_FLAGS, WORD_COMPONENTS
from ..scaling import Scaled


def are_word_counts(zero_shares: np.ndarray, tops: np.ndarray) -> bool:
    """From each column's share of zeros and its largest value, for columns of whole numbers."""
    if len(tops) < FEWEST_WORDS:
        return False
    bounded = np.mean(tops == tops.max()) > 0.5
    return bool(zero_shares.mean() > (SPARSE_FLAGS if bounded else 0.5))


@dataclass(frozen=True, eq=False)
class WordScale:
    """Principal components of the Hellinger distance between rows; NaN for an empty row."""

    axes: np.ndarray
    direction: np.ndarray  # of the mean row
    centre: np.ndarray
    rotation: np.ndarray

    def __call__(self, counts: Any) -> np.ndarray:
        roots, empty = _unit_roots(counts)
        scores = (_departures(roots @ self.axes.T, self.direction) - self.centre) @ self.rotation
        scores[empty] = np.nan
        return scores


def scale_words(counts: Any) -> Scaled:
    from sklearn.utils.extmath import randomized_svd

    roots, empty = _unit_roots(counts)
    order = np.argsort(roots @ np.random.default_rng(0).random(roots.shape[1]), kind="stable")
    sample = roots[order[:: 1 + len(order) // FITTED_ROWS]]
    axes = randomized_svd(sample, min(WORD_COMPONENTS + 1, *sample.shape), random_state=0)[2]
    scores = roots @ axes.T
    direction = _normalized(scores.mean(axis=0, keepdims=True))
    scores = _departures(scores, direction)
    centre = scores.sum(axis=0) / max(1, np.count_nonzero(~empty))
    scores[~empty] -= centre
    variances, turn = np.linalg.eigh(scores.T @ scores / len(scores))
    kept = np.flatnonzero(variances > 1e-12)[: -WORD_COMPONENTS - 1 : -1]
    rotation = turn[:, kept] / np.sqrt(variances[kept].mean() if len(kept) else 1)
    treatment = f"One of {counts.shape[1]:,} columns that are mostly 0, so rows are compared by "
    treatment += "their mix of these, whatever their sum."
    return Scaled(WordScale(axes, direction, centre, rotation), len(kept), treatment)


def _normalized(rows: Any) -> Any:
    from sklearn.preprocessing import normalize  # slow to import, and few tables need it

    return normalize(rows)


def _unit_roots(counts: Any) -> tuple[Any, np.ndarray]:
    """The roots of each row's shares, and which rows are empty."""
    roots = scipy.sparse.csr_matrix(counts, dtype=float, copy=True)
    roots.sum_duplicates()
    roots.data = np.nan_to_num(np.sign(roots.data) * np.sqrt(np.abs(roots.data)))
    roots = _normalized(roots)
    return roots, np.asarray(abs(roots).sum(axis=1)).ravel() == 0


def _departures(scores: np.ndarray, direction: np.ndarray) -> np.ndarray:
    """Only the way in which a row departs from the mean direction is kept.

    Short rows lie further from that direction, and nearer to nothing.
    """
    return _normalized(scores - scores @ direction.T @ direction)
