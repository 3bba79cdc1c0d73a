"""The rows to judge, in an order and a unit that depend on the data alone.

Copies of a row are not independent evidence, and count once. But where rows coincide because their
values are few or rounded, their number is the density: those all count, jittered by half a step.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .._core.progress import Progress, in_chunks, part, rows_per_chunk, spans
from .._core.spaces import PointSpace, gather, squared_distances
from .cloud import Cloud, principal_axes
from .columns import Columns, ColumnSpace
from .constants import LINKS, SMALLEST_CLUSTER
from .wide_tables import is_wide, wide_cloud, wide_frame

_CELLS_AT_ONCE = 200_000


class DistinctRows:
    """These `rows` of a `ColumnSpace`. They are copied only on request, as they may be wide."""

    def __init__(self, space: ColumnSpace, rows: np.ndarray) -> None:
        self._space = space
        self._rows = rows
        self.columns = space.columns
        self.blank_shares = np.zeros(len(rows))
        if space.blank is not None:
            self.blank_shares = space.blank.mean(axis=1)[rows]

    def blank(self, places: np.ndarray) -> np.ndarray:
        """Which values were filled in, for these of the rows. They must have some."""
        assert self._space.blank is not None
        return self._space.blank[self._rows[places]]

    @cached_property
    def points(self) -> np.ndarray:
        return self._space.points[self._rows]

    @cached_property
    def values(self) -> np.ndarray:
        return self._space.values[self._rows]


@dataclass(frozen=True, eq=False)
class Rows:
    """What every stage works on.

    Attributes
    ----------
    points : (m, axes) the distinct rows, on their principal axes.
    places : (n,) each input row's place in `points`.
    judged : the places of the rows that count as evidence; one may come several times.
    cloud : those rows, jittered if need be.
    noise : (axes, axes) the covariance of that jitter, or None.
    table : the distinct rows with their columns, unless the input was a matrix.
    frame : then also the centre and the axes that take the table's points to `points`.
    """

    points: np.ndarray
    places: np.ndarray
    judged: np.ndarray
    cloud: Cloud
    noise: np.ndarray | None = None
    table: DistinctRows | None = None
    frame: tuple[np.ndarray, np.ndarray] | None = None

    def extend(self, labels: np.ndarray) -> np.ndarray:
        """From labels of the cloud to those of `points`. Jittered rows follow their neighbours."""
        result = np.full(len(self.points), -1)
        if self.noise is None:
            result[self.judged] = labels
        rest = np.flatnonzero(result < 0)
        if len(rest):
            near = self.cloud.given_points
            near = self.points[self.judged] if near is None else near
            result[rest] = neighbour_shares(self.points[rest], near, labels).argmax(axis=1)
        return result


def neighbour_shares(
    points: np.ndarray, labelled: np.ndarray, labels: np.ndarray, known: np.ndarray | None = None
) -> np.ndarray:
    """For each point, the share of each label among its nearest; by its `known` axes, if given."""
    members = np.eye(labels.max() + 1)[labels]
    count = min(LINKS, len(labels))
    count = min(count, 2 * max(1, np.bincount(labels).min()) - 1)  # so that any cluster can win

    def search(start: int, stop: int) -> np.ndarray:
        if known is None:
            squares = squared_distances(points[start:stop], labelled)
        else:
            mask = known[start:stop]
            squares = mask @ (labelled**2).T - 2 * (mask * points[start:stop]) @ labelled.T
        return members[squares.argpartition(count - 1, axis=1)[:, :count]].mean(axis=1)

    return np.vstack(in_chunks(search, len(points), rows_per_chunk(8 * len(labelled))))


def rows_of_table(space: ColumnSpace, progress: Progress) -> Rows:
    """From prepared columns."""
    columns = space.columns
    step = 1 + _CELLS_AT_ONCE // len(columns.sources)
    weights = np.random.default_rng(0).random(len(columns.sources))
    keys = [space.values[a:b].round(6) @ weights for a, b in spans(len(space), step)]
    _, first, places, copies = np.unique(np.concatenate(keys).round(9), True, True, True)
    judged = np.flatnonzero(space.known[first])
    if len(judged) < 2:
        judged = np.arange(len(first))
    if _coincide_by_chance(space.values, columns):
        judged = np.repeat(judged, copies[judged])
    evidence = first[judged]

    if is_wide(space, evidence):
        centre, axes = wide_frame(space, evidence)
        cloud = wide_cloud(space, evidence, centre, axes, progress)
    else:
        centre = space.points[evidence].mean(axis=0)
        axes = principal_axes(space.points[evidence])
        jittered = columns.jittered(space.values[evidence]) - centre
        cloud = Cloud(PointSpace(jittered).matrix(progress), jittered @ axes)
    points = [(space.points[first[a:b]] - centre) @ axes for a, b in spans(len(first), step)]
    noise = None
    if columns.steps.any():
        if columns.mixing is None:  # perhaps with too many columns for their covariance
            noise = (axes.T * columns.jitter**2) @ axes
        else:
            noise = axes.T @ columns.noise(space.values[evidence]) @ axes
    table = DistinctRows(space, first)
    return Rows(np.vstack(points), places, judged, cloud, noise, table, (centre, axes))


def _coincide_by_chance(values: np.ndarray, columns: Columns) -> bool:
    """Whether the columns have so few values that equal rows are to be expected."""
    if columns.discrete.all():
        return True
    expected = len(values) ** 2 / 2
    for place in np.unique(columns.sources, return_index=True)[1]:
        column = values[:, place]
        expected *= np.sum((np.unique(column, return_counts=True)[1] / len(values)) ** 2)
        if expected < 1:
            return False
    return bool(columns.steps.all())


def rows_of_matrix(matrix: np.ndarray, progress: Progress) -> Rows:
    """From bare distances."""
    n = len(matrix)
    sums = np.concatenate(in_chunks(lambda a, b: _row_sums(matrix, a, b), n, rows_per_chunk(4 * n)))
    if not sums.any():
        zero = np.zeros((1, 1))
        return Rows(zero, np.zeros(n, np.intp), np.zeros(1, np.intp), Cloud(zero, zero))
    unit = float(np.median(sums[sums > 0]) / n) ** 2
    order = np.argsort(np.round(sums / sums.max(), 11), kind="stable")
    distances = gather(matrix, order, order, part(progress, 0, 0.4)).astype(float, copy=False)
    np.fill_diagonal(distances, 0)
    leaders = np.empty(n, np.intp)
    for start, stop in spans(n, rows_per_chunk(4 * n), part(progress, 0.4, 0.7)):
        band = distances[start:stop]
        band /= unit
        np.abs(band, out=band).round(11, out=band)  # so that ties stay ties in any units
        leaders[start:stop] = (band < 1e-6).argmax(axis=1)
    while (leaders[leaders] != leaders).any():  # round-off can make a copy of a copy
        leaders = leaders[leaders]
    distinct, judged = np.unique(leaders, return_inverse=True)
    cloud = Cloud(distances).subset(distinct)
    places = judged[np.argsort(order)]
    points = cloud.points
    many_coincide = 1 < len(distinct) < 0.9 * n
    width = _jitter(cloud, n) if many_coincide else 0
    if width:
        del cloud, distances, band
        jittered = points[judged] + width * np.random.default_rng(0).standard_normal(
            (n, points.shape[1])
        )
        cloud = Cloud(PointSpace(jittered).matrix(part(progress, 0.7, 1)), jittered)
        return Rows(points, places, judged, cloud, width**2 * np.eye(points.shape[1]))
    return Rows(points, places, np.arange(len(points)), cloud)


def _row_sums(matrix: np.ndarray, start: int, stop: int) -> np.ndarray:
    """Of square roots, which tell more rows apart than plain sums do and resist far outliers."""
    roots = np.sqrt(np.abs(matrix[start:stop], dtype=float))
    return roots.sum(axis=1) - roots.diagonal(start)


def _jitter(distinct: Cloud, rows: int) -> float:
    """How far to move coinciding rows apart; 0 if they are mere copies."""
    nearest = distinct.radii[:, 0]
    dimensions = distinct.points.shape[1]
    step = np.median(nearest)
    equally_spaced = np.mean(np.abs(nearest - step) < 1e-5 * step) > 0.5
    if len(distinct) >= SMALLEST_CLUSTER and equally_spaced:  # a grid
        if dimensions <= 4:  # its coarsest axis
            rank = min(2 * dimensions, len(distinct) // 3) - 2 + (len(distinct) < 6)
            step = np.median(distinct.radii[:, rank])
        return step / 2 / np.sqrt(max(1, dimensions / 3))
    return 0.02 * nearest.min() if 10 * len(distinct) <= rows and len(distinct) <= 30 else 0
