"""The VAT order from a minimum spanning tree: Prim's walk along its edges."""

from typing import NamedTuple

import numpy as np

from .._core.compiler import kernel
from .._core.progress import Progress, spans
from .order import Ordering

_NODES_AT_ONCE = 200_000


class SpanningTree(NamedTuple):
    """Edges between nodes, which may be numbered otherwise than the input rows."""

    ends: np.ndarray  # (n - 1, 2) nodes
    squares: np.ndarray  # (n - 1,) squared lengths
    rows: np.ndarray  # (n,) the input row of each node
    start: int  # the node at an end of the largest distance


def walk(tree: SpanningTree, progress: Progress) -> Ordering:
    """From `tree.start`, always take the shortest edge out of what is taken; ties by lowest row."""
    n = len(tree.rows)
    offsets = np.r_[0, np.cumsum(np.bincount(tree.ends.ravel(), minlength=n))]
    neighbours = np.empty(2 * n, np.int32)
    lengths = np.empty(2 * n)
    _link(tree.ends, tree.squares, offsets[:-1].copy(), neighbours, lengths)
    order = np.empty(n, np.intp)
    squares = np.empty(n)
    keys = np.zeros(n)
    nodes = np.empty(n, np.int32)
    seen = np.zeros(n, np.bool_)
    nodes[0] = tree.start
    seen[tree.start] = True
    size = 1
    graph = (offsets, neighbours, lengths, tree.rows)
    for start, stop in spans(n, _NODES_AT_ONCE, progress):
        size = _walk(*graph, keys, nodes, size, seen, order[start:stop], squares[start:stop])
    return Ordering(order, np.sqrt(squares))


@kernel
def _link(
    ends: np.ndarray,
    squares: np.ndarray,
    free: np.ndarray,
    neighbours: np.ndarray,
    lengths: np.ndarray,
) -> None:
    """List each node's `neighbours` and the `lengths` to them, from its slot in `free` on."""
    for edge in range(len(ends)):
        for side in range(2):
            node = ends[edge, side]
            neighbours[free[node]] = ends[edge, 1 - side]
            lengths[free[node]] = squares[edge]
            free[node] += 1


@kernel
def _walk(
    offsets: np.ndarray,
    neighbours: np.ndarray,
    lengths: np.ndarray,
    rows: np.ndarray,
    keys: np.ndarray,
    nodes: np.ndarray,
    size: int,
    seen: np.ndarray,
    order: np.ndarray,
    squares: np.ndarray,
) -> int:
    """Fill `order` from the binary heap in `keys` and `nodes`; returns the heap's new size."""
    for step in range(len(order)):
        current = nodes[0]
        order[step] = rows[current]
        squares[step] = keys[0]
        size -= 1
        key = keys[size]
        node = nodes[size]
        slot = 0
        while 2 * slot + 1 < size:
            child = 2 * slot + 1
            other = min(child + 1, size - 1)
            if _precedes(keys[other], rows[nodes[other]], keys[child], rows[nodes[child]]):
                child = other
            if _precedes(key, rows[node], keys[child], rows[nodes[child]]):
                break
            keys[slot] = keys[child]
            nodes[slot] = nodes[child]
            slot = child
        keys[slot] = key
        nodes[slot] = node
        for link in range(offsets[current], offsets[current + 1]):
            key = lengths[link]
            node = neighbours[link]
            if seen[node]:
                continue
            seen[node] = True
            slot = size
            size += 1
            while slot > 0:
                parent = (slot - 1) // 2
                if not _precedes(key, rows[node], keys[parent], rows[nodes[parent]]):
                    break
                keys[slot] = keys[parent]
                nodes[slot] = nodes[parent]
                slot = parent
            keys[slot] = key
            nodes[slot] = node
    return size


@kernel
def _precedes(key: float, row: int, other_key: float, other_row: int) -> bool:
    return key < other_key or (key == other_key and row < other_row)


for _linear in (_link, _walk, _precedes):  # quick enough as they stand
    _linear.fallback(_linear.interpreted)
