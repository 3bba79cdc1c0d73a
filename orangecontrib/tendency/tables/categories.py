"""A table as categorical codes, and clusters of them in words."""

from dataclasses import dataclass

import numpy as np
import scipy.sparse
from Orange.data import Domain, Table, Variable

from ..algorithms._cdcs.coding import Coding
from ..algorithms._cdcs.hierarchy import CategoricalClusters, Labeller
from ..algorithms._core.checks import listing
from ..algorithms._core.memory import require_memory
from ..algorithms._core.progress import Progress, part, report
from . import outputs
from .messages import Errors, Warnings
from .notes import Notes, fact, plural
from .source import audited

MISSING = "(missing)"

_BINS = 4
_MOST_LEVELS = 7  # a numeric column with no more values than this keeps them, as a rating does
_TELLING = 0.2  # by how much a value's share in a cluster must pass its share in the rest


@dataclass(frozen=True, eq=False)
class Coder:
    """Turns the features in `domain` into codes; a numeric one by its `thresholds`."""

    domain: Domain
    thresholds: tuple[np.ndarray | None, ...]
    names: tuple[tuple[str, ...], ...]  # of each feature's codes
    fills: np.ndarray | None = None  # each feature's code for missing cells, if not -1

    def __call__(self, table: Table, progress: Progress = None) -> np.ndarray:
        values = (
            table.X
            if table.domain.attributes == self.domain.attributes
            else table.transform(self.domain).X
        )
        values = values.tocsc() if scipy.sparse.issparse(values) else values
        require_memory(8 * len(table) * len(self.names), f"Coding {len(table):,} rows")
        codes = np.empty(values.shape, np.int32, order="F")
        for index, thresholds in enumerate(self.thresholds):
            column = (
                values[:, index].toarray().ravel()
                if scipy.sparse.issparse(values)
                else values[:, index]
            )
            known = column if thresholds is None else np.searchsorted(thresholds, column, "right")
            codes[:, index] = np.where(
                np.isnan(column), -1 if self.fills is None else self.fills[index], known
            )
            report(progress, (index + 1) / len(self.names))
        return codes


@dataclass(frozen=True, eq=False)
class Categories:
    """A table ready for CDCS. `columns` and `values` name the columns and value numbers in use."""

    table: Table
    coder: Coder
    coding: Coding
    cells: np.ndarray
    columns: list[str]
    values: list[str]
    notes: Notes


def categorise(
    table: Table, bin_numeric: bool, keep_missing: bool, trusted: bool, progress: Progress
) -> Categories:
    """Code the features of `table`; its class and metas take no part."""
    if not len(table):
        raise Errors.no_rows()
    notes = audited(table, trusted, categories_welcome=True)
    numeric = [f for f in table.domain.attributes if f.is_continuous]
    features = [f for f in table.domain.attributes if f.is_discrete or bin_numeric]
    if not features:
        remedy = (
            "Tick 'Use numeric columns'."
            if numeric
            else "Make some columns features in Select Columns."
        )
        raise Errors.no_categories(remedy)
    thresholds, names = zip(*(_levels(table, feature) for feature in features), strict=True)
    coder = Coder(Domain(features), thresholds, names)
    codes = coder(table, part(progress, 0, 0.5))
    missing = int(np.count_nonzero(codes < 0))
    fills = None
    if not keep_missing:
        fills = np.array(
            [np.bincount(column[column >= 0], minlength=1).argmax() for column in codes.T]
        )
        codes = np.where(codes < 0, fills, codes)
    coding = Coding.of(codes)
    if not coding.columns and coding.id_like:
        raise Errors.no_repeated_values()
    report(progress, 0.8)

    def named(indices: tuple[int, ...]) -> str:
        return listing([repr(features[index].name) for index in indices])

    treated = "counted as a value" if keep_missing else "given the commonest value"
    numbers = listing([repr(feature.name) for feature in numeric], 3)
    facts = fact(f"{plural(len(table), 'row')} with {plural(len(coding.columns), 'column')}")
    facts += fact(
        f"numeric, so {'cut into ranges' if bin_numeric else 'ignored'}: {numbers}", numeric
    )
    facts += fact(
        f"{plural(missing, 'missing cell')} {treated}",
        missing,
    )
    facts += fact(f"constant, so set aside: {named(coding.constant)}", coding.constant)
    notes += Warnings.identifiers(named(coding.id_like), when=coding.id_like)
    values = [
        names[column][code] if code >= 0 else MISSING
        for column, codes_used in zip(coding.columns, coding.values, strict=True)
        for code in codes_used.tolist()
    ]
    columns = [features[column].name for column in coding.columns]
    return Categories(
        table,
        Coder(coder.domain, thresholds, names, fills),
        coding,
        coding.encode(codes),
        columns,
        values,
        facts + notes,
    )


def _levels(table: Table, feature: Variable) -> tuple[np.ndarray | None, tuple[str, ...]]:
    """A feature's thresholds, if it is numeric, and the names of its codes."""
    if feature.is_discrete:
        return None, tuple(feature.values)
    column = table.get_column(feature)
    column = column[~np.isnan(column)]
    distinct = np.unique(column)
    counts_rows = len(distinct) == len(table) > 14 and bool(np.all(np.diff(distinct) == 1))
    if len(distinct) <= _MOST_LEVELS or counts_rows:  # row numbers stay apart, to be seen as an ID
        return (distinct[1:] + distinct[:-1]) / 2, tuple(f"{value:g}" for value in distinct) or (
            "",
        )
    cuts = np.quantile(column, np.arange(1, _BINS) / _BINS, method="higher")
    cuts = np.unique(np.maximum(cuts, distinct[1]))
    edges = [feature.str_val(cut) for cut in cuts]
    middles = (f"{low} – {high}" for low, high in zip(edges[:-1], edges[1:], strict=True))
    return cuts, (f"< {edges[0]}", *middles, f"≥ {edges[-1]}")


@dataclass(frozen=True, eq=False)
class ClusterTransform:
    """The `compute_value` of the Cluster column. A value never seen says nothing about a row."""

    coder: Coder
    labeller: Labeller

    def __call__(self, table: Table) -> np.ndarray:
        if not len(table):
            return np.empty(0)
        codes = self.coder(table)
        for index, feature in enumerate(self.coder.domain.attributes):
            if feature.is_discrete and feature.name in table.domain:
                given = table.domain[feature.name]
                if not given.is_discrete:
                    continue
                new = [
                    place for place, value in enumerate(given.values) if value not in feature.values
                ]
                codes[np.isin(table.get_column(given), new), index] = len(feature.values)
        return self.labeller(codes).astype(float)

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, ClusterTransform)
            and self.coder.domain == other.coder.domain
            and np.array_equal(self.labeller.model.logs, other.labeller.model.logs)
            and np.array_equal(self.labeller.clusters, other.labeller.clusters)
        )

    def __hash__(self) -> int:
        return hash(self.labeller.model.logs[:8].tobytes())


def profiles(found: CategoricalClusters, names: Categories) -> list[str]:
    """For each cluster, the values much commoner in it than in the other rows, one to a line."""
    edges, rest = names.coding.edges, found.sizes.sum() - found.sizes
    inside = found.counts / found.sizes
    outside = (found.counts.sum(axis=1, keepdims=True) - found.counts) / np.maximum(rest, 1)
    owners = np.repeat(np.arange(len(edges) - 1), np.diff(edges))
    texts = []
    for shares, elsewhere in zip(inside.T, outside.T, strict=True):
        lead = shares - elsewhere
        telling = [v for v in np.argsort(-lead, kind="stable")[:4].tolist() if lead[v] >= _TELLING]
        parts = [
            f"{names.columns[owners[v]]}: {names.values[v]} "
            f"({shares[v]:.0%}, others {elsewhere[v]:.0%})"
            for v in telling
        ]
        texts.append("\n".join(parts) if parts and found.count > 1 else "Nothing stands out.")
    return texts


def profile_table(found: CategoricalClusters, names: Categories) -> Table:
    """A row for each cluster: its size, its commonest value in each column, and its profile."""
    edges = names.coding.edges
    commonest = [
        outputs.category(name, names.values[start:stop], found.counts[start:stop].argmax(axis=0))
        for name, start, stop in zip(names.columns, edges[:-1], edges[1:], strict=True)
    ]
    metas = [
        outputs.clusters(np.arange(found.count), found.count),
        outputs.number("Size", found.sizes, 0),
        outputs.text("Profile", [text.replace("\n", "; ") for text in profiles(found, names)]),
    ]
    return outputs.new_table("Profiles", commonest, metas)
