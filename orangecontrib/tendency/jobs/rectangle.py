"""A table, or the distances between two tables, as a rectangle of dissimilarities."""

from dataclasses import dataclass

import numpy as np

from ..algorithms._core.memory import require_matrix
from ..algorithms._core.progress import Progress, in_chunks, part, rows_per_chunk
from ..algorithms._core.sampling import Plan, Sample, sample_space
from ..algorithms._core.spaces import Space
from ..algorithms._vat.covat import sample_axis
from ..columns import Cause, Choices, Column, Role, fit_schema
from ..columns.distances import AUTOMATIC, check_usable, measure_rows
from ..columns.rectangle import (
    drawn_cells,
    drawn_columns,
    is_drawable,
    of_first,
    share_a_unit,
    stacked,
)
from ..judging.rows import measured_fields, sample_note
from ..messages import Errors, Warnings
from ..notes import Notes, fact, plural, quoted
from ..tables.items import Items, with_features
from ..tables.source import Input, Source
from ..wording.columns import left_out, measured_notes

Plans = tuple[Plan | None, Plan | None]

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
    table: Input, automatic: bool, meaning: str, rescale: bool, plans: Plans, progress: Progress
) -> Rectangle:
    """The numeric columns as cells. With `rescale`, each column first runs from 0 to 1.

    With `automatic`, mistyped cells are left out. If the columns then do not share a unit, they
    are rescaled, and the rows are compared by the Automatic distance.
    """
    schema = table.schema
    check_usable(schema)
    categories = [column for column in schema.having(Role.USE) if not is_drawable(column)]
    named = quoted((column.name for column in categories), 5)
    if not automatic:
        why = "A category has no size to draw."
        schema = schema.revised(column.left_out(Cause.METHOD, why) for column in categories)
    plain_metric = "euclidean-normalized" if rescale else "euclidean"
    metric = AUTOMATIC if automatic else plain_metric
    measured = measure_rows(schema, metric, part(progress, 0, 0.4))
    source = Source(items=table.items, **measured_fields(measured, automatic))
    schema = measured.schema
    shown = drawn_columns(schema)
    if not shown:
        raise Errors.no_numbers()
    owner = table.items.table
    if [column.name for column in shown] != [v.name for v in owner.domain.attributes]:
        owner = with_features(owner, [owner.domain[column.name] for column in shown])
    values = drawn_cells(measured, shown)
    missing = int(np.isnan(values).sum())
    if missing == values.size:
        raise Errors.all_missing()
    mixed = automatic and not share_a_unit(values)
    by_cells = not mixed and all(
        is_drawable(column) and not (automatic and _needs_a_scale(column))
        for column in schema.having(Role.USE)
    )
    shift = _make_dissimilarities(values, meaning, rescale or mixed)

    notes = fact(f"{plural(len(values), 'row')} × {plural(len(shown), 'column')}")
    notes += Notes(schema.notes.facts, offers=schema.notes.offers)
    notes += fact("high values are dark" if meaning == "similarity" else "low values are dark")
    notes += fact("each column rescaled to 0–1" if rescale or mixed else "columns not rescaled")
    notes += fact("rows compared by the automatic distance", not by_cells)
    notes += fact(
        f"{plural(missing, 'missing cell')} left out of comparisons", missing and by_cells
    )
    notes += left_out(schema)
    notes += fact(f"categorical, so not drawn: {named}", categories and automatic)
    notes += Warnings.ignored_categories(named, when=categories and not automatic)
    notes += Notes(causes=source.notes.causes)

    row_plan, column_plan = plans
    rows = None
    row_space = None if by_cells else source.space
    if row_plan and len(values) > row_plan.size:
        if row_space is None:
            rows = sample_axis(values, row_plan, part(progress, 0.4, 0.7))
        else:
            rows = sample_space(row_space, row_plan, part(progress, 0.4, 0.7))
            row_space = row_space.take(rows.rows)
        values = values[rows.rows]
    columns = None
    if column_plan:
        columns = sample_axis(values.T, column_plan, part(progress, 0.7, 1))
        values = values[:, columns.rows]
    items = (table.items, Items.of_columns(owner))
    notes += _sample_notes(rows, columns)
    return Rectangle(values, items, (rows, columns), shift, notes, source, row_space)


def _make_dissimilarities(values: np.ndarray, meaning: str, rescale: bool) -> tuple[float, float]:
    """Change `values` in place so that low means close; returns the `shift` that undoes it."""
    if rescale:
        values -= np.fmin.reduce(values)
        values /= np.maximum(np.fmax.reduce(values), 1e-300)
    if meaning == "similarity":
        offset = float(np.fmax.reduce(values, axis=None))
        sign = -1.0
    else:
        offset = min(float(np.fmin.reduce(values, axis=None)), 0)
        sign = 1.0
    values -= offset
    values *= sign
    return offset, sign


def of_two_tables(
    first: Input, second: Input, metric: str, choices: Choices, plans: Plans, progress: Progress
) -> Rectangle:
    """The distance from each row of `first` to each of `second`, on the features they share."""
    cells, lone = stacked(first.schema.check(), second.schema.check())
    measured = measure_rows(fit_schema(cells, choices, False), metric, part(progress, 0, 0.2))
    space = measured.space
    in_first, in_second = np.split(np.arange(len(cells)), [len(first.items)])
    row_plan, column_plan = plans
    rows, down = _sampled(space, in_first, row_plan, part(progress, 0.2, 0.5))
    columns, across = _sampled(space, in_second, column_plan, part(progress, 0.5, 0.8))
    notes = fact(f"{len(first.items):,} rows × {len(second.items):,} rows of the second table")
    notes += measured_notes(measured, metric == AUTOMATIC) + _sample_notes(rows, columns)
    notes += first.schema.notes + Notes(causes=second.schema.notes.causes)
    notes += Warnings.unshared_columns(quoted(lone, 5), when=lone)
    source = Source(
        items=first.items,
        space=space.take(in_first),
        notes=notes,
        schema=of_first(first.schema, measured.schema),
        measure=measured.measure,
        empty=None if measured.empty is None else measured.empty[in_first],
    )
    values = _cross(space, down, across, part(progress, 0.8, 1))
    return Rectangle(values, (first.items, second.items), (rows, columns), (0, 1), notes, source)


def _sampled(
    space: Space, rows: np.ndarray, plan: Plan | None, progress: Progress
) -> tuple[Sample | None, np.ndarray]:
    """A sample of these `rows` of the space, if there is a plan; and the rows that are left."""
    if plan is None:
        return None, rows
    sample = sample_space(space.take(rows), plan, progress)
    return sample, rows[sample.rows]


def _needs_a_scale(column: Column) -> bool:
    """Whether its cells cannot be compared one by one, as those of skewed amounts cannot."""
    return column.counted or (column.kind.name == "amount" and not column.stepped)


def _cross(space: Space, rows: np.ndarray, columns: np.ndarray, progress: Progress) -> np.ndarray:
    """``space.block(rows, columns)``, on all cores."""
    require_matrix(len(rows), 2 * len(columns))  # the bands, and their stack
    step = rows_per_chunk(len(columns) * space.cost)
    return np.vstack(
        in_chunks(lambda a, b: space.block(rows[a:b], columns), len(rows), step, progress)
    )


def _sample_notes(rows: Sample | None, columns: Sample | None) -> Notes:
    pairs = ((rows, "row"), (columns, "column"))
    return sum((sample_note(sample, noun) for sample, noun in pairs if sample), Notes())
