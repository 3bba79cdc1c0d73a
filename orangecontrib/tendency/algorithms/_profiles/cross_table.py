"""How two groupings of the same rows agree."""

from dataclasses import dataclass

import numpy as np

from .significance import group_tests

_TESTED_GROUPS = 30  # the largest of the second grouping


@dataclass(frozen=True, eq=False)
class CrossTable:
    """Of the rows that are in a group of both.

    Attributes
    ----------
    counts : (first's groups, second's) the rows in both, weighted if they are.
    adjusted_rand : 1 for equal groupings, and near 0 for unrelated ones (Hubert and Arabie, 1985).
    matched : the share of the rows that lie in both of a pair, when the groups are paired at best.
    chance : the p-value of their being unrelated.
    """

    counts: np.ndarray
    adjusted_rand: float
    matched: float
    chance: float


def cross_table(
    first: np.ndarray, second: np.ndarray, shape: tuple[int, int], weights: np.ndarray | None = None
) -> CrossTable:
    """The labels run from 0, and are -1 for a row in no group.

    Examples
    --------
    >>> found = cross_table(np.array([0, 0, 1, 1, 1]), np.array([1, 1, 0, 0, -1]), (2, 2))
    >>> found.counts.tolist(), found.adjusted_rand, found.matched
    ([[0.0, 2.0], [2.0, 0.0]], 1.0, 1.0)
    """
    from scipy.optimize import linear_sum_assignment  # slow to import, and seldom needed

    both = (first >= 0) & (second >= 0)
    first = first[both]
    second = second[both]
    weights = None if weights is None else weights[both]
    counts = np.bincount(first * shape[1] + second, weights, shape[0] * shape[1]).astype(float)
    counts = counts.reshape(shape)
    if not counts.any():
        return CrossTable(counts, 0, 0, 1)
    matched = counts[linear_sum_assignment(counts, maximize=True)].sum() / counts.sum()
    tested = np.argsort(-counts.sum(axis=0), kind="stable")[:_TESTED_GROUPS]
    chances = [group_tests(1.0 * (second == own), first, shape[0], weights)[0] for own in tested]
    chance = np.min(chances) * comparisons(shape[0]) * comparisons(len(tested))
    in_rows = counts * len(first) / counts.sum()
    return CrossTable(counts, _adjusted_rand(in_rows), float(matched), min(1, float(chance)))


def comparisons(groups: int) -> int:
    """Of each group with the others. Two groups make one."""
    return groups if groups > 2 else 1


def _adjusted_rand(counts: np.ndarray) -> float:
    def pairs(sizes: np.ndarray) -> float:
        return float((sizes * (sizes - 1)).sum() / 2)

    in_first = pairs(counts.sum(axis=1))
    in_second = pairs(counts.sum(axis=0))
    expected = in_first * in_second / (pairs(counts.sum(keepdims=True)) or 1)
    most = (in_first + in_second) / 2
    return (pairs(counts) - expected) / (most - expected) if most > expected else 1.0
