"""Means and shares of many columns in each group, from sums that parts of a table can add up."""

from dataclasses import dataclass
from enum import IntEnum
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse

from .._core.progress import Progress, spans

_CELLS_AT_ONCE = 200_000


class Statistic(IntEnum):
    """Of a column: its mean, the share of its known cells in a range, or the share of blanks."""

    MEAN = 0
    SHARE = 1
    BLANK = 2


class Lines(NamedTuple):
    """What to average, as arrays with an entry for each line of a table of means.

    Attributes
    ----------
    column, statistic : the column's place, and a `Statistic`.
    low, high : the range of a share; both ends count.
    centre : a number near the mean. Squares are summed about it, so that no digits are lost.
    """

    column: np.ndarray
    statistic: np.ndarray
    low: np.ndarray
    high: np.ndarray
    centre: np.ndarray

    def take(self, lines: Any) -> "Lines":
        return Lines(*(values[lines] for values in self))

    def scores(self, cells: np.ndarray) -> np.ndarray:
        """The numbers whose mean is wanted. The last axis of `cells` runs over the lines."""
        if not self.statistic.any():
            return cells
        blank = np.isnan(cells)
        inside = np.where(blank, np.nan, (cells >= self.low) & (cells <= self.high))
        return np.choose(self.statistic, [cells, inside, blank])


@dataclass(frozen=True, eq=False)
class Sums:
    """(groups, lines) sums over the known cells: of the weights, and of the weighted deviations
    from each line's `centre` and their squares. Those of two sets of rows can be added.
    """

    weights: np.ndarray
    deviations: np.ndarray
    squares: np.ndarray
    centre: np.ndarray

    def __add__(self, other: "Sums") -> "Sums":
        return Sums(
            self.weights + other.weights,
            self.deviations + other.deviations,
            self.squares + other.squares,
            self.centre,
        )

    def take(self, groups: Any) -> "Sums":
        return Sums(
            self.weights[groups], self.deviations[groups], self.squares[groups], self.centre
        )

    @property
    def means(self) -> np.ndarray:
        """(groups, lines); NaN where a group has no known cell."""
        return self.centre + ratio(self.deviations, self.weights)

    @property
    def other_means(self) -> np.ndarray:
        """(groups, lines) of all rows outside each group."""
        deviations = self.deviations.sum(axis=0) - self.deviations
        return self.centre + ratio(deviations, self.weights.sum(axis=0) - self.weights)

    @property
    def total(self) -> np.ndarray:
        """(lines,) the means of all rows."""
        return self.centre + ratio(self.deviations.sum(axis=0), self.weights.sum(axis=0))

    @property
    def variance(self) -> np.ndarray:
        """(lines,) of all rows."""
        squares = ratio(self.squares.sum(axis=0), self.weights.sum(axis=0))
        variance = squares - (self.total - self.centre) ** 2
        return np.where(variance > 1e-12 * squares, variance, 0)

    @property
    def variance_between(self) -> np.ndarray:
        """(lines,) the part of the `variance` that lies between the groups' means."""
        squares = np.nansum(self.weights * (self.means - self.total) ** 2, axis=0)
        return ratio(squares, self.weights.sum(axis=0))


def ratio(above: Any, below: Any) -> np.ndarray:
    """NaN where `below` is 0."""
    return above / np.where(below > 0, below, np.nan)


def group_sums(
    values: Any,
    lines: Lines,
    groups: np.ndarray,
    count: int,
    weights: np.ndarray | None = None,
    progress: Progress = None,
) -> Sums:
    """`values` is dense or sparse, with NaN for a blank. `groups` run from 0 to `count` - 1.

    Examples
    --------
    >>> values = np.array([[1.0], [3.0], [np.nan], [8.0]])
    >>> mean_and_share = Lines(*np.array([[0, 0], [0, 1], [0, 3], [0, 9], [0, 0]]))
    >>> group_sums(values, mean_and_share, np.array([0, 0, 1, 1]), 2).means.tolist()
    [[2.0, 0.5], [8.0, 1.0]]
    """
    rows = len(groups)
    weights = np.ones(rows) if weights is None else weights
    members = scipy.sparse.csc_array((weights, groups, np.arange(rows + 1)), (count, rows))
    if scipy.sparse.issparse(values):
        return _sparse_sums(values.tocsc(), lines, members)
    sums = np.zeros((3, count, len(lines.column)))
    for start, stop in spans(rows, max(1, _CELLS_AT_ONCE // max(1, len(lines.column))), progress):
        deviations = lines.scores(values[start:stop, lines.column]) - lines.centre
        known = np.isfinite(deviations)
        deviations[~known] = 0
        own = members[:, start:stop]
        with np.errstate(over="ignore"):
            sums += [own @ known, own @ deviations, own @ deviations**2]
    return Sums(sums[0], sums[1], sums[2], lines.centre)


def _sparse_sums(values: Any, lines: Lines, members: Any) -> Sums:
    """The score of 0 is the centre, so that only the stored cells deviate."""
    stored = scipy.sparse.csc_array(values[:, lines.column], dtype=float)
    of_cells = np.repeat(np.arange(len(lines.column)), np.diff(stored.indptr))
    centre = lines.scores(np.zeros(len(lines.column)))
    deviations = lines.take(of_cells).scores(stored.data) - centre[of_cells]
    blank = ~np.isfinite(deviations)
    deviations[blank] = 0

    def summed(cells: np.ndarray) -> np.ndarray:
        matrix = scipy.sparse.csc_array((cells, stored.indices, stored.indptr), stored.shape)
        return (members @ matrix).toarray()

    whole = members.sum(axis=1)[:, None]
    weights = whole - summed(blank.astype(float))
    weights[weights < 1e-12 * whole] = 0
    return Sums(weights, summed(deviations), summed(deviations**2), centre)
