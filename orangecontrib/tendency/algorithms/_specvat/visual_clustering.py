"""Visual clustering: the blocks on an image's diagonal that are darkest against the rest.

The score E_b − E_w depends on a partition only through S, the sum of the cells inside its blocks,
and P, their number. Where it is positive, its level sets are convex in (P, S), so the best
partition is a corner of the lower convex hull of all (P, S). A dynamic programme finds the corner
for any slope, and corners are visited only where they could beat the best so far.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from .._core.checks import check_count
from .._core.errors import InputError, TooLargeError
from .._core.memory import SAMPLE_INSTEAD
from .._core.progress import Progress, in_chunks, part, report, rows_per_chunk, spans
from .._vat.cuts import Blocks
from .._vat.images import Image, SquareImage, as_image, even_positions

#: Up to this many rows every position is tried as a boundary. Above it: the highest joins and an
#: even grid, then every position near the best of those.
EXACT_ROWS = 1000

#: Every cell is read, so time grows with the square of the rows.
MAX_ROWS = 50_000

_BAND = 48  # rows whose costs stay in the cache


@dataclass(frozen=True, eq=False)
class Partition:
    """The result of `visual_clustering`.

    Attributes
    ----------
    labels : (n,) each row's block, in input order.
    boundaries : the first position of each block but the first.
    score : E_b − E_w.
    """

    labels: np.ndarray
    boundaries: np.ndarray
    score: float


def visual_clustering(image: Any, count: int, *, progress: Progress = None) -> Partition:
    """Split an image's order into `count` blocks, maximising E_b − E_w.

    That is the mean of the cells between blocks less the mean of those inside, the diagonal left
    out. On a plain VAT image the best split often just cuts off outliers; SpecVAT images suit it.

    Parameters
    ----------
    image : any square image of this package, or an array that is already ordered.
    count : the number of blocks.
    progress : called with the share done; cancels by returning True.

    Returns
    -------
    Partition
        `labels` in input order, `boundaries` in the image, and the `score`.

    References
    ----------
    Wang, Geng, Bezdek, Leckie and Ramamohanarao (2008), SpecVAT: enhanced visual cluster analysis.

    Examples
    --------
    >>> x = np.array([0, 1, 2, 10, 11])
    >>> visual_clustering(abs(x[:, None] - x), 2).boundaries
    array([3])
    """
    image = as_image(image)
    n = image.shape[0]
    if image.shape[1] != n:
        raise InputError("Visual clustering needs a square image. For others, use dark_blocks.")
    if check_count(count, "The count") > n:
        raise InputError(f"{n} rows cannot form {count} clusters. Ask for fewer.")
    if n > MAX_ROWS:
        raise TooLargeError(
            f"Visual clustering takes up to {MAX_ROWS:,} rows, not {n:,}. {SAMPLE_INSTEAD}"
        )
    most = max(EXACT_ROWS, 2 * count)
    if n <= most:
        boundaries, score = _best_among(image, np.arange(n), count, progress)
    else:
        candidates = even_positions(n, most // 2)
        if isinstance(image, SquareImage):
            highest_joins = np.argsort(-image.joins, kind="stable")[: most // 2]
            candidates = np.r_[candidates, highest_joins]
        rough, _ = _best_among(image, candidates, count, part(progress, 0, 0.6))
        grid_step = 2 * n // most + 1
        radius = max(grid_step, most // (8 * count))
        candidates = (rough[:, None] + np.arange(-radius, radius + 1)).ravel().clip(0, n)
        boundaries, score = _best_among(image, candidates, count, part(progress, 0.6, 1))
    labels = Blocks.between(boundaries, n).labels(image.row_order)
    return Partition(labels, boundaries, score)


class _Corner(NamedTuple):
    """A partition on the hull: P, S, and the edges of its blocks."""

    pairs: float
    total: float
    cuts: np.ndarray


def _best_among(
    image: Image, candidates: np.ndarray, count: int, progress: Progress
) -> tuple[np.ndarray, float]:
    """The best boundaries among the positions `candidates`, and their score."""
    n = image.shape[0]
    edges = np.union1d(candidates, [0, n]).astype(np.intp)
    sums = _block_sums(image, edges, part(progress, 0, 0.7))
    sizes = (edges[:, None] - edges).astype(float)
    pairs = sizes * (sizes - 1)
    forward_sums = np.where(sizes > 0, sums, np.inf)
    all_sum = sums[-1, 0]
    all_pairs = pairs[-1, 0]

    def score(inside_pairs: float, inside_sum: float) -> float:
        if inside_pairs >= all_pairs:
            return 0.0
        within = inside_sum / inside_pairs if inside_pairs > 0 else 0
        return (all_sum - inside_sum) / (all_pairs - inside_pairs) - within

    def score_of(corner: _Corner) -> float:
        return score(corner.pairs, corner.total)

    def corner(slope: float) -> _Corner:
        """The partition with the least S − `slope` × P."""
        report(progress, 0.85)
        cuts = _cheapest_split(forward_sums - slope * pairs, count)
        return _Corner(pairs[cuts[1:], cuts[:-1]].sum(), sums[cuts[1:], cuts[:-1]].sum(), cuts)

    steep = np.abs(sums).max() + 1e-300  # then a single pair outweighs any sum
    leftmost = corner(-steep)
    rightmost = corner(steep)
    best = max(leftmost, rightmost, key=score_of)
    pending = [(leftmost, -steep, rightmost, steep)]
    while pending:
        left, left_slope, right, right_slope = pending.pop()
        if right.pairs <= left.pairs or right_slope <= left_slope:
            continue
        # No partition lies below the tangents at the two corners; bound by where they cross.
        rise = right.total - left.total
        run = (right_slope * (right.pairs - left.pairs) - rise) / (right_slope - left_slope)
        if score(left.pairs + run, left.total + left_slope * run) < score_of(best):
            continue
        slope = rise / (right.pairs - left.pairs)
        middle = corner(slope)
        if left.pairs < middle.pairs < right.pairs:
            best = max(best, middle, key=score_of)
            pending += [(left, left_slope, middle, slope), (middle, slope, right, right_slope)]
    report(progress, 1)
    return edges[best.cuts[1:-1]], float(score_of(best))


def _block_sums(image: Image, edges: np.ndarray, progress: Progress) -> np.ndarray:
    """``[j, i]``: twice the sum of the cells above the diagonal, from edge i to edge j."""
    n = image.shape[0]
    positions = np.arange(n)
    above = np.zeros((len(edges), len(edges)))

    def add_up(start: int, stop: int) -> tuple[np.ndarray, int, np.ndarray]:
        band = image.cells(positions[start:stop], positions[start:]).astype(float, copy=False)
        band[:, : stop - start] = np.triu(band[:, : stop - start], 1)
        first, last = np.searchsorted(edges, [start, stop - 1], "right")
        starts = np.maximum(edges[first - 1 : -1] - start, 0)
        columns = np.add.reduceat(band, starts, axis=1)
        sums = np.add.reduceat(columns, starts[: last - first + 1])
        return np.arange(first, last + 1), first, sums

    for rows, first, sums in in_chunks(add_up, n, rows_per_chunk(4 * n), progress):
        above[rows, first:] += sums
    if not np.isfinite(above).all():
        raise InputError("The image has missing (NaN) or infinite cells. Fill them in first.")
    summed_area = above.cumsum(axis=0).cumsum(axis=1)
    return np.ascontiguousarray(2 * (summed_area.diagonal()[:, None] - summed_area.T))


def _cheapest_split(costs: np.ndarray, count: int) -> np.ndarray:
    """The `count` + 1 edges whose blocks cost least.

    ``costs[j, i]`` is the block from i to j, and infinite unless i < j.
    """
    m = len(costs)
    totals = np.full((count, m), np.inf)  # [b, j]: the least cost of b + 1 blocks that end at j
    totals[0] = costs[:, 0]
    for start, stop in spans(m, _BAND):
        band = costs[start:stop, :stop]
        for blocks in range(1, min(count - 1, stop)):
            totals[blocks, start:stop] = (band + totals[blocks - 1, :stop]).min(axis=1)
    cuts = np.zeros(count + 1, np.intp)
    cuts[count] = m - 1
    for blocks in range(count - 1, 0, -1):
        trials = totals[blocks - 1] + costs[cuts[blocks + 1]]
        cuts[blocks] = m - 1 - trials[::-1].argmin()  # ties go to the last
    return cuts
