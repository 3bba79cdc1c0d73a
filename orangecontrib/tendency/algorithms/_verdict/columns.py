"""Points that came from a table, and what the verdict needs to know about its columns."""

from dataclasses import dataclass, replace

import numpy as np

from .._core.spaces import PointSpace


@dataclass(frozen=True, eq=False)
class Columns:
    """Describes d standardised coordinates.

    Attributes
    ----------
    sources : (d,) the column behind each; the indicators of one category share a number.
    discrete : (d,) True where the values are few, and their steps mean nothing.
    steps : (d,) the distance between neighbouring values; 0 for an unrounded measurement.
    mixing : (d, d) or None. Rows are multiplied by it to give the points that are compared.
    structureless : every column is discrete, and unrelated to the others.
    reduced : some coordinates are principal components, in place of many columns.
    """

    sources: np.ndarray
    discrete: np.ndarray
    steps: np.ndarray
    mixing: np.ndarray | None = None
    structureless: bool = False
    reduced: bool = False

    @classmethod
    def continuous(cls, width: int) -> "Columns":
        return cls(np.arange(width), np.zeros(width, bool), np.zeros(width))

    def points(self, values: np.ndarray) -> np.ndarray:
        return values if self.mixing is None else values @ self.mixing

    @property
    def jitter(self) -> np.ndarray:
        """(d,) noise of half a step, the least that leaves no valley between steps.

        Among many such columns the steps fill each other in, and the same total is enough.
        """
        stepped = len(np.unique(self.sources[self.steps > 0]))
        return self.steps / 2 / np.sqrt(max(1, stepped / 3))

    def noise(self, values: np.ndarray) -> np.ndarray:
        """(d, d) the covariance of the points' jitter, for a mixture to allow for.

        A mixture can undo the mixing and settle on the steps of one column. So as far as the others
        do not explain a column, it keeps its full half step.
        """
        explained = self.points(values).var(axis=0) / (values.var(axis=0) + 1e-300)
        unexplained = np.clip(1 - explained, 0, 1)
        own = np.maximum(self.jitter, self.steps / 2 * np.sqrt(unexplained))
        turned = self.points(np.diag(own))
        return turned.T @ turned

    def jittered(self, values: np.ndarray) -> np.ndarray:
        """The points of these values, each moved at random by its column's `jitter`."""
        if not self.steps.any():
            return self.points(values)
        noise = np.random.default_rng(0).standard_normal(values.shape)
        return self.points(values + noise * self.jitter)


@dataclass(frozen=True, eq=False)
class ColumnSpace(PointSpace):
    """`points`, with the `values` of the `columns` that they were made from.

    `blank` marks the values that were filled in, and `known` the rows with enough others to count
    as evidence.
    """

    values: np.ndarray = None  # type: ignore[assignment]
    columns: Columns = None  # type: ignore[assignment]
    blank: np.ndarray | None = None
    known: np.ndarray = None  # type: ignore[assignment]

    @classmethod
    def of_equal_rows(cls, rows: int) -> "ColumnSpace":
        zeros = np.zeros((rows, 1))
        return cls(zeros, None, zeros, Columns.continuous(1), None, np.ones(rows, bool))

    def with_points(self, points: np.ndarray) -> "ColumnSpace":
        """With the same points, kept elsewhere."""
        values = points if self.values is self.points else self.values
        return replace(self, points=points, values=values)

    def take(self, rows: np.ndarray) -> "ColumnSpace":
        blank = None if self.blank is None else self.blank[rows]
        points = self.points[rows]
        values = points if self.values is self.points else self.values[rows]
        return ColumnSpace(points, None, values, self.columns, blank, self.known[rows])
