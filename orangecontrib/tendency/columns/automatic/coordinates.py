"""The step from cells to coordinates: each column by its kind, or together with others."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import scipy.sparse

from ...algorithms._core.memory import require_matrix
from ...algorithms._core.progress import Progress, report
from ...notes import quoted
from ..cells import column_of, dense
from ..choices import Role
from ..constants import FEW_VALUES, FITTED_ROWS
from ..fields import Storage
from ..guessing import holds_counts
from ..kinds.base import ToScale
from ..kinds.registry import KINDS
from ..scaling import Scaled, scale_category
from ..schema import Cause, Column, Suspect
from .indicators import as_codes, indicator_sets
from .step import Draft, Part, Step
from .word_counts import are_word_counts, scale_words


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
        found = list(_indicator_blocks(draft, columns))
        taken = {place for block, _ in found for place in block.places}
        free = [place for place in range(len(columns)) if place not in taken]
        if words := _word_places(draft, columns, free):
            scaled = scale_words(draft.values[:, words])
            found.append((Block(words, scaled.scale, words=True), scaled))
        free = sorted(set(free) - set(words))
        spreads = _shared_spreads(draft, columns)
        for done, place in enumerate(free):
            report(progress, done / len(free))
            found += _single_block(draft, place, spreads[place])

        found.sort(key=lambda pair: pair[0].places)
        self.blocks = [block for block, _ in found]
        for number, (block, scaled) in enumerate(found):
            names = tuple(draft.inputs[place] for place in block.places)
            draft.parts[number] = Part(names, scaled, block.words)
            draft.revise(number, treatment=scaled.treatment, counted=block.words)
        draft.sources = np.repeat(np.arange(len(found)), [scaled.width for _, scaled in found])
        require_matrix(draft.values.shape[0], 2 * len(draft.sources))

    def transform(self, values: Any, progress: Progress = None) -> np.ndarray:
        coordinates = [np.empty((values.shape[0], 0))]
        for done, block in enumerate(self.blocks):
            report(progress, done / len(self.blocks))
            coordinates.append(block(values))
        return np.hstack(coordinates)


def _without(values: np.ndarray, codes: tuple[float, ...]) -> np.ndarray:
    return np.where(np.isin(values, codes), np.nan, values) if codes else values


def _single_block(draft: Draft, place: int, least_spread: float) -> list[tuple[Block, Scaled]]:
    """None for a column that turns out to have a single value."""
    column = draft.columns[draft.inputs[place]]
    values = _without(column_of(draft.values, place), column.codes)
    if not np.fmin.reduce(values) < np.fmax.reduce(values):
        constant = KINDS["constant"]
        column = column.left_out(Cause.KIND, constant.why_not, Role.IGNORE)
        draft.columns[column.name] = replace(column, kind=constant)
        return []
    # A unit's total may be extreme, and is no typo.
    choice = replace(column.choice, kept=True) if column.parent else column.choice
    spread = column.least_spread or least_spread
    scaled = column.kind.scale(
        ToScale(column.field, values, column.stepped, spread, choice, column.overruled)
    )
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
    return [(Block([place], scaled.scale, column.blanked), scaled)]


def _indicator_blocks(draft: Draft, columns: list[Column]) -> Iterator[tuple[Block, Scaled]]:
    sparse = scipy.sparse.issparse(draft.values)
    flags = [p for p, column in enumerate(columns) if column.kind.name == "flag" and not sparse]
    if len(flags) < 2:
        return
    lows = np.array([np.fmin.reduce(draft.values[:, place]) for place in flags])
    sample = draft.values[:: 1 + len(draft.values) // (10 * FITTED_ROWS), flags]
    names = [columns[place].name for place in flags]
    for members in indicator_sets(np.sign(sample - lows), names):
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


def _word_places(draft: Draft, columns: list[Column], free: list[int]) -> list[int]:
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
        if not numeric or columns[place].codes or np.fmin.reduce(draft.values[:, place]) != 0:
            continue
        values = column_of(draft.values, place)
        values = values[~np.isnan(values)]
        if values.any() and (values == np.rint(values)).all():
            places.append(place)
            zero_shares.append(np.mean(values == 0))
            tops.append(values.max())
    return places if are_word_counts(np.array(zero_shares), np.array(tops)) else []


def _shared_spreads(draft: Draft, columns: list[Column]) -> np.ndarray:
    """Where most columns run over one scale, as ratings or pixels do, their typical spread.

    A column that hardly varies on that scale is then not magnified. Other columns get 0.
    """
    if len(columns) < FEW_VALUES or scipy.sparse.issparse(draft.values):
        return np.zeros(len(columns))
    ranges = np.full((len(columns), 2), np.nan)
    spreads = np.zeros(len(columns))
    for place, column in enumerate(columns):
        if column.field.storage is Storage.NUMBER and column.kind.name != "flag":
            values = _without(column_of(draft.values, place), column.codes)
            if len(values := values[~np.isnan(values)]):
                ranges[place] = values.min(), values.max()
                spreads[place] = 0 if column.codes else values.std()
    common = Counter(map(tuple, ranges[~np.isnan(ranges[:, 0])])).most_common(1)
    idle = sum(column.feature and column.cause is Cause.KIND for column in draft.schema)
    if not common or common[0][1] < max(FEW_VALUES, (len(columns) + idle) / 2):
        return np.zeros(len(columns))
    low, high = common[0][0]
    typical = np.median(spreads[(ranges == (low, high)).all(axis=1)])
    return typical * ((ranges[:, 0] >= low) & (ranges[:, 1] <= high))
