"""A threshold for each block, so that close clusters and far ones both come apart.

The threshold rises from black to white, and the connected components below it grow and merge. A
component's persistence is the log ratio of the level at which it merges to its own base level.
It is measured against the spread of log distances between close rows, which is large in few
dimensions and small in many. Components that persist stay separate blocks.
"""

from typing import NamedTuple

import numpy as np
import scipy

from .._core.progress import Progress, report

_BASE = 0.8  # the quantile of a component's levels that is its base level
_LEAST_SPREAD = 0.4
_LEVELS = 48  # thresholds that are tried on a rectangle, once evenly and once by quantiles
_PRIOR_ROWS = 100  # a component this large has its base moved halfway to the typical level
_COPY = 1e-6  # of the largest join
# With fewer different rows than this times √rows, and no other blocks, each one is a block.
_FEW_DISTINCT = 1.5

# A component is clear above a persistence of _CLEAR + _CHANCE / √rows, in units of the spread. The
# second term allows for sampling noise.
_CLEAR = 0.8
_CHANCE = 2.0
# A component with _LARGE of all rows is also a block when faint, but above _FAINT / √rows. Faint
# blocks give way to the component around them unless they persist twice as long, or to the whole
# image unless they reach _WHOLE.
_LARGE = 0.05
_FAINT = 2.5
_WHOLE = 0.6


def _log(values: np.ndarray) -> np.ndarray:
    """Of values scaled to 0..1; the offset keeps zeros finite."""
    return np.log(values + 1e-4)


class _Noise(NamedTuple):
    """The median and the interquartile range of the log distances between close rows."""

    typical: float
    spread: float

    @classmethod
    def of(cls, closest: np.ndarray) -> "_Noise":
        positive = closest[closest > _COPY]
        levels = _log(positive if len(positive) else closest)
        low, middle, high = np.quantile(levels, [0.25, 0.5, 0.75])
        mostly_copies = 2 * len(positive) <= len(closest)
        typical = _log(closest.min()) if mostly_copies else middle
        return cls(float(typical), max(high - low, _LEAST_SPREAD))

    def clear_level(self, base: float, rows: float) -> float:
        """The merge level above which a component is clear. A small one's base is shrunk."""
        base += max(0, self.typical - base) * _PRIOR_ROWS / (rows + _PRIOR_ROWS)
        return base + self.spread * (_CLEAR + _CHANCE / np.sqrt(rows))


class _Split(NamedTuple):
    """The blocks found inside a stretch."""

    blocks: list[tuple[int, int]]
    clear: bool
    persistence: float  # their mean, weighted by size
    merge_level: float


def _quantile(values: np.ndarray, share: float) -> float:
    """`np.quantile`, without the overhead that is most of its time on a few hundred values."""
    return float(np.interp(share * (len(values) - 1), np.arange(len(values)), np.sort(values)))


def diagonal_blocks(paths: np.ndarray, joins: np.ndarray, rows: float, smallest: int) -> np.ndarray:
    """The dark cells of a square image, judged by path distances along its diagonal.

    Parameters
    ----------
    paths : (m - 1,) the path distance between neighbouring cells, from 0 to 1.
    joins : (m,) the distance at which each cell's row joined those before it.
    rows : how many rows a cell stands for.
    smallest : the smallest block, in cells.
    """
    copies = joins[1:] <= _COPY
    if copies.any() and not copies.all():
        # Copies of a row are no evidence: they count as no closer than rows usually are.
        usual = np.median(joins[1:][~copies])
        raised_paths = np.where(paths <= _COPY, usual, paths)
        raised_joins = np.where(joins <= _COPY, usual, joins)
        distinct = np.cumsum(joins > _COPY)
        dark = _persistent_blocks(raised_paths, raised_joins, rows, smallest, distinct)
        many_distinct = np.count_nonzero(~copies) >= _FEW_DISTINCT * np.sqrt(len(joins))
        if many_distinct or not dark.all():
            return dark
    return _persistent_blocks(paths, joins, rows, smallest, np.arange(len(joins)))


def _persistent_blocks(
    paths: np.ndarray, joins: np.ndarray, rows: float, smallest: int, distinct: np.ndarray
) -> np.ndarray:
    """Merge neighbouring stretches from the shortest path up, keeping those that persist.

    `distinct` numbers the different rows along the diagonal.
    """
    m = len(joins)
    levels = _log(joins)
    noise = _Noise.of(joins[min(1, m - 1) :])
    starts = list(range(m))  # of the stretch that ends at each position
    stops = list(range(1, m + 1))  # of the stretch that starts there
    inside: dict[int, _Split | None] = {}

    def close(start: int, stop: int, merge_level: float) -> _Split | None:
        """What a stretch amounts to when it meets another at `merge_level`."""
        different = distinct[stop - 1] - distinct[start] + 1
        inner = inside.get(start)
        size = different * rows
        large = stop - start >= _LARGE * m
        if stop - start < max(2, smallest) or (different < 2 and not large):
            return None
        base = _quantile(levels[start + 1 : stop], _BASE)
        clear = merge_level > noise.clear_level(base, size)
        if inner and (inner.clear or inner.persistence > 2 * (merge_level - inner.merge_level)):
            return inner._replace(clear=inner.clear or clear)
        persistence = merge_level - base
        faint = large and persistence > noise.spread * _FAINT / size**0.5
        if clear or faint or inner:
            return _Split([(start, stop)], clear, persistence, merge_level)
        return None

    for position in np.argsort(paths, kind="stable").tolist():
        start = starts[position]
        middle = position + 1
        stop = stops[position + 1]
        merge_level = float(_log(paths[position]))
        left = close(start, middle, merge_level)
        right = close(middle, stop, merge_level)
        within = [split for split in (inside.get(start), inside.get(middle)) if split]
        if left and right:
            clear = (left.clear and right.clear) or any(split.clear for split in within)
            weighted = left.persistence * (middle - start) + right.persistence * (stop - middle)
            persistence = weighted / (stop - start)
            inside[start] = _Split(left.blocks + right.blocks, clear, persistence, merge_level)
        else:
            inside[start] = within[0] if within else None
        stops[start] = stop
        starts[stop - 1] = start

    top = inside.get(0)
    dark = np.zeros((m, m), bool)
    blocks = [(0, m)]
    if top and (top.clear or top.persistence > _WHOLE * noise.spread):
        blocks = top.blocks
    for start, stop in blocks:
        dark[start:stop, start:stop] = True
    return dark


class _Minimum(NamedTuple):
    """A local minimum: the merge level that would make it a block, its base, and its cell."""

    clear_level: float
    base: float
    cell: int


class _Component(NamedTuple):
    """Connected cells below the threshold, their best minimum, and the blocks among them."""

    cells: np.ndarray
    minimum: _Minimum
    blocks: list[np.ndarray]


def free_blocks(
    grey: np.ndarray, element: tuple[int, int], area: float, progress: Progress
) -> np.ndarray:
    """The cores of the clear blocks of a rectangle, wherever they lie.

    A core is the centres of the block's windows of shape `element`. One cell of `grey` stands for
    `area` cells of the full image.
    """
    window = [3 if side > 12 else 1 for side in grey.shape]  # a short side is not smoothed
    denoised = scipy.ndimage.median_filter(grey, window)
    lightest = scipy.ndimage.maximum_filter(denoised, element)
    noise = _Noise.of(lightest.min(axis=1))
    heights = _log(lightest)
    flat = heights.ravel()
    shares = np.linspace(0, 1, _LEVELS)
    evenly_spaced = flat.min() + np.ptp(flat) * shares[:-1]
    levels = np.union1d(evenly_spaced, np.quantile(flat, shares))

    def minimum_of(cells: np.ndarray) -> _Minimum:
        rank = int(_BASE * len(cells))
        rows = np.sqrt(len(cells) * area) + min(element) - 1
        base = np.partition(flat[cells], rank)[rank]
        return _Minimum(noise.clear_level(base, rows), base, cells[flat[cells].argmin()])

    def core_of(component: _Component, merge_level: float) -> np.ndarray:
        # Halfway up, which leaves out the noisy fringe.
        halfway = np.logaddexp(component.minimum.base, merge_level) - np.log(2)
        labels = scipy.ndimage.label(heights <= halfway)[0].ravel()
        return component.cells[labels[component.cells] == labels[component.minimum.cell]]

    components: list[_Component] = []
    for step, level in enumerate(levels):
        labels = scipy.ndimage.label(heights <= level)[0].ravel()
        merging: dict[int, list[_Component]] = {}
        for component in components:
            merging.setdefault(labels[component.cells[0]], []).append(component)
        components = []
        for label, (cells,) in scipy.ndimage.value_indices(labels, ignore_value=0).items():
            parts = merging.get(label, [])
            if len(parts) == 1 and len(parts[0].cells) == len(cells):
                components += parts
                continue
            merge_level = np.min(flat[cells], where=flat[cells] > levels[step - 1], initial=level)
            lasting = [
                part for part in parts if part.blocks or merge_level > part.minimum.clear_level
            ]
            blocks = []
            for part in lasting:
                if part.blocks:
                    blocks += part.blocks
                elif len(lasting) > 1:
                    blocks.append(core_of(part, merge_level))
            minimum = min([minimum_of(cells), *(part.minimum for part in parts)])
            components.append(_Component(cells, minimum, blocks))
        report(progress, step / len(levels))

    core = np.full(grey.shape, not components[0].blocks)
    for block in components[0].blocks:
        core.ravel()[block] = True
    return core
