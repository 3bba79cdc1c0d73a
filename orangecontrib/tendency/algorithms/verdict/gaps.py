"""The gap test: is the empty strip between two groups too wide and long to be chance?

Without a real gap, the strip would hold about as many rows as the shore beside it, and the chance
that it holds none falls exponentially with that number. But a path through any random cloud can
dodge rows up to the percolation density, so only the excess counts.
"""

from collections.abc import Callable

import numpy as np

from ..compiler import kernel
from ..work import Progress, part, report
from .cloud import Cloud, Links
from .counts import crowding, median

_PERCOLATION = 4  # neighbours within the strip's width at which a random cloud stops coming apart
_ISLAND = 1.5  # the margin at which a gap divides the data before anything else is tried
_BRIDGED = 3  # the same, for a gap that shows only without stray rows
_FLOODED = 5  # and for one that shows only without a background of noise
_AROUND = 20  # the neighbours that a stray is compared with


def across(cloud: Cloud, first: np.ndarray, second: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each row of either group, the distance to the other group."""
    return _across(cloud.distances, first, second)


def gap_margin(cloud: Cloud, groups: tuple[np.ndarray, ...], crossing: Links) -> float:
    """The evidence, in standard deviations beyond the largest gap that chance would leave."""
    spacing = median(cloud.radii[crossing.first, _PERCOLATION - 1])
    if cloud.distances[crossing].min() < 0.8 * spacing:
        return -np.inf  # no gap to speak of
    missing = min(
        _missing(cloud, *pair) for pair in zip(groups, across(cloud, *groups), strict=True)
    )
    return float(np.sqrt(2 * max(missing, 0)) - np.sqrt(2 * np.log(len(cloud))) + 0.3)


def islands(cloud: Cloud, progress: Progress) -> np.ndarray:
    """Labels of the parts that unmistakable gaps separate, whatever their shapes.

    A few stray rows can bridge a gap, so each part is searched again without them.
    """
    labels = _parted(cloud, _ISLAND, part(progress, 0, 0.5))
    return _without(_strays, _BRIDGED, cloud, labels, part(progress, 0.5, 0.5))


def drained(cloud: Cloud, labels: np.ndarray, progress: Progress) -> np.ndarray:
    """The islands `labels`, divided further at the gaps that background noise had filled."""
    return _without(_background, _FLOODED, cloud, labels, part(progress, 0, 0))


def _without(
    left_out: Callable[[Cloud, np.ndarray], np.ndarray],
    margin: float,
    cloud: Cloud,
    labels: np.ndarray,
    progress: Progress,
) -> np.ndarray:
    labels = labels.copy()
    for number in range(labels.max() + 1):
        rows = np.flatnonzero(labels == number)
        if len(rows) > 2 * _AROUND and not (kept := ~left_out(cloud, rows)).all():
            inner = np.full(len(rows), -1)
            inner[kept] = _parted(cloud.subset(rows[kept]), margin, progress)
            if inner.max() > 0:
                labels[rows] = labels.max() + 1 + cloud.subset(rows).absorb(inner)
    return np.unique(labels, return_inverse=True)[1]


def _strays(cloud: Cloud, rows: np.ndarray) -> np.ndarray:
    """Which of `rows` lie sparser than their neighbours, by far more than is usual among them."""
    sparseness = np.log(cloud.radii[:, :5].mean(axis=1))
    excess = sparseness[rows] - np.median(sparseness[cloud.neighbours[rows, :_AROUND]], axis=1)
    return excess > max(np.log(1.5), 5 * np.median(np.abs(excess)))


def _background(cloud: Cloud, rows: np.ndarray) -> np.ndarray:
    """Which of `rows`, a quarter at most, lie much sparser than most and scattered over an area.

    There, twice the radius holds at least four times the rows. Along a line it does not, and
    leaving out the sparse stretches of a line would only cut it up.
    """
    radii = cloud.radii[rows, :12]
    spacing = radii[:, :5].mean(axis=1)
    sparse = spacing > max(np.quantile(spacing, 0.75), 1.7 * np.median(spacing))
    scattered = np.count_nonzero(radii[sparse, 11] < 2 * radii[sparse, 2]) > sparse.sum() / 2
    return sparse & scattered


def _parted(cloud: Cloud, margin: float, progress: Progress) -> np.ndarray:
    (order, joins), n = cloud.ordering, len(cloud)
    needed = (np.sqrt(2 * np.log(n)) + margin) ** 2 / 2
    starts, stops = list(range(n)), list(range(1, n + 1))  # of the stretch ending, starting there
    found: dict[int, list[tuple[int, int]]] = {}
    for done, middle in enumerate((1 + np.argsort(joins[1:], kind="stable")).tolist()):
        start, stop = starts[middle - 1], stops[middle]
        sides = [found.get(start, []), found.pop(middle, [])]
        found[start] = sides[0] or sides[1]
        if min(middle - start, stop - middle) >= needed:
            report(progress, done / n)
            stretches = ((start, middle), (middle, stop))
            groups = [order[slice(*stretch)] for stretch in stretches]
            for side, reach in enumerate(across(cloud, *groups)):
                if not sides[side] and _missing(cloud, groups[side], reach) > needed:
                    sides[side] = [stretches[side]]
            if all(sides):
                found[start] = sides[0] + sides[1]
        stops[start], starts[stop - 1] = stop, start
    labels = np.full(n, -1)
    for number, (start, stop) in enumerate(found.get(0) or [(0, n)]):
        labels[order[start:stop]] = number
    return cloud.absorb(labels)


def _missing(cloud: Cloud, group: np.ndarray, reach: np.ndarray) -> float:
    """How many rows the gap would hold if `group` went on across it."""
    width = reach.min()
    shore = group[reach <= 2 * width]
    probes = shore[:: max(1, len(shore) // 32)].copy()
    crowd = crowding(cloud.distances, probes, group, width)
    return len(shore) * (1 - _PERCOLATION / max(crowd, 1e-9))


@kernel
def _across(
    distances: np.ndarray, first: np.ndarray, second: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    from_first, from_second = np.full(len(first), np.inf), np.full(len(second), np.inf)
    for i in range(len(first)):
        row, least = distances[first[i]], np.inf
        for j in range(len(second)):
            value = row[np.uint32(second[j])]
            least = value if value < least else least
            from_second[j] = value if value < from_second[j] else from_second[j]
        from_first[i] = least
    return from_first, from_second
