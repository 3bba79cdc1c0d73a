"""The valley test: are rows sparser at the easiest crossing between two groups than inside both?

Rows are counted in balls of one radius, so the dimension never has to be estimated and the counts
have Poisson errors. It suits any shape, but loses power beyond a few dimensions.
"""

import numpy as np

from .._core.compiler import kernel
from .cloud import Cloud, Links
from .constants import VALLEY_CHANCE, VALLEY_DEPTH, VALLEY_SCALES
from .counting import median, median_neighbours, select, shortfall

_CROSSINGS = 24  # the densest links between the groups are tried as its centre
_PROBES = 16  # rows of a group around which its density is counted


def valley_margin(cloud: Cloud, groups: tuple[np.ndarray, ...], crossing: Links) -> float:
    """The evidence at the most telling scale, in standard deviations beyond chance."""
    distances, radii, both = cloud.distances, cloud.radii, np.concatenate(groups)
    lengths, best = distances[crossing], -np.inf
    for count in VALLEY_SCALES:
        if 1.5 * count > min(map(len, groups)):
            break
        sparseness = radii[crossing.first, count - 1] + radii[crossing.second, count - 1] + lengths
        easiest = sparseness.argpartition(min(_CROSSINGS, len(lengths)) - 1)[:_CROSSINGS]
        ends = crossing.first[easiest], crossing.second[easiest]
        radius, peak = _smallest_ball(distances, cloud.neighbours, both, *ends, count), np.inf
        for group in sorted(groups, key=len):
            if peak > count:  # the typical count in the denser half: a maximum would be biased
                probes = _denser_half(radii, group, min(2 * count, radii.shape[1]) - 1)
                peak = min(peak, median_neighbours(distances, probes, group, radius))
        if peak > count:
            best = max(best, shortfall(count - 1.0, peak, VALLEY_DEPTH) - VALLEY_CHANCE)
    return best


@kernel
def _smallest_ball(
    distances: np.ndarray,
    neighbours: np.ndarray,
    rows: np.ndarray,
    first: np.ndarray,
    second: np.ndarray,
    count: int,
) -> float:
    """The least radius that takes in over `count` of `rows` from the middle of one of the links."""
    near = np.zeros(len(distances), np.bool_)
    for link in range(len(first)):
        for end in (first[link], second[link]):
            near[end] = True
            for other in neighbours[end, : 2 * count]:
                near[other] = True
    around, size = np.empty(len(rows), np.intp), 0
    for row in rows:
        around[size] = row
        size += int(near[row])
    around = around[:size] if size > count else rows
    squares, least = np.empty(len(around)), np.inf
    for link in range(len(first)):
        a, b, closer = distances[first[link]], distances[second[link]], 0
        for row in around:  # Apollonius' theorem
            squares[closer] = (a[row] ** 2 + b[row] ** 2) / 2 - a[second[link]] ** 2 / 4
            closer += squares[closer] < least
        if closer > count:
            least = select(squares[:closer], count)
    return np.sqrt(max(0.0, least))


@kernel
def _denser_half(radii: np.ndarray, group: np.ndarray, rank: int) -> np.ndarray:
    """An even sample of the rows whose neighbour of this rank is closer than the median."""
    reaches, chosen, size = np.empty(len(group)), np.empty(len(group), np.intp), 0
    for i in range(len(group)):
        reaches[i] = radii[group[i], rank]
    middle = median(reaches)
    for row in group:
        chosen[size] = row
        size += radii[row, rank] <= middle
    step = max(1, size // _PROBES)
    for i in range(size // step):
        chosen[i] = chosen[i * step + step // 2]
    return chosen[: size // step]


@_smallest_ball.fallback
def _smallest_ball_in_numpy(
    distances: np.ndarray,
    neighbours: np.ndarray,
    rows: np.ndarray,
    first: np.ndarray,
    second: np.ndarray,
    count: int,
) -> float:
    near, ends = np.zeros(len(distances), bool), np.concatenate([first, second])
    near[ends] = near[neighbours[ends, : 2 * count]] = True
    around = rows[near[rows]]
    around = around if len(around) > count else rows
    if len(around) <= count or not len(first):
        return np.inf
    sides = np.square(distances[ends].take(around, axis=1))
    squares = (sides[: len(first)] + sides[len(first) :]) / 2
    squares = squares - (distances[first, second] ** 2 / 4)[:, None]
    return np.sqrt(max(0.0, np.partition(squares, count, axis=1)[:, count].min()))


@_denser_half.fallback
def _denser_half_in_numpy(radii: np.ndarray, group: np.ndarray, rank: int) -> np.ndarray:
    reaches = radii[group, rank].astype(float)
    chosen = group[reaches <= median(reaches.copy())]
    step = max(1, len(chosen) // _PROBES)
    return chosen[step // 2 :: step][: len(chosen) // step].copy()
