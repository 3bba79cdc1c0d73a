"""One column to coordinates, on a scale that gives every column a like say."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from .choices import NO_CHOICE, Choice
from .constants import (
    EVEN_WITHIN_SHARE,
    FEW_VALUES,
    LINEAR_RANGE,
    MANY_MODES,
    MOST_CATEGORIES,
    MOST_STRETCH,
    SKEWED,
    TAIL,
)
from .suspects import usual_range


class Scaled(NamedTuple):
    """A fitted scale, and what the later steps must know about it.

    Attributes
    ----------
    scale : from n values to (n, width) coordinates, NaN where unknown.
    treatment : what it does, in a sentence.
    step : the distance between neighbouring values; 0 for an unrounded measurement.
    stepped : whether the values are few, so that their steps are no gaps.
    categorical : whether they have no order either.
    extreme : the rows whose cells lie far from the rest, whether they are kept or not.
    """

    scale: Callable[[Any], np.ndarray]
    width: int
    treatment: str
    step: float = 0
    stepped: bool = False
    categorical: bool = False
    extreme: tuple[int, ...] = ()


@dataclass(frozen=True, eq=False)
class CategoryScale:
    """Centred indicators of the `common` values."""

    common: np.ndarray
    height: float
    means: np.ndarray

    def __call__(self, codes: np.ndarray) -> np.ndarray:
        indicators = self.height * (codes[:, None] == self.common) - self.means
        indicators[np.isnan(codes)] = np.nan
        return indicators


@dataclass(frozen=True)
class NumberScale:
    """Standard scores times `stretch`; with a `shift`, of the logarithm. NaN outside `bounds`."""

    shift: float | None
    bounds: tuple[float, float]
    centre: float
    spread: float
    stretch: float

    def __call__(self, column: np.ndarray) -> np.ndarray:
        if self.shift is not None:
            column = _logarithm(column, self.shift)
        scores = (column - self.centre) / self.spread
        scores[(column < self.bounds[0]) | (column > self.bounds[1])] = np.nan
        far = np.abs(scores) > LINEAR_RANGE
        beyond = np.log1p(abs(scores[far]) - LINEAR_RANGE)
        scores[far] = np.sign(scores[far]) * (LINEAR_RANGE + beyond)
        return self.stretch * scores[:, None]


def scale_category(codes: np.ndarray) -> Scaled:
    """Indicators. Two values lie 2 apart, as those of an even, standardised flag do."""
    values, counts = np.unique(codes[~np.isnan(codes)], return_counts=True)
    kept = [1] if len(values) == 2 else np.argsort(-counts, kind="stable")[:MOST_CATEGORIES]
    height = 2.0 if len(values) == 2 else float(np.sqrt(2))
    scale = CategoryScale(values[kept], height, height * counts[kept] / counts.sum())
    treatment = ""
    if len(values) > MOST_CATEGORIES + 1:
        treatment = f"All but the {MOST_CATEGORIES} commonest count as one value."
    return Scaled(scale, len(kept), treatment, height, stepped=True, categorical=True)


def scale_number(
    column: np.ndarray,
    stepped: bool,
    logarithmic: bool | None = None,
    least_spread: float = 0,
    choice: Choice = NO_CHOICE,
) -> Scaled:
    """Standard scores that no few cells can dominate.

    Parameters
    ----------
    column : NaN where blank.
    stepped : whether it has few values. Otherwise it is scaled by the spread within its modes.
    logarithmic : by default, the logarithm is taken of a skewed column that shares no scale.
    least_spread : the typical spread of the columns that it shares a scale with.
    choice : the extreme cells that it keeps get a score. The others get none.
    """
    ordered = np.sort(column[~np.isnan(column)])
    if logarithmic is None:
        logarithmic = not least_spread and is_skewed(ordered)
    shift = None
    cells = column
    if logarithmic:
        positive = ordered[ordered > 0]
        shift = float(positive[len(positive) // 10])  # keeps zeros beside the small amounts
        ordered = _logarithm(ordered, shift)
        cells = _logarithm(column, shift)
        least_spread = 0
    low, high = usual_range(ordered)
    ordered = ordered[(ordered >= low) & (ordered <= high)]
    extreme = np.flatnonzero((cells < low) | (cells > high)).tolist()
    kept = [float(cells[row]) for row in extreme if choice.keeps(column[row])]
    bounds = (-np.inf, np.inf) if choice.kept is True else (min([low, *kept]), max([high, *kept]))

    trimmed = int(TAIL * len(ordered) / 2)
    core = np.clip(ordered, ordered[trimmed], ordered[-1 - trimmed])
    core = core if core[0] < core[-1] else ordered
    centre = core.mean()
    spread = max(core.std(), least_spread)
    stretch = 1 if stepped else _stretch(core - centre)
    scale = NumberScale(shift, bounds, centre, spread, stretch)
    treatment = "Its logarithm is standardized." if logarithmic else "Standardized."
    if least_spread > core.std():
        treatment = "Scaled like the other columns of its range."

    gaps = np.diff(ordered) / spread
    steps = gaps[gaps > 0]
    if stepped:
        step = max(1, float(np.median(steps)))
    else:
        rounded = len(steps) < len(gaps) / 2
        step = stretch * float(np.median(steps)) if rounded else 0
        if logarithmic and ordered[0] == ordered[len(ordered) // 50 + 1]:  # the first is widest
            step = max(step, stretch * float(steps[0]))
    return Scaled(scale, 1, treatment, step, stepped, extreme=tuple(extreme))


def _logarithm(amounts: np.ndarray, shift: float) -> np.ndarray:
    """Mirrored below 0, for a new row, or for a customer who returned more than they bought."""
    return np.log(np.maximum(amounts, 0) + shift) - np.log1p(np.maximum(-amounts, 0) / shift)


def is_skewed(ordered: np.ndarray) -> bool:
    """Whether sorted cells are amounts with a long upper tail, as opposed to a second mode."""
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
    stretch = np.sqrt(EVEN_WITHIN_SHARE / max(1 - between, 1e-9))
    for modes, within in enumerate(_within_shares(ordered), 3):
        # An even column cut into k parts keeps 1/k² of its variance.
        more = 1 / modes / np.sqrt(max(within, 1e-9))
        stretch = max(stretch, more) if more > MANY_MODES and n >= FEW_VALUES * modes else stretch
    return float(np.clip(stretch, 1, MOST_STRETCH))


def _within_shares(ordered: np.ndarray) -> list[float]:
    """The share of variance left by the best cut into 3, 4 and 5 parts, on a grid of the range."""
    edges = np.unique(np.searchsorted(ordered, np.linspace(ordered[0], ordered[-1], 41)[:-1]))
    sums = np.r_[0, np.cumsum(np.add.reduceat(ordered, edges))]
    edges = np.r_[edges, len(ordered)]
    sizes = edges - edges[:, None]
    explained = np.where(sizes > 0, (sums - sums[:, None]) ** 2 / np.maximum(sizes, 1), -np.inf)
    best, shares = explained[0], []
    for _ in range(4):
        best = (best[:, None] + explained).max(axis=0)
        shares.append(1 - best[-1] / (ordered @ ordered))
    return shares[1:]
