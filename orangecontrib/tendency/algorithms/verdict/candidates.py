"""Partitions worth testing, from five methods that fail in different ways, at many scales."""

from collections.abc import Callable, Iterator

import numpy as np
import scipy

from ..images import even_positions
from ..spectral.embedding import spectrum
from ..work import Progress, part, report
from .cloud import Cloud

_ROWS_EACH = 7  # no more parts are tried than leave this many rows to each
_COMPACT = (2, 3, 4, 5, 6, 7, 8, 9, 11, 14, 18, 24, 32, 44, 64)
_FEW = 9
_ALWAYS = 18  # more parts are tried only if some boundary has held
_SPECTRAL = (2, 3, 4, 5, 6, 8, 11, 16, 24)
_CUTS = (2, 5, 16)
_SKETCH_ROWS = 2000  # the slower methods see at most this many, evenly along the VAT order


def candidates(cloud: Cloud, held: Callable[[], bool], progress: Progress) -> Iterator[np.ndarray]:
    """Labels from k-means, Gaussian mixtures, spectral clustering, density peaks and the tree.

    `held` tells whether a boundary of the candidates so far has passed with some to spare.
    """
    n, order = len(cloud), cloud.ordering.order
    most = n // _ROWS_EACH
    rows = np.sort(order[even_positions(n, _SKETCH_ROWS)])
    points, counts = cloud.points, [count for count in _COMPACT if count <= most]
    ward = scipy.cluster.hierarchy.linkage(points[rows], "ward")
    for done, count in enumerate(counts):
        if count > _ALWAYS and not held():
            break
        report(progress, 0.6 * done / len(counts))
        start = _centres(points[rows], scipy.cluster.hierarchy.fcluster(ward, count, "maxclust"))
        labels = _k_means(points, start)
        if count <= _FEW or n <= _SKETCH_ROWS:  # with more rows, the mixture alone is sure enough
            yield labels
        yield mixture(points, labels)

    found = spectrum(
        cloud.subset(rows).distances, min(_SPECTRAL[-1], most), 7, part(progress, 0.6, 0.7)
    )
    nearest = cloud.distances[rows].argmin(axis=0)
    for count in (count for count in _SPECTRAL if count <= found.vectors.shape[1]):
        report(progress, 0.7 + 0.2 * count / _SPECTRAL[-1])
        embedding = found.embedding(count)
        yield _k_means(embedding, _far_apart(embedding, count))[nearest]

    for neighbours in (10, 30):
        yield _basins(cloud, neighbours)
    for neighbours in (1, 4, 12):
        report(progress, 0.9 + neighbours / 120)
        yield from _tree_cuts(cloud, neighbours, [count for count in _CUTS if count <= most])


def mixture(points: np.ndarray, labels: np.ndarray) -> np.ndarray:
    """`labels` after ten rounds of fitting Gaussians, on as many axes as the rows afford."""
    labels = np.unique(labels, return_inverse=True)[1]
    count = labels.max() + 1
    points = points[:, : max(2, min(12, len(points) // count // 10))]
    n, d = points.shape
    squares = (points[:, :, None] * points[:, None]).reshape(n, -1)
    weights = np.eye(count)[labels]
    for _ in range(10):
        sizes = weights.sum(axis=0) + 1e-9
        means = weights.T @ points / sizes[:, None]
        scatter = (weights.T @ squares).reshape(count, d, d)
        scatter -= sizes[:, None, None] * means[:, :, None] * means[:, None]
        spread = np.abs(np.trace(scatter, axis1=1, axis2=2))
        prior = spread / sizes + 0.1 * spread.sum() / n + 1e-9 * squares.max()  # toward a sphere
        covariances = (scatter + prior[:, None, None] * np.eye(d)) / (sizes + d)[:, None, None]
        precisions = np.linalg.inv(covariances)
        pulls = np.einsum("kij,kj->ki", precisions, means)
        scores = points @ pulls.T - squares @ precisions.reshape(count, -1).T / 2
        scores += (
            np.log(sizes) - (np.linalg.slogdet(covariances)[1] + (pulls * means).sum(axis=1)) / 2
        )
        scores -= scores.max(axis=1, keepdims=True)
        weights = np.exp(np.maximum(scores, -60))
        weights /= weights.sum(axis=1, keepdims=True)
    return weights.argmax(axis=1)


def _centres(points: np.ndarray, labels: np.ndarray) -> np.ndarray:
    sizes = np.bincount(labels)
    sums = (np.arange(len(sizes))[:, None] == labels) @ points
    return sums[sizes > 0] / sizes[sizes > 0, None]


def _k_means(points: np.ndarray, centres: np.ndarray) -> np.ndarray:
    labels = np.full(len(points), -1)
    for _ in range(15):
        before, labels = labels, (points @ centres.T - (centres**2).sum(axis=1) / 2).argmax(axis=1)
        if np.array_equal(before, labels):
            break
        centres = _centres(points, labels)
    return labels


def _far_apart(points: np.ndarray, count: int) -> np.ndarray:
    chosen, reach = [0], np.full(len(points), np.inf)
    while len(chosen) < count:
        reach = np.minimum(reach, ((points - points[chosen[-1]]) ** 2).sum(axis=1))
        chosen.append(int(reach.round(9).argmax()))
    return points[chosen]


def _tree_cuts(cloud: Cloud, neighbours: int, counts: list[int]) -> Iterator[np.ndarray]:
    """Cuts of a spanning tree that avoids sparse rows, where most rows stand out on both sides."""
    n, links, graphs = len(cloud), cloud.links, scipy.sparse.csgraph
    cores = cloud.radii[:, neighbours - 1]
    lengths = cloud.distances[links]
    steps = np.max([lengths, cores[links.first], cores[links.second]], axis=0) + 1e-6 * lengths
    once = np.unique(links.first * n + links.second, return_index=True)[1]
    ends = links.first[once].astype(np.int32), links.second[once].astype(np.int32)
    tree = graphs.minimum_spanning_tree(scipy.sparse.coo_array((steps[once], ends), (n, n))).tocoo()
    leaders, sizes, sums, excess = list(range(n)), [1] * n, cores.tolist(), np.empty(n - 1)
    for edge in np.argsort(tree.data, kind="stable").tolist():
        a, b = int(tree.row[edge]), int(tree.col[edge])
        while a != leaders[a]:
            a = leaders[a]
        while b != leaders[b]:
            b = leaders[b]
        excess[edge] = min(sizes[side] - sums[side] / tree.data[edge] for side in (a, b))
        a, b = (a, b) if sizes[a] > sizes[b] else (b, a)
        leaders[b], sizes[a], sums[a] = a, sizes[a] + sizes[b], sums[a] + sums[b]
    for count in counts:
        kept = np.argsort(-excess, kind="stable")[count - 1 :]
        forest = scipy.sparse.coo_array((tree.data[kept], (tree.row[kept], tree.col[kept])), (n, n))
        yield graphs.connected_components(forest, directed=False)[1]


def _basins(cloud: Cloud, neighbours: int) -> np.ndarray:
    """Each row follows its nearest denser neighbour up to a peak."""
    sparseness, near = cloud.radii[:, :neighbours].mean(axis=1), cloud.neighbours[:, :8]
    denser, rows = sparseness[near] < sparseness[:, None], np.arange(len(cloud))
    peaks = np.where(denser.any(axis=1), near[rows, denser.argmax(axis=1)], rows)
    while (peaks != peaks[peaks]).any():
        peaks = peaks[peaks]
    return peaks
