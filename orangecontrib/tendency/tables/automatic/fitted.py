"""The Automatic distance as fitted to one table, for the rows of another."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from Orange.data import Variable

from ...algorithms._core.progress import Progress
from ...algorithms._core.spaces import PointSpace
from ..measure import dense
from .blank_cells import fill_blanks
from .indicators import as_codes


@dataclass(frozen=True, eq=False)
class FittedBlock:
    """The coordinates of the features at these `places`, in which `codes` mean "missing"."""

    places: list[int]
    scale: Callable[[Any], np.ndarray]
    codes: tuple[float, ...]
    lows: np.ndarray | None  # of indicators: the value that means "no"
    words: bool

    def __call__(self, values: Any) -> np.ndarray:
        if self.words:
            return self.scale(values[:, self.places])
        own = dense(values[:, self.places]).astype(float)
        if self.lows is not None:
            return self.scale(as_codes(np.sign(own - self.lows)))
        return self.scale(np.where(np.isin(own[:, 0], self.codes), np.nan, own[:, 0]))


@dataclass(frozen=True, eq=False)
class AutomaticMeasure:
    """`features` are those in use. The other fields are as in `prepare`."""

    features: tuple[Variable, ...]
    blocks: tuple[FittedBlock, ...]
    sources: np.ndarray
    donors: np.ndarray
    mixing: np.ndarray | None

    def space(self, values: Any, progress: Progress = None) -> PointSpace:
        points = np.hstack([block(values) for block in self.blocks])
        fill_blanks(points, self.sources, self.donors, progress)
        return PointSpace(points if self.mixing is None else points @ self.mixing)
