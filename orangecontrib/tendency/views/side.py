"""One side of a matrix: what is known about its positions, and which of them are in view."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from AnyQt.QtGui import QColor

from ..algorithms._vat.cuts import Blocks
from .canvas import CURVE, SELECTION
from .shading import Strip

Span = tuple[int, int]  # start and stop


class Clusters(NamedTuple):
    """A colour beyond the last name is that of outliers."""

    names: Sequence[str]
    colours: Sequence[QColor]


@dataclass(eq=False)
class Side:
    """All arrays are by position in the image."""

    size: int
    describe: Callable[[int], str]  # for the tooltip
    label: Callable[[int], str] | None = None
    strip: Strip | None = None
    subset: np.ndarray | None = None
    joins: np.ndarray | None = None  # draws the profile
    height: float | None = None  # draws the cut on it
    blocks: Blocks | None = None
    clusters: Clusters | None = None  # names the blocks
    cluster_labels: np.ndarray | None = None  # draws a strip, for clusters that are no blocks
    cluster_title: str = "Cluster"  # of that strip
    selection: list[Span] = field(default_factory=list)

    @property
    def strips(self) -> list[Strip]:
        strips = [self.strip] if self.strip else []
        if self.cluster_labels is not None and self.clusters is not None:
            names, colours = self.clusters
            names = [*names, "Outlier"] if self.cluster_labels.min() < 0 else names
            packed = np.array([colour.rgba() for colour in colours], np.uint32)
            key = tuple(zip(names, colours, strict=False))
            strips.insert(0, Strip(self.cluster_title, packed[self.cluster_labels], key))
        return strips

    def block_at(self, position: int) -> Span | None:
        if self.blocks is None:
            return None
        index = int(np.searchsorted(self.blocks.stops, position, "right"))
        if index == len(self.blocks) or self.blocks.starts[index] > position:
            return None
        return int(self.blocks.starts[index]), int(self.blocks.stops[index])


def united(rows: Side, columns: Side, places: np.ndarray) -> Side:
    """The side of an image of rows and columns together; in `places`, columns follow the rows."""

    def find(position: int) -> tuple[Side, int]:
        place = int(places[position])
        return (rows, place) if place < rows.size else (columns, place - rows.size)

    def describe(position: int) -> str:
        side, place = find(position)
        return side.describe(place)

    def label(position: int) -> str:
        side, place = find(position)
        return side.label(place) if side.label else ""

    colours = np.where(places < rows.size, CURVE.rgba(), SELECTION.rgba()).astype(np.uint32)
    return Side(
        len(places),
        describe,
        label,
        Strip("Kind", colours, (("row", CURVE), ("column", SELECTION))),
    )


@dataclass(frozen=True)
class Window:
    """The positions from `low` to `high` of `size`, drawn over `length` pixels from `origin`."""

    size: int
    low: float
    high: float
    origin: float = 0
    length: float = 1

    @property
    def cell(self) -> float:
        """The pixels that one position takes."""
        return self.length / (self.high - self.low)

    @property
    def visible(self) -> range:
        return range(int(self.low), min(int(np.ceil(self.high)), self.size))

    def pixel(self, position: float) -> float:
        return self.origin + (position - self.low) * self.cell

    def exact(self, pixel: float) -> float:
        return self.low + (pixel - self.origin) / self.cell

    def position(self, pixel: float) -> int:
        return int(np.clip(self.exact(pixel), self.visible[0], self.visible[-1]))

    def samples(self, count: int) -> np.ndarray:
        """The position under the middle of each of `count` equal pixels."""
        return (self.low + (np.arange(count) + 0.5) * (self.high - self.low) / count).astype(
            np.intp
        )

    def peaks(self, values: np.ndarray, count: int) -> np.ndarray:
        """The largest value under each of `count` equal pixels, so that no spike is skipped."""
        starts = (self.low + np.arange(count) * (self.high - self.low) / count).astype(np.intp)
        return np.maximum.reduceat(values[: self.visible.stop], starts)

    def zoomed(self, factor: float, around: float) -> "Window":
        """`factor` times closer, down to two cells, keeping the position `around` in its place."""
        width = float(np.clip((self.high - self.low) / factor, min(2, self.size), self.size))
        return self._at(around - (around - self.low) * width / (self.high - self.low), width)

    def panned(self, pixels: float) -> "Window":
        return self._at(self.low - pixels / self.cell, self.high - self.low)

    def _at(self, low: float, width: float) -> "Window":
        low = float(np.clip(low, 0, self.size - width))
        return Window(self.size, low, low + width, self.origin, self.length)
