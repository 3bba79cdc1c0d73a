"""VAT and iVAT of a distance matrix."""

from typing import Any, NamedTuple

import numpy as np

from .._core.checks import row_major, usable_distances
from .._core.compiler import kernel, read_only
from .._core.progress import Progress, in_chunks, part, rows_per_chunk, spans
from .._core.spaces import MatrixSpace
from .images import IvatImage, VatImage

_BLOCK = 512  # columns that share one remembered minimum


class Ordering(NamedTuple):
    """`order`, the input row at each position; `joins`, the distance at which it joined."""

    order: np.ndarray
    joins: np.ndarray


def vat_order(distances: Any, *, validate: bool = True, progress: Progress = None) -> Ordering:
    """Order rows so that close ones are neighbours, in O(n²) time and O(n) memory.

    Starts at an end of the largest distance, then always takes the row nearest to those already
    taken (Prim's algorithm). Ties go to the lowest index.

    Parameters
    ----------
    distances : (n, n) array; float32 and float64 are used without a copy.
    validate : False skips `check_distances`, for a matrix known to be sound.
    progress : called with the share done; cancels by returning True.

    Returns
    -------
    Ordering
        `order`, the input row at each position; `joins`, the distance at which it joined.

    References
    ----------
    Bezdek and Hathaway (2002), VAT: a tool for visual assessment of (cluster) tendency.

    Examples
    --------
    >>> vat_order([[0, 9, 1], [9, 0, 8], [1, 8, 0]])
    Ordering(order=array([0, 2, 1]), joins=array([0., 1., 8.]))
    """
    matrix = row_major(usable_distances(distances, validate, part(progress, 0, 0.4)))
    n = len(matrix)
    # Non-negative floats order as their bits do, and integer minima vectorise where float ones
    # do not. The mask drops the sign of -0.0 and of round-off below zero.
    bits = read_only(matrix).view(f"i{matrix.itemsize}")
    mask = bits.dtype.type(np.iinfo(bits.dtype).max)
    farthest = np.zeros(n, bits.dtype)
    in_chunks(
        lambda start, stop: _farthest_later(bits, mask, start, stop, farthest),
        n,
        rows_per_chunk(n / 2),
        part(progress, 0.4, 0.55),
    )
    order, joins = np.empty(n, np.intp), np.zeros(n, bits.dtype)
    order[0] = farthest.argmax()
    best = np.full(n, mask)
    best[order[0]] = -1
    for start, stop in spans(n - 1, rows_per_chunk(n / 4), part(progress, 0.55, 1)):
        _grow(bits, mask, best, best.view(f"u{best.itemsize}"), order, joins, start, stop)
    return Ordering(order, joins.view(matrix.dtype))


def vat(distances: Any, *, validate: bool = True, progress: Progress = None) -> VatImage:
    """The distances in `vat_order`, where clusters show as dark blocks on the diagonal.

    The image refers to `distances` rather than copying them.

    Parameters
    ----------
    distances : (n, n) array; float32 and float64 are used without a copy.
    validate : False skips `check_distances`, for a matrix known to be sound.
    progress : called with the share done; cancels by returning True.

    Returns
    -------
    VatImage
        `order` and `joins` as in `vat_order`; `matrix`, built on first use.

    References
    ----------
    Bezdek and Hathaway (2002), VAT: a tool for visual assessment of (cluster) tendency.

    Examples
    --------
    >>> vat([[0, 9, 1], [9, 0, 8], [1, 8, 0]]).matrix[0]
    array([0., 1., 9.])
    """
    matrix = usable_distances(distances, validate, part(progress, 0, 0.4))
    order, joins = vat_order(matrix, validate=False, progress=part(progress, 0.4, 1))
    return VatImage(order, joins, MatrixSpace(row_major(matrix)))


def ivat(distances: Any, *, validate: bool = True, progress: Progress = None) -> IvatImage:
    """VAT of path distances: two rows are as far as the longest step on the best path between them.

    Long and curved clusters become dark blocks too. The values equal single linkage's cophenetic
    distances.

    Parameters
    ----------
    distances : (n, n) array; float32 and float64 are used without a copy.
    validate : False skips `check_distances`, for a matrix known to be sound.
    progress : called with the share done; cancels by returning True.

    Returns
    -------
    IvatImage
        `order` and `joins` as in `vat_order`; `matrix`, built on first use.

    References
    ----------
    Havens and Bezdek (2012), An efficient formulation of the improved visual assessment of cluster
    tendency (iVAT) algorithm.

    Examples
    --------
    >>> ivat([[0, 9, 1], [9, 0, 8], [1, 8, 0]]).matrix[0]
    array([0., 1., 8.])
    """
    return IvatImage(*vat_order(distances, validate=validate, progress=progress))


@kernel
def _farthest_later(bits: np.ndarray, mask: int, start: int, stop: int, out: np.ndarray) -> None:
    for i in range(start, stop):
        row, largest = bits[i, i + 1 :], out[i]
        for j in range(len(row)):
            value = row[j] & mask
            largest = value if value > largest else largest
        out[i] = largest


@kernel
def _grow(
    bits: np.ndarray,
    mask: int,
    best: np.ndarray,
    unsigned: np.ndarray,
    order: np.ndarray,
    joins: np.ndarray,
    start: int,
    stop: int,
) -> None:
    """Steps of Prim's algorithm. `best` holds each row's distance to the tree.

    A row in the tree holds -1, which no signed minimum replaces and no unsigned minimum picks.
    """
    n = len(best)
    for step in range(start, stop):
        row = bits[order[step]]
        least, where = unsigned[order[0]], 0
        for left in range(0, n, _BLOCK):
            line = row[left : left + _BLOCK]
            near, near_unsigned = best[left : left + _BLOCK], unsigned[left : left + _BLOCK]
            for j in range(len(line)):
                value = line[j] & mask
                near[j] = value if value < near[j] else near[j]
            lowest = least
            for j in range(len(line)):
                lowest = near_unsigned[j] if near_unsigned[j] < lowest else lowest
            if lowest < least:
                least, where = lowest, left
        while unsigned[where] != least:
            where += 1
        order[step + 1], joins[step + 1] = where, best[where]
        best[where] = -1


@_farthest_later.fallback
def _farthest_later_in_numpy(
    bits: np.ndarray, mask: int, start: int, stop: int, out: np.ndarray
) -> None:
    out[start:stop] = np.triu(bits[start:stop] & mask, start + 1).max(axis=1)


@_grow.fallback
def _grow_in_numpy(
    bits: np.ndarray,
    mask: int,
    best: np.ndarray,
    unsigned: np.ndarray,
    order: np.ndarray,
    joins: np.ndarray,
    start: int,
    stop: int,
) -> None:
    for step in range(start, stop):
        np.minimum(best, bits[order[step]] & mask, out=best)
        where = unsigned.argmin()
        order[step + 1], joins[step + 1] = where, best[where]
        best[where] = -1
