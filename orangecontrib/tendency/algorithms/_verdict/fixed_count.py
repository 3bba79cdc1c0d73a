"""Exactly as many clusters as were asked for."""

from typing import NamedTuple

import numpy as np

from .._core.progress import Progress, report
from .cloud import Cloud
from .constants import MOST_MODELLED, REPRODUCED
from .ensemble import Ensemble
from .gaps import distances_between
from .kmeans import compact, k_means
from .region import Region


def with_count(
    whole: Region,
    labels: np.ndarray,
    count: int,
    clear: bool,
    without_tails: bool,
    progress: Progress,
) -> np.ndarray:
    """Labels of the distinct rows, given those of the verdict and whether that was `clear`.

    Clear clusters are only merged, and shapes that no mixture fits are only merged or split.
    Otherwise the mixtures start afresh; see `Ensemble.consensus`.
    """
    rows = whole.rows
    if count >= len(labels):
        return np.arange(len(labels))
    if count == 1:
        return np.zeros_like(labels)
    adjusted = _adjusted(whole, labels, count, progress)
    if count > min(MOST_MODELLED, len(whole) // 3) or (clear and count <= labels.max()):
        return adjusted
    own = compact(labels[whole.places])
    if own.any() and rows.cloud.shaped and whole.closest_model(own).share < REPRODUCED:
        return adjusted
    ensemble = Ensemble(whole, [count], progress, [compact(adjusted[whole.places])])
    best = ensemble.consensus(count, without_tails)
    if without_tails and not own.any():
        best = ensemble.unless_alike(best, count)
    extended = compact(whole.extend(best, np.arange(len(labels))))
    return _adjusted(whole, extended, count, None)  # a mixture may have lost a component


def cluster_distances(cloud: Cloud, labels: np.ndarray) -> np.ndarray:
    """Between each two clusters, the typical distance from a row of one to the other."""
    count = labels.max() + 1
    members = [np.flatnonzero(labels == n) for n in range(count)]
    distances = np.zeros((count, count))
    for a, b in zip(*np.triu_indices(count, 1), strict=True):
        if len(members[a]) and len(members[b]):
            from_a, from_b = distances_between(cloud, members[a], members[b])
            distances[a, b] = distances[b, a] = np.median(from_a) + np.median(from_b)
    return distances


def _adjusted(whole: Region, labels: np.ndarray, count: int, progress: Progress) -> np.ndarray:
    """Merge the closest clusters, or split those that gain most, until there are `count`."""
    rows = whole.rows
    labels = labels.copy()
    if labels.max() >= count:
        distances = np.full((labels.max() + 1,) * 2, np.inf)
        known = cluster_distances(rows.cloud, labels[rows.judged])
        distances[: len(known), : len(known)] = known
        owners = np.arange(len(distances))
        for pair in np.argsort(distances, axis=None, kind="stable").tolist():
            a, b = divmod(pair, len(distances))
            if len(np.unique(owners)) > count:
                owners[owners == owners[b]] = owners[a]
        return compact(owners[labels])
    splits = [_split(rows.points, labels == number) for number in range(labels.max() + 1)]
    while len(splits) < count:
        report(progress, 0)
        number = max(range(len(splits)), key=lambda place: splits[place].gain)
        labels[splits[number].leaving] = len(splits)
        splits[number] = _split(rows.points, labels == number)
        splits.append(_split(rows.points, labels == len(splits)))
    return labels


class _Split(NamedTuple):
    gain: float  # in the sum of squares
    leaving: np.ndarray  # the rows of the new cluster


def _split(points: np.ndarray, own: np.ndarray) -> _Split:
    """The best split in two of the rows that `own` marks."""
    members = np.flatnonzero(own)
    if len(members) < 2:
        return _Split(-np.inf, members)
    halves, within = k_means(points[members], 2)
    leaving = members[halves == 1] if halves.any() else members[:1]
    total = len(members) * points[members].var(axis=0).sum()
    return _Split(float(total - within), leaving)
