"""What the tests share, compiled: they run thousands of times on a few dozen rows each."""

import numpy as np

from .._core.compiler import kernel


@kernel
def shortfall(valley: float, peak: float, expected: float) -> float:
    """In standard deviations, how far the count `valley` falls below `expected` times `peak`.

    This is the signed root of the binomial likelihood ratio, which holds for small counts too.
    """
    share, total, deviance = expected / (expected + 1), valley + peak, 0.0
    if valley > 0:
        deviance += valley * np.log(valley / (total * share))
    if peak > 0:
        deviance += peak * np.log(peak / (total * (1 - share)))
    return np.sqrt(2 * abs(deviance)) * (1 if valley < total * share else -1)


@kernel
def select(values: np.ndarray, rank: int) -> float:
    """The value that sorting would put at `rank`. Moves the smaller ones before it."""
    low, high = 0, len(values) - 1
    while low < high:
        pivot, i, j = values[rank], low, high
        while i <= j:
            while values[i] < pivot:
                i += 1
            while values[j] > pivot:
                j -= 1
            if i <= j:
                values[i], values[j] = values[j], values[i]
                i, j = i + 1, j - 1
        low, high = (i if j < rank else low), (j if rank < i else high)
    return values[rank]


@kernel
def median(values: np.ndarray) -> float:
    """Shuffles `values`."""
    upper = select(values, len(values) // 2)
    lower = upper if len(values) % 2 else values[0]
    for i in range(len(values) // 2):
        lower = max(lower, values[i])
    return (lower + upper) / 2


@kernel
def median_neighbours(
    distances: np.ndarray, probes: np.ndarray, group: np.ndarray, radius: float
) -> float:
    """The median number of other rows of `group` closer than `radius` to one of `probes`."""
    counts = np.empty(len(probes))
    for i in range(len(probes)):
        row, count = distances[probes[i]], 0
        for other in group:
            count += row[np.uint32(other)] < radius
        counts[i] = count
    return median(counts) - 1


shortfall.fallback(shortfall.interpreted)


def shortfalls(valley: np.ndarray, peak: np.ndarray, expected: np.ndarray) -> np.ndarray:
    """`shortfall` of whole arrays."""
    share, total = expected / (expected + 1), valley + peak
    with np.errstate(all="ignore"):
        deviance = np.where(valley > 0, valley * np.log(valley / (total * share)), 0)
        deviance = deviance + np.where(peak > 0, peak * np.log(peak / (total * (1 - share))), 0)
    return np.sqrt(2 * np.abs(deviance)) * np.where(valley < total * share, 1, -1)


@select.fallback
def _select_in_numpy(values: np.ndarray, rank: int) -> float:
    values.partition(rank)
    return values[rank]


@median.fallback
def _median_in_numpy(values: np.ndarray) -> float:
    values.sort()
    return (values[(len(values) - 1) // 2] + values[len(values) // 2]) / 2


@median_neighbours.fallback
def _median_neighbours_in_numpy(
    distances: np.ndarray, probes: np.ndarray, group: np.ndarray, radius: float
) -> float:
    return median((distances[probes].take(group, axis=1) < radius).sum(axis=1, dtype=float)) - 1
