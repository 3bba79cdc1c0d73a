"""Cosine, correlations and Hamming, and the distances between sparse rows."""

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import scipy

from ...algorithms._core.progress import Progress
from ...algorithms._core.spaces import WIDE, FunctionSpace, PointSpace, Space
from ..cells import dense
from ..fields import Field
from ..measure import Measure

#: The height of a category's indicators at which two different values lie 1 apart. Cosine
#: ignores categories.
_INDICATOR = {"euclidean": np.sqrt(0.5), "manhattan": 0.5, "cosine": 0}


@dataclass(frozen=True, eq=False)
class ProfileMetric(Measure):
    """Cosine, a correlation or Hamming, on the `usable` columns with `fills` in blank cells."""

    fields: tuple[Field, ...]
    family: str
    usable: np.ndarray
    fills: np.ndarray

    def space(self, values: Any, progress: Progress = None) -> Space:
        rows = np.array(dense(values)[:, self.usable], dtype=float)
        family = self.family
        np.copyto(rows, self.fills, where=np.isnan(rows))
        if family == "hamming":
            return FunctionSpace(rows, _hamming)
        if family == "spearman":
            rows = scipy.stats.rankdata(rows, axis=1)
        flat = (np.abs(rows).max(axis=1) if family == "cosine" else np.ptp(rows, axis=1)) == 0
        if family != "cosine":
            rows -= rows.mean(axis=1, keepdims=True)
        rows[flat] = 0
        rows[~flat] /= np.linalg.norm(rows[~flat], axis=1, keepdims=True)
        return FunctionSpace(rows, partial(_one_less_dot, 1 if family == "cosine" else 0.5))


@dataclass(frozen=True, eq=False)
class SparseMetric(Measure):
    """A missing value counts as 0, and a category is spelled out in indicators."""

    fields: tuple[Field, ...]
    family: str

    def space(self, values: Any, progress: Progress = None) -> Space:
        rows = scipy.sparse.csc_matrix(values, dtype=float, copy=True)
        rows.sum_duplicates()
        coded = [i for i, f in enumerate(self.fields) if f.coded and len(f.levels) > 2]
        indicators = [
            _INDICATOR[self.family] * (rows[:, i].toarray() == range(len(self.fields[i].levels)))
            for i in coded
        ]
        rest = rows[:, np.setdiff1d(np.arange(rows.shape[1]), coded)] if coded else rows
        rows = scipy.sparse.hstack([rest, *map(scipy.sparse.csc_matrix, indicators)], "csr")
        rows.data[np.isnan(rows.data)] = 0
        if self.family == "euclidean" and rows.shape[1] <= WIDE:
            return PointSpace(rows.toarray())
        return FunctionSpace(rows, partial(_pairwise, self.family))


def _hamming(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    return scipy.spatial.distance.cdist(first, second, "hamming")


def _pairwise(family: str, first: Any, second: Any) -> np.ndarray:
    from sklearn.metrics import pairwise_distances

    return pairwise_distances(first, second, family)


def _one_less_dot(scale: float, first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """For rows of length 1 or 0, by their differences, which keep tiny angles exact."""
    origin = second[:1] if len(second) else 0
    flat = ~first.any(axis=1), ~second.any(axis=1)
    first, second = first - origin, second - origin
    squares = (first**2).sum(axis=1)[:, None] / 2 + (second**2).sum(axis=1) / 2
    gaps = squares - first @ second.T
    gaps[gaps < 1e-14 * squares + 1e-28] = 0
    gaps[flat[0]] = gaps[:, flat[1]] = 1
    return scale * gaps
