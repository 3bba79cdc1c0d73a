"""A table, or the distances between two tables, as a rectangle of dissimilarities."""

from dataclasses import dataclass

import numpy as np
import scipy.sparse
from Orange.data import Domain, Table

from ..algorithms._core.checks import listing
from ..algorithms._core.memory import require_matrix
from ..algorithms._core.progress import Progress, in_chunks, part, rows_per_chunk
from ..algorithms._core.sampling import Plan, Sample, sample_space
from ..algorithms._core.spaces import Space
from ..algorithms._vat.covat import sample_axis
from .items import Items, with_features
from .messages import Errors, Warnings
from .metrics import inspect_features, measure
from .notes import Notes, fact, plural
from .source import audited, sample_note

#: What a table's cells can mean.
MEANINGS = {"similarity": "Similarities (high = close)", "dissimilarity": "Distances (low = close)"}


@dataclass(frozen=True, eq=False)
class Rectangle:
    """`values` for the sampled rows and columns, or for all of them where a sample is None.

    The user's own number for a cell is ``shift[0] + shift[1] * value``.
    """

    values: np.ndarray
    items: tuple[Items, Items]
    samples: tuple[Sample | None, Sample | None]
    shift: tuple[float, float]
    notes: Notes


def of_table(
    table: Table,
    meaning: str,
    rescale: bool,
    trusted: bool,
    plans: tuple[Plan | None, Plan | None],
    progress: Progress,
) -> Rectangle:
    """The numeric features as cells. With `rescale`, each column first runs from 0 to 1."""
    notes = audited(table, trusted) + Notes(causes=inspect_features(table).causes)
    features = table.domain.attributes
    usable = [i for i, f in enumerate(features) if f.is_continuous or len(f.values) <= 2]
    if not usable:
        raise Errors.no_numbers()
    ignored = [repr(f.name) for f in features if f.is_discrete and len(f.values) > 2]
    notes += Warnings.ignored_categories(listing(ignored), when=ignored)
    require_matrix(len(table), 2 * len(usable))
    owner = with_features(table, [features[i] for i in usable]) if ignored else table
    values = np.array(owner.X.toarray() if scipy.sparse.issparse(owner.X) else owner.X, dtype=float)
    missing = int(np.isnan(values).sum())
    if missing == values.size:
        raise Errors.all_missing()
    if rescale:
        values -= np.fmin.reduce(values)
        values /= np.maximum(np.fmax.reduce(values), 1e-300)
    low, high = float(np.fmin.reduce(values, None)), float(np.fmax.reduce(values, None))
    shift = (high, -1.0) if meaning == "similarity" else (min(low, 0), 1.0)
    values -= shift[0]
    values *= shift[1]
    facts = fact(f"{plural(len(table), 'row')} × {plural(len(usable), 'column')}")
    facts += fact("high values are dark" if meaning == "similarity" else "low values are dark")
    facts += fact("each column rescaled to 0–1" if rescale else "columns not rescaled")
    facts += fact(f"{plural(missing, 'missing cell')} left out of comparisons", missing)

    rows = sample_axis(values, plans[0], part(progress, 0, 0.6)) if plans[0] else None
    values = values[rows.rows] if rows else values
    columns = sample_axis(values.T, plans[1], part(progress, 0.6, 1)) if plans[1] else None
    values = values[:, columns.rows] if columns else values
    items = (Items(table), Items.of_columns(owner))
    return Rectangle(
        values, items, (rows, columns), shift, facts + _sample_notes(rows, columns) + notes
    )


def of_two_tables(
    first: Table,
    second: Table,
    metric: str,
    trusted: bool,
    plans: tuple[Plan | None, Plan | None],
    progress: Progress,
) -> Rectangle:
    """The distance from each row of `first` to each of `second`, on the features they share."""
    notes = audited(first, trusted) + audited(second, trusted)
    theirs = {(f.name, type(f)): f for f in second.domain.attributes}
    shared = [f for f in first.domain.attributes if (f.name, type(f)) in theirs]
    if not shared or not len(first) or not len(second):
        raise Errors.no_shared_features()
    lone = sorted(
        {f.name for t in (first, second) for f in t.domain.attributes} - {f.name for f in shared}
    )
    notes += Warnings.unshared_columns(listing([repr(name) for name in lone]), when=lone)
    both = Table.concatenate(
        [table.transform(Domain(shared)) for table in (first, second)], ignore_domains=True
    )
    measured = measure(both, metric, part(progress, 0, 0.2))
    space, sides = measured.space, [np.arange(len(first)), np.arange(len(first), len(both))]
    rows, columns = (
        sample_space(space.take(side), plan, part(progress, start, start + 0.3)) if plan else None
        for plan, side, start in zip(plans, sides, (0.2, 0.5), strict=True)
    )
    down, across = (
        side[s.rows] if s else side for side, s in zip(sides, (rows, columns), strict=True)
    )
    facts = fact(f"{len(first):,} rows × {len(second):,} rows of the second table") + measured.notes
    values = _cross(space, down, across, part(progress, 0.8, 1))
    return Rectangle(
        values,
        (Items(first), Items(second)),
        (rows, columns),
        (0, 1),
        facts + _sample_notes(rows, columns) + notes,
    )


def _cross(space: Space, rows: np.ndarray, columns: np.ndarray, progress: Progress) -> np.ndarray:
    require_matrix(len(rows), 2 * len(columns))
    step = rows_per_chunk(len(columns) * space.cost)
    return np.vstack(
        in_chunks(lambda a, b: space.block(rows[a:b], columns), len(rows), step, progress)
    )


def _sample_notes(rows: Sample | None, columns: Sample | None) -> Notes:
    pairs = ((rows, "row"), (columns, "column"))
    return sum((sample_note(sample, noun) for sample, noun in pairs if sample), Notes())
