"""Principal axes and distances for a table with more columns than rows, such as one of genes.

They are summed over bands of columns, since a centred or a jittered copy is as large as the table.
"""

from collections.abc import Iterator

import numpy as np

from .._core.progress import Progress, spans
from .._core.spaces import squared_distances
from .cloud import Cloud, widest_axes
from .columns import ColumnSpace

_COLUMNS_AT_ONCE = 1000


def is_wide(space: ColumnSpace, rows: np.ndarray) -> bool:
    width = len(space.columns.sources)
    return space.columns.mixing is None and width > max(len(rows), _COLUMNS_AT_ONCE)


def wide_frame(space: ColumnSpace, rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The centre of these `rows`, and their `principal_axes`."""
    centre = np.concatenate([space.points[rows, band].mean(axis=0) for band in _bands(space)])
    products = np.zeros((len(rows), len(rows)))
    for band in _bands(space):
        centred = space.points[rows, band] - centre[band]
        products += centred @ centred.T
    values, vectors = widest_axes(products)
    vectors *= np.where((vectors**3).sum(axis=0) < 0, -1, 1) / np.sqrt(values + 1e-300)
    axes = np.empty((len(centre), len(values)))
    for band in _bands(space):
        axes[band] = (space.points[rows, band] - centre[band]).T @ vectors
    return centre, axes


def wide_cloud(
    space: ColumnSpace, rows: np.ndarray, centre: np.ndarray, axes: np.ndarray, progress: Progress
) -> Cloud:
    """These `rows`, jittered."""
    rng = np.random.default_rng(0)
    jitter = space.columns.jitter
    squares = np.zeros((len(rows), len(rows)))
    points = np.zeros((len(rows), axes.shape[1]))
    for band in _bands(space, progress):
        jittered = space.points[rows, band] - centre[band]
        if jitter[band].any():
            jittered += rng.standard_normal(jittered.shape) * jitter[band]
        squares += squared_distances(jittered, jittered)
        points += jittered @ axes[band]
    upper = np.sqrt(np.triu(squares, 1))
    return Cloud(upper + upper.T, points)


def _bands(space: ColumnSpace, progress: Progress = None) -> Iterator[slice]:
    width = len(space.columns.sources)
    return (slice(*span) for span in spans(width, _COLUMNS_AT_ONCE, progress))
