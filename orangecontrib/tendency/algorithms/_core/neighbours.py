"""The nearest of a few thousand targets, for each of millions of points.

SciPy's and scikit-learn's searches take no penalty for a target, and do not promise how ties fall.
"""

from contextlib import nullcontext

import numpy as np
from scipy.spatial.distance import cdist

from .compiler import kernel, read_only, small_input
from .progress import Progress, in_chunks, rows_per_chunk, spans

_GROUP = 64  # targets compared at once
_BAND = 32  # points whose distances stay in the cache
_MOST_IN_NUMPY = 1e9  # differences of coordinates: about a second


def nearest_points(
    points: np.ndarray,
    targets: np.ndarray,
    penalties: np.ndarray | None = None,
    progress: Progress = None,
) -> tuple[np.ndarray, np.ndarray]:
    """For each point, the index of the nearest target and the squared distance to it.

    `penalties` are added to the squared distances, one for each target. A point's answer does not
    depend on the other points, so any chunking of them gives the same result to the last bit.
    """
    places = np.zeros(len(points), np.intp)
    squares = np.empty(len(points))
    extra = np.zeros(len(targets)) if penalties is None else penalties
    groups = _grouped(targets, extra) if len(targets) > 1 else None

    def search(start: int, stop: int) -> None:
        chunk = read_only(points[start:stop])
        if groups is None:
            np.add(cdist(targets, chunk, "sqeuclidean")[0], extra[0], out=squares[start:stop])
        else:
            _to_groups(chunk, *groups, places[start:stop], squares[start:stop])

    step = rows_per_chunk(points.shape[1] * (1 + len(targets) / 32))
    # A short table can stand for very many points, when its rows are repeated by their counts.
    is_large = points.size * len(targets) > _MOST_IN_NUMPY
    with small_input(False) if is_large else nullcontext():
        in_chunks(search, len(points), step, progress)
    return places, squares


def _grouped(targets: np.ndarray, penalties: np.ndarray) -> tuple:
    """Targets in compact groups, column by column, with each group's bounding box."""
    groups = []
    pending = [np.arange(len(targets))]
    while pending:
        members = pending.pop()
        if len(members) <= _GROUP:
            groups.append(np.resize(np.sort(members), _GROUP))
            continue
        column = targets[members, np.ptp(targets[members], axis=0).argmax()]
        ranked = np.argsort(column, kind="stable")
        # Split at the widest gap, which keeps clusters apart, but never too unevenly.
        fewest = max(_GROUP // 4, len(members) // 8)
        gaps = np.diff(column[ranked])
        split = fewest + int(gaps[fewest - 1 : -fewest].argmax())
        pending += [members[ranked[:split]], members[ranked[split:]]]
    index = np.array(groups)
    values = np.ascontiguousarray(targets[index].transpose(0, 2, 1))
    lows = values.min(axis=2).T.copy()
    highs = values.max(axis=2).T.copy()
    return index, values, penalties[index], lows, highs


@kernel
def _to_groups(
    points: np.ndarray,
    index: np.ndarray,
    values: np.ndarray,
    penalties: np.ndarray,
    lows: np.ndarray,
    highs: np.ndarray,
    places: np.ndarray,
    squares: np.ndarray,
) -> None:
    """Fill `places` and `squares`: the nearest box first, then any that could hold a nearer one."""
    groups, width = index.shape
    bounds = np.empty(groups)
    sums = np.empty(width)
    sum_bits = sums.view(np.int64)  # non-negative floats order as their bits do, which vectorises
    for i in range(len(points)):
        point = points[i]
        bounds[:] = 0
        for k in range(len(point)):
            x = point[k]
            low = lows[k]
            high = highs[k]
            for g in range(groups):
                bounds[g] += (x - min(max(x, low[g]), high[g])) ** 2
        first = 0
        for g in range(groups):
            if bounds[g] < bounds[first]:
                first = g
        best = np.inf
        place = 0
        for turn in range(-1, groups):
            g = first if turn < 0 else turn
            if turn == first or bounds[g] > best:
                continue
            for j in range(width):
                sums[j] = penalties[g, j]
            for k in range(len(point)):
                x = point[k]
                column = values[g, k]
                for j in range(width):
                    sums[j] += (x - column[j]) ** 2
            least = sum_bits[0]
            for j in range(width):
                least = min(least, sum_bits[j])
            j = 0
            while sum_bits[j] != least:
                j += 1
            if sums[j] < best or (sums[j] == best and index[g, j] < place):
                best = sums[j]
                place = index[g, j]
        places[i] = place
        squares[i] = best


@_to_groups.fallback
def _to_groups_in_numpy(
    points: np.ndarray,
    index: np.ndarray,
    values: np.ndarray,
    penalties: np.ndarray,
    lows: np.ndarray,
    highs: np.ndarray,
    places: np.ndarray,
    squares: np.ndarray,
) -> None:
    targets, first = np.unique(index, return_index=True)
    axes = np.hstack(list(values))[:, first]
    for start, stop in spans(len(points), _BAND):
        sums = np.tile(penalties.ravel()[first], (stop - start, 1))
        for own, theirs in zip(points[start:stop].T, axes, strict=True):
            sums += np.square(own[:, None] - theirs)
        places[start:stop] = targets[sums.argmin(axis=1)]
        squares[start:stop] = sums.min(axis=1)
