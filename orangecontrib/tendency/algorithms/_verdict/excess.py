"""The test for groups that overlap: are they tighter than in simulated tables of one population?"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .._core.progress import Progress, part, report
from .cloud import principal_axes
from .columns import Columns
from .constants import (
    BIMODALITY_NEEDED,
    COPULA_COLUMNS,
    EXCESS_NEEDED,
    FLATTER_THAN_NORMAL,
    ROWS_PER_AXIS,
    SIMULATIONS,
    STEPPED_BIMODALITY_NEEDED,
    SUPPORTING,
    TEST_AXES,
    TEST_COUNTS,
    THINNEST_AXIS,
)
from .kmeans import k_means
from .null_model import OnePopulation, independent_components
from .region import Region


class Excess(NamedTuple):
    """How far the real rows lie beyond the simulated ones, in standard deviations of those."""

    tightness: float  # of k-means clusters: the most, over several counts and two scalings
    bimodality: float  # of the first principal component
    stepped: bool = False  # whether some columns are discrete

    @property
    def bimodality_needed(self) -> float:
        """Less where steps hide the shape of the rows from the other tests."""
        return STEPPED_BIMODALITY_NEEDED if self.stepped else BIMODALITY_NEEDED

    @property
    def strength(self) -> float:
        """1 at the limit of chance."""
        return max(self.tightness / EXCESS_NEEDED, self.bimodality / self.bimodality_needed)


def excess_structure(region: Region, progress: Progress) -> Excess:
    """Test a region by its columns, or else by two guesses at what they were.

    A box or a skewed cloud is one population however it is turned. Principal axes find the sides of
    a long one, and independent components those of any other.
    """
    if (table := region.rows.table) and has_columns(region):
        return _simulate(table.values[region.places], table.columns, progress)
    points = (region.points if table else region.cloud.points)[:, :TEST_AXES]
    columns = Columns.continuous(points.shape[1])
    found = _simulate(points, columns, part(progress, 0, 0.5))
    if found.strength < SUPPORTING or len(points) < ROWS_PER_AXIS * points.shape[1]:
        return found
    sources = independent_components(points)
    columns = replace(columns, mixing=np.linalg.lstsq(sources, points, rcond=None)[0])
    again = _simulate(sources, columns, part(progress, 0.5, 1), by_points=True)
    return min(found, again, key=lambda excess: excess.strength)


def _simulate(
    values: np.ndarray, columns: Columns, progress: Progress, by_points: bool = False
) -> Excess:
    """Until the answer is plain, or `SIMULATIONS` run out.

    Bimodality is that of the `values`, steps and all, unless it is asked for `by_points`.
    """

    def first_flatness(rows: np.ndarray) -> list[float]:
        scores = _scores(columns.points(rows) if by_points else rows, 1)
        return [np.log(max(flatness(scores)[0] - 1, 1e-3))]

    real = _scores(columns.points(values), TEST_AXES)
    spreads = np.linalg.norm(real, axis=0)
    if not spreads.all():
        return Excess(0, 0)
    population = OnePopulation(values, columns, np.random.default_rng(0))
    within, first = [_log_within(real, spreads)], [first_flatness(values)]
    found = Excess(0, 0)
    for wanted in SIMULATIONS:
        while len(first) <= wanted:
            report(progress, len(first) / SIMULATIONS[-1])
            first.append(first_flatness(drawn := population.draw()))
            if wanted < SIMULATIONS[-1]:  # the last round is for the cheaper statistic alone
                within.append(_log_within(_scores(columns.points(drawn), TEST_AXES), spreads))
        found = Excess(
            _standard_score(within), _standard_score(first), bool(columns.discrete.any())
        )
        if found.tightness > 2 * EXCESS_NEEDED or found.strength < 0.5:
            break
        if wanted > SIMULATIONS[0] and not 0.6 < found.bimodality / found.bimodality_needed < 2:
            break
    return found


def has_columns(region: Region) -> bool:
    """Whether the simulation can follow each column's own skew and steps."""
    table = region.rows.table
    return (
        table is not None and table.values.shape[1] <= COPULA_COLUMNS and not table.columns.reduced
    )


def flattest_axis(region: Region) -> np.ndarray | None:
    """Scores on the flattest leading axis or measured column, if that is flatter than a bell.

    An axis across groups is, and one along a tail is not.
    """
    axes = region.points[:, :3]
    if (table := region.rows.table) and has_columns(region):
        axes = np.c_[axes, table.values[region.places][:, ~table.columns.discrete]]
    found = flatness(axes := axes - axes.mean(axis=0))
    return axes[:, [found.argmin()]] if found.min() < FLATTER_THAN_NORMAL else None


def flatness(scores: np.ndarray) -> np.ndarray:
    """Kurtosis less squared skewness (Pearson): 3 for a normal, 1.8 if even, 1 for two points."""
    spreads = scores.std(axis=0)
    squares = (standard := scores / np.maximum(spreads, 1e-9)) ** 2
    found = (squares**2).mean(axis=0) - (squares * standard).mean(axis=0) ** 2
    return np.where(spreads > 1e-9, found, 3)


def _scores(points: np.ndarray, most: int) -> np.ndarray:
    return (points - points.mean(axis=0)) @ principal_axes(points, most)


def _log_within(scores: np.ndarray, spreads: np.ndarray) -> list[float]:
    """Within-cluster sums of squares, with the axes as wide as the real ones, and all alike.

    Real and simulated tables then differ in shape alone. Equal axes show thin parallel groups.
    """
    n, scores, found = len(scores), scores[:, : len(spreads)], []
    units = np.zeros((n, len(spreads)))
    units[:, : scores.shape[1]] = scores / (np.linalg.norm(scores, axis=0) + 1e-300)
    wide = np.count_nonzero(spreads >= THINNEST_AXIS * spreads[0])
    whitened = units[:, : min(wide, max(2, min(1 + TEST_AXES // 2, 2 * n // (3 * ROWS_PER_AXIS))))]
    for view, counts in ((units * spreads, TEST_COUNTS), (whitened, TEST_COUNTS[:-2])):
        least = 1e-3 * (view**2).sum()  # a discrete table may have no more patterns than clusters
        for count in (count for count in counts if count == 2 or 4 * count <= n):
            found.append(np.log(k_means(view, count, restarts=2)[1] + least))
    return found


def _standard_score(statistics: list[list[float]]) -> float:
    """The most that the first row falls below the rest. Their rough variances are partly pooled."""
    observed, *simulated = statistics
    variances = np.var(simulated, axis=0, ddof=1)
    variances = np.maximum(variances, (variances + np.median(variances)) / 2) + 1e-6
    return float(np.max((np.mean(simulated, axis=0) - observed) / np.sqrt(variances)))
