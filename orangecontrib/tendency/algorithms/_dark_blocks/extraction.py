"""Dark block extraction: counting the blocks of a reordered image by image processing."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import scipy

from .._core.checks import check_choice, check_count
from .._core.errors import InputError
from .._core.labels import OUTLIER
from .._core.progress import Progress, part, report
from .._vat.images import ArrayImage, Image, SquareImage, as_image, even_positions
from . import nested_thresholds, thresholds
from .projection import Box, diagonal_signal

THRESHOLDS = ("nested", "otsu", "adaptive")
DEFAULT_SHARE = 0.007  # the smallest of 15 clusters whose sizes differ up to tenfold
DEFAULT_RESOLUTION = 600

_EDGE_CELLS = 64  # along each side of the patch in which an edge is placed exactly


class DarkBlock(NamedTuple):
    """A block's positions in the image; `contrast` is 1 − inside mean / mean beside it."""

    start: int
    stop: int
    column_start: int
    column_stop: int
    contrast: float

    @property
    def size(self) -> int:
        return self.stop - self.start


@dataclass(frozen=True, eq=False)
class DarkBlocks:
    """The blocks, and every stage on the way at the working resolution.

    Attributes
    ----------
    blocks : from the top down.
    labels : for each input row, its block, or the nearest if it lies in none.
    outliers : the rows in no block.
    grey, binary, distance : the image from 0 to 1; its dark cells; their distance to a light one.
    projection, smoothed, derivative : the signal along the diagonal.
    peaks : one index into the signal for each block.
    """

    blocks: tuple[DarkBlock, ...]
    labels: np.ndarray
    outliers: np.ndarray
    grey: np.ndarray
    binary: np.ndarray
    distance: np.ndarray
    projection: np.ndarray
    smoothed: np.ndarray
    derivative: np.ndarray
    peaks: np.ndarray

    @property
    def count(self) -> int:
        return len(self.blocks)


def dark_blocks(
    image: Any,
    *,
    min_share: float = DEFAULT_SHARE,
    threshold: str = "nested",
    smoothing: float = 1.0,
    resolution: int = DEFAULT_RESOLUTION,
    progress: Progress = None,
) -> DarkBlocks:
    """Count the dark blocks of a square or rectangular image; 1 if it shows no separation.

    Parameters
    ----------
    image : any image of this package, or an array that is already ordered. In a symmetric one,
        blocks lie on the diagonal; in others they may lie anywhere.
    min_share : the smallest block, as a share of the rows (α).
    threshold : "nested" finds a threshold for each block; "otsu" is the published single one;
        "adaptive" compares each cell with its surroundings.
    smoothing : the Savitzky-Golay window, in smallest blocks.
    resolution : at most this many rows and columns are read, which bounds the cost.
    progress : called with the share done; cancels by returning True.

    Returns
    -------
    DarkBlocks
        `count`, `blocks`, `labels`, and each stage of the image processing.

    References
    ----------
    Wang, Leckie, Ramamohanarao and Bezdek (2009), Automatically determining the number of clusters
    in unlabeled data sets. Pillai and Daniel, Extraction of dark blocks to determine the number of
    clusters in rectangular dissimilarity matrices.

    Examples
    --------
    >>> group = np.repeat([0, 1, 2], [30, 10, 20])
    >>> [block.size for block in dark_blocks(group[:, None] != group).blocks]
    [30, 10, 20]
    """
    check_choice(threshold, "threshold", THRESHOLDS)
    if not 0 < min_share <= 1:
        raise InputError(f"min_share is a share of the rows, above 0 and up to 1, not {min_share}.")
    if not 0 <= smoothing < np.inf:
        raise InputError(f"smoothing is the width of a window, from 0 up, not {smoothing}.")
    image = as_image(image)
    check_count(resolution, "The resolution", 8)
    rows, columns = (even_positions(size, resolution) for size in image.shape)
    grey = _grey(image.cells(rows, columns))
    square = isinstance(image, SquareImage) or _is_symmetric(grey)
    height, width = (min(side, max(2, int(min_share * side))) for side in grey.shape)
    element = (height, width)  # the structuring element, as large as the smallest block

    step = image.shape[0] / len(rows)
    if threshold == "nested" and not square:
        area = step * image.shape[1] / len(columns)
        core = nested_thresholds.free_blocks(grey, element, area, part(progress, 0.1, 0.8))
    else:
        if threshold == "nested":
            paths, joins = _paths(image, rows, grey)
            dark = nested_thresholds.diagonal_blocks(paths, joins, step, height)
        elif threshold == "otsu":
            dark = thresholds.otsu(grey)
        else:
            dark = thresholds.adaptive(grey)
        core = scipy.ndimage.minimum_filter(dark, element)
    signal = diagonal_signal(core, element, square, smoothing)
    report(progress, 0.9)

    blocks = tuple(_block(box, grey, image, rows, columns, square) for box in signal.boxes)
    labels, outliers = _row_labels(blocks, image)
    report(progress, 1)
    return DarkBlocks(
        blocks=blocks,
        labels=labels,
        outliers=outliers,
        grey=grey,
        binary=signal.binary,
        distance=signal.distance,
        projection=signal.projection,
        smoothed=signal.smoothed,
        derivative=signal.derivative,
        peaks=signal.peaks,
    )


def _grey(cells: np.ndarray) -> np.ndarray:
    """Cells scaled to 0..1, a missing one taking its nearest known one's value."""
    missing = np.isnan(cells)
    if missing.all() or np.isinf(cells).any():
        raise InputError("The image has infinite cells, or only missing ones. Make them numbers.")
    if missing.any():
        nearest_known = scipy.ndimage.distance_transform_edt(
            missing, return_distances=False, return_indices=True
        )
        cells = cells[tuple(nearest_known)]
    if cells.min() < -1e-5 * np.abs(cells).max():
        raise InputError("The image has negative cells. Subtract the smallest value first.")
    return np.maximum(cells.astype(float), 0) / (float(cells.max()) or 1)


def _is_symmetric(grey: np.ndarray) -> bool:
    """Symmetric with a dark diagonal, as an image of rows against themselves is."""
    return (
        grey.shape[0] == grey.shape[1]
        and np.allclose(grey, grey.T, atol=1e-5)
        and grey.diagonal().max() <= max(grey.mean(), 1e-5)
    )


def _paths(image: Image, rows: np.ndarray, grey: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Path distances between neighbouring `rows`, and their joins, from 0 to 1."""
    if isinstance(image, SquareImage):
        joins = image.joins / (float(image.joins.max()) or 1)
        return np.maximum.reduceat(joins[: rows[-1] + 1], rows[:-1] + 1), joins[rows]
    paths = np.minimum.accumulate(grey, axis=1).diagonal(-1)  # to the nearest earlier row
    return paths, np.r_[0, paths]


def _block(
    box: Box, grey: np.ndarray, image: Image, rows: np.ndarray, columns: np.ndarray, square: bool
) -> DarkBlock:
    """A box of the working image, in positions of the full one."""
    top, bottom, left, right = box
    inside = grey[top:bottom, left:right]
    beside = np.r_[
        np.delete(grey[top:bottom], slice(left, right), axis=1).ravel(),
        np.delete(grey[:, left:right], slice(top, bottom), axis=0).ravel(),
    ]
    contrast = 1 - inside.mean() / beside.mean() if beside.size and beside.mean() > 0 else 0
    across = columns[left:right]
    down = rows[top:bottom]
    start, stop = (_exact_edge(image, rows, edge, across, 0) for edge in (top, bottom))
    if square:
        return DarkBlock(start, stop, start, stop, float(contrast))
    first, last = (_exact_edge(image, columns, edge, down, 1) for edge in (left, right))
    return DarkBlock(start, stop, first, last, float(contrast))


def _exact_edge(image: Image, read: np.ndarray, edge: int, other: np.ndarray, axis: int) -> int:
    """The position, of those skipped just before ``read[edge]``, where the image changes most."""
    if edge == 0:
        return 0
    if edge == len(read):
        return image.shape[axis]
    low = int(read[edge - 1])
    high = int(read[edge])
    if isinstance(image, SquareImage):
        return low + 1 + int(image.joins[low + 1 : high + 1].argmax())
    between = low + even_positions(high - low + 1, _EDGE_CELLS)
    other = other[even_positions(len(other), _EDGE_CELLS)]
    cells = image.cells(between, other) if axis == 0 else image.cells(other, between).T
    changes = np.nansum(np.abs(np.diff(cells, axis=0)), axis=1)
    return int(between[1 + changes.argmax()])


def _row_labels(
    blocks: tuple[DarkBlock, ...], image: SquareImage | ArrayImage
) -> tuple[np.ndarray, np.ndarray]:
    """For each input row, its block or the one beside it; and whether it lies in none."""
    n = image.shape[0]
    placed = np.full(n, OUTLIER)
    contrasts = [block.contrast for block in blocks]
    for number in np.argsort(contrasts):  # where blocks overlap, the clearest wins
        placed[blocks[number].start : blocks[number].stop] = number
    unplaced = placed == OUTLIER
    edges = np.flatnonzero(np.diff(unplaced, prepend=False, append=False))
    for start, stop in edges.reshape(-1, 2):  # a stretch is shared by the blocks on its two sides
        if stop == n:
            split = stop
        elif start == 0:
            split = start
        elif isinstance(image, SquareImage):
            split = start + int(image.joins[start : stop + 1].argmax())
        else:
            split = (start + stop) // 2
        placed[start:split] = placed[start - 1]
        placed[split:stop] = placed[stop % n]
    labels = np.empty_like(placed)
    outliers = np.empty_like(unplaced)
    labels[image.row_order] = placed
    outliers[image.row_order] = unplaced
    return labels, outliers
