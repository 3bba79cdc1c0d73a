"""The valley test: are rows sparser at the easiest crossing between two groups than inside both?

Rows are counted in balls of one radius, so the dimension never has to be estimated and the counts
have Poisson errors. It suits any shape, but loses power beyond a few dimensions.
"""

import numpy as np

from .cloud import Cloud, Links
from .constants import VALLEY_CHANCE, VALLEY_DEPTH, VALLEY_SCALES
from .counting import cells_at, median, median_neighbours, shortfall

_CROSSINGS = 24  # the densest links between the groups are tried as its centre
_PROBES = 16  # rows of a group around which its density is counted


def valley_margin(cloud: Cloud, groups: tuple[np.ndarray, ...], crossing: Links) -> float:
    """The evidence at the most telling scale, in standard deviations beyond chance."""
    distances = cloud.distances
    radii = cloud.radii
    both = np.concatenate(groups)
    lengths = distances[crossing]
    best = -np.inf
    for count in VALLEY_SCALES:
        if 1.5 * count > min(map(len, groups)):
            break
        sparseness = radii[crossing.first, count - 1] + radii[crossing.second, count - 1] + lengths
        easiest = sparseness.argpartition(min(_CROSSINGS, len(lengths)) - 1)[:_CROSSINGS]
        ends = crossing.first[easiest], crossing.second[easiest]
        radius = _smallest_ball(distances, cloud.neighbours, both, *ends, count)
        peak = np.inf
        for group in sorted(groups, key=len):
            if peak > count:  # the typical count in the denser half: a maximum would be biased
                probes = _denser_half(radii, group, min(2 * count, radii.shape[1]) - 1)
                peak = min(peak, median_neighbours(distances, probes, group, radius))
        if peak > count:
            best = max(best, float(shortfall(count - 1.0, peak, VALLEY_DEPTH)) - VALLEY_CHANCE)
    return best


def _smallest_ball(
    distances: np.ndarray,
    neighbours: np.ndarray,
    rows: np.ndarray,
    first: np.ndarray,
    second: np.ndarray,
    count: int,
) -> float:
    """The least radius that takes in over `count` of `rows` from the middle of one of the links."""
    ends = np.concatenate([first, second])
    near = np.zeros(len(distances), bool)
    near[ends] = True
    near[neighbours[ends, : 2 * count]] = True
    around = rows[near[rows]]
    if len(around) <= count:
        around = rows
    if len(around) <= count or not len(first):
        return np.inf
    sides = np.square(cells_at(distances, ends, around))
    squares = (sides[: len(first)] + sides[len(first) :]) / 2  # Apollonius' theorem
    squares -= (distances[first, second] ** 2 / 4)[:, None]
    squares.partition(count, axis=1)
    return np.sqrt(max(0.0, squares[:, count].min()))


def _denser_half(radii: np.ndarray, group: np.ndarray, rank: int) -> np.ndarray:
    """An even sample of the rows whose neighbour of this rank is closer than the median."""
    own_radii = radii[group, rank].astype(float)
    chosen = group[own_radii <= median(own_radii)]
    step = max(1, len(chosen) // _PROBES)
    return chosen[step // 2 :: step][: len(chosen) // step]
