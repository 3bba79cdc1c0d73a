"""The distances of Orange's Distances widget, for tables too large for its matrix and new rows."""

from dataclasses import dataclass

import numpy as np
import scipy
from Orange import distance
from Orange.data import Domain, Table

from ..algorithms._core.assignment import rows_of
from ..algorithms._core.checks import listing
from ..algorithms._core.progress import Progress, part, report
from ..algorithms._core.spaces import Space
from ..messages import Errors, Warnings
from ..notes import Notes, fact, plural
from .euclidean import Encoder
from .fitted_metrics import OrangeMetric, ProfileMetric, SparseMetric
from .measure import Measure, dense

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
_DWARFING = 100  # times the other columns together
_MAX_INDICATORS = 500  # beyond that, categories are compared rather than spelled out


@dataclass(frozen=True, eq=False)
class Measured:
    """A table's rows as a space, the `measure` that gave it, and what was done."""

    space: Space
    notes: Notes
    measure: Measure


def measure(table: Table, metric: str, progress: Progress = None) -> Measured:
    """The rows of `table` under one of `METRICS`. The class and metas take no part."""
    family, normalised = metric.split("-")[0], metric.endswith("normalized")
    notes, features = inspect_features(table), table.domain.attributes
    report(progress, 0.2)
    mixed = any(f.is_discrete and len(f.values) > 2 for f in features)
    if table.is_sparse() and mixed and len(features) <= _MAX_INDICATORS:
        table = Table.from_numpy(Domain(features), dense(table.X))
    fitted: Measure
    if scipy.sparse.issparse(table.X):
        fitted, more = _sparse(table, family, normalised)
    elif family in ("euclidean", "manhattan"):
        fitted, more = _additive(table, family, normalised)
    else:
        fitted, more = _by_profile(table, family)
    space = fitted.space(table.X, part(progress, 0.2, 1))
    if family in ("cosine", "pearson", "spearman"):
        more += _undefined_rows(np.asarray(abs(rows_of(space)).sum(axis=1)).ravel() == 0, family)
    return Measured(space, more + notes, fitted)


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


def _additive(table: Table, family: str, normalised: bool) -> tuple[Measure, Notes]:
    encoder = Encoder.fit(table, _ORANGE_UNIT if normalised else None)
    columns = plural(len(table.domain.attributes), "column")
    state = "normalized" if normalised else "not normalized"
    notes = fact(f"{family.title()} distance on {columns}, {state}")
    notes += scale_notes(encoder, normalised)
    if family == "euclidean" and encoder.width - len(encoder.numeric) <= _MAX_INDICATORS:
        return encoder, notes
    values = np.array(table.X, dtype=float)
    values[:, encoder.numeric] -= encoder.means  # or timestamps would lose all precision
    centred = Table.from_numpy(Domain(table.domain.attributes), values)
    kind = distance.Euclidean if family == "euclidean" else distance.Manhattan
    model = kind(normalize=normalised).fit(centred)
    if flat := [
        repr(table.domain[int(i)].name) for i in encoder.numeric if not model.continuous[i]
    ]:
        notes += Warnings.mostly_equal(listing(flat))
    return OrangeMetric(encoder, model), notes


def _by_profile(table: Table, family: str) -> tuple[Measure, Notes]:
    """Cosine, correlations and Hamming: none knows missing values, and only the last categories."""
    features = table.domain.attributes
    usable = [i for i, f in enumerate(features) if family == "hamming" or f.is_continuous]
    usable = [i for i in usable if not np.isnan(table.X[:, i]).all()]
    if len(usable) < (1 if family == "hamming" else 2):
        raise Errors.too_few_numbers(METRICS[family])
    notes = fact(f"{METRICS[family]} distance on {plural(len(usable), 'column')}")
    if ignored := [repr(f.name) for i, f in enumerate(features) if i not in set(usable)]:
        notes += Warnings.ignored_by_distance(METRICS[family], listing(ignored))
    fills = []
    for index in usable:
        known = table.X[:, index][~np.isnan(table.X[:, index])]
        mode = features[index].is_discrete
        fills.append(np.bincount(known.astype(int)).argmax() if mode else known.mean())
    sizes = np.nanmean(np.abs(table.X[:, usable]), axis=0)
    if family in ("cosine", "pearson") and sizes.max() > _DWARFING * (sizes.sum() - sizes.max()):
        notes += Warnings.dwarfing_column(features[usable[sizes.argmax()]].name, METRICS[family])
    return ProfileMetric(features, family, np.array(usable), np.array(fills)), notes


def _undefined_rows(flat: np.ndarray, family: str) -> Notes:
    if not flat.any():
        return Notes()
    rows = listing([str(row + 1) for row in np.flatnonzero(flat)])
    return Warnings.undefined_distance(
        METRICS[family], "zero" if family == "cosine" else "equal", rows
    )


def _sparse(table: Table, family: str, normalised: bool) -> tuple[Measure, Notes]:
    if family not in ("euclidean", "manhattan", "cosine"):
        raise Errors.sparse_data(METRICS[family])
    done = f"{family.title()} distance on {plural(table.X.shape[1], 'sparse column')}"
    notes = fact(done + (", not normalized, as in Distances" if normalised else ""))
    return SparseMetric(table.domain.attributes, family), notes
