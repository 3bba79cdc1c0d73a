"""A table as categorical codes, for CDCS."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from os.path import commonprefix
from typing import Any

import numpy as np
import scipy.sparse
from Orange.data import DiscreteVariable, Domain, Instance, Table, Variable
from Orange.data.util import get_unique_names, get_unique_names_duplicates

from ..algorithms._cdcs.coding import Coding
from ..algorithms._cdcs.hierarchy import CategoricalClusters, Labeller
from ..algorithms._core.checks import listing
from ..algorithms._core.memory import require_memory
from ..algorithms._core.progress import Progress, part, report
from ..messages import Errors, Warnings
from ..notes import Notes, fact, plural
from . import outputs
from .automatic import Role, Treatment
from .automatic.indicators import as_codes
from .column_text import left_out
from .measure import dense
from .new_rows import as_given, match

MISSING = "(missing)"

_BINS = 4
_MOST_LEVELS = 7  # a numeric column with no more values than this keeps them, as a rating does
_UNSEEN = 10**6  # a code that no feature has


@dataclass(frozen=True, eq=False)
class Coder:
    """Turns the features in `domain` into codes; a numeric one by its `thresholds`."""

    domain: Domain
    thresholds: tuple[np.ndarray | None, ...]
    names: tuple[tuple[str, ...], ...]  # of each feature's codes
    fills: np.ndarray | None = None  # each feature's code for missing cells, if not -1
    missing_codes: tuple[tuple[float, ...], ...] = ()  # of each feature, such as -999

    def __call__(self, values: Any, progress: Progress = None) -> np.ndarray:
        """`values` has a column for each feature."""
        values = values.tocsc() if scipy.sparse.issparse(values) else values
        require_memory(8 * values.shape[0] * len(self.names), f"Coding {values.shape[0]:,} rows")
        codes = np.empty(values.shape, np.int32, order="F")
        for index, thresholds in enumerate(self.thresholds):
            column = dense(values[:, index]).ravel()
            known = column if thresholds is None else np.searchsorted(thresholds, column, "right")
            blank = np.isnan(column)
            if self.missing_codes and self.missing_codes[index]:
                blank |= np.isin(column, self.missing_codes[index])
            codes[:, index] = np.where(
                blank, -1 if self.fills is None else self.fills[index], known
            )
            report(progress, (index + 1) / len(self.names))
        return codes


@dataclass(frozen=True)
class JoinedIndicators:
    """The `compute_value` of a category that was spread over these 0/1 `features`."""

    features: tuple[Variable, ...]
    lows: tuple[float, ...]

    InheritEq = True  # tells Orange that equality is defined

    def __call__(self, data: Table | Instance) -> Any:
        flags = dense(match(data, self.features).values)
        return as_given(data, as_codes(np.sign(flags - self.lows)))


@dataclass(frozen=True, eq=False)
class Categories:
    """A table ready for CDCS. `columns` and `values` name the columns and value numbers in use."""

    coder: Coder
    coding: Coding
    cells: np.ndarray
    columns: list[str]
    values: list[str]
    treatments: tuple[Treatment, ...]
    notes: Notes


def categorise(
    table: Table,
    treatments: Sequence[Treatment],
    bin_numeric: bool,
    keep_missing: bool,
    progress: Progress,
) -> Categories:
    """Code the features of `table` that `treatments` has in use; class and metas take no part."""
    given = dict(zip(table.domain.attributes, treatments, strict=True))
    numeric = [f for f, treatment in given.items() if f.is_continuous and treatment.used]
    wanted = {f: t for f, t in given.items() if t.used and (f.is_discrete or bin_numeric)}
    if not wanted:
        remedy = "Make some columns features in Select Columns, or tick them under Columns."
        raise Errors.no_categories("Tick 'Use numeric columns'." if numeric else remedy)
    features, owners = _with_joined_indicators(table, wanted)
    same = len(features) == len(given) and all(f is g for f, g in zip(features, given, strict=True))
    values = table.X if same else table.transform(Domain(features)).X
    values = values.tocsc() if scipy.sparse.issparse(values) else np.asfortranarray(values)
    missing_codes = tuple(wanted[f].codes if f in wanted else () for f in features)
    thresholds, names = zip(
        *(_levels(f, values[:, i], missing_codes[i]) for i, f in enumerate(features)), strict=True
    )
    coder = Coder(Domain(features), thresholds, names, None, missing_codes)
    codes = coder(values, part(progress, 0, 0.5))
    missing = int(np.count_nonzero(codes < 0))
    if not keep_missing:
        fills = [np.bincount(column[column >= 0], minlength=1).argmax() for column in codes.T]
        coder, codes = replace(coder, fills=np.array(fills)), np.where(codes < 0, fills, codes)
    coding = Coding.of(codes)
    if not coding.columns and coding.id_like:
        raise Errors.no_repeated_values()
    report(progress, 0.8)

    def named(indices: tuple[int, ...]) -> str:
        return listing([repr(features[index].name) for index in indices])

    treated = "counted as a value" if keep_missing else "given the commonest value"
    numbers = listing([repr(feature.name) for feature in numeric], 3)
    notes = fact(f"{plural(len(table), 'row')} with {plural(len(coding.columns), 'column')}")
    notes += fact(
        f"numeric, so {'cut into ranges' if bin_numeric else 'ignored'}: {numbers}", numeric
    )
    joined = sum(treatment.role is Role.INDICATOR for treatment in wanted.values())
    notes += fact(f"{joined:,} 0/1 columns joined into the categories that they spell out", joined)
    notes += fact(f"{plural(missing, 'missing cell')} {treated}", missing)
    notes += fact(f"constant, so set aside: {named(coding.constant)}", coding.constant)
    notes += left_out(treatments) + Warnings.identifiers(named(coding.id_like), when=coding.id_like)
    value_names = [
        names[column][code] if code >= 0 else MISSING
        for column, codes_used in zip(coding.columns, coding.values, strict=True)
        for code in codes_used.tolist()
    ]
    columns = [features[column].name for column in coding.columns]
    done = tuple(_as_coded(t, owners.get(f), coder, coding) for f, t in given.items())
    return Categories(coder, coding, coding.encode(codes), columns, value_names, done, notes)


def _with_joined_indicators(
    table: Table, wanted: Mapping[Variable, Treatment]
) -> tuple[list[Variable], dict[Variable, int]]:
    """The features to code, and for each wanted one the place of that which stands for it."""
    features, owners = list[Variable](), dict[Variable, int]()
    for feature, treatment in wanted.items():
        if feature in owners:
            continue
        members, made = [feature], feature
        if treatment.category:
            members = [table.domain[name] for name in treatment.category]
            lows = tuple(float(np.nanmin(table.get_column(member))) for member in members)
            stem = commonprefix(treatment.category).rstrip("_=:. -")
            taken = [v.name for v in (*table.domain.variables, *table.domain.metas, *features)]
            name = get_unique_names(taken, stem or " / ".join(treatment.category[:3]))
            values = get_unique_names_duplicates(["(none)", *treatment.category])
            made = DiscreteVariable(name, values, JoinedIndicators(tuple(members), lows))
        owners |= dict.fromkeys(members, len(features))
        features.append(made)
    return features, owners


def _as_coded(treatment: Treatment, place: int | None, coder: Coder, coding: Coding) -> Treatment:
    if place is None:
        return replace(treatment, used=False)
    if place in coding.constant or place in coding.id_like:
        role = Role.CONSTANT if place in coding.constant else Role.IDENTIFIER
        return replace(treatment, role=role, used=False)
    cut = coder.thresholds[place] is not None and coder.names[place][0].startswith("<")
    return replace(treatment, use=f"cut into {len(coder.names[place])} ranges" if cut else "used")


def _levels(
    feature: Variable, values: Any, missing_codes: tuple[float, ...]
) -> tuple[np.ndarray | None, tuple[str, ...]]:
    """A feature's thresholds, if it is numeric, and the names of its codes."""
    if feature.is_discrete:
        return None, tuple(feature.values)
    column = dense(values).ravel()
    rows, column = len(column), column[~np.isnan(column) & ~np.isin(column, missing_codes)]
    distinct = np.unique(column)
    counts_rows = len(distinct) == rows > 14 and bool(np.all(np.diff(distinct) == 1))
    if len(distinct) <= _MOST_LEVELS or counts_rows:  # row numbers stay apart, to be seen as an ID
        short = [feature.str_val(x) if feature.is_time else f"{x:g}" for x in distinct]
        return (distinct[1:] + distinct[:-1]) / 2, _told_apart(short, distinct) or ("",)
    cuts = np.quantile(column, np.arange(1, _BINS) / _BINS, method="higher")
    cuts = np.unique(np.maximum(cuts, distinct[1]))
    edges = _told_apart([feature.str_val(cut) for cut in cuts], cuts)
    middles = (f"{low} – {high}" for low, high in zip(edges[:-1], edges[1:], strict=True))
    return cuts, (f"< {edges[0]}", *middles, f"≥ {edges[-1]}")


def _told_apart(short: list[str], values: np.ndarray) -> tuple[str, ...]:
    """The `short` names of `values`, unless rounding has made some equal or large ones obscure."""
    if len(set(short)) == len(short) and not any("e+" in name for name in short):
        return tuple(short)
    return tuple(np.format_float_positional(value, trim="-") for value in values)


@dataclass(frozen=True, eq=False)
class ClusterTransform:
    """The `compute_value` of the Cluster column. A value never seen says nothing about a row.

    Nor does a column that the table lacks; a row with nothing to go by gets no label.
    """

    coder: Coder
    labeller: Labeller

    def __call__(self, data: Table | Instance) -> Any:
        features = self.coder.domain.attributes
        values, known, present = match(data, features, _UNSEEN)
        labels = np.full(len(known), np.nan)
        if present.all():  # not answering is an answer too
            known = np.ones_like(known)
        if not scipy.sparse.issparse(values):
            unseen = values == _UNSEEN
            known &= ~(unseen.any(axis=1) & (unseen | np.isnan(values)).all(axis=1))
        if known.any():
            codes = self.coder(values[np.flatnonzero(known)])
            codes[:, ~present] = _UNSEEN
            labels[known] = self.labeller(codes)
        return as_given(data, labels)

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, ClusterTransform)
            and self.coder.domain == other.coder.domain
            and self.coder.names == other.coder.names
            and np.array_equal(self.labeller.model.logs, other.labeller.model.logs)
            and np.array_equal(self.labeller.clusters, other.labeller.clusters)
        )

    def __hash__(self) -> int:
        return hash(self.labeller.model.logs[:8].tobytes())


def profile_table(found: CategoricalClusters, names: Categories, texts: list[str]) -> Table:
    """A row for each cluster: its size, its commonest value in each column, and its profile."""
    edges = names.coding.edges
    commonest = [
        outputs.category(
            name,
            get_unique_names_duplicates(names.values[start:stop]),
            found.counts[start:stop].argmax(axis=0),
        )
        for name, start, stop in zip(names.columns, edges[:-1], edges[1:], strict=True)
    ]
    metas = [
        outputs.clusters(np.arange(found.count), found.count),
        outputs.number("Size", found.sizes, 0),
        outputs.text("Profile", texts),
    ]
    return outputs.new_table("Profiles", commonest, metas)
