"""Blanks that mean 0, as in a pivot table of what each customer bought."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from ...notes import Offer, plural, quoted
from ..cells import Cells, Filled
from ..choices import Choice
from ..constants import FEW_VALUES
from ..fields import Field, Place, Storage
from ..text_cells import Mended

_FEWEST_COLUMNS = 4
_OFFERED_SHARE = 0.2  # of the cells of such columns are blank
_OBVIOUS_SHARE = 0.5
_ONE_UNIT = 20  # the medians of columns in one unit differ by less than this factor


def fill_zeros(cells: Cells, _given: Cells, choices: Mapping[str, Choice], mended: Mended) -> None:
    """Where the user says so, or the table is plainly a pivot table. If it may be one, offer it."""
    names = [name for name, own in choices.items() if own.blank_is_zero]
    _fill(
        cells, [name for name in names if _is_numeric(cells.fields[name])], "by your choice", mended
    )
    columns = _without_zeros(cells)
    if len(columns) < _FEWEST_COLUMNS:
        return
    share = 1 - np.mean([len(values) for values in columns.values()]) / len(cells)
    names = [n for n in columns if not (choices[n].blank_is_zero or choices[n].as_typed)]
    if share >= _OBVIOUS_SHARE and _look_like_totals(list(columns.values())):
        reason = f"as in a pivot table: {len(columns):,} columns have {share:.0%} blanks and no 0"
        _fill(cells, names, reason, mended)
    elif share >= _OFFERED_SHARE and names:
        text = (
            f"{quoted(names)} have many blanks and no 0. The blanks are taken as unknown, but in a "
            "pivot table they would mean 0."
        )
        mended.offers.append(Offer(text, "Take Blanks as 0", "blank_is_zero", tuple(names)))


def _fill(cells: Cells, names: list[str], reason: str, mended: Mended) -> None:
    for name in names:
        field, values = _as_numbers(cells, name)
        blanks = plural(int(np.isnan(values).sum()), "blank cell")
        field = replace(field, blank_as=0)
        mended.columns[name] = field, np.where(np.isnan(values), 0, values)
        mended.add_remark(name, f"{blanks} taken as 0, {reason}.")
        mended.zeroed.append(name)


def _is_numeric(field: Field) -> bool:
    """Counts that are all 1 or 2 came as a category."""
    small_counts = field.storage is Storage.CATEGORY and set(field.levels) <= {"0", "1", "2"}
    return small_counts or field.storage is Storage.NUMBER


def _as_numbers(cells: Cells, name: str) -> Filled:
    old = cells.fields[name]
    field = Field(name, place=old.place) if old.coded else old
    return field, field.read(old, cells.column(name)).values


def _without_zeros(cells: Cells) -> dict[str, np.ndarray]:
    """By name, the cells of each column that has blanks and otherwise only positive numbers."""
    if cells.sparse or not (cells.others or np.isnan(cells.block.sum())):
        return {}
    features = [
        name
        for name, field in cells.fields.items()
        if _is_numeric(field) and field.place is Place.FEATURE
    ]
    lows = np.fmin.reduce(cells.block) if len(cells) else np.zeros(cells.block.shape[1])
    may_be_positive = (
        name in cells.others or cells.fields[name].coded or lows[cells.places[name]] > 0
        for name in features
    )
    if sum(may_be_positive) < _FEWEST_COLUMNS:
        return {}
    found = {}
    with_zeros = 0
    for name in features:
        if not np.isnan(cells.column(name)).any():
            continue
        values = _as_numbers(cells, name)[1]
        values = values[~np.isnan(values)]
        if 0 < len(values) < len(cells):
            with_zeros += not values.all()
            if values.min() > 0:
                found[name] = values
    return found if with_zeros < len(found) / _FEWEST_COLUMNS else {}


def _look_like_totals(columns: list[np.ndarray]) -> bool:
    """Sums or counts in one unit; not ratings of films that not everybody saw, nor lab tests."""
    medians = [np.median(values) for values in columns]
    if np.quantile(medians, 0.9) > _ONE_UNIT * np.quantile(medians, 0.1):
        return False
    distinct, counts = np.unique(np.concatenate(columns), return_counts=True)
    if len(distinct) <= 2 * FEW_VALUES:
        return bool(counts.argmax() == 0)
    # Amounts vary by factors. Measurements and marks, which cannot be 0, vary much less.
    return bool(np.median([np.log(values).std() for values in columns]) > 0.3)
