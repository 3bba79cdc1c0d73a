"""The gap test: is the empty strip between two groups too wide and long to be chance?

Without a real gap, the strip would hold about as many rows as the strip beside it, and the chance
that it holds none falls exponentially with that number. But a path through any random cloud can
dodge rows up to the percolation density, so only the excess counts.
"""

from collections.abc import Callable

import numpy as np

from .._core.progress import Progress, part, report, spans
from .cloud import Cloud
from .constants import (
    BRIDGED_MARGIN,
    GAP_MARGIN,
    LINKS,
    NOISE_RATIO,
    NOISY_MARGIN,
    PERCOLATION,
    SMALLEST_CLUSTER,
    STRAY_RATIO,
)
from .counting import cells_at, median_neighbours

_PROBES = 32  # rows beside a gap, around which the density is counted
_STRAY_DEVIATIONS = 5  # median deviations, which is 3.4 standard ones
_BAND = 32  # rows whose distances stay in the cache


def distances_between(
    cloud: Cloud, first: np.ndarray, second: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """For each row of either group, the distance to the other group."""
    if len(first) > len(second):  # reading a few long rows is faster than many short ones
        from_second, from_first = distances_between(cloud, second, first)
        return from_first, from_second
    from_first = np.empty(len(first))
    from_second = np.full(len(second), np.inf)
    for start, stop in spans(len(first), _BAND):
        between = cells_at(cloud.distances, first[start:stop], second)
        from_first[start:stop] = between.min(axis=1)
        np.minimum(from_second, between.min(axis=0), out=from_second)
    return from_first, from_second


def islands(cloud: Cloud, progress: Progress) -> np.ndarray:
    """Labels of the parts that unmistakable gaps separate, whatever their shapes."""
    return _cut_at_gaps(cloud, GAP_MARGIN, progress)


def split_without_strays(cloud: Cloud, labels: np.ndarray, progress: Progress) -> np.ndarray:
    """The islands `labels`, divided further at the gaps that a few stray rows bridge."""
    return _without(_strays, BRIDGED_MARGIN, cloud, labels, part(progress, 0, 0))


def split_without_noise(cloud: Cloud, labels: np.ndarray, progress: Progress) -> np.ndarray:
    """The same, at the gaps that background noise fills."""
    return _without(_background, NOISY_MARGIN, cloud, labels, part(progress, 0, 0))


def _without(
    left_out: Callable[[Cloud, np.ndarray], np.ndarray],
    margin: float,
    cloud: Cloud,
    labels: np.ndarray,
    progress: Progress,
) -> np.ndarray:
    """Cut each island again without the rows that are `left_out`, which then follow the others."""
    labels = labels.copy()
    for number in range(labels.max() + 1):
        rows = np.flatnonzero(labels == number)
        if len(rows) <= 4 * LINKS:
            continue
        kept = ~left_out(cloud, rows)
        if kept.all():
            continue
        inner = np.full(len(rows), -1)
        inner[kept] = _cut_at_gaps(cloud.subset(rows[kept]), margin, progress)
        if inner.max() > 0:
            labels[rows] = labels.max() + 1 + cloud.subset(rows).propagate_labels(inner)
    return np.unique(labels, return_inverse=True)[1]


def _strays(cloud: Cloud, rows: np.ndarray) -> np.ndarray:
    """Which of `rows` lie sparser than their neighbours, by far more than is usual among them."""
    sparseness = np.log(cloud.radii[:, :SMALLEST_CLUSTER].mean(axis=1))
    around = sparseness[cloud.neighbours[rows, : 2 * LINKS]]
    excess = sparseness[rows] - np.median(around, axis=1)
    return excess > max(np.log(STRAY_RATIO), _STRAY_DEVIATIONS * np.median(np.abs(excess)))


def _background(cloud: Cloud, rows: np.ndarray) -> np.ndarray:
    """Which of `rows`, a quarter at most, lie much sparser than most and scattered over an area.

    There, twice the radius holds at least four times the rows. Along a line it does not, and
    leaving out the sparse stretches of a line would only cut it up.
    """
    radii = cloud.radii[rows, :12]
    third = radii[:, 2]
    twelfth = radii[:, 11]
    spacing = radii[:, :SMALLEST_CLUSTER].mean(axis=1)
    sparse = spacing > max(np.quantile(spacing, 0.75), NOISE_RATIO * np.median(spacing))
    scattered = np.count_nonzero(twelfth[sparse] < 2 * third[sparse]) > sparse.sum() / 2
    return sparse & scattered


def _cut_at_gaps(cloud: Cloud, margin: float, progress: Progress) -> np.ndarray:
    """Merge stretches of the VAT order from the lowest join up, keeping those behind a gap."""
    order, joins = cloud.ordering
    n = len(cloud)
    needed = (np.sqrt(2 * np.log(n)) + margin) ** 2 / 2  # rows that a gap must lack
    starts = list(range(n))  # of the stretch that ends at each position
    stops = list(range(1, n + 1))  # of the stretch that starts there
    inside: dict[int, list[tuple[int, int]]] = {}  # the islands in a stretch, by its start
    positions = 1 + np.argsort(joins[1:], kind="stable")
    for done, middle in enumerate(positions.tolist()):
        start = starts[middle - 1]
        stop = stops[middle]
        sides = [inside.get(start, []), inside.pop(middle, [])]
        inside[start] = sides[0] or sides[1]
        if min(middle - start, stop - middle) >= needed:
            report(progress, done / n)
            stretches = ((start, middle), (middle, stop))
            groups = [order[slice(*stretch)] for stretch in stretches]
            for side, to_other in enumerate(distances_between(cloud, *groups)):
                if not sides[side] and _expected_rows(cloud, groups[side], to_other) > needed:
                    sides[side] = [stretches[side]]
            if all(sides):
                inside[start] = sides[0] + sides[1]
        stops[start] = stop
        starts[stop - 1] = start
    labels = np.full(n, -1)
    for number, (start, stop) in enumerate(inside.get(0) or [(0, n)]):
        labels[order[start:stop]] = number
    return cloud.propagate_labels(labels)


def _expected_rows(cloud: Cloud, group: np.ndarray, to_other: np.ndarray) -> float:
    """How many rows the gap would hold if `group` went on across it.

    `to_other` has each of its rows' distance to the group on the other side.
    """
    width = to_other.min()
    beside = group[to_other <= 2 * width]
    probes = beside[:: max(1, len(beside) // _PROBES)].copy()
    near = median_neighbours(cloud.distances, probes, group, width)
    # The turns of a rolled sheet face each other, so a long gap there may rest on one chance break.
    dodged = 2 * np.log(len(cloud)) if cloud.folded else PERCOLATION
    return len(beside) * (1 - dodged / max(near, 1e-9))
