"""Overlapping groups, which gaps and valleys alone would leave together."""

import numpy as np

from .._core.progress import Progress, part
from .borders import are_bells, shallowest_border
from .constants import (
    BIC_NEEDED,
    DECISIVE_MARGIN,
    FEWEST_ROWS,
    FLATTER_THAN_NORMAL,
    MOST_IN_SHAPE,
    MOST_OVERLAPPING,
    SLIGHT_VALLEY,
)
from .ensemble import Ensemble
from .kmeans import compact, k_means
from .mixtures import fit_mixtures
from .outliers import outlying
from .region import Region
from .separation import Separation, combined


def find_groups(
    whole: Region, separation: Separation, separate: np.ndarray, progress: Progress
) -> list[np.ndarray]:
    """Labels of the distinct rows, the best first; none if the `separate` ones stand."""
    if whole.rows.cloud.shaped:
        return _divide_each(whole, separation.labels, separate, progress)
    if separation.labels.max() < 2 * MOST_OVERLAPPING:
        return _by_vote(whole, separation, separate, progress)
    return []


def _by_vote(
    whole: Region, separation: Separation, separate: np.ndarray, progress: Progress
) -> list[np.ndarray]:
    """The separate clusters, if any, vote with the other criteria. Decisive borders stay."""
    region = whole
    if separation.labels.any():
        region = whole.without(outlying(whole.rows.cloud, separation.labels))
    own = compact(separation.labels[region.members])
    known = [own] if own.any() else []
    counts = sorted({*region.counts(MOST_OVERLAPPING), max(2, own.max() + 1)})
    decisive = own.any() and separation.margins.min(initial=np.inf) >= DECISIVE_MARGIN
    min_count = own.max() + 1 if decisive else separation.islands
    options = Ensemble(region, counts, progress, known).vote(known, min_count)
    if decisive:  # noise around the clusters draws votes too, but leaves no valley
        options = [
            labels
            for labels in options
            if labels.max() == own.max() or shallowest_border(region, labels) <= SLIGHT_VALLEY
        ]
    elif options and not known and region.cloud.even and not are_bells(region, options[0]):
        return []  # the pieces of a sheet or a box
    by_gaps = not len(separation.margins)  # those draw their own borders

    def extended(labels: np.ndarray) -> np.ndarray:
        if by_gaps and labels.max() == own.max():
            return separate
        return region.extend(labels, np.arange(len(separate)))

    return [extended(labels) for labels in options]


def _divide_each(
    whole: Region, labels: np.ndarray, separate: np.ndarray, progress: Progress
) -> list[np.ndarray]:
    """Keep each of these clusters, whatever its shape, unless it is made of bells."""
    count = labels.max() + 1
    members = [np.flatnonzero(separate == number) for number in range(count)]
    inner = [np.zeros_like(rows) for rows in members]
    inliers = ~outlying(whole.rows.cloud, labels)
    for number in range(count):
        own = np.flatnonzero(inliers & (labels == number))
        if len(own) >= FEWEST_ROWS:
            region = Region(whole.rows, own)
            bells = _bells(region, count, part(progress, number / count, (number + 1) / count))
            if bells is not None:
                inner[number] = compact(region.extend(bells, members[number]))
    return [combined(members, inner)] if any(own.any() for own in inner) else []


def _bells(region: Region, tries: int, progress: Progress) -> np.ndarray | None:
    """A few bell-shaped groups with a valley between them, if they fit better than one Gaussian.

    A long tail fits better in two parts as well, but leaves no valley. This is one of `tries`.
    """
    axis = _flattest_axis(region)
    if axis is None:
        return None
    one, two = fit_mixtures(axis, [k_means(axis, count)[0] for count in (1, 2)], "tied")
    if two.bic < one.bic + BIC_NEEDED + np.log(tries):
        return None
    options = Ensemble(region, region.counts(2 * MOST_IN_SHAPE), progress).vote()
    if not options:
        return None
    best = options[0]
    if are_bells(region, best) and shallowest_border(region, best) <= SLIGHT_VALLEY:
        return best
    return None


def _flattest_axis(region: Region) -> np.ndarray | None:
    """Scores on the flattest leading axis or measured column, if that is flatter than a bell.

    An axis across groups is, and one along a tail is not. The measure is Pearson's: kurtosis less
    squared skewness, which is 3 for a normal, 1.8 if even, and 1 for two points.
    """
    axes = region.points[:, :3]
    table = region.rows.table
    if table and region.has_columns:
        axes = np.c_[axes, table.values[region.places][:, ~table.columns.discrete]]
    axes = axes - axes.mean(axis=0)
    axes = axes[:, axes.std(axis=0) > 1e-9]
    scores = axes / axes.std(axis=0)
    flatness = (scores**4).mean(axis=0) - (scores**3).mean(axis=0) ** 2
    return axes[:, [flatness.argmin()]] if (flatness < FLATTER_THAN_NORMAL).any() else None
