"""Manhattan distances, and Euclidean ones among categories with too many values to spell out."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy

from ...algorithms._core.progress import Progress
from ...algorithms._core.spaces import FunctionSpace, squared_distances
from ..cells import dense
from ..fields import Field
from ..measure import Measure
from .euclidean import Encoder


@dataclass(frozen=True, eq=False)
class SumOfColumns(Measure):
    """Adds up the columns' differences, or their `squared` ones, as Orange does.

    Two different categories are 1 apart. A blank stands at its column's centre, and adds what a
    cell typically differs from that: the `spreads` of the `numeric` columns, after scaling.
    """

    fields: tuple[Field, ...]
    numeric: np.ndarray
    centres: np.ndarray
    scales: np.ndarray
    spreads: np.ndarray
    shares: dict[int, np.ndarray]  # of the values of each categorical column
    squared: bool

    @classmethod
    def euclidean(cls, encoder: Encoder) -> "SumOfColumns":
        moments = encoder.means, encoder.scales, encoder.variances
        return cls(encoder.fields, encoder.numeric, *moments, encoder.shares, True)

    @classmethod
    def manhattan(cls, encoder: Encoder, values: np.ndarray, normalised: bool) -> "SumOfColumns":
        """Normalising is by median deviations, so it drops a column of mostly equal cells."""
        numbers = values[:, encoder.numeric]
        medians = np.nanmedian(numbers, axis=0)
        deviations = np.nanmedian(np.abs(numbers - medians), axis=0)
        scales = 2 * deviations if normalised else np.ones(len(medians))
        kept = scales > 0
        moments = medians[kept], scales[kept], deviations[kept] / scales[kept]
        return cls(encoder.fields, encoder.numeric[kept], *moments, encoder.shares, False)

    def space(self, values: Any, progress: Progress = None) -> FunctionSpace:
        """Each row holds its scaled numbers, then what its blanks add, then its categories."""
        values = dense(values)
        scaled = (values[:, self.numeric] - self.centres) / self.scales
        added = np.isnan(scaled) @ self.spreads
        rows = np.column_stack([np.nan_to_num(scaled), added, values[:, list(self.shares)]])
        return FunctionSpace(rows, self.between)

    def between(self, first: np.ndarray, second: np.ndarray) -> np.ndarray:
        count = len(self.numeric)
        sums = first[:, count, None] + second[:, count]
        if count and self.squared:
            sums += squared_distances(first[:, :count], second[:, :count])
        elif count:
            sums += scipy.spatial.distance.cdist(first[:, :count], second[:, :count], "cityblock")
        for place, shares in enumerate(self.shares.values(), count + 1):
            sums += _chance_of_differing(first[:, place], second[:, place], shares)
        return np.sqrt(sums) if self.squared else sums


def _chance_of_differing(first: np.ndarray, second: np.ndarray, shares: np.ndarray) -> np.ndarray:
    """A blank holds each category with the chance of its share."""
    blank = len(shares)
    against_blank = 1 - np.r_[shares, shares @ shares]
    down, across = (np.nan_to_num(codes, nan=blank).astype(np.intp) for codes in (first, second))
    chances = (down[:, None] != across).astype(float)
    chances[down == blank] = against_blank[across]
    chances[:, across == blank] = against_blank[down, None]
    return chances
