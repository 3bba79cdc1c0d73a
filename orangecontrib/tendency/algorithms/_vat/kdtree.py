"""A balanced k-d tree in arrays, and the farthest pair of its points.

Borůvka's search prunes by the component of each node, which SciPy's tree does not expose.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from .._core.compiler import kernel
from .._core.progress import Progress, in_chunks, part

LEAF_SIZE = 24

_POINTS_AT_ONCE = 100_000
_LEAVES_AT_ONCE = 256


class KdTree(NamedTuple):
    """Node 1 is the root, node i has children 2i and 2i + 1, and the second half are leaves."""

    points: np.ndarray  # (n, d), each node's points side by side
    rows: np.ndarray  # (n,) the input row of each point
    ranges: np.ndarray  # (nodes, 2) each node's start and stop in `points`
    boxes: np.ndarray  # (nodes, 2, d) each node's lowest and highest corner


def build_tree(points: np.ndarray, progress: Progress) -> KdTree:
    """Split at the median of the widest column until at most `LEAF_SIZE` points remain."""
    n, d = points.shape
    depth = max(0, int(np.ceil(np.log2(n / LEAF_SIZE))))
    nodes = 2 << depth
    tree = KdTree(
        points=points.copy(),
        rows=np.arange(n),
        ranges=np.zeros((nodes, 2), np.intp),
        boxes=np.zeros((nodes, 2, d)),
    )
    tree.ranges[1] = 0, n
    for level in range(depth + 1):
        width = 1 << level
        step = max(1, width * _POINTS_AT_ONCE // n)
        this_level = part(progress, level / (depth + 1), (level + 1) / (depth + 1))
        in_chunks(partial(_split, *tree, width), width, step, this_level)
    return tree


def farthest_point(tree: KdTree, progress: Progress) -> int:
    """The point at an end of the largest distance; of several, the one of the lowest input row."""
    end = 0
    for _ in range(3):  # a few sweeps come close, which lets the exact search skip nearly all
        squares = ((tree.points - tree.points[end]) ** 2).sum(axis=1)
        end = int(squares.argmax())
    bound = float(squares[end]) * (1 - 1e-12)
    if bound == 0:
        return int(tree.rows.argmin())
    leaves = len(tree.ranges) // 2
    candidates = in_chunks(partial(_farthest, *tree, bound), leaves, _LEAVES_AT_ONCE, progress)
    _, point = max(candidates, key=lambda pair: (pair[0], -tree.rows[pair[1]]))
    return point


@kernel
def _split(
    points: np.ndarray,
    rows: np.ndarray,
    ranges: np.ndarray,
    boxes: np.ndarray,
    level_start: int,
    first: int,
    last: int,
) -> None:
    """Give these nodes of one level their boxes, and divide their points among their children."""
    d = points.shape[1]
    for node in range(level_start + first, level_start + last):
        start = ranges[node, 0]
        stop = ranges[node, 1]
        axis = 0
        for k in range(d):
            low = high = points[start, k]
            for i in range(start, stop):
                low = min(low, points[i, k])
                high = max(high, points[i, k])
            boxes[node, 0, k] = low
            boxes[node, 1, k] = high
            if high - low > boxes[node, 1, axis] - boxes[node, 0, axis]:
                axis = k
        if 2 * node >= len(ranges):
            continue
        middle = (start + stop) // 2
        ranges[2 * node, 0] = start
        ranges[2 * node, 1] = middle
        ranges[2 * node + 1, 0] = middle
        ranges[2 * node + 1, 1] = stop
        left = start
        right = stop - 1
        state = node
        while left < right:  # quickselect; a pseudo-random pivot copes with any input order
            state = (state * 48271 + 11) % 2147483647
            pivot = points[left + state % (right - left + 1), axis]
            i = left
            j = right
            while i <= j:
                while points[i, axis] < pivot:
                    i += 1
                while points[j, axis] > pivot:
                    j -= 1
                if i <= j:
                    for k in range(d):
                        points[i, k], points[j, k] = points[j, k], points[i, k]
                    rows[i], rows[j] = rows[j], rows[i]
                    i += 1
                    j -= 1
            if j < middle:
                left = i
            if middle < i:
                right = j


@kernel
def _farthest(
    points: np.ndarray,
    rows: np.ndarray,
    ranges: np.ndarray,
    boxes: np.ndarray,
    bound: float,
    first: int,
    last: int,
) -> tuple[float, int]:
    """The largest squared distance above `bound` from a point of these leaves, and that point."""
    d = points.shape[1]
    leaves = len(ranges) // 2
    stack = np.empty(128, np.intp)
    farthest = -1
    for i in range(ranges[leaves + first, 0], ranges[leaves + last - 1, 1]):
        stack[0] = 1
        size = 1
        while size:
            size -= 1
            node = stack[size]
            reach = 0.0
            for k in range(d):
                x = points[i, k]
                reach += max(x - boxes[node, 0, k], boxes[node, 1, k] - x) ** 2
            if reach < bound or (reach == bound and farthest >= 0 and rows[farthest] <= rows[i]):
                continue
            if node < leaves:
                stack[size] = 2 * node
                stack[size + 1] = 2 * node + 1
                size += 2
                continue
            for j in range(ranges[node, 0], ranges[node, 1]):
                square = 0.0
                for k in range(d):
                    square += (points[i, k] - points[j, k]) ** 2
                if square > bound or (
                    square == bound and (farthest < 0 or rows[i] < rows[farthest])
                ):
                    bound = square
                    farthest = i
    return (bound, farthest) if farthest >= 0 else (0.0, 0)
