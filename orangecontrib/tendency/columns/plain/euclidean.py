"""Rows as points whose Euclidean distances are those of Orange's Distances widget."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...algorithms._core.memory import require_matrix
from ...algorithms._core.progress import Progress, rows_per_chunk, spans
from ...algorithms._core.spaces import PointSpace
from ..cells import column_of, dense
from ..fields import Field
from ..measure import Measure


@dataclass(frozen=True, eq=False)
class Encoder(Measure):
    """Numeric columns are centred and scaled, and categorical ones become indicators.

    Indicators are 1/√2 high, so that different values are 1 apart. A missing value goes to its
    column's mean and adds the column's variance to the row's spread.
    """

    fields: tuple[Field, ...]
    numeric: np.ndarray  # which columns
    means: np.ndarray
    scales: np.ndarray
    variances: np.ndarray  # after scaling
    shares: dict[int, np.ndarray]  # of the values of each categorical column

    @classmethod
    def fit(cls, fields: Sequence[Field], values: np.ndarray, unit: float | None) -> "Encoder":
        """`unit` is the standard deviation that numeric columns get; None leaves their scale."""
        numeric = []
        moments = []
        shares = {}
        for place, field in enumerate(fields):
            column = column_of(values, place)
            column = column[~np.isnan(column)]
            if not len(column) or column.min() == column.max():
                continue
            if field.coded:
                counts = np.bincount(column.astype(int), minlength=len(field.levels))
                shares[place] = counts / len(column)
            else:
                numeric.append(place)
                moments.append((column.mean(), column.var()))
        means, variances = np.reshape(moments, (-1, 2)).T
        scales = np.ones(len(means)) if unit is None else np.sqrt(variances) / unit
        places = np.array(numeric, int)
        return cls(tuple(fields), places, means, scales, variances / scales**2, shares)

    @property
    def width(self) -> int:
        """The number of coordinates."""
        return len(self.numeric) + sum(map(len, self.shares.values()))

    def space(self, values: Any, progress: Progress = None) -> PointSpace:
        values = dense(values)
        n = len(values)
        numbers = len(self.numeric)
        require_matrix(n, self.width)
        points = np.zeros((n, max(1, self.width)))
        spread = np.zeros(n)
        for start, stop in spans(n, rows_per_chunk(4 * self.width), progress):
            rows = slice(start, stop)
            scaled = (values[rows, self.numeric] - self.means) / self.scales
            missing = np.isnan(scaled)
            points[rows, :numbers] = np.where(missing, 0, scaled)
            spread[rows] = missing @ self.variances
            left = numbers
            for index, shares in self.shares.items():
                column = values[rows, index]
                missing = np.isnan(column)
                indicators = np.where(
                    missing[:, None], shares, column[:, None] == np.arange(len(shares))
                )
                points[rows, left : left + len(shares)] = indicators / np.sqrt(2)
                spread[rows] += missing * (1 - shares @ shares) / 2
                left += len(shares)
        return PointSpace(points, spread if spread.any() else None)
