"""sVAT and clusiVAT: the image of a sample, and its clusters extended to all rows."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from .._core.checks import check_count, check_points, usable_distances
from .._core.dask_points import DaskPoints, is_dask
from .._core.labels import OUTLIER
from .._core.progress import Progress, part
from .._core.sampling import DEFAULT_SIZE, Plan, extend, sample_rows
from .._core.spaces import MatrixSpace, PointSpace, Space
from .cuts import JoinTree
from .images import IvatImage, VatImage
from .order import vat_order


@dataclass(frozen=True, eq=False)
class ClusiVat:
    """The result of `clusivat`.

    Attributes
    ----------
    labels : (N,) a cluster for every row; for Dask input, a lazy array, or a Series
        with the frame's index and partitions.
    count : the number of clusters; fewer than asked for if the sample cannot be cut into as many.
    image : the iVAT image of the sample.
    sample : the sampled rows.
    points : their coordinates, or None for a distance matrix.
    """

    labels: Any
    count: int
    image: IvatImage
    sample: np.ndarray
    points: np.ndarray | None


@dataclass(frozen=True, eq=False)
class SvatImage(VatImage):
    """The VAT image of a sample."""

    @property
    def points(self) -> np.ndarray | None:
        """The coordinates of the sampled rows, or None for a distance matrix."""
        return self.space.points if isinstance(self.space, PointSpace) else None

    def improved(self) -> IvatImage:
        """The iVAT image of the same sample."""
        return IvatImage(self.order, self.joins, sample=self.sample)


def svat(
    points: Any,
    sample_size: int = DEFAULT_SIZE,
    *,
    prototypes: int | None = None,
    seed: int = 0,
    precomputed: bool = False,
    progress: Progress = None,
) -> SvatImage:
    """The VAT image of a maximin sample; ``image.sample[image.order]`` are the rows it shows.

    Parameters
    ----------
    points : (N, d) array, Dask array or Dask DataFrame.
    sample_size : the sample has at least this many rows, and up to `prototypes` more.
    prototypes : should exceed the number of clusters; by default 32, fewer for tiny samples.
    seed : another draws another sample.
    precomputed : True if `points` is a square distance matrix.
    progress : called with the share done; cancels by returning True.

    Returns
    -------
    SvatImage
        An image as from `vat`, with `sample`, the sampled rows, and their `points`.

    References
    ----------
    Hathaway, Bezdek and Huband (2006), Scalable visual assessment of cluster tendency for large
    data sets.

    Examples
    --------
    >>> points = np.random.default_rng(0).normal(size=(10_000, 3))
    >>> 100 <= len(svat(points, 100).sample) <= 110
    True
    """
    plan = Plan.checked(sample_size, prototypes, seed)
    return _image_of_sample(_rows_of(points, precomputed), plan, progress)


def clusivat(
    points: Any,
    count: int,
    *,
    sample_size: int = DEFAULT_SIZE,
    prototypes: int | None = None,
    seed: int = 0,
    min_size: int | None = None,
    precomputed: bool = False,
    progress: Progress = None,
) -> ClusiVat:
    """Cut a sample's VAT order into `count` clusters; each row takes its nearest sampled row's.

    Parameters
    ----------
    points : (N, d) array, Dask array or Dask DataFrame.
    count : the number of clusters.
    sample_size : the sample has at least this many rows, and up to `prototypes` more.
    prototypes : should exceed the number of clusters; by default 32, fewer for tiny samples.
    seed : another draws another sample.
    min_size : pieces of fewer rows do not use up the count, and go to the nearest cluster. 1 is
        the published method; the default grows with the square root of the rows.
    precomputed : True if `points` is a square distance matrix.
    progress : called with the share done; cancels by returning True.

    Returns
    -------
    ClusiVat
        `labels` for every row, `count`, and the sample with its `image`.

    References
    ----------
    The sample is that of `svat`. The cut follows the survey of the VAT family in IEEE Systems, Man,
    and Cybernetics Magazine (April 2020).

    Examples
    --------
    >>> clusivat([[0], [1], [10], [11], [2]], 2).labels
    array([0, 0, 1, 1, 0])
    """
    count = check_count(count, "The count")
    plan = Plan.checked(sample_size, prototypes, seed)
    if min_size is not None:
        check_count(min_size, "min_size")
    rows = _rows_of(points, precomputed)
    image = _image_of_sample(rows, plan, part(progress, 0, 0.5))
    assert image.sample is not None
    if isinstance(rows, Space):
        sample = extend(rows, image.sample, part(progress, 0.5, 1))
        sample_labels, count = _cut(image, sample.weights, count, min_size)
        labels = sample_labels[sample.nearest]
    else:
        assert image.points is not None
        weights = rows.weights(image.points, part(progress, 0.5, 1))
        sample_labels, count = _cut(image, weights, count, min_size)
        labels = rows.label(image.points, sample_labels)
    return ClusiVat(labels, count, image.improved(), image.sample, image.points)


def _cut(
    image: SvatImage, weights: np.ndarray, count: int, min_size: int | None
) -> tuple[np.ndarray, int]:
    """A cluster for every sampled row, and the count that could be reached."""
    blocks = JoinTree(image.joins, weights[image.order]).cut(count, min_size=min_size).blocks
    return absorb_outliers(blocks.labels(image.order), image.space), len(blocks)


def absorb_outliers(labels: np.ndarray, space: Space) -> np.ndarray:
    """Give each outlier the label of its nearest row that has one."""
    outliers = np.flatnonzero(labels == OUTLIER)
    members = np.flatnonzero(labels != OUTLIER)
    result = labels.copy()
    if len(outliers):
        nearest = members[space.block(outliers, members).argmin(axis=1)]
        result[outliers] = labels[nearest]
    return result


def _rows_of(points: Any, precomputed: bool) -> Space | DaskPoints:
    """The checked input, in a form that can be sampled."""
    if precomputed:
        return MatrixSpace(usable_distances(points, validate=True))
    return DaskPoints(points) if is_dask(points) else PointSpace(check_points(points))


def _image_of_sample(rows: Space | DaskPoints, plan: Plan, progress: Progress) -> SvatImage:
    if isinstance(rows, Space):
        sample = sample_rows(rows, plan, part(progress, 0, 0.9))
        space = rows.take(sample)
    else:
        sample, points = rows.sample(plan, part(progress, 0, 0.9))
        space = PointSpace(points)
    matrix = space.matrix(part(progress, 0.9, 0.97))
    order, joins = vat_order(matrix, validate=False, progress=part(progress, 0.97, 1))
    return SvatImage(order, joins, space, sample=sample)
