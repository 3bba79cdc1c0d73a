"""Partitions worth testing, from methods that fail in different ways, at many scales."""

from collections.abc import Callable, Iterator

import numpy as np
import scipy

from .._core.progress import Progress, part, report
from .._specvat.embedding import spectrum
from .._vat.images import even_positions
from .cloud import Cloud
from .constants import (
    FULL_AXES,
    MIXTURE_COUNTS,
    MODEL_ROWS,
    MOST_OVERLAPPING,
    QUICK_EM_ROUNDS,
    ROWS_PER_AXIS,
    SMALLEST_CLUSTER,
    SPECTRAL_COUNTS,
    TREE_COUNTS,
)
from .kmeans import k_means
from .mixtures import fit_mixtures

_NO_STEP = 1e-300  # between rows that coincide
_SCALING_NEIGHBOUR = 7  # as in SpecVAT


def candidates(
    cloud: Cloud, promising: Callable[[], bool], progress: Progress
) -> Iterator[np.ndarray]:
    """Labels from Gaussian mixtures, spectral clustering and the spanning tree.

    The finest mixtures are fitted only if the candidates so far have been `promising`.
    """
    most = len(cloud) // (SMALLEST_CLUSTER + 2)
    if not cloud.shaped:
        most = min(most, 2 * MOST_OVERLAPPING)  # more would have gaps
    # Ward's method and the eigenvectors use a sample, evenly along the VAT order.
    rows = np.sort(cloud.ordering.order[even_positions(len(cloud), MODEL_ROWS)])
    nearest = cloud.distances[rows].argmin(axis=0)
    ward = scipy.cluster.hierarchy.linkage(cloud.points[rows], "ward")
    for done, count in enumerate(MIXTURE_COUNTS):
        if count > most or (count > SPECTRAL_COUNTS[-2] and not promising()):
            break
        report(progress, 0.6 * done / len(MIXTURE_COUNTS))
        start = scipy.cluster.hierarchy.fcluster(ward, count, "maxclust")[nearest]
        axes = max(2, min(FULL_AXES, len(cloud) // count // ROWS_PER_AXIS))
        labels, _ = k_means(cloud.points, count, start, restarts=0)
        (mixture,) = fit_mixtures(cloud.points[:, :axes], [labels], "full", rounds=QUICK_EM_ROUNDS)
        yield mixture.labels
    counts = [count for count in SPECTRAL_COUNTS if count <= most]
    for labels in _spectral(cloud.subset(rows), counts, part(progress, 0.6, 0.9)):
        yield labels[nearest]
    yield from _tree_cuts(cloud, [count for count in TREE_COUNTS if count <= most])


def _spectral(cloud: Cloud, counts: list[int], progress: Progress) -> Iterator[np.ndarray]:
    """Spectral clustering with local scaling, for each of `counts`."""
    leading = spectrum(cloud.distances, counts[-1], _SCALING_NEIGHBOUR, part(progress, 0, 0.3))
    for count in counts:
        report(progress, 0.3 + 0.7 * count / counts[-1])
        if count <= leading.vectors.shape[1]:
            yield k_means(leading.embedding(count), count)[0]


def _tree_cuts(cloud: Cloud, counts: list[int]) -> Iterator[np.ndarray]:
    """Cuts of a spanning tree that avoids sparse rows, where most rows stand out on both sides."""
    n = len(cloud)
    cores = cloud.radii[:, SMALLEST_CLUSTER - 2]
    tree = _reachability_tree(cloud, cores)
    ranked = np.argsort(-_edge_scores(tree, cores), kind="stable")
    for count in counts:
        kept = ranked[count - 1 :]
        forest = scipy.sparse.coo_array((tree.data[kept], (tree.row[kept], tree.col[kept])), (n, n))
        yield scipy.sparse.csgraph.connected_components(forest, directed=False)[1]


def _reachability_tree(cloud: Cloud, cores: np.ndarray) -> "scipy.sparse.coo_array":
    """As in HDBSCAN: no step is shorter than the core distance at either end."""
    n = len(cloud)
    links = cloud.links
    lengths = cloud.distances[links]
    steps = np.max([lengths, cores[links.first], cores[links.second]], axis=0) + 1e-6 * lengths
    steps = np.maximum(steps, _NO_STEP)  # SciPy takes 0 for no link
    once = np.unique(links.first * n + links.second, return_index=True)[1]
    ends = links.first[once].astype(np.int32), links.second[once].astype(np.int32)
    graph = scipy.sparse.coo_array((steps[once], ends), (n, n))
    return scipy.sparse.csgraph.minimum_spanning_tree(graph).tocoo()


def _edge_scores(tree: "scipy.sparse.coo_array", cores: np.ndarray) -> np.ndarray:
    """For each edge, Σ (1 − core distance / its length) over the weaker of the parts it joins."""
    n = len(cores)
    leaders = list(range(n))
    sizes = [1] * n
    sums = cores.tolist()
    excess = np.empty(tree.nnz)
    for edge in np.argsort(tree.data, kind="stable").tolist():
        a = int(tree.row[edge])
        b = int(tree.col[edge])
        while a != leaders[a]:
            a = leaders[a]
        while b != leaders[b]:
            b = leaders[b]
        excess[edge] = min(sizes[side] - sums[side] / tree.data[edge] for side in (a, b))
        larger, smaller = (a, b) if sizes[a] > sizes[b] else (b, a)
        leaders[smaller] = larger
        sizes[larger] += sizes[smaller]
        sums[larger] += sums[smaller]
    excess[tree.data == _NO_STEP] = -np.inf
    return excess
