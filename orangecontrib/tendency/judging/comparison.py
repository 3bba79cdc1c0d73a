"""Every column against every cluster: means or shares, the size of each difference, and tests."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import scipy.sparse

from ..algorithms._core.progress import Progress, part, report, spans
from ..algorithms._profiles.columns import ColumnReader
from ..algorithms._profiles.cross_table import comparisons
from ..algorithms._profiles.means import Lines, Statistic, Sums, group_sums, ratio
from ..algorithms._profiles.significance import LEVEL, group_tests, holm_factors
from ..columns import Cause, Column, Role, Schema
from .lines import Line, lines_of
from .weighting import effective_size

_PROBED_ROWS = 1000
_COLUMNS_AT_ONCE = 500


@dataclass(frozen=True, eq=False)
class Totals:
    """Sums over the rows of a table that is too large to hold. Its partitions' can be added.

    Attributes
    ----------
    sums, sizes : for each cluster, and then for the outliers.
    squared_weights : their sum.
    empty : the number of rows in no group.
    """

    sums: Sums
    sizes: np.ndarray
    squared_weights: float
    empty: int

    def __add__(self, other: "Totals") -> "Totals":
        return Totals(
            self.sums + other.sums,
            self.sizes + other.sizes,
            self.squared_weights + other.squared_weights,
            self.empty + other.empty,
        )


@dataclass(frozen=True, eq=False)
class Comparison:
    """Columns in use come first, and then the describing ones, each in the table's order.

    Attributes
    ----------
    columns, lines : a column has one line or more; `plan.column` has its place for each.
    plan, sums : what is averaged in each line, and the sums for each group.
    clusters : how many groups are clusters. A further one, the last, holds the outliers.
    evidence : the number of rows, or of as many equally weighted ones.
    chances : (clusters, lines) the p-value of each cluster's difference from the other rows,
        corrected for all tests in the table; NaN where a test would be circular.
    sides : (clusters, lines) whether that test has the cluster above (1) or below (-1) them.
    """

    columns: Sequence[Column]
    lines: Sequence[Line]
    plan: Lines
    sums: Sums
    clusters: int
    evidence: float
    chances: np.ndarray
    sides: np.ndarray

    def with_totals(self, totals: Totals) -> "Comparison":
        """From the comparison of a sample to that of all rows. The tests stay the sample's."""
        groups = self.clusters + bool(totals.sizes[-1])
        evidence = totals.sizes.sum() ** 2 / (totals.squared_weights or 1)
        return replace(self, sums=totals.sums.take(slice(groups)), evidence=evidence)

    @cached_property
    def means(self) -> np.ndarray:
        """(groups, lines)"""
        return self.sums.means

    @cached_property
    def other_means(self) -> np.ndarray:
        """(groups, lines) of all other rows."""
        return self.sums.other_means

    @cached_property
    def spreads(self) -> np.ndarray:
        """(lines,) standard deviations, without the outliers, of which one could outweigh all."""
        return np.sqrt(self._clustered.variance)

    @cached_property
    def leads(self) -> np.ndarray:
        """(groups, lines) how many standard deviations each mean lies above that of all clusters.

        Those of a rare value count as if a tenth of the rows had it, or one row would stand out.
        """
        least = np.where(self.plan.statistic == Statistic.MEAN, 0, 0.3)
        spreads = np.maximum(self.spreads, least)
        return np.nan_to_num(ratio(self.means - self._clustered.total, spreads))

    @cached_property
    def effects(self) -> np.ndarray:
        """(columns,) from 0 to 1: η for a mean and Cramér's V for shares, less what chance gives.

        The corrections are Kelley's (1935) and Bergsma's (2013). Blanks count if they tell more.
        """
        sums = self._clustered
        known = sums.weights.sum(axis=0)
        rows = self.evidence * ratio(known, self.sums.weights.sum(axis=0).max(initial=0))
        by_chance = ratio(np.count_nonzero(sums.weights, axis=0) - 1, rows - 1)
        explained = ratio(sums.variance_between, sums.variance)
        of_lines = np.nan_to_num(ratio(explained - by_chance, 1 - by_chance))
        squares = np.zeros(len(self.columns))
        for place, own in enumerate(self.lines_of_columns):
            shares = [number for number in own if self.lines[number].of_all]
            whole = [n for n in own if n == own[0] or self.plan.statistic[n] == Statistic.BLANK]
            squares[place] = max((of_lines[number] for number in whole), default=0)
            if len(shares) > 2:
                blanks = max((of_lines[number] for number in whole[1:]), default=0)
                squares[place] = max(blanks, self._cramer_squared(shares, rows[shares[0]]))
        return np.sqrt(np.clip(squares, 0, 1))

    @cached_property
    def column_chances(self) -> np.ndarray:
        """(columns,) the least of each one's `chances`."""
        least = np.full(len(self.columns), np.nan)
        np.fmin.at(least, self.plan.column, np.fmin.reduce(self.chances, initial=np.nan))
        return least

    @cached_property
    def differs(self) -> np.ndarray:
        """(clusters, lines) True where the test finds a difference, and the means show it too."""
        gaps = (self.means - self.other_means)[: self.clusters]
        return (self.chances < LEVEL) & (gaps * self.sides > 0)

    @cached_property
    def ranking(self) -> list[int]:
        """The columns' places, the most telling first."""
        return np.argsort(-self.effects.round(9), kind="stable").tolist()

    @cached_property
    def lines_of_columns(self) -> list[range]:
        ends = np.searchsorted(self.plan.column, np.arange(len(self.columns) + 1)).tolist()
        return list(map(range, ends, ends[1:]))

    @cached_property
    def _clustered(self) -> Sums:
        return self.sums.take(slice(self.clusters))

    def _cramer_squared(self, lines: list[int], rows: float) -> float:
        """The values without a line count as one."""
        weights = self._clustered.weights[:, lines[0]]
        present = weights > 0
        shares = self._clustered.means[present][:, lines]
        cells = np.c_[shares, 1 - shares.sum(axis=1)] * weights[present, None]
        cells = cells[:, cells.sum(axis=0) > 1e-9 * cells.sum()]
        fewer = min(cells.shape)
        if fewer < 2 or not rows > fewer:
            return 0
        phi_squared = (cells**2 / np.outer(cells.sum(axis=1), cells.sum(axis=0))).sum() - 1
        by_chance = (cells.shape[0] - 1) * (cells.shape[1] - 1) / (rows - 1)
        return (phi_squared - by_chance) / (fewer - 1 - (fewer - 1) ** 2 / (rows - 1))


def compare(
    schema: Schema, labels: np.ndarray, groups: int, clusters: int, progress: Progress = None
) -> Comparison:
    """`labels` are for the rows of `schema.cells`, and run from 0 to `groups` - 1."""
    columns = [*schema.having(Role.USE), *schema.having(Role.DESCRIBE)]
    of_columns = [lines_of(column, schema.cells) for column in columns]
    lines = [line for own in of_columns for line in own]
    values = _compared_values(schema, columns)
    plan = _plan(of_columns, values)
    sums = group_sums(values, plan, labels, groups, schema.weights, part(progress, 0.1, 0.6))

    chances = np.full((clusters, len(lines)), np.nan)
    sides = np.zeros(chances.shape)
    tested = [is_tested(column) and clusters > 1 for column in columns]
    reader = ColumnReader(values, {}) if any(tested) else None
    for number in np.flatnonzero(np.array(tested, bool)[plan.column]).tolist():
        assert reader is not None
        report(progress, 0.6 + 0.4 * number / len(lines))
        scores = plan.take([number]).scores(reader.cells(plan.column[number])[:, None])[:, 0]
        found, side = group_tests(scores, labels, groups, schema.weights)
        chances[:, number] = found[:clusters] * _tests(of_columns[plan.column[number]], clusters)
        sides[:, number] = side[:clusters]
    evidence = len(labels) if schema.weights is None else effective_size(schema.weights)
    corrected = _corrected(chances, plan.column, np.flatnonzero(tested))
    return Comparison(columns, lines, plan, sums, clusters, evidence, corrected, sides)


def is_tested(column: Column) -> bool:
    """A column that formed the clusters differs between them by design, as does its copy."""
    return not (column.used or restates_others(column))


def restates_others(column: Column) -> bool:
    return not column.used and (column.cause is Cause.DERIVED or column.choice.derived)


def _compared_values(schema: Schema, columns: Sequence[Column]) -> Any:
    """The columns side by side, with NaN for the values that are treated as blank."""
    cleaned = []
    for column in columns:
        if column.suspects and column.blanked:
            cells = schema.cells.column(column.name)
            cells[np.isin(cells, column.blanked)] = np.nan
            cleaned.append((column.field, cells))
    cells_of_all = schema.cells.with_columns(cleaned) if cleaned else schema.cells
    return cells_of_all.view([column.name for column in columns])


def _plan(of_columns: list[list[Line]], values: Any) -> Lines:
    places = np.repeat(np.arange(len(of_columns)), [len(own) for own in of_columns]).astype(np.intp)
    lines = [line for own in of_columns for line in own]
    statistics = np.array([line.statistic for line in lines], np.intp)
    centres = np.zeros(len(lines))
    if not scipy.sparse.issparse(values):
        centres = np.where(statistics == Statistic.MEAN, _rough_medians(values)[places], 0)
    lows = np.array([line.low for line in lines], float)
    highs = np.array([line.high for line in lines], float)
    return Lines(places, statistics, lows, highs, centres)


def _rough_medians(values: Any) -> np.ndarray:
    """Of each column, from evenly spaced rows; 0 for an empty one."""
    medians = np.zeros(values.shape[1])
    for start, stop in spans(len(medians), _COLUMNS_AT_ONCE):
        probed = values[:: 1 + len(values) // _PROBED_ROWS, start:stop]
        ascending = np.sort(np.where(np.isfinite(probed), probed, np.nan), axis=0)
        middles = np.isfinite(probed).sum(axis=0) // 2
        medians[start:stop] = ascending[middles, np.arange(stop - start)]
    return np.nan_to_num(medians)


def _tests(lines: list[Line], clusters: int) -> int:
    """Of one column. The shares of its only two values make one."""
    shares = sum(line.of_all for line in lines)
    return comparisons(clusters) * (len(lines) - (shares == 2))


def _corrected(chances: np.ndarray, places: np.ndarray, tested: np.ndarray) -> np.ndarray:
    if not len(tested):
        return chances
    least = np.ones(max(places.max(initial=0), tested.max()) + 1)
    np.fmin.at(least, places, np.fmin.reduce(chances, initial=np.nan))
    factors = np.ones(len(least))
    factors[tested] = holm_factors(least[tested])
    return np.minimum(1, np.maximum(chances, np.finfo(float).tiny) * factors[places])
