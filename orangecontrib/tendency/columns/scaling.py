"""One column to coordinates, on a scale that gives every column a like say."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ..algorithms._core.progress import Progress, report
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
from .suspects import usual_ranges

_CELLS_AT_ONCE = 100_000
_GRID = 40  # places at which a column may be cut into modes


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
        return NumberScales.of([self])(column[:, None])


class NumberScales(NamedTuple):
    """Several of `NumberScale`, as arrays. A shift is NaN where there is none."""

    shifts: np.ndarray
    lows: np.ndarray
    highs: np.ndarray
    centres: np.ndarray
    spreads: np.ndarray
    stretches: np.ndarray

    @classmethod
    def of(cls, scales: Sequence[NumberScale]) -> "NumberScales":
        fields = [(s.shift, *s.bounds, s.centre, s.spread, s.stretch) for s in scales]
        return cls(*np.array(fields, float).reshape(-1, len(cls._fields)).T.copy())

    def __call__(self, columns: np.ndarray) -> np.ndarray:
        """From (n, k) cells to their scores."""
        if (shifted := ~np.isnan(self.shifts)).any():
            columns = columns.astype(float)
            columns[:, shifted] = _logarithm(columns[:, shifted], self.shifts[shifted])
        scores = (columns - self.centres) / self.spreads
        scores[(columns < self.lows) | (columns > self.highs)] = np.nan
        far = np.abs(scores) > LINEAR_RANGE
        cells = scores[far]
        scores[far] = np.sign(cells) * (LINEAR_RANGE + np.log1p(abs(cells) - LINEAR_RANGE))
        scores *= self.stretches
        return scores


class ToStandardize(NamedTuple):
    """A column of numbers, for `scale_numbers`.

    Attributes
    ----------
    values : NaN where blank.
    stepped : whether it has few values. Otherwise it is scaled by the spread within its modes.
    logarithmic : by default, the logarithm is taken of a skewed column that shares no scale.
    least_spread : the typical spread of the columns that it shares a scale with.
    choice : the extreme cells that it keeps get a score. The others get none.
    """

    values: np.ndarray
    stepped: bool
    logarithmic: bool | None = None
    least_spread: float = 0
    choice: Choice = NO_CHOICE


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


def scale_numbers(columns: Sequence[ToStandardize], progress: Progress = None) -> list[Scaled]:
    """Standard scores that no few cells can dominate. No column's depend on the other columns."""
    found: dict[int, Scaled] = {}
    for places, ordered in _sorted_blocks(columns):
        report(progress, len(found) / len(columns))
        scales = _scale_block([columns[place] for place in places], ordered)
        found.update(zip(places, scales, strict=True))
    return [found[place] for place in range(len(columns))]


def _sorted_blocks(columns: Sequence[ToStandardize]) -> Iterator[tuple[list[int], np.ndarray]]:
    """Some columns with equally many known cells, and a row of those for each, sorted."""
    alike: dict[int, list[int]] = {}
    for place, column in enumerate(columns):
        blanks = np.count_nonzero(np.isnan(column.values))
        alike.setdefault(len(column.values) - int(blanks), []).append(place)
    for known, places in alike.items():
        step = 1 + _CELLS_AT_ONCE // max(len(columns[0].values), 5 * _GRID)
        for start in range(0, len(places), step):
            own = places[start : start + step]
            ordered = np.array([columns[place].values for place in own], float)
            ordered.sort(axis=1)
            yield own, ordered[:, :known]


def _scale_block(columns: list[ToStandardize], ordered: np.ndarray) -> list[Scaled]:
    shifts: list[float | None] = [None] * len(columns)
    for row, (column, skewed) in enumerate(zip(columns, are_skewed(ordered), strict=True)):
        by_default = skewed and not column.least_spread
        if by_default if column.logarithmic is None else column.logarithmic:
            positive = ordered[row, ordered[row] > 0]
            shift = float(positive[len(positive) // 10])  # keeps zeros beside the small amounts
            ordered[row] = _logarithm(ordered[row], shift)
            shifts[row] = shift
    lows, highs = usual_ranges(ordered)
    whole = np.isinf(lows) & np.isinf(highs)
    shapes = iter(_shapes(ordered[whole]) if whole.any() else ())
    scales = []
    for row, column in enumerate(columns):
        usual = ordered[row]
        low, high = float(lows[row]), float(highs[row])
        if whole[row]:
            shape = next(shapes)
        else:
            usual = usual[(usual >= low) & (usual <= high)]
            (shape,) = _shapes(usual[None])
        scales.append(_scaled(column, usual, shifts[row], (low, high), shape))
    return scales


class _Shape(NamedTuple):
    """Of a column's usual cells. It is `rounded` if most of them repeat another."""

    centre: float
    deviation: float
    stretch: float
    rounded: bool


def _shapes(ordered: np.ndarray) -> list[_Shape]:
    """For each row of sorted cells."""
    trimmed = int(TAIL * ordered.shape[1] / 2)
    core = np.clip(ordered, ordered[:, [trimmed]], ordered[:, [-1 - trimmed]])
    flat = core[:, 0] == core[:, -1]
    core[flat] = ordered[flat]
    centres = core.mean(axis=1)
    stretches = _stretches(core - centres[:, None])
    rounded = _rises(ordered) < (ordered.shape[1] - 1) / 2
    return list(map(_Shape, centres, core.std(axis=1), stretches.tolist(), rounded.tolist()))


def _scaled(
    column: ToStandardize,
    usual: np.ndarray,
    shift: float | None,
    bounds: tuple[float, float],
    shape: _Shape,
) -> Scaled:
    """`usual` are its sorted cells within the `bounds`; with a `shift`, their logarithms."""
    low, high = bounds
    extreme: list[int] = []
    if bounds != (-np.inf, np.inf):
        cells = column.values if shift is None else _logarithm(column.values, shift)
        extreme = np.flatnonzero((cells < low) | (cells > high)).tolist()
        kept = [float(cells[row]) for row in extreme if column.choice.keeps(column.values[row])]
        bounds = min([low, *kept]), max([high, *kept])
    if column.choice.kept is True:
        bounds = -np.inf, np.inf

    spread = max(shape.deviation, column.least_spread if shift is None else 0)
    stretch = 1 if column.stepped else shape.stretch
    treatment = "Standardized." if shift is None else "Its logarithm is standardized."
    if spread > shape.deviation:
        treatment = "Scaled like the other columns of its range."

    step: float = 0
    piled = shift is not None and bool(usual[0] == usual[len(usual) // 50 + 1])
    if column.stepped or shape.rounded or piled:
        gaps = np.diff(usual) / spread
        steps = gaps[gaps > 0]
        if column.stepped:
            step = max(1, float(np.median(steps)))
        else:
            step = stretch * float(np.median(steps)) if shape.rounded else 0
            step = max(step, stretch * float(steps[0]) * piled)  # the first is the widest
    scale = NumberScale(shift, bounds, shape.centre, spread, stretch)
    return Scaled(scale, 1, treatment, step, column.stepped, extreme=tuple(extreme))


def _logarithm(amounts: np.ndarray, shift: float | np.ndarray) -> np.ndarray:
    """Mirrored below 0, for a new row, or for a customer who returned more than they bought."""
    return np.log(np.maximum(amounts, 0) + shift) - np.log1p(np.maximum(-amounts, 0) / shift)


def are_skewed(ordered: np.ndarray) -> np.ndarray:
    """Whether sorted cells are amounts with a long upper tail, as opposed to a second mode.

    `ordered` is one column's cells, or has a row for each of several columns.
    """
    n = ordered.shape[-1]
    by_rank = ordered.T
    low, middle, high, top = [by_rank[int(share * n)] for share in (0.1, 0.5, 0.9, 0.97)]
    lopsided = (high - middle > SKEWED * (middle - low)) & (top - high > (high - middle) / 3)
    lopsided &= by_rank[0] >= 0
    return lopsided & (_rises(ordered) >= FEW_VALUES) if np.count_nonzero(lopsided) else lopsided


def _rises(ordered: np.ndarray) -> np.ndarray:
    """One less than the number of different values."""
    return np.count_nonzero(ordered[..., 1:] != ordered[..., :-1], axis=-1)


def _stretches(ordered: np.ndarray) -> np.ndarray:
    """Standardising shrinks a column for having clusters. This scales by the spread within them.

    `ordered` has a row of sorted and centred cells for each column.
    """
    n = ordered.shape[1]
    sums = np.cumsum(ordered, axis=1)
    squares = np.maximum(np.vecdot(ordered, ordered), np.finfo(float).tiny)
    sizes = np.arange(1.0, n)
    between = (sums[:, :-1] ** 2 * n / (sizes * (n - sizes))).max(axis=1, initial=0) / squares
    stretches = np.sqrt(EVEN_WITHIN_SHARE / np.maximum(1 - between, 1e-9))
    for modes, explained in enumerate(_explained_by_cuts(ordered, sums), 3):
        if n >= FEW_VALUES * modes:
            # An even column cut into k parts keeps 1/k² of its variance.
            more = 1 / modes / np.sqrt(np.maximum(1 - explained / squares, 1e-9))
            stretches = np.maximum(stretches, more * (more > MANY_MODES))
    if n < 2 * FEW_VALUES:  # a few rows fall into two lots by chance
        stretches[between < 1 - EVEN_WITHIN_SHARE / MOST_STRETCH**2] = 1
    return np.clip(stretches, 1, MOST_STRETCH)


def _explained_by_cuts(ordered: np.ndarray, sums: np.ndarray) -> list[np.ndarray]:
    """The sums of squares between the best 3, 4 and 5 parts, on a grid of each row's range."""
    step = (ordered[:, -1:] - ordered[:, :1]) / _GRID
    grids = np.arange(_GRID) * step + ordered[:, :1]
    edges = np.full((_GRID + 1, len(ordered)), ordered.shape[1])
    edges[:-1] = np.transpose(list(map(np.ndarray.searchsorted, ordered, grids)))
    below = np.where(edges, sums[np.arange(len(ordered)), edges - 1], 0)
    # By the edge at which the last part ends, for 1 to 5 parts. An empty part explains nothing.
    best = np.zeros((5, *edges.shape))
    for end in range(1, _GRID + 1):
        last = (below[end] - below[:end]) ** 2 / np.maximum(edges[end] - edges[:end], 1)
        best[0, end] = last[0]
        best[1:, end] = (best[:-1, :end] + last).max(axis=1)
    return list(best[2:, -1])
