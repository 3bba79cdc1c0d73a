"""A minimum spanning tree by Prim's algorithm, computing each distance once and storing none."""

import numpy as np
from scipy.spatial.distance import cdist

from .._core.compiler import kernel
from .._core.progress import Progress, report, rows_per_chunk, spans
from .spanning_tree import SpanningTree

_BLOCK = 256


def prim(points: np.ndarray, progress: Progress) -> SpanningTree:
    """O(n² d) time, whatever the data."""
    n, d = points.shape
    # Points outside the tree are kept packed at the front, column by column, for vector loads.
    blocks = np.zeros((-(-n // _BLOCK), d, _BLOCK))
    blocks.transpose(0, 2, 1)[np.divmod(np.arange(n), _BLOCK)] = points
    rows = np.arange(n)
    best = np.full(n, np.inf)
    parents = np.zeros(n, np.intp)
    farthest = np.zeros(n)
    for start, stop in spans(n - 1, rows_per_chunk(n * d / 16)):
        _grow(blocks, rows, best, parents, farthest, n - 1 - start, n - 1 - stop)
        report(progress, 1 - (1 - stop / n) ** 2)
    ends = np.column_stack([rows[:-1], parents[:-1]]).astype(np.int32)
    first = int(rows[farthest == farthest.max()].min())
    return SpanningTree(ends, best[:-1], np.arange(n), first)


@kernel
def _grow(
    blocks: np.ndarray,
    rows: np.ndarray,
    best: np.ndarray,
    parents: np.ndarray,
    farthest: np.ndarray,
    first: int,
    last: int,
) -> None:
    """With slots from `first` on in the tree, move the nearest of the rest in, down to `last`."""
    d = blocks.shape[1]
    sums = np.empty(_BLOCK)
    # Non-negative floats order as their bits do, and integer minima vectorise.
    sum_bits = sums.view(np.int64)
    best_bits = best.view(np.int64)
    far_bits = farthest.view(np.int64)
    for outside in range(first, last, -1):
        point = blocks[outside // _BLOCK, :, outside % _BLOCK]
        row = rows[outside]
        least = np.iinfo(np.int64).max
        where = 0
        most = far_bits[outside]
        for left in range(0, outside, _BLOCK):
            width = min(_BLOCK, outside - left)
            sums[:] = 0
            for k in range(d):
                x = point[k]
                column = blocks[left // _BLOCK, k]
                for j in range(_BLOCK):
                    sums[j] += (x - column[j]) ** 2
            near = best_bits[left:]
            parent = parents[left:]
            far = far_bits[left:]
            lowest = least
            for j in range(width):
                parent[j] = row if sum_bits[j] < near[j] else parent[j]
                near[j] = min(near[j], sum_bits[j])
                lowest = min(lowest, near[j])
            for j in range(width):
                far[j] = max(far[j], sum_bits[j])
                most = max(most, sum_bits[j])
            if lowest < least:
                least = lowest
                where = left
        far_bits[outside] = most
        while best_bits[where] != least:
            where += 1
        end = outside - 1
        a = blocks[where // _BLOCK, :, where % _BLOCK]
        b = blocks[end // _BLOCK, :, end % _BLOCK]
        for k in range(d):
            a[k], b[k] = b[k], a[k]
        rows[where], rows[end] = rows[end], rows[where]
        best[where], best[end] = best[end], best[where]
        parents[where], parents[end] = parents[end], parents[where]
        farthest[where], farthest[end] = farthest[end], farthest[where]


@_grow.fallback
def _grow_in_numpy(
    blocks: np.ndarray,
    rows: np.ndarray,
    best: np.ndarray,
    parents: np.ndarray,
    farthest: np.ndarray,
    first: int,
    last: int,
) -> None:
    points = np.hstack(list(blocks)).T[: len(rows)].copy()
    for outside in range(first, last, -1):
        sums = cdist(points[outside : outside + 1], points[:outside], "sqeuclidean")[0]
        near = best[:outside]
        far = farthest[:outside]
        parents[:outside][sums < near] = rows[outside]
        np.minimum(near, sums, out=near)
        np.maximum(far, sums, out=far)
        farthest[outside] = max(farthest[outside], sums.max())
        where = near.argmin()
        end = outside - 1
        points[where], points[end] = points[end], points[where].copy()
        for values in (rows, best, parents, farthest):
            values[where], values[end] = values[end], values[where]
    blocks.transpose(0, 2, 1)[np.divmod(np.arange(len(rows)), _BLOCK)] = points
