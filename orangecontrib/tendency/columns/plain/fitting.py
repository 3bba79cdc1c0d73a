"""Fitting one of Orange's distances to the columns in use, and saying what it does with them."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import scipy.sparse

from ...algorithms._core.assignment import rows_of
from ...algorithms._core.checks import listing
from ...algorithms._core.memory import require_memory
from ...algorithms._core.progress import Progress, part, report
from ...algorithms._core.spaces import PointSpace, Space
from ...algorithms._verdict.columns import ColumnSpace
from ...messages import Errors, Warnings
from ...notes import Notes, fact, plural, quoted
from ..cells import dense
from ..choices import Role
from ..kinds.registry import KINDS
from ..measure import Measure, Measured, empty_rows
from ..schema import Cause, Column, Schema
from .euclidean import Encoder
from .pairwise import ProfileMetric, SparseMetric
from .sums import SumOfColumns

#: Names in settings, and what users read.
METRICS = {
    "euclidean-normalized": "Euclidean (normalized)",
    "euclidean": "Euclidean",
    "manhattan-normalized": "Manhattan (normalized)",
    "manhattan": "Manhattan",
    "cosine": "Cosine",
    "pearson": "Pearson",
    "spearman": "Spearman",
    "hamming": "Hamming",
}

_ORANGE_UNIT = np.sqrt(0.5)  # the standard deviation of a column that Orange has normalised
_DWARFING = 100  # times the other columns together
_MAX_INDICATORS = 500  # beyond that, categories are compared rather than spelled out

#: A measure, what to say about it, and the columns that it has left out.
_Fitted = tuple[Measure, Notes, list[Column]]


def measure_plainly(schema: Schema, metric: str, progress: Progress = None) -> Measured:
    """The rows under one of `METRICS`. Cells that look suspect count as they are."""
    family, _, normalised = metric.partition("-")
    additive = family in ("euclidean", "manhattan")
    if not additive:  # a constant is still part of a row's shape
        schema = schema.revised(column.taken_in("") for column in schema.constant_features())
    columns = schema.having(Role.USE)
    values = schema.matrix(columns)
    mixed = any(column.field.coded and len(column.field.levels) > 2 for column in columns)
    if mixed and len(columns) <= _MAX_INDICATORS:
        values = dense(values)
    report(progress, 0.2)

    def fit() -> _Fitted:
        if scipy.sparse.issparse(values):
            return _sparse(columns, family, bool(normalised))
        if additive:
            return _additive(columns, values, family, bool(normalised))
        return _by_profile(columns, values, family)

    treatment = "Used as it is."
    if normalised and not scipy.sparse.issparse(values):
        treatment = "Normalized."
    measured = _measured(schema, columns, values, fit, treatment, part(progress, 0.2, 1))
    if family in ("cosine", "pearson", "spearman") and columns:
        return replace(
            measured, notes=measured.notes + _undefined_rows(measured.space, family, schema)
        )
    return measured


def standardise(schema: Schema, scaled: bool, done: str, progress: Progress = None) -> Measured:
    """The rows as points, which are centred and perhaps `scaled`; `done` is that in words.

    A missing value takes its column's mean.
    """
    columns = schema.having(Role.USE)
    if schema.cells.sparse:
        size = 16 * len(schema.cells) * len(columns)
        require_memory(size, "Mapping this sparse table", "Set Scaling to Automatic.")
    values = dense(schema.matrix(columns))

    def fit() -> _Fitted:
        encoder = Encoder.fit([column.field for column in columns], values, 1 if scaled else None)
        notes = fact(f"{plural(len(columns), 'column')} used, {done}")
        return encoder, notes + _dominant(encoder, scaled), _constant(encoder, columns)

    treatment = "Standardized." if scaled else "Used as it is."
    measured = _measured(schema, columns, values, fit, treatment, progress)
    return replace(measured, space=PointSpace(rows_of(measured.space)))


def _measured(
    schema: Schema,
    columns: list[Column],
    values: Any,
    fit: Callable[[], _Fitted],
    treatment: str,
    progress: Progress,
) -> Measured:
    if not columns:
        return Measured(ColumnSpace.of_equal_rows(len(schema.cells)), schema, None)
    measure, notes, left_out = fit()
    numbering = [column.name for column in columns if column.kind is KINDS["identifier"]]
    notes += Warnings.row_numbers(quoted(numbering, 5), when=numbering)
    empty = None
    if not np.isfinite(values.sum()):
        sparse = scipy.sparse.issparse(values)
        missing = np.isnan(values.data if sparse else values)
        notes += fact(f"{plural(int(missing.sum()), 'missing value')} estimated")
        empty = None if sparse else empty_rows(missing)
    if empty is not None:
        # At the columns' means they would form a cluster. As copies of other rows they do not.
        filled = np.flatnonzero(~empty)
        values = values.copy()
        values[empty] = values[filled[np.linspace(0, len(filled) - 1, empty.sum()).astype(int)]]
    coded = [column.name for column in columns if column.codes]
    notes += Warnings.codes_in_use(quoted(coded, 5), when=coded)
    treated = [_as_it_is(column, treatment) for column in columns]
    schema = schema.revised([*treated, *left_out])
    return Measured(measure.space(values, progress), schema, measure, notes, empty)


def _as_it_is(column: Column, treatment: str) -> Column:
    treatment = "Used as it is." if column.field.coded else treatment
    if column.codes:
        codes = " and ".join(f"{code:.10g}" for code in column.codes)
        treatment += f" It also holds {codes}, which may mean “missing”, and counts as a number."
    return replace(column, treatment=treatment, suspects=())


def _constant(encoder: Encoder, columns: list[Column]) -> list[Column]:
    varying = {*encoder.numeric.tolist(), *encoder.shares}
    return [
        column.left_out(Cause.KIND, KINDS["constant"].why_not, Role.IGNORE)
        for place, column in enumerate(columns)
        if place not in varying
    ]


def _dominant(encoder: Encoder, scaled: bool) -> Notes:
    """A warning if one column swamps the rest."""
    if scaled or not len(encoder.numeric) or len(encoder.numeric) + len(encoder.shares) < 2:
        return Notes()
    largest = int(encoder.variances.argmax())
    share = encoder.variances[largest] / (encoder.variances.sum() + len(encoder.shares) / 4)
    return Warnings.dominant_column(
        encoder.fields[encoder.numeric[largest]].name, when=share > 0.99
    )


def _additive(columns: list[Column], values: np.ndarray, family: str, normalised: bool) -> _Fitted:
    fields = [column.field for column in columns]
    encoder = Encoder.fit(fields, values, _ORANGE_UNIT if normalised else None)
    left_out = _constant(encoder, columns)
    measure: Measure = encoder
    notes = _dominant(encoder, normalised)
    if family == "manhattan":
        measure = sums = SumOfColumns.manhattan(encoder, values, normalised)
        flat = [columns[place] for place in np.setdiff1d(encoder.numeric, sums.numeric)]
        notes += Warnings.mostly_equal(quoted((c.name for c in flat), 5), when=flat)
        why = "Most of its values are equal, so Manhattan distance cannot normalize it."
        left_out += [column.left_out(Cause.METHOD, why) for column in flat]
    elif encoder.width - len(encoder.numeric) > _MAX_INDICATORS:
        measure = SumOfColumns.euclidean(encoder)
    used = plural(len(columns) - len(left_out), "column")
    state = "normalized" if normalised else "not normalized"
    return measure, fact(f"{family.title()} distance on {used}, {state}") + notes, left_out


def _by_profile(columns: list[Column], values: np.ndarray, family: str) -> _Fitted:
    """Cosine, correlations and Hamming: none knows missing values, and only the last categories."""
    name = METRICS[family]
    usable = []
    fills = []
    left_out = []
    for place, column in enumerate(columns):
        known = values[:, place][~np.isnan(values[:, place])]
        if not len(known):
            left_out.append(column.left_out(Cause.KIND, KINDS["constant"].why_not, Role.IGNORE))
        elif column.field.coded and family != "hamming":
            left_out.append(column.left_out(Cause.METHOD, f"{name} distance takes only numbers."))
        else:
            usable.append(place)
            mode = column.field.coded
            fills.append(np.bincount(known.astype(int)).argmax() if mode else known.mean())
    if len(usable) < (1 if family == "hamming" else 2):
        raise Errors.too_few_numbers(name)
    notes = fact(f"{name} distance on {plural(len(usable), 'column')}")
    notes += Warnings.ignored_by_distance(
        name, quoted((c.name for c in left_out), 5), when=left_out
    )
    sizes = np.nanmean(np.abs(values[:, usable]), axis=0)
    if family in ("cosine", "pearson") and sizes.max() > _DWARFING * (sizes.sum() - sizes.max()):
        notes += Warnings.dwarfing_column(columns[usable[sizes.argmax()]].name, name)
    fields = tuple(column.field for column in columns)
    return ProfileMetric(fields, family, np.array(usable), np.array(fills)), notes, left_out


def _undefined_rows(space: Space, family: str, schema: Schema) -> Notes:
    flat = np.flatnonzero(np.asarray(abs(rows_of(space)).sum(axis=1)).ravel() == 0)
    rows = listing([str(schema.cells.number(row)) for row in flat])
    cells = "zero" if family == "cosine" else "equal"
    return Warnings.undefined_distance(METRICS[family], cells, rows, when=len(flat))


def _sparse(columns: list[Column], family: str, normalised: bool) -> _Fitted:
    if family not in ("euclidean", "manhattan", "cosine"):
        raise Errors.sparse_data(METRICS[family])
    done = f"{family.title()} distance on {plural(len(columns), 'sparse column')}"
    notes = fact(done + (", not normalized, as in Distances" if normalised else ""))
    return SparseMetric(tuple(column.field for column in columns), family), notes, []
