"""A minimum spanning tree by Borůvka's algorithm on a k-d tree.

In each round every component takes its shortest edge to another, which at least halves their
number. A point remembers its nearest foreign point, and searches again only when that one has
joined its component and it could still beat the component's best edge.
"""

from functools import partial

import numpy as np

from .._core.compiler import kernel
from .._core.progress import Progress, in_chunks, part
from .kdtree import LEAF_SIZE, build_tree, farthest_point
from .spanning_tree import SpanningTree

_MIXED = -1  # a node with points of several components
_UNKNOWN = -1  # a point whose nearest foreign point is not known


def boruvka(points: np.ndarray, progress: Progress) -> SpanningTree:
    """About O(n log n) in few dimensions."""
    n, d = points.shape
    tree = build_tree(points, part(progress, 0, 0.2))
    leaves = len(tree.ranges) // 2
    component = np.arange(n, dtype=np.int32)
    owners = np.empty(2 * leaves, np.int32)
    neighbour = np.full(n, _UNKNOWN, np.int32)
    reach = np.zeros(n)  # the squared distance to `neighbour`, or a lower bound of it
    ends = np.empty((n - 1, 2), np.int32)
    squares = np.empty(n - 1)
    count = n
    while count > 1:
        bounds = np.full(count, np.inf)
        _prepare(tree.ranges, component, owners, neighbour, reach, bounds)
        done = 0.95 - 0.75 * np.log(count) / np.log(n)
        state = (tree.points, tree.ranges, tree.boxes, component, owners, neighbour, reach, bounds)
        step = max(8, 2048 >> max(d - 2, 0))  # each further column about doubles a leaf's cost
        in_chunks(partial(_search, *state), leaves, step, part(progress, done, done))
        count = _merge(component, neighbour, reach, count, ends[n - count :], squares[n - count :])
    return SpanningTree(ends, squares, tree.rows, farthest_point(tree, part(progress, 0.95, 1)))


@kernel
def _prepare(
    ranges: np.ndarray,
    component: np.ndarray,
    owners: np.ndarray,
    neighbour: np.ndarray,
    reach: np.ndarray,
    bounds: np.ndarray,
) -> None:
    """Mark nodes that lie in one component, and bound each component by its known edges."""
    for i in range(len(component)):
        if neighbour[i] != _UNKNOWN:
            if component[neighbour[i]] == component[i]:
                neighbour[i] = _UNKNOWN
            else:
                bounds[component[i]] = min(bounds[component[i]], reach[i])
    for node in range(len(owners) - 1, 0, -1):
        if 2 * node < len(owners):
            same = owners[2 * node] == owners[2 * node + 1]
        else:
            same = True
            for i in range(ranges[node, 0], ranges[node, 1]):
                same &= component[i] == component[ranges[node, 0]]
        owners[node] = component[ranges[node, 0]] if same else _MIXED
        if 2 * node < len(owners) and owners[2 * node] == _MIXED:
            owners[node] = _MIXED


@kernel
def _search(
    points: np.ndarray,
    ranges: np.ndarray,
    boxes: np.ndarray,
    component: np.ndarray,
    owners: np.ndarray,
    neighbour: np.ndarray,
    reach: np.ndarray,
    bounds: np.ndarray,
    first: int,
    last: int,
) -> None:
    """Find nearest foreign points, one leaf's points at a time, from that leaf up to the root.

    Threads share `bounds` without a lock. Any value there is the length of a real edge, and points
    search up to and including it, so timing changes the work done but not the tree.
    """
    d = points.shape[1]
    leaves = len(ranges) // 2
    active = np.empty(LEAF_SIZE, np.intp)
    limits = np.empty(LEAF_SIZE)
    stack = np.empty(128, np.intp)

    def just_above(bound: float) -> float:
        return bound * (1 + 1e-15) + 1e-300

    def box_gap(a: int, b: int) -> float:
        """The squared distance between the boxes of two nodes."""
        total = 0.0
        for k in range(d):
            gap = max(boxes[a, 0, k] - boxes[b, 1, k], boxes[b, 0, k] - boxes[a, 1, k])
            total += max(gap, 0.0) ** 2
        return total

    for leaf in range(leaves + first, leaves + last):
        count = 0
        widest = 0.0
        for i in range(ranges[leaf, 0], ranges[leaf, 1]):
            if neighbour[i] == _UNKNOWN and reach[i] <= bounds[component[i]]:
                active[count] = i
                limits[count] = just_above(bounds[component[i]])
                widest = max(widest, limits[count])
                count += 1
        if count == 0:
            continue
        stack[0] = leaf
        size = 1
        ancestor = leaf
        while size or ancestor > 1:
            if size:
                size -= 1
                node = stack[size]
            else:
                node = ancestor ^ 1  # its sibling
                ancestor = ancestor // 2
            same_component = owners[node] != _MIXED and owners[node] == owners[leaf]
            if same_component or box_gap(leaf, node) >= widest:
                continue
            if node < leaves:
                near = 2 * node + (box_gap(leaf, 2 * node + 1) < box_gap(leaf, 2 * node))
                stack[size] = near ^ 1
                stack[size + 1] = near
                size += 2
                continue
            widest = 0.0
            for slot in range(count):
                i = active[slot]
                limit = limits[slot]
                gap = 0.0
                own = component[i]
                nearest = neighbour[i]
                for k in range(d):
                    x = points[i, k]
                    gap += (x - min(max(x, boxes[node, 0, k]), boxes[node, 1, k])) ** 2
                if gap < limit and owners[node] != own:
                    for j in range(ranges[node, 0], ranges[node, 1]):
                        square = 0.0
                        for k in range(d):
                            square += (points[i, k] - points[j, k]) ** 2
                        closer = (square < limit) & (component[j] != own)
                        limit, nearest = (square, j) if closer else (limit, nearest)
                    bounds[own] = min(bounds[own], limit)
                shared = just_above(bounds[own])
                if shared < limit:  # another point of the component has done better
                    limit = shared
                    nearest = _UNKNOWN
                limits[slot] = limit
                neighbour[i] = nearest
                widest = max(widest, limit)
        for slot in range(count):
            reach[active[slot]] = limits[slot]


@kernel
def _merge(
    component: np.ndarray,
    neighbour: np.ndarray,
    reach: np.ndarray,
    count: int,
    ends: np.ndarray,
    squares: np.ndarray,
) -> int:
    """Add each component's shortest edge and renumber the components; returns their number."""
    winner = np.full(count, _UNKNOWN, np.int32)
    parent = np.arange(count)
    for i in range(len(component)):
        own = component[i]
        if neighbour[i] != _UNKNOWN and (winner[own] == _UNKNOWN or reach[i] < reach[winner[own]]):
            winner[own] = i

    def root(node: int) -> int:
        while parent[node] != node:
            parent[node] = parent[parent[node]]
            node = parent[node]
        return node

    added = 0
    for own in range(count):
        i = winner[own]
        a = root(own)
        b = root(component[neighbour[i]])
        if a != b:  # a cycle can only be of equal edges, so any of them may be dropped
            parent[max(a, b)] = min(a, b)
            ends[added, 0] = i
            ends[added, 1] = neighbour[i]
            squares[added] = reach[i]
            added += 1
    numbers = winner
    remaining = 0
    for own in range(count):
        if parent[own] == own:
            numbers[own] = remaining
            remaining += 1
        else:
            numbers[own] = numbers[parent[own]]
    for i in range(len(component)):
        component[i] = numbers[component[i]]
    return remaining
