"""One column to coordinates, on a scale that gives every column a like say."""

from typing import NamedTuple

import numpy as np

from .cleaning import usual_range
from .constants import (
    EVEN_WITHIN_SHARE,
    FEW_VALUES,
    LINEAR_RANGE,
    MOST_CATEGORIES,
    MOST_STRETCH,
    SKEWED,
    TAIL,
)


class Scaled(NamedTuple):
    """`coordinates` are NaN where unknown; `step` is the distance between neighbouring values."""

    coordinates: np.ndarray
    step: float
    logarithmic: bool = False
    extreme: np.ndarray = np.empty(0, np.intp)  # the rows whose cells were taken for typos


def scale_category(codes: np.ndarray) -> Scaled:
    """Indicators. Two values lie 2 apart, as those of an even, standardised flag do."""
    known = ~np.isnan(codes)
    values, counts = np.unique(codes[known], return_counts=True)
    if len(values) == 2:
        indicators = 2.0 * (codes[:, None] == values[1])
    else:
        common = values[np.argsort(-counts, kind="stable")[:MOST_CATEGORIES]]
        indicators = np.sqrt(2) * (codes[:, None] == common)
    step = float(indicators.max())
    indicators -= indicators[known].mean(axis=0)
    indicators[~known] = np.nan
    return Scaled(indicators, step)


def scale_number(column: np.ndarray, discrete: bool, least_spread: float = 0) -> Scaled:
    """Standard scores, of the logarithm if skewed, that no few cells can dominate.

    `least_spread` is for a column on a scale that it shares with others.
    """
    ordered = np.sort(column[~np.isnan(column)])
    if logarithmic := not least_spread and _is_skewed(ordered):
        positive = ordered[ordered > 0]
        shift = positive[len(positive) // 10]  # keeps zeros beside the small amounts
        column, ordered = np.log(column + shift), np.log(ordered + shift)
    low, high = usual_range(ordered)
    extreme = np.flatnonzero((column < low) | (column > high))
    ordered = ordered[(ordered >= low) & (ordered <= high)]

    trimmed = int(TAIL * len(ordered) / 2)
    core = np.clip(ordered, ordered[trimmed], ordered[-1 - trimmed])
    core = core if core[0] < core[-1] else ordered
    centre, spread = core.mean(), max(core.std(), least_spread)
    scores = (column - centre) / spread
    scores[extreme] = np.nan
    far = np.abs(scores) > LINEAR_RANGE
    scores[far] = np.sign(scores[far]) * (LINEAR_RANGE + np.log1p(abs(scores[far]) - LINEAR_RANGE))

    gaps = np.diff(ordered) / spread
    steps = gaps[gaps > 0]
    if discrete:
        return Scaled(scores[:, None], max(1, float(np.median(steps))), logarithmic, extreme)
    stretch = _stretch(core - centre)
    rounded = len(steps) < len(gaps) / 2
    step = stretch * float(np.median(steps)) if rounded else 0
    if logarithmic and ordered[0] == ordered[len(ordered) // 50 + 1]:  # the first step is widest
        step = max(step, stretch * float(steps[0]))
    return Scaled(stretch * scores[:, None], step, logarithmic, extreme)


def _is_skewed(ordered: np.ndarray) -> bool:
    """A long upper tail of amounts, as opposed to a second mode."""
    low, middle, high, top = ordered[(np.array([0.1, 0.5, 0.9, 0.97]) * len(ordered)).astype(int)]
    lopsided = high - middle > SKEWED * (middle - low) and top - high > (high - middle) / 3
    return bool(lopsided and ordered[0] >= 0 and np.count_nonzero(np.diff(ordered)) >= FEW_VALUES)


def _stretch(ordered: np.ndarray) -> float:
    """Standardising shrinks a column for having clusters. This scales by the spread within them."""
    n, below = len(ordered), np.cumsum(ordered)[:-1]
    sizes = np.arange(1.0, n)
    between = (below**2 * n / (sizes * (n - sizes))).max() / (ordered @ ordered)
    if n < 2 * FEW_VALUES and between < 1 - EVEN_WITHIN_SHARE / MOST_STRETCH**2:
        return 1  # a few rows fall into two lots by chance
    return float(np.clip(np.sqrt(EVEN_WITHIN_SHARE / max(1 - between, 1e-9)), 1, MOST_STRETCH))
