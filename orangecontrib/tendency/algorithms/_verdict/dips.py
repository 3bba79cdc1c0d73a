"""The dip test: seen along the line between two groups, do the rows thin out in the middle?

Projecting pools the whole boundary, so it finds touching blobs in any number of dimensions. But a
curved shape can cast a dip without having one, so the evidence is discounted for every sign that
the groups are not two blobs facing each other.
"""

import math

import numpy as np

from .cloud import Cloud
from .constants import (
    DIP_CHANCE,
    DIP_DEPTH,
    DIRECTION_CHANCE,
    ONE_AXIS_CHANCE,
    PLACE_CHANCE,
    ROWS_PER_AXIS,
    SMALL_GROUP_CHANCE,
    SMALLEST_CLUSTER,
)
from .counting import median, shortfall
from .shapes import facing, is_hollow, length_allowance

# The grid of the search.
_STEPS = 16  # valleys start and stop at these fractions of the way between the groups' medians
_NARROWEST = 3  # steps
_PEAK_WIDTHS = (1.0, 1.5, 2.2)  # in median deviations
_VALLEYS = np.array(np.triu_indices(_STEPS - 1, _NARROWEST)) + 1  # starts and stops


def dip_margin(cloud: Cloud, groups: tuple[np.ndarray, ...], to_beat: float) -> float:
    """The evidence, in standard deviations beyond what the search would find by chance.

    The result may be -inf for anything below `to_beat`.
    """
    own = cloud.points[np.concatenate(groups)]
    split = len(groups[0])
    own -= _mean(own)
    n = len(own)
    smaller = min(map(len, groups))
    # Few axes for few rows: with enough freedom, some direction parts any two groups.
    afforded = min(n // (3 * ROWS_PER_AXIS), smaller // SMALLEST_CLUSTER)
    dimensions = min(own.shape[1], max(2, afforded))
    if own.shape[1] > 2:
        own = own @ np.linalg.eigh(own.T @ own)[1][:, : -dimensions - 1 : -1]

    dip = _dip(_projected(np.ascontiguousarray(own[:, :2]), split), split, DIP_DEPTH)
    sides = own[:split], own[split:]
    means = [_mean(side) for side in sides]
    centred = [side - mean for side, mean in zip(sides, means, strict=True)]
    scatters = [side.T @ side / (len(side) - 1) for side in centred]
    if dimensions > 1:  # Fisher's direction, for stretched groups lying side by side
        spreads, turn = np.linalg.eigh(scatters[0] + scatters[1])
        spreads += spreads.mean() / n + 1e-30
        if spreads[-1] > 2 * spreads[0]:
            along = _projected(own @ (turn / np.sqrt(spreads)), split)
            cost = DIRECTION_CHANCE * (dimensions**0.5 - ONE_AXIS_CHANCE)
            dip = max(dip, _dip(along, split, DIP_DEPTH) - cost)

    # A small group, the more so beside a large one, could have been cut out in many places.
    chance = math.sqrt(DIP_CHANCE**2 + PLACE_CHANCE * math.log(n / 2 / smaller))
    chance += SMALL_GROUP_CHANCE / smaller
    if dip - chance <= to_beat or any(is_hollow(cloud, group) for group in groups):
        return -np.inf
    if dimensions == 1:
        return dip - chance - ONE_AXIS_CHANCE
    if not (cloud.shaped or cloud.thin or cloud.even):
        return dip - chance
    line = (means[1] - means[0]) / (math.dist(*means) + 1e-300)
    chance += max(length_allowance(scatter, line) for scatter in scatters)
    if dip - chance > to_beat:
        return dip * facing(cloud, groups, own, line) - chance
    return -np.inf


def _mean(points: np.ndarray) -> np.ndarray:
    """Several times as fast as NumPy's mean of a few columns."""
    return np.ones(len(points)) @ points / len(points)


def _projected(points: np.ndarray, split: int) -> np.ndarray:
    """Places on the line between the means. No row counts toward the mean it is measured by."""
    a = _mean(points[:split])
    b = _mean(points[split:])
    lines = np.empty(points.shape)
    lines[:split] = (points[:split] - a) / (split - 1)
    lines[split:] = (b - points[split:]) / (len(points) - split - 1)
    return np.einsum("ij,ij->i", points - (a + b) / 2, lines + (b - a))


def _dip(places: np.ndarray, split: int, depth: float) -> float:
    """The deepest shortfall of a stretch between the medians against the peaks on both sides."""
    low = median(places[:split])
    high = median(places[split:])
    if high <= low:
        return -np.inf
    places = (places - low) / (high - low)  # the medians are now at 0 and 1
    deviations = median(np.abs(places[:split])), median(np.abs(places[split:] - 1))
    places.sort()
    below = np.searchsorted(places * _STEPS + 1, np.arange(1, _STEPS + 2))  # rows below each step

    # The axes are the side, the peak's width and the valley. A peak ends at the valley.
    reaches = np.outer(np.maximum(deviations, 0.01), _PEAK_WIDTHS)[:, :, None]
    medians = np.arange(2)[:, None, None]
    left = medians - reaches
    right = medians + reaches
    below_left = places.searchsorted(left)
    below_right = places.searchsorted(right)
    start, stop = _VALLEYS
    peak_widths = (
        np.minimum(right[0], start / _STEPS) - left[0],
        right[1] - np.maximum(left[1], stop / _STEPS),
    )
    peaks = (
        np.minimum(below_right[0], below[start]) - below_left[0],
        below_right[1] - np.maximum(below_left[1], below[stop]),
    )
    expected = depth * (stop - start) / _STEPS / np.array(peak_widths)
    in_valley = below[stop] - below[start]
    first, second = shortfall(in_valley, np.array(peaks), expected).max(axis=1)
    weaker = np.minimum(first, second)
    bonus = np.minimum(np.abs(first - second), 1) / 4  # for what the stronger side adds
    return float((weaker + bonus).max())
