"""Keeping the values that predictions have replaced, without a second copy of all the points."""

from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...algorithms._core.progress import Progress, report
from ...algorithms._verdict.columns import ColumnSpace

_MOST_COPIED_CELLS = 1_000_000


class Replaced(NamedTuple):
    """By its place, each replaced coordinate's few different values, and each row's among them."""

    coordinates: dict[int, tuple[np.ndarray, np.ndarray]]

    @classmethod
    def of(cls, values: np.ndarray, wanted: np.ndarray, progress: Progress) -> "Replaced":
        """The `wanted` coordinates of `values`, which hold no blank."""
        coordinates = {}
        for place in np.flatnonzero(wanted).tolist():
            report(progress, place / len(wanted))
            codes, distinct = pd.factorize(values[:, place], use_na_sentinel=False)
            coordinates[place] = distinct, codes.astype(np.min_scalar_type(len(distinct)))
        return cls(coordinates)

    def values(self, points: np.ndarray, rows: np.ndarray | slice) -> np.ndarray:
        """These rows of `points` as they were before."""
        values = np.array(points[rows])
        for place, (distinct, codes) in self.coordinates.items():
            values[:, place] = distinct[codes[rows]]
        return values

    def restoring(self, space: ColumnSpace) -> ColumnSpace:
        """From a space whose `values` are its points to one with the values from before."""
        if not self.coordinates:
            return space
        if space.points.size <= _MOST_COPIED_CELLS:
            return replace(space, values=self.values(space.points, slice(None)))
        return _LargeSpace(space, self)


class _LargeSpace(ColumnSpace):
    """It computes `values` on request. The verdict asks only for those of a sample."""

    _space: ColumnSpace
    _replaced: Replaced

    def __init__(self, space: ColumnSpace, replaced: Replaced) -> None:
        vars(self).update(vars(space), _space=space, _replaced=replaced)
        del vars(self)["values"]

    @cached_property
    def values(self) -> np.ndarray:
        return self._replaced.values(self.points, slice(None))

    def with_points(self, points: np.ndarray) -> ColumnSpace:
        return _LargeSpace(self._space.with_points(points), self._replaced)

    def take(self, rows: np.ndarray) -> ColumnSpace:
        return replace(self._space.take(rows), values=self._replaced.values(self.points, rows))
