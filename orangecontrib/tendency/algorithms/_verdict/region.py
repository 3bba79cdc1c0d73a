"""A sample of the rows, in the form that each clustering method wants."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from .._vat.images import even_positions
from .cloud import Cloud, principal_axes
from .constants import COPULA_COLUMNS, FULL_AXES, MODEL_ROWS, REPRODUCED, ROWS_PER_AXIS, TIED_AXES
from .mixtures import Covariance, Mixture, fit_mixtures
from .rows import Rows, neighbour_shares


class Model(NamedTuple):
    """A kind of Gaussian mixture, on at most this many principal axes."""

    covariance: Covariance
    axes: int


TIED, FULL = Model("tied", TIED_AXES), Model("full", FULL_AXES)
DIAGONAL = Model("diagonal", TIED_AXES)  # on the columns themselves, if there are any


class Region:
    """Some `members` of the cloud, thinned to `MODEL_ROWS`; at `places` in `rows.points`."""

    def __init__(self, rows: Rows, members: np.ndarray | None = None) -> None:
        members = np.arange(len(rows.cloud)) if members is None else members
        self.rows, self.members = rows, members[even_positions(len(members), MODEL_ROWS)]
        self.places = rows.judged[self.members]
        own = rows.points[self.places]
        self._centre, self._axes = own.mean(axis=0), principal_axes(own)
        self.points = (own - self._centre) @ self._axes

    def __len__(self) -> int:
        return len(self.members)

    @cached_property
    def cloud(self) -> Cloud:
        return self.rows.cloud.subset(self.members)

    def view(self, model: Model, places: np.ndarray | None = None) -> np.ndarray:
        """The coordinates for a model: of the members, or of other `places`."""
        places = self.places if places is None else places
        if (table := self._table(model)) is not None:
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
        if (table := self._table(model)) is not None:
            noise = table.columns.noise(table.values[self.rows.judged])
        elif noise is not None:
            noise = (axes := self._leading_axes(model)).T @ noise @ axes
        return fit_mixtures(self.view(model), starts, model.covariance, noise=noise, **options)

    def closest_model(self, labels: np.ndarray) -> tuple[Model, Mixture, float]:
        """The mixture that best gives the members these labels back, and the share that it does."""
        found = []
        for model in (TIED, FULL, DIAGONAL):  # the simplest first
            (mixture,) = self.fit(model, [labels], rounds=3)
            found.append((model, mixture, np.mean(mixture.posteriors.argmax(axis=0) == labels)))
            if found[-1][2] == 1:
                break
        return max(found, key=lambda entry: entry[2])

    def extend(self, labels: np.ndarray, places: np.ndarray) -> np.ndarray:
        """From labels of the members to those of `places`."""
        result = np.full(len(self.rows.points), -1)
        result[self.places] = labels
        if len(rest := places[result[places] < 0]):
            model, mixture, share = self.closest_model(labels)
            if share >= REPRODUCED:
                result[rest] = mixture.posteriors_of(self.view(model, rest)).argmax(axis=0)
            else:
                points = self.rows.points
                result[rest] = neighbour_shares(points[rest], points[self.places], labels).argmax(1)
        return result[places]

    def _table(self, model: Model) -> Any:
        table = self.rows.table
        narrow = table is not None and table.points.shape[1] <= COPULA_COLUMNS
        return table if narrow and model.covariance == "diagonal" else None

    def _leading_axes(self, model: Model) -> np.ndarray:
        rows_each = ROWS_PER_AXIS * (2 if model.covariance == "full" else 1)
        return self._axes[:, : max(2, min(model.axes, len(self) // rows_each))]
