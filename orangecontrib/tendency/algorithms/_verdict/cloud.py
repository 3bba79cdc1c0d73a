"""Rows as the tests see them: distances, neighbours, a spanning tree and coordinates."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from .._core.classical_scaling import classical_scaling
from .._core.progress import in_chunks, rows_per_chunk
from .._core.spaces import gather
from .._vat.order import Ordering, vat_order
from .constants import (
    DIMENSIONS,
    EVEN_SPREAD,
    LINKS,
    NEIGHBOURHOOD,
    NEIGHBOURS,
    SHEET_DIMENSION,
    THIN_AXIS,
)


class Links(NamedTuple):
    """The edges to nearest neighbours and of the spanning tree, which connects them all."""

    first: np.ndarray
    second: np.ndarray


class LocalDensity(NamedTuple):
    """What near neighbours show: the `dimension` close up, and the `spread` of log density."""

    dimension: float
    spread: float  # a standard deviation


@dataclass(frozen=True, eq=False)
class Cloud:
    """A set of rows. Everything beyond their `distances` is derived when first needed."""

    distances: np.ndarray
    given_points: np.ndarray | None = None  # those behind the distances, if they are known

    def __len__(self) -> int:
        return len(self.distances)

    def subset(self, rows: np.ndarray) -> "Cloud":
        if len(rows) == len(self):
            return self
        points = None if self.given_points is None else self.given_points[rows]
        return Cloud(gather(self.distances, rows, rows), points)

    @cached_property
    def ordering(self) -> Ordering:
        return vat_order(self.distances, validate=False)

    @cached_property
    def points(self) -> np.ndarray:
        """Coordinates on the principal axes."""
        if self.given_points is None:
            return classical_scaling(self.distances, DIMENSIONS, oversampling=6, rounds=3)
        centred = self.given_points - self.given_points.mean(axis=0)
        return centred @ principal_axes(self.given_points)

    @cached_property
    def local_density(self) -> LocalDensity:
        """From how much wider a ball must be to hold three times the rows."""
        rank = min(max(LINKS, int(NEIGHBOURHOOD * len(self))), self.radii.shape[1])
        near, far = np.log(self.radii[:, [rank // 3 - 1, rank - 1]].T + 1e-12)
        dimension = np.log(rank / (rank // 3)) / (np.mean(far - near) + 1e-12)
        return LocalDensity(dimension, dimension * far.std())

    @property
    def thin(self) -> bool:
        """Whether the rows lie, close up, on a line or a sheet. Such shapes can bend."""
        return self.local_density.dimension < SHEET_DIMENSION

    @cached_property
    def shaped(self) -> bool:
        """Whether the rows are a figure in two or three dimensions, such as rings or blobs."""
        return self._axes <= 3

    @cached_property
    def _axes(self) -> int:
        """The number of principal axes that are not thin."""
        spreads = self.points.std(axis=0)
        return int(np.count_nonzero(spreads > THIN_AXIS * spreads.max(initial=0)))

    @property
    def even(self) -> bool:
        """Whether the rows fill their shape evenly, as they do a ring, a band or a box."""
        return self.local_density.spread < EVEN_SPREAD

    @cached_property
    def folded(self) -> bool:
        """Whether they evenly fill a line or a sheet that winds through three axes or more."""
        return self.even and self.thin and self._axes > 2

    @cached_property
    def neighbours(self) -> np.ndarray:
        """(n, up to 100) other rows, nearest first."""
        n = len(self)
        count = min(n - 1, NEIGHBOURS)

        def search(start: int, stop: int) -> np.ndarray:
            band = self.distances[start:stop].copy()
            band[np.arange(stop - start), np.arange(start, stop)] = -1
            nearest = np.sort(band.argpartition(count, axis=1)[:, : count + 1], axis=1)
            ranks = np.take_along_axis(band, nearest, 1).argsort(axis=1, kind="stable")
            return np.take_along_axis(nearest, ranks[:, 1:], 1)

        return np.vstack(in_chunks(search, n, rows_per_chunk(8 * n)))

    @cached_property
    def radii(self) -> np.ndarray:
        """The distances to `neighbours`."""
        return np.take_along_axis(self.distances, self.neighbours, 1)

    @cached_property
    def links(self) -> Links:
        order = self.ordering.order
        near = self.neighbours[:, :LINKS]
        parents = [
            order[self.distances[order[i]].take(order[:i]).argmin()] for i in range(1, len(order))
        ]
        own = np.repeat(np.arange(len(self)), near.shape[1])
        return Links(np.r_[own, order[1:]], np.r_[near.ravel(), parents].astype(np.intp))

    def propagate_labels(self, labels: np.ndarray) -> np.ndarray:
        """Give rows labelled -1 a label, always across the shortest step, so that tails follow."""
        unlabelled = np.flatnonzero(labels < 0)
        labels = labels.copy()
        if not len(unlabelled):
            return labels
        members = np.flatnonzero(labels >= 0)
        nearest = members[gather(self.distances, unlabelled, members).argmin(axis=1)]
        shortest = self.distances[unlabelled, nearest]
        owners = labels[nearest]
        waiting = np.ones(len(unlabelled), bool)
        for _ in unlabelled:
            taken = shortest.argmin()
            waiting[taken] = False
            shortest[taken] = np.inf
            steps = self.distances[unlabelled[taken]].take(unlabelled)
            closer = waiting & (steps < shortest)
            shortest[closer] = steps[closer]
            owners[closer] = owners[taken]
        labels[unlabelled] = owners
        return labels


def principal_axes(points: np.ndarray, most: int = DIMENSIONS) -> np.ndarray:
    """(d, up to `most`) unit vectors, the widest first.

    Unlike scikit-learn's `PCA`, it drops empty axes, and its signs ignore the order of the rows.
    """
    centred = points - points.mean(axis=0)
    if centred.shape[1] > len(centred):
        values, vectors = widest_axes(centred @ centred.T, most)
        axes = centred.T @ vectors / np.sqrt(values + 1e-300)
    else:
        axes = widest_axes(centred.T @ centred, most)[1]
    scores = centred @ axes
    return axes * np.where(np.einsum("ij,ij,ij->j", scores, scores, scores) < 0, -1, 1)


def widest_axes(products: np.ndarray, most: int = DIMENSIONS) -> tuple[np.ndarray, np.ndarray]:
    """The largest eigenvalues, falling, and their eigenvectors. Those near 0 are left out."""
    values, vectors = np.linalg.eigh(products)
    keep = np.flatnonzero(values >= values[-1] * 1e-10)[: -most - 1 : -1]
    return values[keep], vectors[:, keep]
