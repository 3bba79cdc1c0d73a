"""What the tests share. They call it thousands of times, on a few dozen rows each."""

from typing import Any

import numpy as np
from scipy.special import rel_entr


def shortfall(valley: Any, peak: Any, expected: Any) -> Any:
    """In standard deviations, how far the count `valley` falls below `expected` times `peak`.

    This is the signed root of the binomial likelihood ratio, which holds for small counts too.
    It takes numbers or arrays.
    """
    share = expected / (expected + 1)
    total = valley + peak
    deviance = rel_entr(valley, total * share) + rel_entr(peak, total * (1 - share))
    return np.sqrt(2 * np.abs(deviance)) * np.where(valley < total * share, 1, -1)


def order_statistic(values: np.ndarray, rank: int) -> float:
    """The value that sorting would put at `rank`."""
    return float(np.partition(values, rank)[rank])


def median(values: np.ndarray) -> float:
    """Several times as fast as NumPy's median of a short array."""
    ranked = np.sort(values)
    return (float(ranked[(len(ranked) - 1) // 2]) + float(ranked[len(ranked) // 2])) / 2


def median_neighbours(
    distances: np.ndarray, probes: np.ndarray, group: np.ndarray, radius: float
) -> float:
    """The median number of other rows of `group` closer than `radius` to one of `probes`."""
    within = cells_at(distances, probes, group) < np.float64(radius)
    return median(within.sum(axis=1)) - 1


def cells_at(distances: np.ndarray, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
    """``distances[np.ix_(rows, columns)]``, in half the time."""
    if 8 * len(columns) < len(distances) and distances.flags.c_contiguous:
        return distances.take(rows[:, None] * len(distances) + columns)
    return distances[rows].take(columns, axis=1)
