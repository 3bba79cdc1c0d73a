"""The dip test: seen along the line between two groups, do the rows thin out in the middle?

Projecting pools the whole boundary, so it finds touching blobs in any number of dimensions. But a
curved shape can cast a dip without having one, so the evidence is discounted for every sign that
the groups are not two blobs facing each other.
"""

import math

import numpy as np

from ..compiler import kernel, relaxed_kernel
from .cloud import Cloud
from .counts import median, shortfall
from .outlines import elongation, facing, is_hollow

_SHALLOW = 0.9
_STEPS = 16  # valleys start and stop at these fractions of the way between the groups' medians
_NARROWEST = 3  # steps
_PEAK_WIDTHS = (1.0, 1.5, 2.2)  # in median deviations


def dip_margin(cloud: Cloud, groups: tuple[np.ndarray, ...], to_beat: float) -> float:
    """The evidence, in standard deviations beyond what the search would find by chance.

    The result may be -inf for anything below `to_beat`.
    """
    split, both = len(groups[0]), np.concatenate(groups)
    smaller = min(split, len(both) - split)
    own, in_tube = _with_bystanders(cloud.points, both, split)
    # Few axes for few rows: with enough freedom, some direction parts any two groups.
    dimensions = min(own.shape[1], max(2, min(len(both) // 30, smaller // 5)))
    if own.shape[1] > 2:
        axes = np.linalg.eigh(own[: len(both)].T @ own[: len(both)])[1]
        own = own @ axes[:, : -dimensions - 1 : -1]

    views = [(np.ascontiguousarray(own[:, :2]), 0.0)]
    if dimensions > 2:
        views.append((own, 0.35 * (dimensions**0.5 - 1.2)))
    parts = own[:split], own[split : len(both)]
    means = [_mean(part) for part in parts]
    centred = [part - mean for part, mean in zip(parts, means, strict=True)]
    scatters = [part.T @ part / (len(part) - 1) for part in centred]
    if dimensions > 1:  # Fisher's direction, for stretched groups lying side by side
        spreads, turn = np.linalg.eigh(scatters[0] + scatters[1])
        spreads += spreads.sum() * 0.3 / len(both) + 1e-30
        if spreads[-1] > 2 * spreads[0]:
            views.append((own @ (turn / np.sqrt(spreads)), 0.35 * (dimensions**0.5 - 0.8)))
    seen = [(_projected(view, split, len(both)), cost) for view, cost in views]
    dip = max(_dip(places.copy(), split, len(both)) - cost for places, cost in seen)

    # A small group, the more so beside a large one, could have been cut out in many places.
    chance = math.sqrt(1.2**2 + 1.5 * math.log(len(both) / 2 / smaller)) + 4 / smaller
    if dip - chance > to_beat and len(own) > len(both):
        # Cells cut out of an even cloud narrow toward their shared face, which with enough rows
        # looks like a dip. Within the tube, where every row counts, it does not.
        inside = np.count_nonzero(in_tube[:split]), np.count_nonzero(in_tube[: len(both)])
        again = max(_dip(places[in_tube], *inside) - cost for places, cost in seen)
        dip = min(dip, max(again + 10 / smaller**0.5, 1.3 * again))
    if dip - chance <= to_beat or any(is_hollow(cloud, group) for group in groups):
        return -np.inf
    if dimensions == 1:
        return dip - chance - 0.8
    line = (means[1] - means[0]) / (math.dist(*means) + 1e-300)
    length = max(elongation(scatter, line) for scatter in scatters)
    chance += min(max(math.log2(length) - 0.7, 0), 1.5)  # and so could a long band
    if dip - chance <= to_beat:
        return -np.inf
    return dip * facing(cloud, groups, own[: len(both)], line) - chance


@relaxed_kernel
def _mean(points: np.ndarray) -> np.ndarray:
    mean = np.zeros(points.shape[1])
    for i in range(len(points)):
        for axis in range(len(mean)):
            mean[axis] += points[i, axis] / len(points)
    return mean


@relaxed_kernel
def _with_bystanders(
    points: np.ndarray, both: np.ndarray, split: int
) -> tuple[np.ndarray, np.ndarray]:
    """The groups' points about their mean, then those of others in a tube between them.

    Those fill a dip that is only in the pair. Also returns which of all are in the tube.
    """
    (n, d), size = points.shape, len(both)
    found = np.empty((n, d))
    for i in range(size):
        for axis in range(d):
            found[i, axis] = points[both[i], axis]
    start, end, centre = _mean(found[:split]), _mean(found[split:size]), _mean(found[:size])
    length, along, aside = 1e-300, np.empty(n), np.empty(n)
    for axis in range(d):
        length += (end[axis] - start[axis]) ** 2
    for i in range(n):
        product = square = 0.0
        for axis in range(d):
            product += (points[i, axis] - start[axis]) * (end[axis] - start[axis])
            square += (points[i, axis] - start[axis]) ** 2
        along[i], aside[i] = product / length, square - product**2 / length
    spreads = np.empty(size)
    for i in range(size):
        spreads[i] = aside[both[i]]
    width = min(median(spreads[:split]), median(spreads[split:])) + 1e-9 * length
    in_tube = np.ones(n, np.bool_)
    for i in range(size):
        in_tube[i], aside[both[i]] = aside[both[i]] <= width, np.inf
    for i in range(n):
        if aside[i] <= width and 0 < along[i] < 1:
            for axis in range(d):
                found[size, axis] = points[i, axis]
            size += 1
    for i in range(size):
        for axis in range(d):
            found[i, axis] -= centre[axis]
    return found[:size], in_tube[:size]


@relaxed_kernel
def _projected(points: np.ndarray, split: int, size: int) -> np.ndarray:
    """Places on the line between the means. No row counts toward the mean it is measured by."""
    a, b, places = _mean(points[:split]), _mean(points[split:size]), np.empty(len(points))
    for i in range(len(points)):
        mean = a if i < split else b
        pull = 1 / (split - 1) if i < split else -1 / (size - split - 1) if i < size else 0.0
        place = 0.0
        for axis in range(len(a)):
            line = b[axis] - a[axis] + pull * (points[i, axis] - mean[axis])
            place += (points[i, axis] - (a[axis] + b[axis]) / 2) * line
        places[i] = place
    return places


@kernel
def _dip(places: np.ndarray, split: int, size: int) -> float:
    """The deepest shortfall of a stretch between the medians against the peaks on both sides."""
    if split == 0 or split == size:
        return -np.inf
    low, high = median(places[:split]), median(places[split:size])
    if high <= low:
        return -np.inf
    deviations, below = np.empty(size), np.zeros(_STEPS + 2)  # how many lie below each step
    for i in range(len(places)):
        places[i] = (places[i] - low) / (high - low)
        below[int(min(max(places[i] * _STEPS + 1, 0.0), _STEPS + 1.0))] += 1
    for step in range(_STEPS):
        below[step + 1] += below[step]
    for i in range(size):
        deviations[i] = abs(places[i] - (i >= split))
    scores = np.full((2, _STEPS, _STEPS), -np.inf)
    for side in range(2):
        deviation = max(median(deviations[split:] if side else deviations[:split]), 0.01)
        for width in _PEAK_WIDTHS:
            left, right = side - width * deviation, side + width * deviation
            below_left = below_right = 0
            for place in places:
                below_left += place < left
                below_right += place < right
            for start in range(1, _STEPS):
                for stop in range(start + _NARROWEST, _STEPS):  # a peak ends at the valley
                    if side:
                        span = right - max(left, stop / _STEPS)
                        peak = below_right - max(below_left, below[stop])
                    else:
                        span = min(right, start / _STEPS) - left
                        peak = min(below_right, below[start]) - below_left
                    expected = _SHALLOW * (stop - start) / _STEPS / span
                    score = shortfall(below[stop] - below[start], peak, expected)
                    scores[side, start, stop] = max(scores[side, start, stop], score)
    best = -np.inf
    for start in range(1, _STEPS):
        for stop in range(start + _NARROWEST, _STEPS):
            a, b = scores[0, start, stop], scores[1, start, stop]
            best = max(best, min(a, b) + min(abs(a - b), 1.0) / 4)
    return best
