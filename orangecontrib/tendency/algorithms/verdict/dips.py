"""The dip test: seen along the line between two groups, do the rows thin out in the middle?

Projecting pools the whole boundary, so it finds touching blobs in any number of dimensions. But a
curved shape can cast a dip without having one, so the evidence is discounted for every sign that
the groups are not two blobs facing each other.
"""

import numpy as np

from .cloud import Cloud, median
from .gaps import across
from .valleys import shortfall

_SHALLOW = 0.9

# Valleys to try, between the groups' medians at 0 and 1; and peaks, in median deviations.
_STARTS, _STOPS = np.array([(a, b) for a in range(1, 16) for b in range(a + 3, 16)]).T / 16
_PEAK_WIDTHS = np.array([[1], [1.5], [2.2]])


def dip_margin(cloud: Cloud, groups: tuple[np.ndarray, ...]) -> float:
    """The evidence, in standard deviations beyond what the search would find by chance."""
    split, both = len(groups[0]), np.concatenate(groups)
    smaller = min(split, len(both) - split)
    own = cloud.points[both]
    centre = own.mean(axis=0)
    own -= centre
    # Few axes for few rows: with enough freedom, some direction parts any two groups.
    dimensions = min(own.shape[1], max(2, min(len(both) // 30, smaller // 5)))
    axes = np.linalg.eigh(own.T @ own)[1][:, : -dimensions - 1 : -1]
    own, others = own @ axes, (_bystanders(cloud, groups) - centre) @ axes

    views = [(np.eye(dimensions)[:, :2], 0.0)]
    if dimensions > 2:
        views.append((np.eye(dimensions), 0.35 * (dimensions**0.5 - 1.2)))
    if dimensions > 1:  # Fisher's direction, for stretched groups lying side by side
        centred = (part - part.mean(axis=0) for part in (own[:split], own[split:]))
        scatter = sum(part.T @ part / (len(part) - 1) for part in centred)
        scatter += np.eye(dimensions) * (np.trace(scatter) * 0.3 / len(both) + 1e-30)
        spreads, turn = np.linalg.eigh(scatter)
        if spreads[-1] > 2 * spreads[0]:
            views.append((turn / np.sqrt(spreads), 0.35 * (dimensions**0.5 - 0.8)))
    dip = max(_dip(*_projected(own @ view, split, others @ view)) - cost for view, cost in views)

    # A small group, the more so beside a large one, could have been cut out in many places.
    chance = np.sqrt(1.2**2 + 1.5 * np.log(len(both) / 2 / smaller)) + 4 / smaller
    if dip <= chance or any(_is_hollow(cloud, group) for group in groups):
        return -np.inf
    if dimensions == 1:
        return float(dip - chance - 0.8)
    line = own[split:].mean(axis=0) - own[:split].mean(axis=0)
    line /= np.linalg.norm(line) + 1e-300
    length = max(_elongation(part, line) for part in (own[:split], own[split:]))
    chance += np.clip(np.log2(length) - 0.7, 0, 1.5)  # and so could a long band
    return float(dip * _facing(own, line, across(cloud, *groups)) - chance)


def _is_hollow(cloud: Cloud, group: np.ndarray) -> bool:
    """Whether the group's centre lies in a void, as an arc's does."""
    points, rank = cloud.points[group], min(max(2, len(group) // 10), len(group) - 1)
    at_centre = np.partition(np.linalg.norm(points - points.mean(axis=0), axis=1), rank - 1)[
        rank - 1
    ]
    probes = cloud.distances[np.ix_(group[:: max(1, len(group) // 48)], group)]
    return bool(at_centre > 1.2 * median(np.partition(probes, rank, axis=1)[:, rank]))


def _bystanders(cloud: Cloud, groups: tuple[np.ndarray, ...]) -> np.ndarray:
    """Other points near the line between the groups. They fill a dip that is only in the pair."""
    points = cloud.points
    start, end = (points[group].mean(axis=0) for group in groups)
    line = end - start
    length = line @ line + 1e-300
    along = (points @ line - start @ line) / length
    aside = cloud.norms - points @ (2 * start) + start @ start - along**2 * length
    near = aside <= min(median(aside[group]) for group in groups) + 1e-9 * length
    near &= (along > 0) & (along < 1)
    near[np.concatenate(groups)] = False
    return points[near]


def _projected(own: np.ndarray, split: int, others: np.ndarray) -> tuple[np.ndarray, ...]:
    """Places on the line between the means. No row counts toward the mean it is measured by."""
    first, second = own[:split], own[split:]
    a, b = first.mean(axis=0), second.mean(axis=0)
    line, middle = b - a, (a + b) / 2
    return (
        (first - middle) @ line + ((first - a) * (first - middle)).sum(axis=1) / (len(first) - 1),
        (second - middle) @ line
        - ((second - b) * (second - middle)).sum(axis=1) / (len(second) - 1),
        (others - middle) @ line,
    )


def _dip(first: np.ndarray, second: np.ndarray, others: np.ndarray) -> float:
    """The deepest shortfall of a stretch between the medians against the peaks on both sides."""
    low, high = median(first), median(second)
    if high <= low:
        return -np.inf
    places = np.sort((np.concatenate([first, second, others]) - low) / (high - low))
    valleys = places.searchsorted(_STOPS) - places.searchsorted(_STARTS)
    scores = []
    for side, deviations in enumerate((first - low, second - high)):
        half = max(median(np.abs(deviations)) / (high - low), 0.01) * _PEAK_WIDTHS
        start, stop = (
            (np.maximum(1 - half, _STOPS), 1 + half) if side else (-half, np.minimum(half, _STARTS))
        )
        peaks = places.searchsorted(stop) - places.searchsorted(start)
        scores.append(
            shortfall(valleys, _STOPS - _STARTS, peaks, stop - start, _SHALLOW).max(axis=0)
        )
    return float((np.minimum(*scores) + np.minimum(np.abs(scores[0] - scores[1]), 1) / 4).max())


def _elongation(points: np.ndarray, line: np.ndarray) -> float:
    """A group's extent along the line over its largest extent across it."""
    centred = points - points.mean(axis=0)
    along = centred @ line
    rest = centred - np.outer(along, along @ centred / (along @ along + 1e-300))
    return float(np.sqrt((along @ along + 1e-12) / (np.linalg.eigvalsh(rest.T @ rest)[-1] + 1e-12)))


def _facing(own: np.ndarray, line: np.ndarray, reaches: tuple[np.ndarray, ...]) -> float:
    """1 for two blobs, falling to 0 as the pair bends or touches at its rims, like half rings."""
    along = own @ line
    rest = own - np.outer(along, line)
    aside = rest @ np.linalg.eigh(rest.T @ rest)[1][:, -1]
    cubic = np.vander(along / (along.std() + 1e-300), 4)
    bend = 1 - np.var(aside - cubic @ np.linalg.lstsq(cubic, aside)[0]) / (np.var(aside) + 1e-300)
    shores = [
        offset + np.argsort(reach, kind="stable")[: max(3, len(reach) // 10)]
        for offset, reach in zip((0, len(reaches[0])), reaches, strict=True)
    ]
    rim = np.mean(np.abs(aside) < np.quantile(np.abs(aside[np.concatenate(shores)]), 0.25))
    return float(np.clip(1.5 - 2 * bend, 0, 1) * np.clip((0.65 - rim) / 0.25, 0, 1))
