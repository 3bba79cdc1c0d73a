"""The valley test: are rows sparser at the easiest crossing between two groups than inside both?

Rows are counted in balls of one radius, so the dimension never has to be estimated and the counts
have Poisson errors. It suits any shape, but loses power beyond a few dimensions.
"""

from typing import Any

import numpy as np
from scipy.special import xlogy

from .cloud import Cloud, Links

_SCALES = (4, 10, 25, 50, 99)  # rows in the ball at the crossing
_SHALLOW = 0.75  # a valley no deeper than this share of the peaks is not one
_CHANCE = 1.0


def shortfall(valley: Any, valley_size: Any, peak: Any, peak_size: Any, ratio: float) -> Any:
    """In standard deviations, how far a valley's density falls below `ratio` times a peak's.

    `valley` and `peak` are counts in regions of the given sizes. This is the signed root of the
    binomial likelihood ratio, which holds for small counts too.
    """
    share, total = ratio * valley_size / (ratio * valley_size + peak_size), valley + peak + 1e-9
    deviance = xlogy(valley, valley / (total * share)) + xlogy(peak, peak / (total * (1 - share)))
    return np.sign(total * share - valley) * np.sqrt(2 * np.abs(deviance))


def valley_margin(cloud: Cloud, groups: tuple[np.ndarray, ...], crossing: Links) -> float:
    """The evidence at the most telling scale, in standard deviations beyond chance."""
    distances, radii, inside = cloud.distances, cloud.radii, np.zeros(len(cloud), bool)
    inside[np.concatenate(groups)] = True
    lengths, best = distances[crossing], -np.inf
    for count in _SCALES:
        if 1.5 * count > min(map(len, groups)):
            break
        sparseness = radii[crossing.first, count - 1] + radii[crossing.second, count - 1] + lengths
        easiest = np.argsort(sparseness, kind="stable")[:24]
        ends = [end[easiest] for end in crossing]
        near = np.zeros(len(cloud), bool)
        near[cloud.neighbours[np.concatenate(ends), : 2 * count]] = near[np.concatenate(ends)] = (
            True
        )
        around = np.flatnonzero(
            near & inside if np.count_nonzero(near & inside) > count else inside
        )
        squares = sum(distances[end[:, None], around] ** 2 for end in ends)
        from_middle = squares / 2 - lengths[easiest, None] ** 2 / 4  # Apollonius' theorem
        radius = np.sqrt(max(0, np.partition(from_middle, count, axis=1)[:, count].min()))
        peak = np.inf
        for group in sorted(groups, key=len):
            if peak > count:  # the typical count in the denser half: a maximum would be biased
                ranked = np.argsort(radii[group, min(2 * count, radii.shape[1]) - 1], kind="stable")
                probes = group[ranked[: len(group) // 2 : max(1, len(group) // 32)]]
                peak = min(peak, cloud.crowding(probes, group, radius))
        if peak > count:
            best = max(best, shortfall(count - 1, 1, peak, 1, _SHALLOW) - _CHANCE)
    return float(best)
