"""A sample of the rows, in the form that each clustering method wants."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import scipy

from .._core.progress import Progress
from .._specvat.eigenvectors import leading_eigenvectors
from .._specvat.triangle import Triangle
from .._vat.images import even_positions
from .cloud import Cloud, principal_axes
from .constants import (
    COPULA_COLUMNS,
    FEWEST_ROWS,
    FULL_AXES,
    LINKS,
    MODEL_ROWS,
    MOST_OVERLAPPING,
    REPRODUCED,
    ROWS_PER_AXIS,
    TIED_AXES,
)
from .mixtures import Covariance, Mixture, fit_mixtures
from .rows import Rows, neighbour_shares


class Model(NamedTuple):
    """A kind of Gaussian mixture, on at most this many principal axes."""

    covariance: Covariance
    axes: int


class ClosestModel(NamedTuple):
    """A fitted mixture, and the `share` of the rows to which it gives their labels back."""

    model: Model
    mixture: Mixture
    share: float


TIED = Model("tied", TIED_AXES)
FULL = Model("full", FULL_AXES)
DIAGONAL = Model("diagonal", TIED_AXES)  # on the columns themselves, if there are any

_BACKGROUND_LINK = 0.01  # between any two rows, to keep the graph connected


class Region:
    """Some `members` of the cloud, thinned to `MODEL_ROWS`; at `places` in `rows.points`."""

    def __init__(self, rows: Rows, members: np.ndarray | None = None) -> None:
        members = np.arange(len(rows.cloud)) if members is None else members
        self.rows = rows
        self.members = members[even_positions(len(members), MODEL_ROWS)]
        self.places = rows.judged[self.members]
        own = rows.points[self.places]
        self._centre = own.mean(axis=0)
        self._axes = principal_axes(own)
        self.points = (own - self._centre) @ self._axes
        self._spectral: dict[int, np.ndarray] = {}

    def __len__(self) -> int:
        return len(self.members)

    @cached_property
    def cloud(self) -> Cloud:
        return self.rows.cloud.subset(self.members)

    @cached_property
    def graph(self) -> "scipy.sparse.coo_array":
        """Each member's links to its nearest, in both directions."""
        n = len(self)
        near = self.cloud.neighbours[:, : max(2, min(LINKS, n // FEWEST_ROWS))]
        own = np.repeat(np.arange(n), near.shape[1])
        ends = np.r_[own, near.ravel()], np.r_[near.ravel(), own]
        return scipy.sparse.coo_array((np.ones(2 * len(own)), ends), (n, n))

    def spectral_axes(self, count: int, progress: Progress) -> np.ndarray:
        """At least `count` leading eigenvectors of the `graph`. One set serves all usual counts."""
        count = max(count, self.counts(MOST_OVERLAPPING)[-1])
        if count not in self._spectral:
            weights = self.graph.toarray()
            weights += _BACKGROUND_LINK * weights.mean()
            roots = np.sqrt(weights.sum(axis=1))
            matrix = Triangle.of(weights / roots / roots[:, None])
            self._spectral[count] = leading_eigenvectors(matrix, count, progress)
        return self._spectral[count]

    @property
    def has_columns(self) -> bool:
        """Whether the rows came with their own columns, and few enough to model each."""
        table = self.rows.table
        if table is None or table.columns.reduced:
            return False
        return len(table.columns.sources) <= COPULA_COLUMNS

    def counts(self, most: int) -> list[int]:
        """From 2 up to `most`, as far as there are rows for them."""
        smallest_group = FEWEST_ROWS // 2
        afforded = max(3, len(self) // smallest_group)
        return list(range(2, min(most, afforded) + 1))

    def without(self, unwanted: np.ndarray) -> "Region":
        """Of all the rows of the cloud but the `unwanted`. Only for the region of the whole."""
        return Region(self.rows, np.flatnonzero(~unwanted)) if unwanted.any() else self

    def view(self, model: Model, places: np.ndarray | None = None) -> np.ndarray:
        """The coordinates for a model: of the members, or of other `places`."""
        places = self.places if places is None else places
        table = self._table(model)
        if table is not None:
            return table.points[places]
        return (self.rows.points[places] - self._centre) @ self._leading_axes(model)

    def view_new(self, model: Model, points: np.ndarray) -> np.ndarray:
        """The same for further points of the table, which were not among the rows."""
        if self._table(model) is not None or self.rows.frame is None:
            return points
        centre, axes = self.rows.frame
        return ((points - centre) @ axes - self._centre) @ self._leading_axes(model)

    def fit(self, model: Model, starts: Sequence[np.ndarray], **options: Any) -> list[Mixture]:
        """See `fit_mixtures`."""
        noise = self.rows.noise
        table = self._table(model)
        if table is not None:
            noise = table.columns.noise(table.values[self.rows.judged])
        elif noise is not None:
            axes = self._leading_axes(model)
            noise = axes.T @ noise @ axes
        return fit_mixtures(self.view(model), starts, model.covariance, noise=noise, **options)

    def closest_model(self, labels: np.ndarray) -> ClosestModel:
        """The mixture that best gives the members these labels back."""
        tried = []
        for model in (TIED, FULL, DIAGONAL):  # the simplest first
            (mixture,) = self.fit(model, [labels], rounds=3)
            share = np.mean(mixture.posteriors.argmax(axis=0) == labels)
            tried.append(ClosestModel(model, mixture, share))
            if share == 1:
                break
        return max(tried, key=lambda each: each.share)

    def extend(self, labels: np.ndarray, places: np.ndarray) -> np.ndarray:
        """From labels of the members to those of `places`."""
        result = np.full(len(self.rows.points), -1)
        result[self.places] = labels
        rest = places[result[places] < 0]
        if len(rest):
            model, mixture, share = self.closest_model(labels)
            if share >= REPRODUCED:
                result[rest] = mixture.posteriors_of(self.view(model, rest)).argmax(axis=0)
            else:
                points = self.rows.points
                result[rest] = neighbour_shares(points[rest], points[self.places], labels).argmax(1)
        return result[places]

    def _table(self, model: Model) -> Any:
        """The table, if this model is fitted to its columns and not to principal axes."""
        table = self.rows.table
        narrow = table is not None and len(table.columns.sources) <= COPULA_COLUMNS
        return table if narrow and model.covariance == "diagonal" else None

    def _leading_axes(self, model: Model) -> np.ndarray:
        """As many principal axes as the model takes, and the rows afford."""
        rows_each = ROWS_PER_AXIS * (2 if model.covariance == "full" else 1)
        return self._axes[:, : max(2, min(model.axes, len(self) // rows_each))]
