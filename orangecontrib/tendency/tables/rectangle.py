"""A table, or the distances between two tables, as a rectangle of dissimilarities."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
from Orange.data import DiscreteVariable, Domain, Table, Variable

from ..algorithms._core.checks import listing
from ..algorithms._core.memory import require_matrix
from ..algorithms._core.progress import Progress, in_chunks, part, rows_per_chunk
from ..algorithms._core.sampling import Plan, Sample, sample_space
from ..algorithms._core.spaces import Space
from ..algorithms._vat.covat import sample_axis
from ..messages import Errors, Warnings
from ..notes import Notes, fact, plural
from .automatic import Role, Treatment
from .column_text import left_out
from .items import Items, with_features
from .measure import dense
from .metrics import AUTOMATIC, check_features
from .new_rows import match
from .reading import Reading, read
from .source import Source, sample_note

Plans = tuple[Plan | None, Plan | None]

_NOT_COMPARABLE = (Role.WORD_COUNT, Role.AMOUNT)  # cell by cell
_LIKE_SPREADS = 4  # columns in one unit together span less than this many typical ranges

#: What a table's cells can mean.
MEANINGS = {"similarity": "Similarities (high = close)", "dissimilarity": "Distances (low = close)"}


@dataclass(frozen=True, eq=False)
class Rectangle:
    """`values` for the sampled rows and columns, or for all of them where a sample is None.

    The user's own number for a cell is ``shift[0] + shift[1] * value``. `prepared` has all rows,
    for the verdict and for new rows. `row_space` compares those in `values`, if their cells do not.
    """

    values: np.ndarray
    items: tuple[Items, Items]
    samples: tuple[Sample | None, Sample | None]
    shift: tuple[float, float]
    notes: Notes
    prepared: Source
    row_space: Space | None = None


def of_table(
    table: Table,
    automatic: bool,
    meaning: str,
    rescale: bool,
    trusted: bool,
    choices: Mapping[str, bool],
    plans: Plans,
    progress: Progress,
) -> Rectangle:
    """The numeric features as cells. With `rescale`, each column first runs from 0 to 1.

    With `automatic`, identifiers, dates and mistyped cells are left out. If the columns then do not
    share a unit, they are rescaled, and the rows are compared by the Automatic distance.
    """
    reading = read(table, trusted, [name for name, used in choices.items() if not used])
    table = reading.items.table
    check_features(table)
    features = table.domain.attributes
    categories = [f.name for f in features if f.is_discrete and len(f.values) > 2]
    if len(categories) == len(features):
        raise Errors.no_numbers()
    if not automatic:
        choices = {**choices, **dict.fromkeys(categories, False)}
    metric = AUTOMATIC if automatic else "euclidean-normalized" if rescale else "euclidean"
    source = Source.of_reading(reading, metric, choices, part(progress, 0, 0.4))
    shown = [
        (feature, treatment)
        for feature, treatment in zip(features, source.treatments, strict=True)
        if feature.name not in categories and (treatment.used or _only_shown(treatment))
    ]
    if not shown:
        raise Errors.no_numbers()
    require_matrix(len(table), 2 * len(shown))
    owner = with_features(table, [f for f, _ in shown]) if len(shown) < len(features) else table
    values = _cells(owner, [treatment for _, treatment in shown], source)
    if (missing := int(np.isnan(values).sum())) == values.size:
        raise Errors.all_missing()
    mixed = automatic and not _share_a_unit(values)
    by_cells = not mixed and not any(
        t.used and (t.name in categories or t.role in _NOT_COMPARABLE) for t in source.treatments
    )
    if rescale or mixed:
        values -= np.fmin.reduce(values)
        values /= np.maximum(np.fmax.reduce(values), 1e-300)
    low, high = float(np.fmin.reduce(values, None)), float(np.fmax.reduce(values, None))
    shift = (high, -1.0) if meaning == "similarity" else (min(low, 0), 1.0)
    values -= shift[0]
    values *= shift[1]

    notes = fact(f"{plural(len(table), 'row')} × {plural(len(shown), 'column')}") + reading.notes
    notes += fact("high values are dark" if meaning == "similarity" else "low values are dark")
    notes += fact("each column rescaled to 0–1" if rescale or mixed else "columns not rescaled")
    notes += fact("rows compared by the automatic distance", not by_cells)
    notes += fact(
        f"{plural(missing, 'missing cell')} left out of comparisons", missing and by_cells
    )
    notes += left_out([t for t in source.treatments if automatic or t.name not in categories])
    named = listing([repr(name) for name in categories])
    notes += fact(f"categorical, so not drawn: {named}", categories and automatic)
    notes += Warnings.ignored_categories(named, when=categories and not automatic)
    notes += Notes(causes=source.notes.causes[len(reading.notes.causes) :])

    rows, stage = None, part(progress, 0.4, 0.7)
    if (plan := plans[0]) and len(values) > plan.size:
        rows = (
            sample_axis(values, plan, stage)
            if by_cells
            else sample_space(source.space, plan, stage)
        )
        values = values[rows.rows]
    columns = sample_axis(values.T, plans[1], part(progress, 0.7, 1)) if plans[1] else None
    values = values[:, columns.rows] if columns else values
    space = None if by_cells else source.space.take(rows.rows) if rows else source.space
    items = (reading.items, Items.of_columns(owner))
    notes += _sample_notes(rows, columns)
    return Rectangle(values, items, (rows, columns), shift, notes, source, space)


def of_two_tables(
    first: Table,
    second: Table,
    metric: str,
    trusted: bool,
    choices: Mapping[str, bool],
    plans: Plans,
    progress: Progress,
) -> Rectangle:
    """The distance from each row of `first` to each of `second`, on the features they share."""
    readings = [read(table, trusted) for table in (first, second)]
    first, second = (reading.items.table for reading in readings)
    theirs = {(f.name, type(f)): f for f in second.domain.attributes}
    shared = [
        _united(f, theirs[f.name, type(f)])
        for f in first.domain.attributes
        if (f.name, type(f)) in theirs
    ]
    if not shared or not len(first) or not len(second):
        raise Errors.no_shared_features()
    lone = sorted(
        {f.name for t in (first, second) for f in t.domain.attributes} - {f.name for f in shared}
    )
    notes = readings[0].notes + Notes(causes=readings[1].notes.causes)
    notes += Warnings.unshared_columns(listing([repr(name) for name in lone]), when=lone)
    cells = np.vstack([dense(match(table, shared).values) for table in (first, second)])
    both = Reading(Items(Table.from_numpy(Domain(shared), cells)))
    measured = Source.of_reading(both, metric, choices, part(progress, 0, 0.2))
    space, sides = measured.space, [np.arange(len(first)), np.arange(len(first), len(cells))]
    rows, columns = (
        sample_space(space.take(side), plan, part(progress, start, start + 0.3)) if plan else None
        for plan, side, start in zip(plans, sides, (0.2, 0.5), strict=True)
    )
    down, across = (
        side[s.rows] if s else side for side, s in zip(sides, (rows, columns), strict=True)
    )
    facts = fact(f"{len(first):,} rows × {len(second):,} rows of the second table")
    facts += replace(measured.notes, facts=measured.notes.facts[1:])
    return Rectangle(
        _cross(space, down, across, part(progress, 0.8, 1)),
        (readings[0].items, readings[1].items),
        (rows, columns),
        (0, 1),
        facts + _sample_notes(rows, columns) + notes,
        replace(measured, items=readings[0].items, space=space.take(sides[0])),
    )


def _only_shown(treatment: Treatment) -> bool:
    """Whether a column that does not tell the rows apart still belongs in the picture."""
    idle = treatment.unrelated or bool(treatment.restates) or treatment.role is Role.CONSTANT
    return idle and not treatment.chosen


def _cells(owner: Table, treatments: list[Treatment], source: Source) -> np.ndarray:
    """With NaN for the codes for "missing", typos and a line of totals."""
    values = np.array(dense(owner.X), dtype=float)
    for column, treatment in zip(values.T, treatments, strict=True):
        column[np.isin(column, treatment.codes)] = np.nan
        column[[cell.row for cell in treatment.suspects]] = np.nan
    blank = getattr(source.space, "blank", None)
    if blank is not None:
        values[blank.all(axis=1) & (np.nansum(np.abs(values), axis=1) > 0)] = np.nan
    return values


def _share_a_unit(values: np.ndarray) -> bool:
    """Whether the columns' ranges are of one size and close together, as those of ratings are."""
    lows, highs = np.fmin.reduce(values), np.fmax.reduce(values)
    spans = (highs - lows)[highs > lows]
    if not len(spans) or len(spans) > 100:  # a wide table is of genes, words or items
        return True
    whole = np.fmax.reduce(highs) - np.fmin.reduce(lows)
    return bool(whole < _LIKE_SPREADS * np.quantile(spans, 0.25))


def _united(first: Variable, second: Variable) -> Variable:
    """Each file has its own list of a column's categories."""
    if first.is_discrete and not set(second.values) <= set(first.values):
        return DiscreteVariable(first.name, tuple(dict.fromkeys((*first.values, *second.values))))
    return first


def _cross(space: Space, rows: np.ndarray, columns: np.ndarray, progress: Progress) -> np.ndarray:
    require_matrix(len(rows), 2 * len(columns))
    step = rows_per_chunk(len(columns) * space.cost)
    return np.vstack(
        in_chunks(lambda a, b: space.block(rows[a:b], columns), len(rows), step, progress)
    )


def _sample_notes(rows: Sample | None, columns: Sample | None) -> Notes:
    pairs = ((rows, "row"), (columns, "column"))
    return sum((sample_note(sample, noun) for sample, noun in pairs if sample), Notes())
