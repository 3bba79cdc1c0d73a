"""Columns that were derived from others, such as a grade from a total.

They add nothing but steps, and two of them would vouch for each other's.
"""

from collections import Counter
from itertools import combinations

import numpy as np
import scipy

from ...algorithms._verdict.constants import SMALLEST_CLUSTER
from ..constants import FEW_VALUES, MOST_CATEGORIES, RESTATED

_SCREENED_ROWS = 200
_ROUNDED = 0.1  # of the rows outside the commonest category
_RARE = 0.1
_TOLD = 0.8  # of the rows; penguins' species gives their island in 72%, and is another thing
_VALLEY = 3  # rows at a border lie this many times further apart than those on either side


def codes_of(coordinates: np.ndarray) -> np.ndarray:
    """One number for each row, which is equal where the rows are."""
    return (coordinates @ np.sqrt(2 + np.arange(coordinates.shape[1]))).round(9)


def restating(
    values: np.ndarray, sources: np.ndarray, among: set[int], as_version_2: bool
) -> dict[int, int]:
    """The coarser column of each lone pair that restate each other, with its partner.

    Three or more that agree so well are kept: that many can identify classes. Format version 2
    also took pairs of which one often fails to give the other.
    """
    if len(values) < 2 * FEW_VALUES:
        return {}
    codes = {
        source: np.unique(codes_of(values[:, sources == source]), return_inverse=True)[1]
        for source in sorted(among)
    }
    some = {source: own[:: 1 + len(own) // _SCREENED_ROWS] for source, own in codes.items()}
    counts = {source: own.max() + 1 for source, own in codes.items()}
    pairs = [
        (coarse, fine)
        for coarse, fine in combinations(sorted(codes, key=counts.__getitem__), 2)
        if 2 < counts[fine] <= MOST_CATEGORIES + 1
        and len(np.unique(some[coarse] * counts[fine] + some[fine])) <= 2 * counts[fine] + 2
        and _restates(codes[coarse], codes[fine])
    ]
    seen = Counter(source for pair in pairs for source in pair)
    return {
        coarse: fine
        for coarse, fine in pairs
        if seen[coarse] == seen[fine] == 1
        and (as_version_2 or share_told(codes[coarse], codes[fine]) >= _TOLD)
    }


def share_told(coarse: np.ndarray, fine: np.ndarray) -> float:
    """The share of rows with the `coarse` value that is commonest beside their `fine` one."""
    right = sum(np.unique(coarse[fine == x], return_counts=True)[1].max() for x in np.unique(fine))
    return np.floor(100 * right / len(fine)) / 100


def _restates(coarse: np.ndarray, fine: np.ndarray) -> bool:
    """Whether they are nested, as region and town, or cut one scale, as pass and grade.

    In either case the pairs of values that occur, as links between those values, form no cycle.
    """
    first = coarse.max() + 1
    shape = (first + fine.max() + 1,) * 2
    links = scipy.sparse.csr_matrix((np.full(len(fine), -1.0), (coarse, first + fine)), shape)
    if -scipy.sparse.csgraph.minimum_spanning_tree(links).sum() < RESTATED * len(fine):
        return False
    # A rare value forms no cycle with anything, so it must be common, and told by the other column.
    own, other = (_entropy(np.bincount(codes)) for codes in (coarse, fine))
    common = np.bincount(coarse).max() < (1 - _RARE) * len(coarse)
    return bool(common and _entropy(-links.data) - other < own / 2)


def _entropy(counts: np.ndarray) -> float:
    """As `scipy.stats.entropy`, whose module takes half a second to import."""
    return float(scipy.special.entr(counts / counts.sum()).sum())


def cut_from(codes: np.ndarray, numbers: np.ndarray) -> int | None:
    """The column of `numbers` whose ranges the `codes` name, unless a valley parts two of them."""
    known = np.flatnonzero(~np.isnan(codes))
    sizes = np.sort(np.unique(codes[known], return_counts=True)[1])
    if not 2 <= len(sizes) <= FEW_VALUES or sizes[-2] < SMALLEST_CLUSTER:
        return None
    screened = known[:: 1 + len(known) // _SCREENED_ROWS]
    for column in np.flatnonzero(_are_ranges(codes[screened], numbers[screened])).tolist():
        rows = known[~np.isnan(numbers[known, column])]
        own, values = codes[rows], numbers[rows, column]
        if len(rows) >= max(2 * FEW_VALUES, len(known) / 2) and _is_cut(own, values):
            return column
    return None


def _are_ranges(codes: np.ndarray, numbers: np.ndarray) -> np.ndarray:
    """For each column, whether the codes' ranges share no more than their ends."""
    order = np.argsort(codes, kind="stable")
    starts = np.unique(codes[order], return_index=True)[1]
    lows, highs = (np.sort(f.reduceat(numbers[order], starts), axis=0) for f in (np.fmin, np.fmax))
    return np.count_nonzero(highs[:-1] > lows[1:], axis=0) == 0


def _is_cut(codes: np.ndarray, values: np.ndarray) -> bool:
    """Rounding may put one value on both sides of a border, but that is true of few rows."""
    (distinct, down), (kinds, across) = (np.unique(x, return_inverse=True) for x in (values, codes))
    if not 1 < len(kinds) < len(distinct) or not _are_ranges(codes, values[:, None])[0]:
        return False
    counts = np.bincount(down * len(kinds) + across, minlength=len(distinct) * len(kinds))
    counts = counts.reshape(-1, len(kinds))
    if len(codes) - counts.max(axis=1).sum() > _ROUNDED * (len(codes) - counts.sum(axis=0).max()):
        return False
    ordered, step = np.sort(values), np.median(np.diff(distinct))
    parts = sorted((np.sort(values[codes == code]) for code in kinds), key=np.mean)
    spacings = [np.ptp(np.quantile(own, [0.25, 0.75])) / (len(own) / 2) for own in parts]
    for number, place in enumerate(np.cumsum([len(own) for own in parts[:-1]])):
        around = ordered[max(0, place - SMALLEST_CLUSTER) : place + SMALLEST_CLUSTER]
        if np.ptp(around) - step > _VALLEY * len(around) * max(spacings[number : number + 2]):
            return False
    return True
