"""The picture beside a verdict: which distances it shows, and in which order.

Any division of any rows paints blocks once plain distances are sorted by it. So they are sorted
only by clusters that the evidence supports, and other clusters are left to a strip of colours.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..algorithms._core.spaces import MatrixSpace
from ..algorithms._vat.cuts import Blocks
from ..algorithms._vat.images import IvatImage, SquareImage, VatImage, even_positions
from ..algorithms._verdict import Assessment
from ..algorithms._verdict.opinions import gathered

#: The quantiles of plain distances that are drawn black and white.
_GREYS = (0.02, 0.9)
#: A `contrast` from which blocks are plain to see.
_VISIBLE = 0.2
#: The rows from which a contrast, or a cluster's middle, is estimated.
_PROBED_ROWS = 400


@dataclass(frozen=True, eq=False)
class PlainImage(VatImage):
    """Plain distances. With many columns none is near 0, so the greys start where they do."""

    @cached_property
    def span(self) -> tuple[float, float]:
        cells = self.overview(200)
        low, high = np.quantile(cells[~np.eye(len(cells), dtype=bool)], _GREYS)
        return (float(low), float(high)) if high > low else (0, float(cells.max()))


@dataclass(frozen=True, eq=False)
class VerdictPicture:
    """An image of the judged rows.

    Attributes
    ----------
    image : plain distances, or path distances.
    blocks : where the clusters in force lie; None if the rows are not sorted by them.
    path_order : the order that path distances sorted by those clusters have. Format versions 1
        and 2 showed no other, so their saved selections refer to it.
    """

    image: SquareImage
    blocks: Blocks | None
    path_order: np.ndarray

    @property
    def quantity(self) -> str:
        return "distance" if isinstance(self.image, PlainImage) else "path distance"


def verdict_picture(
    distances: MatrixSpace,
    paths: IvatImage,
    verdict: Assessment,
    in_force: Assessment,
    mark_outliers: bool,
) -> VerdictPicture:
    """Path distances where they show the verdict's clusters, and plain ones where those overlap."""
    by_paths = gathered(paths, in_force.labels, in_force.outliers & mark_outliers)
    blocks = _blocks(in_force, mark_outliers)
    if in_force.count == verdict.count == 1:
        return VerdictPicture(by_paths, blocks, by_paths.order)
    if verdict.count == 1:
        return VerdictPicture(paths, None, by_paths.order)
    if len(verdict.labels) != len(distances):  # it was reached on another sample
        return VerdictPicture(by_paths, blocks, by_paths.order)
    plain = _by_typicality(distances, paths, verdict, mark_outliers)
    if contrast(paths, verdict.labels) >= min(_VISIBLE, contrast(plain, verdict.labels)):
        return VerdictPicture(by_paths, blocks, by_paths.order)
    if in_force.count > verdict.count and in_force.count not in verdict.runners_up:
        return VerdictPicture(plain, None, by_paths.order)
    plain = _by_typicality(distances, paths, in_force, mark_outliers)
    return VerdictPicture(plain, blocks, by_paths.order)


def contrast(image: SquareImage, labels: np.ndarray) -> float:
    """How much lighter it is between two clusters than inside them, for the least distinct two.

    0 is no difference, and 1 is that of white from black.
    """
    count = int(labels.max()) + 1
    each = max(5, _PROBED_ROWS // count)
    members = [np.flatnonzero(labels[image.order] == number) for number in range(count)]
    members = [own[even_positions(len(own), each)] for own in members]
    positions = np.concatenate(members)
    low, high = image.span
    greys = np.clip((image.cells(positions, positions) - low) / (high - low or 1), 0, 1)
    sizes = np.array([len(own) for own in members])
    starts = np.cumsum(sizes) - sizes
    sums = np.add.reduceat(np.add.reduceat(greys, starts, axis=0), starts, axis=1)
    means = sums / np.maximum(np.outer(sizes, sizes) - np.diag(sizes), 1)  # without the diagonal
    inside = (means.diagonal() + means.diagonal()[:, None]) / 2
    return float((means - inside)[np.triu_indices(count, 1)].min())


def _by_typicality(
    distances: MatrixSpace, paths: IvatImage, clusters: Assessment, mark_outliers: bool
) -> PlainImage:
    """Each cluster from its most typical row to its least, followed by its outliers."""
    remoteness = np.empty(len(distances))
    for number in range(clusters.count):
        own = paths.order[clusters.labels[paths.order] == number]
        probed = own[even_positions(len(own), _PROBED_ROWS)]
        remoteness[own] = distances.block(own, probed).mean(axis=1)
    outliers = clusters.outliers & mark_outliers
    order = np.lexsort((paths.positions, remoteness, outliers, clusters.labels))
    return PlainImage(order, paths.between_neighbours(order), distances)


def _blocks(clusters: Assessment, mark_outliers: bool) -> Blocks:
    sizes = np.bincount(clusters.labels, minlength=clusters.count)
    outliers = clusters.outliers & mark_outliers
    kept = np.bincount(clusters.labels[~outliers], minlength=clusters.count)
    starts = np.cumsum(sizes) - sizes
    return Blocks(starts, starts + kept, len(outliers))
