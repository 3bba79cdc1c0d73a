"""Rows as the tests see them: distances, neighbours, a spanning tree and coordinates."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.spatial.distance import cdist

from ..ordering import Ordering, vat_order
from ..spaces import gather
from ..work import Progress, in_chunks, part, report, rows_per_chunk, spans

_LINKS = 10  # each row is linked to this many neighbours
_NEIGHBOURS = 100
_DIMENSIONS = 50


class Links(NamedTuple):
    """The edges to nearest neighbours and of the spanning tree, which connects them all."""

    first: np.ndarray
    second: np.ndarray


@dataclass(frozen=True, eq=False)
class Cloud:
    """A set of rows. Everything beyond their `distances` is derived when first needed."""

    distances: np.ndarray

    def __len__(self) -> int:
        return len(self.distances)

    def subset(self, rows: np.ndarray) -> "Cloud":
        return self if len(rows) == len(self) else Cloud(gather(self.distances, rows, rows))

    @cached_property
    def ordering(self) -> Ordering:
        return vat_order(self.distances, validate=False)

    @cached_property
    def points(self) -> np.ndarray:
        return np.ascontiguousarray(coordinates(self.distances))

    @cached_property
    def neighbours(self) -> np.ndarray:
        """(n, up to 100) other rows, nearest first."""
        n = len(self)
        count = min(n - 1, _NEIGHBOURS)

        def search(start: int, stop: int) -> np.ndarray:
            band = self.distances[start:stop].copy()
            band[np.arange(stop - start), np.arange(start, stop)] = -1
            found = np.sort(band.argpartition(count, axis=1)[:, : count + 1], axis=1)
            ranks = np.take_along_axis(band, found, 1).argsort(axis=1, kind="stable")
            return np.take_along_axis(found, ranks[:, 1:], 1)

        return np.vstack(in_chunks(search, n, rows_per_chunk(8 * n)))

    @cached_property
    def radii(self) -> np.ndarray:
        """The distances to `neighbours`."""
        return np.take_along_axis(self.distances, self.neighbours, 1)

    @cached_property
    def links(self) -> Links:
        order, near = self.ordering.order, self.neighbours[:, :_LINKS]
        parents = [
            order[self.distances[order[i]].take(order[:i]).argmin()] for i in range(1, len(order))
        ]
        own = np.repeat(np.arange(len(self)), near.shape[1])
        return Links(np.r_[own, order[1:]], np.r_[near.ravel(), parents].astype(np.intp))

    def absorb(self, labels: np.ndarray) -> np.ndarray:
        """Give rows labelled -1 a label, always across the shortest step, so that tails follow."""
        labels, strays = labels.copy(), np.flatnonzero(labels < 0)
        if not len(strays):
            return labels
        members = np.flatnonzero(labels >= 0)
        nearest = members[gather(self.distances, strays, members).argmin(axis=1)]
        reach, owners = self.distances[strays, nearest], labels[nearest]
        waiting = np.ones(len(strays), bool)
        for _ in strays:
            taken = reach.argmin()
            waiting[taken], reach[taken] = False, np.inf
            steps = self.distances[strays[taken]].take(strays)
            closer = waiting & (steps < reach)
            reach[closer], owners[closer] = steps[closer], owners[taken]
        labels[strays] = owners
        return labels


def coordinates(distances: np.ndarray) -> np.ndarray:
    """Up to 50 leading axes of classical scaling; exact for Euclidean distances of that rank."""
    n = len(distances)

    def times(vectors: np.ndarray) -> np.ndarray:
        centred, bands = vectors - vectors.mean(axis=0), spans(n, rows_per_chunk(4 * n))
        product = np.vstack([np.square(distances[a:b]) @ centred for a, b in bands])
        return (product.mean(axis=0) - product) / 2

    basis = np.random.default_rng(0).standard_normal((n, min(n, _DIMENSIONS + 6)))
    for _ in range(3):
        basis = np.linalg.qr(product := times(basis))[0]
        strengths = np.linalg.svd(product.T @ basis, compute_uv=False)
        if strengths[-1] < 1e-10 * strengths[0]:  # the basis already spans everything
            break
    values, vectors = np.linalg.eigh(basis.T @ times(basis))
    keep = np.flatnonzero(values > values[-1] * 1e-10)[: -_DIMENSIONS - 1 : -1]
    points = basis @ vectors[:, keep] * np.sqrt(values[keep])
    return points * np.where((points**3).sum(axis=0) < 0, -1, 1)


def canonical(matrix: np.ndarray, progress: Progress) -> tuple[Cloud, np.ndarray]:
    """A cloud that depends on neither row order nor units, and each input row's place in it.

    Copies of a row are not independent evidence, and count once. But where rows coincide because
    values were rounded, their number is the density: those are spread over their grid cell.
    """
    n = len(matrix)
    sums = np.concatenate(in_chunks(lambda a, b: _row_sums(matrix, a, b), n, rows_per_chunk(4 * n)))
    if not sums.any():
        return Cloud(np.zeros((1, 1))), np.zeros(n, np.intp)
    unit = float(np.median(sums) / n) ** 2
    order = np.argsort(np.round(sums / sums.max(), 11), kind="stable")
    distances = gather(matrix, order, order, part(progress, 0, 0.4)).astype(float, copy=False)
    np.fill_diagonal(distances, 0)
    leaders = np.empty(n, np.intp)
    for start, stop in spans(n, rows_per_chunk(4 * n), part(progress, 0.4, 0.7)):
        band = distances[start:stop]
        band /= unit
        np.abs(band, out=band).round(11, out=band)  # so that ties stay ties in any units
        leaders[start:stop] = (band < 1e-6).argmax(axis=1)
    distinct, places = np.unique(leaders, return_inverse=True)
    cloud = Cloud(distances).subset(distinct)
    if 1 < len(distinct) < 0.9 * n and (width := _blur(cloud, n)):
        shake = np.random.default_rng(0).standard_normal((n, cloud.points.shape[1]))
        points = cloud.points[places] + width * shake
        cloud, places = Cloud(cdist(points, points, out=distances)), np.arange(n)
    report(progress, 1)
    return cloud, places[np.argsort(order)]


def _row_sums(matrix: np.ndarray, start: int, stop: int) -> np.ndarray:
    """Of square roots, which tell more rows apart than plain sums do and resist far outliers."""
    roots = np.sqrt(np.abs(matrix[start:stop], dtype=float))
    return roots.sum(axis=1) - roots.diagonal(start)


def _blur(distinct: Cloud, rows: int) -> float:
    """How far to shake coinciding rows apart; 0 if they are mere copies."""
    nearest, dimensions = distinct.radii[:, 0], distinct.points.shape[1]
    step = np.median(nearest)
    if len(distinct) >= 5 and np.mean(np.abs(nearest - step) < 1e-5 * step) > 0.5:  # a grid
        if dimensions <= 4:  # its coarsest axis
            step = np.median(
                distinct.radii[:, min(2 * dimensions, len(distinct) // 3) - 2 + (len(distinct) < 6)]
            )
        return 0.5 * step / np.sqrt(max(1, dimensions / 3))
    return 0.02 * nearest.min() if 10 * len(distinct) <= rows and len(distinct) <= 30 else 0
