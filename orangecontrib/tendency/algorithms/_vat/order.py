"""VAT and iVAT of a distance matrix."""

from functools import partial
from typing import Any, NamedTuple

import numpy as np

from .._core.checks import row_major, usable_distances
from .._core.compiler import kernel, read_only
from .._core.progress import Progress, in_chunks, part, rows_per_chunk, spans
from .._core.spaces import MatrixSpace
from .images import IvatImage, VatImage

_BLOCK = 64  # columns that share one remembered minimum
_BAND = 128  # rows that are searched at once for the largest distance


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
    farthest = in_chunks(partial(_farthest_later, matrix), n, _BAND, part(progress, 0.4, 0.55))
    order = np.empty(n, np.intp)
    order[0] = np.concatenate(farthest).argmax()
    joins = np.zeros(n, bits.dtype)
    best = np.full(n, mask)
    best[order[0]] = -1
    for start, stop in spans(n - 1, rows_per_chunk(n / 4), part(progress, 0.55, 1)):
        _grow(bits, mask, best, order, joins, start, stop)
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


def _farthest_later(matrix: np.ndarray, start: int, stop: int) -> np.ndarray:
    """For each of these rows, the largest distance to a later row."""
    within = np.triu(matrix[start:stop, start:stop], 1).max(axis=1)
    return np.maximum(within, matrix[start:stop, stop:].max(axis=1, initial=0))


@kernel
def _grow(
    bits: np.ndarray,
    mask: int,
    best: np.ndarray,
    order: np.ndarray,
    joins: np.ndarray,
    start: int,
    stop: int,
) -> None:
    """Steps of Prim's algorithm. `best` holds each row's distance to the tree.

    A row in the tree holds -1, which no minimum replaces, and which is the largest value once
    masked. Without AVX-512 a minimum of 64-bit integers is slow, so a block is first only compared:
    in most, no row comes closer.
    """
    n = len(best)
    blocks = -(-n // _BLOCK)
    least = np.full(blocks, mask)
    for step in range(start, stop):
        row = bits[order[step]]
        for turn in range(blocks):
            # Both halves of the row in turns: memory serves two streams a fifth faster than one.
            block = turn // 2 + turn % 2 * ((blocks + 1) // 2)
            left = np.uint64(block * _BLOCK)  # unsigned indices need no check for wrapping around
            right = np.uint64(min(n, (block + 1) * _BLOCK))
            closer = 0
            for j in range(left, right):
                closer += (row[j] & mask) < best[j]
            if closer or step == start or block == order[step] // _BLOCK:
                lowest = mask
                for j in range(left, right):
                    best[j] = min(best[j], row[j] & mask)
                    lowest = min(lowest, best[j] & mask)
                least[block] = lowest
        block = int(least.argmin())
        nearest = block * _BLOCK
        while best[nearest] != least[block]:
            nearest += 1
        order[step + 1] = nearest
        joins[step + 1] = best[nearest]
        best[nearest] = -1


@_grow.fallback
def _grow_in_numpy(
    bits: np.ndarray,
    mask: int,
    best: np.ndarray,
    order: np.ndarray,
    joins: np.ndarray,
    start: int,
    stop: int,
) -> None:
    unsigned = best.view(f"u{best.itemsize}")
    for step in range(start, stop):
        np.minimum(best, bits[order[step]] & mask, out=best)
        nearest = unsigned.argmin()
        order[step + 1] = nearest
        joins[step + 1] = best[nearest]
        best[nearest] = -1
