"""The profiles of a table's clusters: what sets each apart, and who is in it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from ..algorithms._core.progress import Progress, part
from ..algorithms._profiles.distribution import Distribution, distribution
from ..algorithms._profiles.profiles import FEW_ROWS, Profile, Profiles, cluster_profiles
from ..columns import Column, Schema
from ..wording import profiles as words
from ..wording.numbers import NumberFormat
from ..wording.profiles import Described
from .comparison import Comparison, Totals, compare
from .describing import Describer
from .weighting import distinct_rows, effective_size, repeated_rows

#: Weighted rows are repeated to this many, so that rounding their weights changes no figure.
_REPEATED_ROWS = 20_000
_MOST_CELLS = 5_000_000
#: Of more columns than this, traits and rules are sought in the most telling, overall and for
#: each cluster.
_SEARCHED_COLUMNS = 100
_SEARCHED_FOR_EACH = 15


@dataclass(frozen=True, eq=False)
class Profiled:
    """Groups of rows. If there is one more than `comparison.clusters`, it holds the outliers.

    Attributes
    ----------
    schema, labels : of the rows that are in a group.
    rows : their places among all rows.
    profiles : for each group, its traits, rule and typical rows. Those refer to the `searched`
        columns, and to places in `labels`.
    described : each group in words.
    trait_effects : for each searched column, the mean effect of the clusters' traits in it.
    sizes : of the groups; weighted, if the rows are.
    totals : if the rows are a sample, those of the whole table. The `sizes` and the comparison's
        figures are then the whole table's too.
    """

    schema: Schema
    labels: np.ndarray
    rows: np.ndarray
    comparison: Comparison
    searched: Sequence[Column]
    profiles: Sequence[Profile]
    described: Sequence[Described]
    trait_effects: np.ndarray
    sizes: np.ndarray
    totals: Totals | None

    def distribution(self, place: int) -> Distribution:
        """Of one of the comparison's columns."""
        column = self.comparison.columns[place]
        field = column.field
        cells = _cells(self.schema, column)
        wording = field.levels if field.coded else NumberFormat.of_cells(field, cells).text
        groups = len(self.described)
        return distribution(cells, self.labels, groups, field.name, wording, self.schema.weights)


def profile(
    schema: Schema,
    labels: np.ndarray,
    count: int,
    empty: np.ndarray | None = None,
    rules: bool = True,
    progress: Progress = None,
    totals_for: Callable[[Comparison], Totals] | None = None,
) -> Profiled:
    """`labels` are for the rows of `schema.cells`: one of `count` clusters, or -1 for an outlier.

    The `empty` rows are in no group, and are left out. If the rows are a sample, `totals_for`
    sums up the whole table.
    """
    count = int(count)
    rows = np.arange(len(labels)) if empty is None else np.flatnonzero(~empty)
    if len(rows) < len(labels):
        schema = schema.take(rows)
    labels = np.where(labels < 0, count, labels)[rows]
    groups = count + int((labels == count).any())
    comparison = compare(schema, labels, groups, count, part(progress, 0, 0.3))
    sizes = np.bincount(labels, schema.weights, groups)
    totals = totals_for(comparison) if totals_for else None
    if totals is not None:
        comparison = comparison.with_totals(totals)
        groups = len(comparison.means)
        sizes = totals.sizes[:groups]
    places = _searched(comparison)
    searched = [comparison.columns[place] for place in places]
    among = sum(column.used for column in comparison.columns)
    find = _found if schema.weights is None else _weighted
    found = find(schema, labels, searched, among, rules, part(progress, 0.3, 1))
    profiles = list(found.profiles)
    profiles += [Profile(0, (), None, np.empty(0, np.intp))] * (groups - len(profiles))

    @cache
    def format_of(place: int) -> NumberFormat:
        return NumberFormat.of_cells(searched[place].field, _cells(schema, searched[place]))

    describer = Describer(comparison, places, format_of, schema.noun)
    described = [
        describer.described(number, own) if own.size else words.NO_ROWS
        for number, own in enumerate(profiles[:count])
    ]
    if count == 1:
        described = [words.ALL_ROWS if groups == 1 else words.ALL_BUT_OUTLIERS]
    described += [words.OUTLIERS] * (groups - count)
    effects = found.effects[:count].sum(axis=0) / max(1, count)
    sizes = np.rint(sizes).astype(np.intp)
    return Profiled(
        schema, labels, rows, comparison, searched, profiles, described, effects, sizes, totals
    )


def describe(
    schema: Schema,
    labels: np.ndarray,
    count: int,
    progress: Progress = None,
) -> list[str]:
    """Each of `count` clusters in one text."""
    described = profile(schema, labels, count, None, False, progress).described
    return [own.whole for own in described[:count]]


def _cells(schema: Schema, column: Column) -> np.ndarray:
    cells = schema.cells.column(column.name)
    return np.where(np.isinf(cells) | np.isin(cells, column.blanked), np.nan, cells)


def _searched(comparison: Comparison) -> list[int]:
    """The places of the columns in use."""
    used = sum(column.used for column in comparison.columns)
    if used <= _SEARCHED_COLUMNS:
        return list(range(used))
    chosen = set(np.argsort(-comparison.effects[:used], kind="stable")[: _SEARCHED_COLUMNS // 2])
    of_lines = comparison.plan.column[comparison.plan.column < used]
    for leads in np.abs(comparison.leads[: comparison.clusters, : len(of_lines)]):
        chosen.update(of_lines[np.argsort(-leads, kind="stable")[:_SEARCHED_FOR_EACH]])
    return sorted(map(int, chosen))


def _found(
    schema: Schema,
    labels: np.ndarray,
    columns: list[Column],
    among: int,
    rules: bool,
    progress: Progress,
) -> Profiles:
    return cluster_profiles(
        schema.view(columns),
        labels,
        categorical=[place for place, column in enumerate(columns) if column.field.coded],
        missing_codes={place: column.blanked for place, column in enumerate(columns)},
        alternatives=True,
        small_clusters=True,
        among=among,
        rules=rules,
        progress=progress,
    )


def _weighted(
    schema: Schema,
    labels: np.ndarray,
    columns: list[Column],
    among: int,
    rules: bool,
    progress: Progress,
) -> Profiles:
    """Figures come from rows that are repeated by their weights. Those are no evidence, so a trait
    must also show in as many different rows as the weights are worth.
    """
    weights = schema.weights
    assert weights is not None
    size = np.clip(
        _MOST_CELLS // len(schema.columns), len(labels), max(len(labels), _REPEATED_ROWS)
    )
    many = _with_every_cluster(repeated_rows(weights, size), labels)
    few = _with_every_cluster(distinct_rows(weights, effective_size(weights), 0), labels)
    tested = _found(schema.take(few), labels[few], columns, among, False, part(progress, 0, 0.2))
    is_real = tested.effects > 0
    found = _found(schema.take(many), labels[many], columns, among, rules, part(progress, 0.2, 1))
    profiles = []
    for number, own in enumerate(found.profiles):
        is_small = np.count_nonzero(labels[few] == number) < FEW_ROWS
        marked = [replace(t, beyond_chance=bool(is_real[number, t.column])) for t in own.traits]
        traits = tuple(trait for trait in marked if trait.beyond_chance or is_small)
        rows = int(np.count_nonzero(labels == number))
        profiles.append(Profile(rows, traits, own.rule if traits else None, many[own.typical]))
    return replace(found, profiles=tuple(profiles))


def _with_every_cluster(rows: np.ndarray, labels: np.ndarray) -> np.ndarray:
    present, firsts = np.unique(labels, return_index=True)
    return np.r_[rows, firsts[~np.isin(present, labels[rows])]]
