"""The step from cells to coordinates: each column by its kind, or together with others."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import compress
from typing import Any, cast

import numpy as np
import scipy.sparse

from ...algorithms._core.memory import require_matrix
from ...algorithms._core.progress import Progress, part, report, spans
from ...notes import quoted
from ...reading.texts import as_slice
from ..cells import column_of, dense
from ..choices import Role
from ..constants import FEW_VALUES, FITTED_ROWS
from ..fields import Storage
from ..guessing import holds_counts
from ..kinds.base import ToScale
from ..kinds.registry import KINDS
from ..scaling import (
    NumberScale,
    NumberScales,
    Scaled,
    ToStandardize,
    scale_category,
    scale_numbers,
)
from ..schema import Cause, Column, Suspect
from .indicators import as_codes, indicator_sets
from .step import Draft, Part, Step
from .word_counts import are_word_counts, scale_words

_CELLS_AT_ONCE = 200_000
_MOST_FLAGS = 30_000  # the search for indicators compares every pair


@dataclass(frozen=True, eq=False)
class Block:
    """The coordinates of the columns at these `places`.

    A single column's `codes` count as blank. Columns that spell out one category have `lows`, the
    value of each that means "no". Counts of `words` may be sparse.
    """

    places: list[int]
    scale: Callable[[Any], np.ndarray]
    codes: tuple[float, ...] = ()
    lows: np.ndarray | None = None
    words: bool = False

    def __call__(self, values: Any) -> np.ndarray:
        if self.words:
            return self.scale(values[:, self.places])
        if self.lows is not None:
            return self.scale(as_codes(np.sign(dense(values[:, self.places]) - self.lows)))
        return self.scale(_without(column_of(values, self.places[0]), self.codes))


class ToCoordinates(Step):
    """Joins indicators into their category and word counts into a mix, and scales the rest."""

    blocks: list[Block]

    def fit(self, draft: Draft, progress: Progress) -> None:
        if scipy.sparse.issparse(draft.values):
            draft.values = draft.values.tocsc()
        columns = [draft.columns[name] for name in draft.inputs]
        found = list(_indicator_blocks(draft, columns, part(progress, 0, 0)))
        taken = {place for block, _ in found for place in block.places}
        free = [place for place in range(len(columns)) if place not in taken]
        ranges = _ranges(draft.values)
        if words := _word_places(draft, columns, free, ranges[:, 0]):
            scaled = scale_words(draft.values[:, words])
            found.append((Block(words, scaled.scale, words=True), scaled))
        free = sorted(set(free) - set(words))
        spreads = _shared_spreads(draft, columns, ranges)
        step = 1 + _CELLS_AT_ONCE // draft.values.shape[0]
        for start, stop in spans(len(free), step):
            own = part(progress, start / len(free), stop / len(free))
            found += _single_blocks(draft, free[start:stop], spreads, own)

        found.sort(key=lambda pair: pair[0].places)
        self.blocks = [block for block, _ in found]
        for number, (block, scaled) in enumerate(found):
            names = tuple(draft.inputs[place] for place in block.places)
            draft.parts[number] = Part(names, scaled, block.words)
            draft.revise(number, treatment=scaled.treatment, counted=block.words)
        draft.sources = np.repeat(np.arange(len(found)), [scaled.width for _, scaled in found])
        require_matrix(draft.values.shape[0], 2 * len(draft.sources))

    def transform(self, values: Any, progress: Progress = None) -> np.ndarray:
        """By bands of rows, so that only the result is large."""
        count = values.shape[0]
        if scipy.sparse.issparse(values) or not count:
            return np.hstack([np.empty((count, 0)), *(block(values) for block in self.blocks)])
        plain = [isinstance(b.scale, NumberScale) and not b.codes for b in self.blocks]
        numbers = list(compress(self.blocks, plain))
        places = np.array([block.places[0] for block in numbers], np.intp)
        scales = NumberScales.of([cast(NumberScale, block.scale) for block in numbers])
        others = {number: block for number, block in enumerate(self.blocks) if not plain[number]}
        widths = np.ones(len(self.blocks), np.intp)
        widths[list(others)] = [block(values[:1]).shape[1] for block in others.values()]
        starts = np.cumsum(widths) - widths
        coordinates = np.empty((count, widths.sum()))
        # Each of the others takes a call for each band, so with many of them the bands are long.
        step = max(1 + _CELLS_AT_ONCE // max(1, values.shape[1]), 2 * len(others))
        for start, stop in spans(count, step, progress):
            band = values[start:stop]
            result = coordinates[start:stop]
            result[:, as_slice(starts[plain])] = scales(
                np.asarray(band[:, as_slice(places)], float)
            )
            for number, block in others.items():
                report(progress, start / count)
                result[:, starts[number] : starts[number] + widths[number]] = block(band)
        return coordinates


def _without(values: np.ndarray, codes: tuple[float, ...]) -> np.ndarray:
    return np.where(np.isin(values, codes), np.nan, values) if codes else values


def _single_blocks(
    draft: Draft, places: list[int], least_spreads: np.ndarray, progress: Progress
) -> list[tuple[Block, Scaled]]:
    """One for each of these columns, unless it turns out to have a single value."""
    columns = np.array(dense(draft.values[:, as_slice(np.array(places))]).T, float, order="C")
    varied = {}
    scales = {}
    for done, (place, values) in enumerate(zip(places, columns, strict=True)):
        report(progress, 0.3 * done / len(places))
        column = draft.columns[draft.inputs[place]]
        values = _without(values, column.codes)
        if np.fmin.reduce(values) < np.fmax.reduce(values):
            varied[place] = values
            scales[place] = _scale(column, values, least_spreads[place])
        else:
            constant = KINDS["constant"]
            column = column.left_out(Cause.KIND, constant.why_not, Role.IGNORE)
            draft.columns[column.name] = replace(column, kind=constant)
    numbers = [each for each in scales.values() if isinstance(each, ToStandardize)]
    standardized = iter(scale_numbers(numbers, part(progress, 0.3, 1)))
    return [
        _block(draft, place, varied[place], own if isinstance(own, Scaled) else next(standardized))
        for place, own in scales.items()
    ]


def _scale(column: Column, values: np.ndarray, least_spread: float) -> Scaled | ToStandardize:
    # A unit's total may be extreme, and is no typo.
    choice = replace(column.choice, kept=True) if column.parent else column.choice
    spread = column.least_spread or least_spread
    return column.kind.scale(
        ToScale(column.field, values, column.stepped, spread, choice, column.overruled)
    )


def _block(draft: Draft, place: int, values: np.ndarray, scaled: Scaled) -> tuple[Block, Scaled]:
    """This also notes the column's extreme cells."""
    column = draft.columns[draft.inputs[place]]
    if column.least_spread:
        scaled = scaled._replace(treatment="It is on one scale with the column's other summaries.")
    if scaled.extreme and not column.parent:
        suspects = [
            Suspect(value, column.choice.keeps(value), row, draft.schema.row_name(row))
            for row in scaled.extreme
            for value in [float(values[row])]
        ]
        column = replace(column, suspects=(*column.suspects, *suspects))
        draft.columns[column.name] = column
    return Block([place], scaled.scale, column.blanked), scaled


def _indicator_blocks(
    draft: Draft, columns: list[Column], progress: Progress
) -> Iterator[tuple[Block, Scaled]]:
    sparse = scipy.sparse.issparse(draft.values)
    flags = [p for p, column in enumerate(columns) if column.kind.name == "flag" and not sparse]
    if not 2 <= len(flags) <= _MOST_FLAGS:
        return
    lows = np.array([np.fmin.reduce(draft.values[:, place]) for place in flags])
    sample = draft.values[:: 1 + len(draft.values) // (10 * FITTED_ROWS), flags]
    names = [columns[place].name for place in flags]
    for members in indicator_sets(np.sign(sample - lows), names, progress):
        places = [flags[member] for member in members]
        group = tuple(names[member] for member in members)
        scaled = scale_category(as_codes(np.sign(draft.values[:, places] - lows[members])))
        remark = f"{quoted(group)} exclude each other, and count as one category."
        for name in group:
            column = draft.columns[name]
            draft.columns[name] = replace(
                column, group=group, remark=f"{column.remark} {remark}".strip()
            )
        yield Block(places, scaled.scale, lows=lows[members]), scaled


def _word_places(
    draft: Draft, columns: list[Column], free: list[int], lows: np.ndarray
) -> list[int]:
    """The columns of word or item counts, if the table has such."""
    free = [place for place in free if not columns[place].overruled]
    if scipy.sparse.issparse(draft.values):
        return [place for place in free if holds_counts(columns[place].field)]
    places = []
    zero_shares = []
    tops = []
    for place in free:
        field = columns[place].field
        numeric = field.storage is Storage.NUMBER or len(field.levels) == 2
        if not numeric or columns[place].codes or lows[place] != 0:
            continue
        values = column_of(draft.values, place)
        values = values[~np.isnan(values)]
        if values.any() and (values == np.rint(values)).all():
            places.append(place)
            zero_shares.append(np.mean(values == 0))
            tops.append(values.max())
    return places if are_word_counts(np.array(zero_shares), np.array(tops)) else []


def _shared_spreads(draft: Draft, columns: list[Column], ranges: np.ndarray) -> np.ndarray:
    """Where most columns run over one scale, as ratings or pixels do, their typical spread.

    A column that hardly varies on that scale is then not magnified. Other columns get 0.
    """
    if len(columns) < FEW_VALUES or scipy.sparse.issparse(draft.values):
        return np.zeros(len(columns))
    numeric = np.array(
        [each.field.storage is Storage.NUMBER and each.kind.name != "flag" for each in columns]
    )
    ranges = np.where(numeric[:, None], ranges, np.nan)
    for place in np.flatnonzero(numeric).tolist():
        if codes := columns[place].codes:
            values = _without(column_of(draft.values, place), codes)
            ranges[place] = np.fmin.reduce(values), np.fmax.reduce(values)
    common = Counter(map(tuple, ranges[~np.isnan(ranges[:, 0])].tolist())).most_common(1)
    idle = sum(column.feature and column.cause is Cause.KIND for column in draft.schema)
    if not common or common[0][1] < max(FEW_VALUES, (len(columns) + idle) / 2):
        return np.zeros(len(columns))
    low, high = common[0][0]
    spreads = []
    for place in np.flatnonzero((ranges == (low, high)).all(axis=1)).tolist():
        values = column_of(draft.values, place)
        spreads.append(0 if columns[place].codes else values[~np.isnan(values)].std())
    typical = np.median(spreads)
    return typical * ((ranges[:, 0] >= low) & (ranges[:, 1] <= high))


def _ranges(values: Any) -> np.ndarray:
    """(columns, 2) the least and the greatest known value of each; none for a sparse table."""
    if scipy.sparse.issparse(values):
        return np.empty((0, 2))
    lows = np.full(values.shape[1], np.nan)
    highs = lows.copy()
    for start, stop in spans(len(values), 1 + _CELLS_AT_ONCE // max(1, len(lows))):
        band = values[start:stop]
        lows = np.fmin(lows, np.fmin.reduce(band))
        highs = np.fmax(highs, np.fmax.reduce(band))
    return np.column_stack([lows, highs])
