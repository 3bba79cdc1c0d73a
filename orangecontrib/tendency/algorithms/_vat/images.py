"""Reordered dissimilarity images. Each gives any of its cells without building its matrix."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from .._core.checks import as_floats
from .._core.compiler import kernel
from .._core.memory import require_matrix
from .._core.progress import Progress, in_chunks, rows_per_chunk
from .._core.spaces import Space, gather


class Image(ABC):
    """A grid of dissimilarities, small meaning close, in display order."""

    @property
    @abstractmethod
    def shape(self) -> tuple[int, int]: ...

    @abstractmethod
    def cells(self, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
        """The values at these positions. Calls no kernel, so it is safe while drawing."""

    @abstractmethod
    def build(self, progress: Progress = None) -> np.ndarray:
        """A new array with all values, which the image does not keep."""

    @cached_property
    def matrix(self) -> np.ndarray:
        """All values, built on first use."""
        return self.build()

    @cached_property
    def span(self) -> tuple[float, float]:
        """The values to draw darkest and lightest. A few extreme cells do not stretch it."""
        cells = self.overview(200)
        cells = cells[~np.isnan(cells)]
        if not len(cells):
            return 0, 1
        low, high = np.quantile(cells, [0.01, 0.99])
        if isinstance(self, SquareImage):
            low = 0
        if high > low:
            return float(low), float(high)
        return float(cells.min()), float(cells.max())

    def overview(self, resolution: int) -> np.ndarray:
        """Evenly spaced cells, at most `resolution` along each side."""
        rows, columns = (even_positions(size, resolution) for size in self.shape)
        return self.cells(rows, columns)


@dataclass(frozen=True, eq=False)
class SquareImage(Image):
    """An image of rows against themselves.

    Attributes
    ----------
    order : (n,) the input row at each position.
    joins : (n,) the distance at which each position joined the tree; 0 first.
    sample : for an image of a sample, its rows in the whole input; `order` then indexes these.
    """

    order: np.ndarray
    joins: np.ndarray
    sample: np.ndarray | None = field(default=None, kw_only=True)

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.order), len(self.order)

    @property
    def row_order(self) -> np.ndarray:
        return self.order

    @property
    def column_order(self) -> np.ndarray:
        return self.order

    @cached_property
    def positions(self) -> np.ndarray:
        """The position of each input row."""
        return inverse(self.order)

    def between_neighbours(self, order: np.ndarray) -> np.ndarray:
        """The path distance from each row of `order` to the one before; `joins` for its own."""
        places = self.positions[order].tolist()
        pairs = zip(places[:-1], places[1:], strict=True)
        paths = [self.joins[min(pair) + 1 : max(pair) + 1].max() for pair in pairs]
        return np.array([0, *paths])


@dataclass(frozen=True, eq=False)
class VatImage(SquareImage):
    """The distances of `space`, reordered."""

    space: Space

    def cells(self, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
        return self.space.block(self.order[rows], self.order[columns])

    def build(self, progress: Progress = None) -> np.ndarray:
        return self.space.reordered(self.order, progress)


@dataclass(frozen=True, eq=False)
class IvatImage(SquareImage):
    """Path distances: for positions i < j, the largest of ``joins[i + 1 : j + 1]``."""

    def cells(self, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
        stops, places = np.unique(np.concatenate([rows, columns]), return_inverse=True)
        steps = np.zeros(len(stops), self.joins.dtype)  # the largest join since the last stop
        if len(stops) > 1:
            steps[1:] = np.maximum.reduceat(self.joins[: stops[-1] + 1], stops[:-1] + 1)
        result = np.empty((len(rows), len(columns)), steps.dtype)
        line = np.empty_like(steps)
        picks = places[len(rows) :]
        for i, place in enumerate(places[: len(rows)].tolist()):
            np.maximum.accumulate(steps[place + 1 :], out=line[place + 1 :])
            np.maximum.accumulate(steps[place:0:-1], out=line[:place][::-1])
            line[place] = 0
            result[i] = line[picks]
        return result

    def build(self, progress: Progress = None) -> np.ndarray:
        n = len(self.joins)
        require_matrix(n, n, self.joins.itemsize)
        result = np.empty((n, n), self.joins.dtype)
        in_chunks(
            lambda a, b: _fill_paths(self.joins, a, b, result), n, rows_per_chunk(n), progress
        )
        return result


@dataclass(frozen=True, eq=False)
class ArrayImage(Image):
    """The stored `values`, with rows in `row_order` and columns in `column_order`."""

    values: np.ndarray
    row_order: np.ndarray
    column_order: np.ndarray

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.row_order), len(self.column_order)

    def cells(self, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
        return self.values[np.ix_(self.row_order[rows], self.column_order[columns])]

    def build(self, progress: Progress = None) -> np.ndarray:
        return gather(self.values, self.row_order, self.column_order, progress)


@dataclass(frozen=True, eq=False)
class ImageSpace(Space):
    """The values of a square image, as distances between the rows of its input."""

    image: SquareImage

    def __len__(self) -> int:
        return len(self.image.order)

    def block(self, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
        return self.image.cells(self.image.positions[rows], self.image.positions[columns])


def as_image(image: Any) -> SquareImage | ArrayImage:
    """`image` itself, or a plain array taken as already ordered."""
    if isinstance(image, SquareImage | ArrayImage):
        return image
    values = as_floats(image, "image")
    return ArrayImage(values, np.arange(values.shape[0]), np.arange(values.shape[1]))


def even_positions(size: int, most: int) -> np.ndarray:
    """The middle positions of `most` equal stretches of ``range(size)``; all, if fewer."""
    count = min(size, most)
    return ((np.arange(count) + 0.5) * (size / count)).astype(np.intp)


def inverse(order: np.ndarray) -> np.ndarray:
    """The permutation that undoes `order`."""
    positions = np.empty(len(order), np.intp)
    positions[order] = np.arange(len(order))
    return positions


@kernel
def _fill_paths(joins: np.ndarray, start: int, stop: int, out: np.ndarray) -> None:
    # Neighbouring rows differ only up to the next larger join on each side, so one line is
    # patched from row to row and copied out.
    n = len(joins)
    line = np.empty(n, joins.dtype)
    line[:] = -1
    for i in range(start, stop):
        line[i] = 0
        height = line[i]
        for j in range(i + 1, n):
            height = max(height, joins[j])
            if line[j] == height:
                break
            line[j] = height
        height = line[i]
        for j in range(i - 1, -1, -1):
            height = max(height, joins[j + 1])
            if line[j] == height and j < i - 1:
                break
            line[j] = height
        target = out[i]
        for j in range(n):
            target[j] = line[j]


@_fill_paths.fallback
def _fill_paths_in_numpy(joins: np.ndarray, start: int, stop: int, out: np.ndarray) -> None:
    positions = np.arange(len(joins))
    out[start:stop] = IvatImage(positions, joins).cells(positions[start:stop], positions)
