"""What is shown beside a verdict: the picture that explains it, and the Hopkins statistic."""

import numpy as np

from .._core.memory import require_matrix
from .._core.neighbours import nearest_points
from .._core.progress import Progress, part, rows_per_chunk, spans
from .._vat.images import ImageSpace, IvatImage, VatImage
from .._vat.order import vat_order

_MOST_PROBES = 500  # for the Hopkins statistic


def density_paths(matrix: np.ndarray, progress: Progress = None) -> IvatImage:
    """iVAT in which a step is at least as long as either end's distance to its near neighbours.

    A thin bridge of rows then no longer joins two clusters, so valleys show as well as gaps.
    """
    n = len(matrix)
    require_matrix(n, n)
    rank = min(n - 1, round(np.sqrt(n) / 2))
    steps = np.empty((n, n))
    chunk = rows_per_chunk(4 * n)
    bands = spans(n, chunk, part(progress, 0, 0.5))
    radii = np.concatenate([np.partition(matrix[a:b], rank, axis=1)[:, rank] for a, b in bands])
    for start, stop in spans(n, chunk, part(progress, 0.5, 0.8)):
        band = np.maximum(matrix[start:stop], radii)
        steps[start:stop] = np.maximum(band, radii[start:stop, None])
    np.fill_diagonal(steps, 0)
    return IvatImage(*vat_order(steps, validate=False, progress=part(progress, 0.8, 1)))


def gathered(paths: IvatImage, labels: np.ndarray, outliers: np.ndarray) -> VatImage:
    """The same image with each cluster's rows side by side, followed by its outliers."""
    order = np.lexsort((paths.positions, outliers, labels))
    return VatImage(order, paths.between_neighbours(order), ImageSpace(paths))


def hopkins(points: np.ndarray, seed: int = 0) -> float:
    """About 0.5 for rows spread evenly over their bounding box, and near 1 otherwise.

    The plain ratio of summed distances, from a tenth of the rows and as many random places.
    """
    # A stream of its own: data made from the same seed would lie on the random places.
    (rng,) = np.random.default_rng(seed).spawn(1)
    count = max(1, min(len(points) // 10, _MOST_PROBES))
    points = points[np.lexsort(points.T)]  # so that the row order does not matter
    shuffled = rng.permutation(points)
    places = rng.uniform(points.min(axis=0), points.max(axis=0), (count, points.shape[1]))
    empty, real = (
        np.sqrt(nearest_points(probes, shuffled[count:])[1]).sum()
        for probes in (places, shuffled[:count])
    )
    return float(empty / (empty + real)) if empty else float("nan")
