"""Signs that two groups are not blobs facing each other, for which the dip test is discounted."""

import numpy as np

from .cloud import Cloud
from .constants import BENT, HOLLOW, LINKS, LONG_GROUP, LONG_GROUP_CHANCE, OFF_CENTRE
from .counting import cells_at, median, order_statistic
from .gaps import distances_between

_ENOUGH = 400  # rows of a group to show its outline
_PROBES = 48  # rows of a group whose neighbours are looked at


def is_hollow(cloud: Cloud, group: np.ndarray) -> bool:
    """Whether the group's centre lies in a void, as an arc's does."""
    group = group[:: 1 + len(group) // _ENOUGH].copy()
    points = cloud.points[group]
    rank = min(max(2, len(group) // LINKS), len(group) - 1)
    points -= points.sum(axis=0) / len(group)
    at_centre = order_statistic(np.einsum("ij,ij->i", points, points), rank - 1) ** 0.5
    return at_centre > HOLLOW * _typical_radius(cloud.distances, group, rank)


def length_allowance(scatter: np.ndarray, line: np.ndarray) -> float:
    """What chance gains in a group that is long along the line: it has many places to cut."""
    pull = scatter @ line
    along = line @ pull + 1e-12
    rest = np.linalg.eigvalsh(scatter - pull[:, None] * pull / along)[-1]
    length = np.sqrt(along / (abs(rest) + 1e-12))
    return float(min(max(np.log2(length / LONG_GROUP), 0), LONG_GROUP_CHANCE))


def facing(
    cloud: Cloud, groups: tuple[np.ndarray, ...], points: np.ndarray, line: np.ndarray
) -> float:
    """1 for two blobs, falling to 0 as the pair bends or touches at its rims, like half rings.

    `points` are those of both groups, about their mean.
    """
    along = points @ line
    rest = points - along[:, None] * line
    aside = rest @ np.linalg.eigh(rest.T @ rest)[1][:, -1]
    cubic = np.vander(along / (np.abs(along).max() + 1e-300), 4)
    fitted = cubic @ np.linalg.solve(cubic.T @ cubic + 1e-12 * np.eye(4), aside @ cubic)
    bending = fitted @ fitted / (aside @ aside + 1e-300)
    straight = np.interp(bending, BENT, (1, 0))
    if straight <= 0:
        return 0
    aside = np.abs(aside)
    some = [np.arange(0, len(group), 1 + len(group) // _ENOUGH) for group in groups]
    from_first, from_second = distances_between(cloud, groups[0][some[0]], groups[1][some[1]])
    first = _closest(some[0], from_first)
    second = _closest(some[1], from_second)
    touching = aside[np.concatenate([first, len(groups[0]) + second])]
    lower_quartile = order_statistic(touching, len(touching) // 4)
    off_centre = np.count_nonzero(aside < lower_quartile) / len(aside)
    return float(straight * np.interp(off_centre, OFF_CENTRE, (1, 0)))


def _closest(rows: np.ndarray, distances: np.ndarray) -> np.ndarray:
    """The few of `rows` with the lowest `distances`."""
    count = max(3, len(distances) // LINKS)
    return rows[distances.argsort(kind="stable")[:count]]


def _typical_radius(distances: np.ndarray, group: np.ndarray, rank: int) -> float:
    """The median distance from a row of the group to its neighbour of this rank in the group."""
    step = max(1, len(group) // _PROBES)
    lines = cells_at(distances, group[::step][: len(group) // step], group)
    lines.partition(rank, axis=1)
    return median(lines[:, rank])
