"""Checks on the groups of a partition: how deep their borders are, and how they thin out."""

import numpy as np

from .cloud import principal_axes
from .constants import BELL_SHAPED, BOX_SHAPED, LINKS, MOST_IN_SHAPE, TIED_AXES
from .region import Region

_PLACES = 17  # at which the density between two groups is estimated
_MOST_LEVERAGE = 0.95


def shallowest_border(region: Region, labels: np.ndarray, enough: float = 1) -> float:
    """The highest density between two neighbouring groups, as a share of their lower peak.

    The search stops at the first that reaches `enough`.
    """
    count = labels.max() + 1
    near = labels[region.cloud.neighbours[:, :LINKS]]
    links = np.bincount((labels[:, None] * count + near).ravel(), minlength=count**2)
    links = links.reshape(count, count)
    sizes = np.bincount(labels)
    if sizes.min() < 3:
        return 1
    closeness = np.triu(links + links.T, 1) / np.minimum.outer(sizes, sizes)
    points = region.cloud.points[:, :TIED_AXES]
    shallowest = 0.0
    closest_pairs = np.argsort(-closeness, axis=None, kind="stable")[:count]
    for pair in closest_pairs.tolist():
        a, b = divmod(pair, count)
        if shallowest < enough and closeness[a, b]:
            scores = _discriminant(points[labels == a], points[labels == b])
            shallowest = max(shallowest, _valley_density(*scores))
    return shallowest


def are_bells(region: Region, labels: np.ndarray) -> bool:
    """Whether a few groups thin out, lengthwise and toward each other. Pieces of a band do not."""
    deficits = _kurtosis_deficits(region, labels)
    most = 0 if region.cloud.even else MOST_IN_SHAPE
    return len(deficits) <= most and sum(deficits) <= BELL_SHAPED


def are_flat(region: Region, labels: np.ndarray) -> bool:
    """Whether the groups are filled as evenly as the pieces of a box."""
    return sum(_kurtosis_deficits(region, labels)) > BOX_SHAPED


def _kurtosis_deficits(region: Region, labels: np.ndarray) -> list[float]:
    """How far each group's kurtosis is below a normal's, times its share of the rows.

    A group that lies further from the rest than its rows do from each other may have any shape, and
    is left out.
    """
    deficits = []
    sizes = np.bincount(labels)
    points = region.cloud.points
    for number in np.flatnonzero(sizes > 3):
        own = labels == number
        distances = region.cloud.distances[own]
        to_others = np.where(own, np.inf, distances.min(axis=0))
        if to_others.min() < distances[:, own].mean():
            centre = points[own].mean(axis=0)
            nearest_group = labels == labels[to_others.argmin()]
            toward = points[nearest_group].mean(axis=0) - centre
            directions = np.c_[principal_axes(points[own], 1), toward]
            squares = ((points[own] - centre) @ directions) ** 2
            kurtoses = (squares**2).mean(axis=0) / (squares.mean(axis=0) ** 2 + 1e-300)
            kurtosis = kurtoses.min()
            normal = 3 * (sizes[number] - 1) / (sizes[number] + 1)  # in a sample of this size
            deficits.append(own.mean() * (normal - min(kurtosis, 3)))
    return deficits


def _discriminant(first: np.ndarray, second: np.ndarray) -> list[np.ndarray]:
    """Each group's scores, by a ridge discriminant that leaves the scored row out.

    With every row in, some direction parts any two groups of a few rows in many columns.
    """
    means = first.mean(axis=0), second.mean(axis=0)
    within = np.vstack([first - means[0], second - means[1]])
    scatter = within.T @ within
    ridge = 2 * np.trace(scatter) / len(within) + 1e-9
    inverse = np.linalg.inv(scatter + ridge * np.eye(len(scatter)))
    direction = inverse @ (means[0] - means[1])
    solved = within @ inverse
    offsets = np.vstack([first, second]) - (means[0] + means[1]) / 2
    pulls = np.repeat([1 / (len(first) - 1), -1 / (len(second) - 1)], [len(first), len(second)])
    leverages = (solved * within).sum(axis=1)
    shared = (solved * offsets).sum(axis=1)
    remainders = np.maximum(1 - leverages, 1 - _MOST_LEVERAGE)
    update = (within @ direction - pulls * leverages) / remainders - pulls
    scores = offsets @ direction + shared * update  # Sherman and Morrison
    return np.split(scores, [len(first)])


def _valley_density(first: np.ndarray, second: np.ndarray) -> float:
    """The lowest density between the medians of two sets of scores, as a share of its lower peak.

    Densities are kernel estimates with Silverman's bandwidth.
    """
    grid = np.linspace(np.median(first), np.median(second), _PLACES)
    density = np.full(_PLACES, 1e-300)
    if grid[0] <= grid[-1]:
        return 1
    for scores in (first, second):
        width = 0.9 * scores.std() * len(scores) ** -0.2 + 1e-3 * (grid[0] - grid[-1])
        density += np.exp(-(((grid[:, None] - scores) / width) ** 2) / 2).sum(axis=1) / width
    peak_before = np.maximum.accumulate(density)
    peak_after = np.maximum.accumulate(density[::-1])[::-1]
    return float((density / np.minimum(peak_before, peak_after)).min())
