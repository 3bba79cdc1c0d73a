"""The distances that the widgets offer for a table. They agree with Orange's Distances widget."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import scipy
from Orange import distance
from Orange.data import Domain, Table
from sklearn.metrics import pairwise_distances

from ..algorithms._core.checks import listing
from ..algorithms._core.progress import Progress, part, report
from ..algorithms._core.spaces import FunctionSpace, PointSpace, Space
from .euclidean import Encoder
from .messages import Errors, Warnings
from .notes import Notes, fact, plural

#: Names in settings, and what users read. The first is the default.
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
DEFAULT_METRIC = next(iter(METRICS))
#: The same with the Automatic distance, which `automatic.prepare` gives.
AUTOMATIC = "automatic"
DISTANCES = {AUTOMATIC: "Automatic", **METRICS}

_ORANGE_UNIT = np.sqrt(0.5)  # the standard deviation of a column that Orange has normalised
_MAX_INDICATORS = 500  # beyond that, categories are compared rather than spelled out


@dataclass(frozen=True, eq=False)
class Measured:
    """A table's rows as a space, and what was done to get it."""

    space: Space
    notes: Notes


def measure(table: Table, metric: str, progress: Progress = None) -> Measured:
    """The rows of `table` under one of `METRICS`. The class and metas take no part."""
    family, normalised = metric.split("-")[0], metric.endswith("normalized")
    notes = inspect_features(table)
    report(progress, 0.2)
    if scipy.sparse.issparse(table.X):
        space, more = _sparse(table, family, normalised)
    elif family in ("euclidean", "manhattan"):
        space, more = _additive(table, family, normalised, part(progress, 0.2, 1))
    else:
        space, more = _by_profile(table, family)
    return Measured(space, more + notes)


def check_features(table: Table) -> bool:
    """Refuse a table with nothing to measure, or an infinite cell. Says whether it is complete."""
    features, values = table.domain.attributes, table.X
    if not len(table):
        raise Errors.no_rows()
    if not features:
        raise Errors.no_features()
    sparse = scipy.sparse.issparse(values)
    if np.isfinite(values.sum()):
        return True
    if np.isinf(values.data if sparse else values).any():
        rows, columns = (abs(values) == np.inf).nonzero()
        raise Errors.infinite_cell(features[columns[0]].name, rows[0] + 1)
    return False


def inspect_features(table: Table) -> Notes:
    """`check_features`, and what to say about missing values and row numbers."""
    complete, values = check_features(table), table.X
    sparse = scipy.sparse.issparse(values)
    notes = Notes() if sparse or values.shape[1] == 1 else _row_numbers(table)
    if complete:
        return notes
    missing = np.isnan(values.data if sparse else values)
    notes += fact(f"{plural(int(missing.sum()), 'missing value')} estimated")
    if not sparse and len(blank := np.flatnonzero(missing.all(axis=1))):
        rows = listing([str(row + 1) for row in blank])
        notes += Warnings.averaged_rows(f"{'row' if len(blank) == 1 else 'rows'} {rows}")
    return notes


def _row_numbers(table: Table) -> Notes:
    counting = (np.diff(np.nan_to_num(table.X[:200], posinf=0), axis=0) == 1).all(axis=0)
    names = [repr(table.domain[index].name) for index in np.flatnonzero(counting).tolist()]
    return Warnings.row_numbers(listing(names), when=names and len(table) >= 10)


def scale_notes(encoder: Encoder, scaled: bool) -> Notes:
    """Columns that take no part, and one that swamps the rest."""
    features = encoder.domain.attributes
    used = {*encoder.numeric.tolist(), *encoder.shares}
    notes = Notes()
    if idle := [repr(feature.name) for i, feature in enumerate(features) if i not in used]:
        notes += fact(f"constant or empty, so ignored: {listing(idle)}")
    if not scaled and len(used) > 1 and len(encoder.numeric):
        largest = int(encoder.variances.argmax())
        if encoder.variances[largest] > 0.99 * (encoder.variances.sum() + len(encoder.shares) / 4):
            name = features[encoder.numeric[largest]].name
            notes += Warnings.dominant_column(name)
    return notes


def _additive(
    table: Table, family: str, normalised: bool, progress: Progress
) -> tuple[Space, Notes]:
    encoder = Encoder.fit(table, _ORANGE_UNIT if normalised else None)
    columns = plural(len(table.domain.attributes), "column")
    state = "normalized" if normalised else "not normalized"
    notes = fact(f"{family.title()} distance on {columns}, {state}")
    notes += scale_notes(encoder, normalised)
    if family == "euclidean" and encoder.width - len(encoder.numeric) <= _MAX_INDICATORS:
        return encoder.space(table.X, progress), notes
    values = np.array(table.X, dtype=float)
    values[:, encoder.numeric] -= encoder.means  # or timestamps would lose all precision
    centred = Table.from_numpy(Domain(table.domain.attributes), values)
    kind = distance.Euclidean if family == "euclidean" else distance.Manhattan
    model = kind(normalize=normalised).fit(centred)
    if flat := [
        repr(table.domain[int(i)].name) for i in encoder.numeric if not model.continuous[i]
    ]:
        notes += Warnings.mostly_equal(listing(flat))
    return FunctionSpace(values, model.compute_distances), notes


def _by_profile(table: Table, family: str) -> tuple[Space, Notes]:
    """Cosine, correlations and Hamming: none knows missing values, and only the last categories."""
    features = table.domain.attributes
    usable = [i for i, f in enumerate(features) if family == "hamming" or f.is_continuous]
    usable = [i for i in usable if not np.isnan(table.X[:, i]).all()]
    if len(usable) < (1 if family == "hamming" else 2):
        raise Errors.too_few_numbers(METRICS[family])
    notes = fact(f"{METRICS[family]} distance on {plural(len(usable), 'column')}")
    if ignored := [repr(f.name) for i, f in enumerate(features) if i not in set(usable)]:
        notes += Warnings.ignored_by_distance(METRICS[family], listing(ignored))
    values = np.array(table.X[:, usable], dtype=float)
    for column, index in zip(values.T, usable, strict=True):
        if (missing := np.isnan(column)).any():
            known = column[~missing]
            mode = features[index].is_discrete
            column[missing] = np.bincount(known.astype(int)).argmax() if mode else known.mean()
    if family == "hamming":
        return FunctionSpace(values, partial(scipy.spatial.distance.cdist, metric="hamming")), notes
    if family == "spearman":
        values = scipy.stats.rankdata(values, axis=1)
    flat = (np.abs(values).max(axis=1) if family == "cosine" else np.ptp(values, axis=1)) == 0
    if family != "cosine":
        values -= values.mean(axis=1, keepdims=True)
    values[flat] = 0
    values[~flat] /= np.linalg.norm(values[~flat], axis=1, keepdims=True)
    notes += _undefined_rows(flat, family)
    return FunctionSpace(values, partial(_one_less_dot, 1 if family == "cosine" else 0.5)), notes


def _undefined_rows(flat: np.ndarray, family: str) -> Notes:
    if not flat.any():
        return Notes()
    rows = listing([str(row + 1) for row in np.flatnonzero(flat)])
    return Warnings.undefined_distance(
        METRICS[family], "zero" if family == "cosine" else "equal", rows
    )


def _one_less_dot(scale: float, first: np.ndarray, second: np.ndarray) -> np.ndarray:
    gaps = 1 - first @ second.T
    gaps[gaps < 1e-14] = 0
    return scale * gaps


def _sparse(table: Table, family: str, normalised: bool) -> tuple[Space, Notes]:
    if family not in ("euclidean", "manhattan", "cosine"):
        raise Errors.sparse_data(METRICS[family])
    values = scipy.sparse.csr_matrix(table.X, dtype=float, copy=True)
    values.data[np.isnan(values.data)] = 0
    values.sum_duplicates()
    done = f"{family.title()} distance on {plural(values.shape[1], 'sparse column')}"
    notes = fact(done + (", not normalized, as in Distances" if normalised else ""))
    if family == "cosine":
        notes += _undefined_rows(np.asarray(abs(values).sum(axis=1)).ravel() == 0, family)
    elif family == "euclidean" and values.shape[1] <= 32:
        return PointSpace(values.toarray()), notes
    function: Callable[[Any, Any], np.ndarray] = partial(pairwise_distances, metric=family)
    return FunctionSpace(values, function), notes
