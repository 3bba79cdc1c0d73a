"""coVAT, co-iVAT and scoVAT: VAT for a rectangle of dissimilarities between rows and columns."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from .._core.checks import ROUND_OFF, as_floats, check_choice
from .._core.errors import InputError
from .._core.memory import require_matrix, require_memory
from .._core.progress import Progress, part, rows_per_chunk, spans
from .._core.sampling import DEFAULT_SIZE, Plan, Sample, sample_space
from .._core.spaces import MatrixSpace, PointSpace, Space
from .images import ArrayImage, ImageSpace, IvatImage, SquareImage, VatImage
from .order import vat_order

ORDERINGS = ("separate", "union")


@dataclass(frozen=True, eq=False)
class OrderedAxes:
    """A rectangle with the VAT images of its `rows` and its `columns`, scaled to its own mean."""

    values: np.ndarray
    rows: VatImage
    columns: VatImage

    @cached_property
    def union(self) -> VatImage:
        """The VAT image of rows and columns together; index m + j is column j."""
        return self.build_union()

    def build_union(self, progress: Progress = None) -> VatImage:
        """`union`, with progress. A missing cell counts as the largest value: it links nothing."""
        m, n = self.values.shape
        require_matrix(m + n, m + n)
        rows = self.rows.space.matrix()
        columns = self.columns.space.matrix()
        matrix = np.empty((m + n, m + n))
        largest = np.nanmax(self.values)
        for start, stop in spans(m, rows_per_chunk(m + n), part(progress, 0, 0.6)):
            band = self.values[start:stop]
            band = np.where(np.isnan(band), largest, band)
            matrix[start:stop, :m] = rows[start:stop]
            matrix[start:stop, m:] = band
            matrix[m:, start:stop] = band.T
        matrix[m:, m:] = columns
        ordering = vat_order(matrix, validate=False, progress=part(progress, 0.6, 1))
        return VatImage(*ordering, MatrixSpace(matrix))


@dataclass(frozen=True, eq=False)
class CoImage(ArrayImage):
    """A reordered rectangle. `rows`, `columns` and `union` are the three square views.

    With `improved`, cells hold path distances through the union instead of the rectangle's values.
    Missing cells stay NaN. In an image of a sample, the orders index `row_sample` and
    `column_sample`. `profiles` holds the distances between rows and between columns, and `joint`
    the union, where it was needed.
    """

    profiles: OrderedAxes
    improved: bool
    joint: VatImage | None
    row_sample: np.ndarray | None = field(default=None, kw_only=True)
    column_sample: np.ndarray | None = field(default=None, kw_only=True)

    @classmethod
    def of(
        cls, profiles: OrderedAxes, ordering: str, improved: bool, joint: VatImage | None
    ) -> "CoImage":
        """`joint` is ``profiles.union``; it may be None for a separately ordered coVAT."""
        rows = profiles.rows.order
        columns = profiles.columns.order
        m = len(profiles.values)
        if ordering == "union":
            assert joint is not None
            rows = joint.order[joint.order < m]
            columns = joint.order[joint.order >= m] - m
        return cls(profiles.values, rows, columns, profiles, improved, joint)

    @property
    def rows(self) -> SquareImage:
        return self._square(self.profiles.rows)

    @property
    def columns(self) -> SquareImage:
        return self._square(self.profiles.columns)

    @property
    def union(self) -> SquareImage:
        return self._square(self.joint or self.profiles.union)

    def side(self, axis: int) -> SquareImage:
        """`rows` (0) or `columns` (1), in the order that they have in the rectangle."""
        own = self.columns if axis else self.rows
        order = self.column_order if axis else self.row_order
        if np.array_equal(own.order, order):
            return own
        space = own.space if isinstance(own, VatImage) else ImageSpace(own)
        return VatImage(order, own.between_neighbours(order), space)

    def cells(self, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
        values = super().cells(rows, columns)
        if not self.improved:
            return values
        assert self.joint is not None
        places = self.joint.positions
        row_places = places[self.row_order[rows]]
        column_places = places[len(self.values) + self.column_order[columns]]
        paths = self.union.cells(row_places, column_places)
        paths[np.isnan(values)] = np.nan
        return paths

    def build(self, progress: Progress = None) -> np.ndarray:
        if not self.improved:
            return super().build(progress)
        m, n = self.shape
        require_matrix(m, n)
        result = np.empty((m, n))
        for start, stop in spans(m, rows_per_chunk(4 * n), progress):
            result[start:stop] = self.cells(np.arange(start, stop), np.arange(n))
        return result

    def _square(self, image: VatImage) -> SquareImage:
        """`image`, with path distances if the rectangle has them."""
        return IvatImage(image.order, image.joins) if self.improved else image


def covat(
    rectangle: Any,
    *,
    ordering: str = "separate",
    similarity: bool = False,
    progress: Progress = None,
) -> CoImage:
    """Reorder rows and columns so that co-clusters show as dark rectangles.

    Parameters
    ----------
    rectangle : (m, n) non-negative dissimilarities; NaN for missing cells.
    ordering : "separate" orders rows by VAT on the distances between rows, and columns likewise.
        "union" is the published order, one VAT over rows and columns together. It costs more, and
        interleaves row groups that are close to the same columns.
    similarity : True if large cells mean close (ratings, counts); they become S_max − S.
    progress : called with the share done; cancels by returning True.

    Returns
    -------
    CoImage
        `row_order`, `column_order` and `matrix`; the square views `rows`, `columns` and `union`.

    References
    ----------
    Bezdek, Hathaway and Huband (2007), Visual assessment of clustering tendency for rectangular
    dissimilarity matrices.

    Examples
    --------
    >>> covat([[0, 9, 0], [9, 0, 9], [0, 9, 0]]).matrix
    array([[0., 0., 9.],
           [0., 0., 9.],
           [9., 9., 0.]])
    """
    values = check_rectangle(rectangle, similarity)
    return _co_image(values, ordering, improved=False, progress=progress)


def coivat(
    rectangle: Any,
    *,
    ordering: str = "separate",
    similarity: bool = False,
    progress: Progress = None,
) -> CoImage:
    """`covat` with each cell replaced by its path distance through all rows and columns.

    Parameters
    ----------
    rectangle : (m, n) non-negative dissimilarities; NaN for missing cells.
    ordering, similarity : as for `covat`.
    progress : called with the share done; cancels by returning True.

    Returns
    -------
    CoImage
        `row_order`, `column_order` and `matrix`; the square views `rows`, `columns` and `union`.

    References
    ----------
    Bezdek, Hathaway and Huband (2007), Visual assessment of clustering tendency for rectangular
    dissimilarity matrices. The path distances are those of `ivat`.

    Examples
    --------
    The 5 becomes 1: from its row, three steps of at most 1 lead to its column.

    >>> coivat([[0, 5], [1, 0]]).matrix
    array([[0., 1.],
           [1., 0.]])
    """
    values = check_rectangle(rectangle, similarity)
    return _co_image(values, ordering, improved=True, progress=progress)


def scovat(
    rectangle: Any,
    sample_size: int = DEFAULT_SIZE,
    *,
    prototypes: int | None = None,
    seed: int = 0,
    improved: bool = False,
    ordering: str = "separate",
    similarity: bool = False,
    progress: Progress = None,
) -> CoImage:
    """`covat`, or with `improved` `coivat`, of a maximin sample of the rows and of the columns.

    Parameters
    ----------
    rectangle : (m, n) non-negative dissimilarities; NaN for missing cells.
    sample_size, prototypes, seed : as for `svat`, for the rows and for the columns.
    improved : True gives path distances, as `coivat` does.
    ordering, similarity : as for `covat`.
    progress : called with the share done; cancels by returning True.

    Returns
    -------
    CoImage
        As from `covat`, of the rows `row_sample` and the columns `column_sample`.

    References
    ----------
    Bezdek, Hathaway and Huband (2007), Visual assessment of clustering tendency for rectangular
    dissimilarity matrices. The samples are those of `svat`.

    Examples
    --------
    >>> rectangle = np.repeat([[0, 9], [9, 0]], 500, axis=0)
    >>> scovat(rectangle, 20).matrix.shape
    (20, 2)
    """
    values = check_rectangle(rectangle, similarity)
    plan = Plan.checked(sample_size, prototypes, seed)
    rows = sample_axis(values, plan, part(progress, 0, 0.4)).rows
    columns = sample_axis(values[rows].T, plan, part(progress, 0.4, 0.7)).rows
    image = _co_image(values[np.ix_(rows, columns)], ordering, improved, part(progress, 0.7, 1))
    return replace(image, row_sample=rows, column_sample=columns)


def check_rectangle(rectangle: Any, similarity: bool) -> np.ndarray:
    """A rectangle of dissimilarities, converted from similarities if it holds those."""
    values = as_floats(rectangle, "rectangle")
    low = np.fmin.reduce(values, axis=None)
    high = np.fmax.reduce(values, axis=None)
    if np.isnan(low):
        raise InputError("Every cell is missing. Check that the table was read as numbers.")
    if np.isinf([low, high]).any():
        row, column = np.argwhere(np.isinf(values))[0]
        raise InputError(f"Row {row}, column {column} is infinite. Make it a number or missing.")
    if similarity:
        require_matrix(*values.shape)
        return high - values
    if low < -ROUND_OFF * abs(high):
        row, column = np.argwhere(values < -ROUND_OFF * abs(high))[0]
        raise InputError(
            f"Row {row}, column {column} is negative ({values[row, column]:.3g}), which no "
            "dissimilarity is. Subtract the smallest value, or treat the cells as similarities."
        )
    return values


def sample_axis(values: np.ndarray, plan: Plan, progress: Progress) -> Sample:
    """A sample of a rectangle's rows. Missing cells count as their column's mean."""
    if len(values) <= plan.size:
        return Sample(np.arange(len(values)), np.arange(len(values)))
    require_matrix(*values.shape)
    points = np.array(values, dtype=float, order="C")
    missing = np.isnan(points)
    points[missing] = 0
    means = points.sum(axis=0) / np.maximum(len(points) - missing.sum(axis=0), 1)
    np.copyto(points, means, where=missing)
    return sample_space(PointSpace(points), plan, progress)


def axes_bytes(m: int, n: int) -> int:
    """The memory that `order_axes` takes: both square matrices, and three working rectangles."""
    return 8 * (m * m + n * n + 3 * m * n)


def order_axes(
    values: np.ndarray, progress: Progress = None, rows: Space | None = None
) -> OrderedAxes:
    """Compare and order the rows and the columns of a checked rectangle.

    The rows are compared by their cells, unless `rows` has other distances for them.
    """
    m, n = values.shape
    require_memory(
        axes_bytes(m, n),
        f"Comparing {m:,} rows and {n:,} columns",
        "Work on a sample instead (scovat; in the widget, the Large tables box).",
    )
    mean = float(values.mean())
    if np.isnan(mean):
        mean = float(np.nanmean(values))
    split = m / (m + n)  # of the progress
    comparing = part(progress, 0, 0.9 * split)
    between_rows = _row_distances(values, comparing) if rows is None else rows.matrix(comparing)
    row_image = _scaled_image(between_rows, mean, part(progress, 0.9 * split, split))
    between_columns = _row_distances(values.T, part(progress, split, 0.9 + 0.1 * split))
    column_image = _scaled_image(between_columns, mean, part(progress, 1, 1))
    return OrderedAxes(values, row_image, column_image)


def _co_image(values: np.ndarray, ordering: str, improved: bool, progress: Progress) -> CoImage:
    check_choice(ordering, "ordering", ORDERINGS)
    axes = order_axes(values, part(progress, 0, 0.8))
    needed = improved or ordering == "union"
    joint = axes.build_union(part(progress, 0.8, 1)) if needed else None
    return CoImage.of(axes, ordering, improved, joint)


def _scaled_image(matrix: np.ndarray, mean: float, progress: Progress) -> VatImage:
    """The VAT image of `matrix`, which is scaled in place to this `mean` off its diagonal."""
    total = matrix.sum()
    if total:
        matrix *= mean * len(matrix) * (len(matrix) - 1) / total
    ordering = vat_order(matrix, validate=False, progress=progress)
    return VatImage(*ordering, MatrixSpace(matrix))


def _row_distances(values: np.ndarray, progress: Progress) -> np.ndarray:
    """Euclidean distances between rows, up to a common factor.

    With missing cells: the root mean square over the columns both rows have. One made-up column at
    the typical difference stands in for what they do not share, so that two rows with a single
    equal cell in common do not come out identical.
    """
    m, d = values.shape
    known = ~np.isnan(values)
    complete = bool(known.all())
    counts = np.maximum(known.sum(axis=0), 1)
    x = np.array(values, dtype=float)
    if not complete:
        x[~known] = 0
    x -= x.sum(axis=0) / counts
    if complete:
        norms = np.einsum("ij,ij->i", x, x)
    else:
        x[~known] = 0
        present = known.astype(float)
        squared = x * x
        typical = 2 * squared.sum() / known.sum()
    result = np.empty((m, m))
    step = int(np.clip(4e9 / (m * d), 16, 384))  # enough rows for a fast product, yet cancellable
    for start, stop in spans(m, step, progress):
        band = slice(start, stop)
        rest = slice(start, None)
        if complete:
            scale = norms[band, None] + norms[rest]
        else:
            scale = squared[band] @ present[rest].T + present[band] @ squared[rest].T
        squares = (-2 * x[band]) @ x[rest].T
        squares += scale
        scale *= 1e-13
        squares[squares < scale] = 0  # equal rows, but for round-off
        if not complete:
            shared = present[band] @ present[rest].T
            prior = 1 - shared / d
            squares = (squares + prior * typical) / (shared + prior)
        np.sqrt(squares, out=squares)
        corner = np.triu(squares[:, : stop - start], 1)
        squares[:, : stop - start] = corner + corner.T
        result[band, rest] = squares
        result[rest, band] = squares.T
    return result
