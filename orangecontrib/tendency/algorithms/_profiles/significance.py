"""Whether a group differs from the other rows by more than chance, in a column that formed none.

The test is a permutation test of the group's sum of scores: ranks for numbers, as in Wilcoxon's
test, and 0 or 1 for a category's value, as in Fisher's. Its tail comes from the exact variance and
skewness of that sum (Pearson's type III), since a normal tail makes a rare value in a small
cluster look significant.
"""

import numpy as np
import scipy.special

#: The chance that any of a table's describing columns is called different when none is.
LEVEL = 0.05

_NEARLY_SYMMETRIC = 1e-3


def group_tests(
    scores: np.ndarray, groups: np.ndarray, count: int, weights: np.ndarray | None = None
) -> tuple[np.ndarray, np.ndarray]:
    """For each group, a two-sided p-value, and +1 or -1 for the side on which it lies.

    `scores` are NaN where blank. Only their order counts. `weights` add no evidence.

    Examples
    --------
    >>> p, side = group_tests(np.arange(20.0), np.repeat([0, 1], 10), 2)
    >>> p.round(4).tolist(), side.tolist()
    ([0.0002, 0.0002], [-1.0, 1.0])
    """
    known = np.isfinite(scores)
    ranks, step = _midranks(scores[known])
    rows = len(ranks)
    if rows < 3 or not step:
        return np.ones(count), np.zeros(count)
    groups = groups[known]
    own = np.ones(rows) if weights is None else weights[known]
    if not own.any():
        return np.ones(count), np.zeros(count)
    own = own / own.mean()
    share = np.bincount(groups, own, count) / rows
    weighted = own * (ranks - own @ ranks / rows)
    sums = np.bincount(groups, weighted, count)
    excess = np.maximum(np.abs(sums) - step / 2, 0)  # the correction for continuity

    def tail(of_groups: list[np.ndarray], of_rows: np.ndarray) -> np.ndarray:
        """From the sums of squares and cubes of the two sides that are shuffled."""
        squares = of_rows * of_rows
        variance = of_groups[0] * squares.sum() / (rows - 1)
        third = of_groups[1] * (squares @ of_rows) * rows / ((rows - 1) * (rows - 2))
        spread = np.sqrt(np.where(variance > 1e-12, variance, np.inf))
        return _upper_tail(excess / spread, np.sign(sums) * third / spread**3)

    chances = tail(_moments(groups, own, share), ranks)
    if weights is not None:  # a weight may go with the row's group, or with its score
        sizes = np.bincount(groups, minlength=count) / rows
        chances = np.maximum(chances, tail(_moments(groups, np.ones(rows), sizes), weighted))
    return np.minimum(1, 2 * chances), np.sign(sums)


def holm_factors(chances: np.ndarray) -> np.ndarray:
    """What to multiply each p-value by, for their number (Holm, 1979).

    Examples
    --------
    >>> chances = np.array([0.04, 0.001, 0.03])
    >>> (chances * holm_factors(chances)).round(3).tolist()
    [0.06, 0.003, 0.06]
    """
    order = np.argsort(chances, kind="stable")
    ascending = np.maximum(chances[order], np.finfo(float).tiny)
    factors = np.empty(len(chances))
    factors[order] = np.maximum.accumulate(ascending * np.arange(len(chances), 0, -1)) / ascending
    return factors


def _midranks(scores: np.ndarray) -> tuple[np.ndarray, float]:
    """About 0, and the widest step between two of them."""
    if len(scores) and ((scores == 0) | (scores == 1)).all():
        return scores - scores.mean(), float(np.ptp(scores))
    _, places, counts = np.unique(scores, return_inverse=True, return_counts=True)
    ranks = (np.cumsum(counts) - counts / 2) / max(1, len(scores)) - 0.5
    return ranks[places], float(np.diff(ranks).max(initial=0))


def _moments(groups: np.ndarray, weights: np.ndarray, share: np.ndarray) -> list[np.ndarray]:
    """For each group, the sums of the squares and the cubes of ``weights * (member - share)``."""
    squares = weights * weights
    sums = []
    for power, powers in ((2, squares), (3, squares * weights)):
        inside = np.bincount(groups, powers, len(share))
        sums.append((1 - share) ** power * inside + (-share) ** power * (inside.sum() - inside))
    return sums


def _upper_tail(deviations: np.ndarray, skewness: np.ndarray) -> np.ndarray:
    """Where the tail is the short one, the normal tail is the safer."""
    normal = scipy.special.ndtr(-deviations)
    shape = 4 / np.maximum(skewness, _NEARLY_SYMMETRIC) ** 2
    skewed = scipy.special.gammaincc(shape, shape + deviations * np.sqrt(shape))
    return np.where(skewness > _NEARLY_SYMMETRIC, np.maximum(normal, skewed), normal)
