"""A threshold for each block, so that close clusters and far ones both come apart.

The threshold rises from black to white, and dark patches grow and meet. A patch's *depth* is the
log ratio of the level at which it meets another (its rim) to its own typical level (its floor).
Depths are measured against the *scatter* of log distances between close rows, which is large in
few dimensions and small in many. Patches that are deep enough stay separate blocks.
"""

from typing import NamedTuple

import numpy as np
import scipy

from ..work import Progress, report

_FLOOR = 0.8  # the quantile of a patch's levels that is its floor
_LEAST_SCATTER = 0.4
_LEVELS = 48

# A patch is clear above a depth of _CLEAR + _CHANCE / √rows: the second term is what chance digs.
_CLEAR, _CHANCE = 0.8, 2.0
# A patch with _LARGE of all rows is also a block when faint, but above _FAINT / √rows. Faint blocks
# give way to the patch around them unless they are twice as deep, or to the whole image unless
# they reach _WHOLE.
_LARGE, _FAINT, _WHOLE = 0.05, 2.5, 0.6


def _log(values: np.ndarray) -> np.ndarray:
    """Of values scaled to 0..1; the offset keeps zeros finite."""
    return np.log(values + 1e-4)


class _Yardstick(NamedTuple):
    typical: float
    scatter: float

    @classmethod
    def of(cls, closest: np.ndarray) -> "_Yardstick":
        positive = closest[closest > 1e-6]
        low, middle, high = np.quantile(
            _log(positive if len(positive) else closest), [0.25, 0.5, 0.75]
        )
        return cls(
            float(middle if 2 * len(positive) > len(closest) else _log(closest.min())),
            max(high - low, _LEAST_SCATTER),
        )

    def clear_rim(self, floor: float, rows: float) -> float:
        """The rim above which a patch is clear. A small one earns nothing by a lucky floor."""
        floor += max(0, self.typical - floor) * 100 / (rows + 100)
        return floor + self.scatter * (_CLEAR + _CHANCE / np.sqrt(rows))


class _Split(NamedTuple):
    """The blocks found inside a stretch."""

    blocks: list[tuple[int, int]]
    clear: bool
    depth: float  # their mean, weighted by size
    rim: float


def _quantile(values: np.ndarray, share: float) -> float:
    """`np.quantile`, without the overhead that is most of its time on a few hundred values."""
    return float(np.interp(share * (len(values) - 1), np.arange(len(values)), np.sort(values)))


def diagonal_blocks(gaps: np.ndarray, joins: np.ndarray, rows: float, smallest: int) -> np.ndarray:
    """The dark cells of a square image, judged by path distances along its diagonal.

    Parameters
    ----------
    gaps : (m - 1,) the path distance between neighbouring cells, from 0 to 1.
    joins : (m,) the distance at which each cell's row joined those before it.
    rows : how many rows a cell stands for.
    smallest : the smallest block, in cells.
    """
    m, levels = len(joins), _log(joins)
    yardstick = _Yardstick.of(joins[min(1, m - 1) :])
    starts, stops = list(range(m)), list(range(1, m + 1))  # of the stretch ending, starting there
    inside: dict[int, _Split | None] = {}

    def close(start: int, stop: int, rim: float) -> _Split | None:
        """What a stretch amounts to when it meets another at `rim`."""
        size, found = (stop - start) * rows, inside.get(start)
        if stop - start < max(2, smallest):
            return None
        floor = _quantile(levels[start + 1 : stop], _FLOOR)
        if found and (found.clear or found.depth > 2 * (rim - found.rim)):
            clear = found.clear or rim > yardstick.clear_rim(floor, size)
            return found._replace(clear=clear)
        whole = _Split([(start, stop)], rim > yardstick.clear_rim(floor, size), rim - floor, rim)
        faint = stop - start >= _LARGE * m and whole.depth > yardstick.scatter * _FAINT / size**0.5
        return whole if whole.clear or faint or found else None

    for gap in np.argsort(gaps, kind="stable").tolist():
        start, middle, stop, rim = starts[gap], gap + 1, stops[gap + 1], float(_log(gaps[gap]))
        left, right = close(start, middle, rim), close(middle, stop, rim)
        within = [split for split in (inside.get(start), inside.get(middle)) if split]
        if left and right:
            clear = (left.clear and right.clear) or any(split.clear for split in within)
            depth = (left.depth * (middle - start) + right.depth * (stop - middle)) / (stop - start)
            inside[start] = _Split(left.blocks + right.blocks, clear, depth, rim)
        else:
            inside[start] = within[0] if within else None
        stops[start], starts[stop - 1] = stop, start

    top, dark = inside.get(0), np.zeros((m, m), bool)
    divided = top and (top.clear or top.depth > _WHOLE * yardstick.scatter)
    for start, stop in top.blocks if top and divided else [(0, m)]:
        dark[start:stop, start:stop] = True
    return dark


class _Pit(NamedTuple):
    """A would-be block: the rim that would make it clear, its floor, and its darkest cell."""

    clear_rim: float
    floor: float
    seed: int


class _Patch(NamedTuple):
    """Connected cells below the threshold, their most promising pit, and the blocks among them."""

    cells: np.ndarray
    pit: _Pit
    blocks: list[np.ndarray]


def free_blocks(
    grey: np.ndarray, element: tuple[int, int], area: float, progress: Progress
) -> np.ndarray:
    """The cores of the clear blocks of a rectangle, wherever they lie.

    A core is the centres of the block's windows of shape `element`. One cell of `grey` stands for
    `area` cells of the full image.
    """
    calm = scipy.ndimage.median_filter(grey, [3 if side > 12 else 1 for side in grey.shape])
    lightest = scipy.ndimage.maximum_filter(calm, element)
    yardstick, heights = _Yardstick.of(lightest.min(axis=1)), _log(lightest)
    flat, shares = heights.ravel(), np.linspace(0, 1, _LEVELS)
    levels = np.union1d(flat.min() + np.ptp(flat) * shares[:-1], np.quantile(flat, shares))

    def pit_of(cells: np.ndarray) -> _Pit:
        rank, rows = int(_FLOOR * len(cells)), np.sqrt(len(cells) * area) + min(element) - 1
        floor = np.partition(flat[cells], rank)[rank]
        return _Pit(yardstick.clear_rim(floor, rows), floor, cells[flat[cells].argmin()])

    def core_of(patch: _Patch, rim: float) -> np.ndarray:
        halfway = np.logaddexp(patch.pit.floor, rim) - np.log(2)  # leaves out the noisy fringe
        labels = scipy.ndimage.label(heights <= halfway)[0].ravel()
        return patch.cells[labels[patch.cells] == labels[patch.pit.seed]]

    patches: list[_Patch] = []
    for step, level in enumerate(levels):
        labels = scipy.ndimage.label(heights <= level)[0].ravel()
        meeting: dict[int, list[_Patch]] = {}
        for patch in patches:
            meeting.setdefault(labels[patch.cells[0]], []).append(patch)
        patches = []
        for label, (cells,) in scipy.ndimage.value_indices(labels, ignore_value=0).items():
            parts = meeting.get(label, [])
            if len(parts) == 1 and len(parts[0].cells) == len(cells):
                patches += parts
                continue
            rim = np.min(flat[cells], where=flat[cells] > levels[step - 1], initial=level)
            deep = [part for part in parts if part.blocks or rim > part.pit.clear_rim]
            found = [p.blocks or ([core_of(p, rim)] if len(deep) > 1 else []) for p in deep]
            pit = min([pit_of(cells), *(part.pit for part in parts)])
            patches.append(_Patch(cells, pit, [block for blocks in found for block in blocks]))
        report(progress, step / len(levels))

    core = np.full(grey.shape, not patches[0].blocks)
    for block in patches[0].blocks:
        core.ravel()[block] = True
    return core
