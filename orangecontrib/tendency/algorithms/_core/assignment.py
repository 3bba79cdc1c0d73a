"""Giving new rows the clusters of rows that were clustered, whatever the method was.

A row that was clustered keeps its label. For others, no one rule suits every clustering: rings need
near neighbours, and groups that overlap need a smooth border. So the rule is chosen by how well it
predicts the clustered rows' own labels in cross-validation.
"""

import warnings
from collections.abc import Callable
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any

import numpy as np

from .labels import OUTLIER
from .probabilities import agreeing
from .progress import rows_per_chunk, spans
from .spaces import FunctionSpace, PointSpace

_MOST_KEPT = 20_000  # of a larger table, half as many rows are kept
_LEAST_OF_A_CLUSTER = 200
_PROBES = 3000  # rows on which the rules are compared
_VOTERS = 9
_SPARSENESS_RANK = 5  # the neighbour whose distance tells how sparse a place is, as in the verdict
_TREE_AXES = 6  # with more, a tree is slower than trying every row
_GOOD_ENOUGH = 0.995
_MOST_MODELLED = 30  # clusters
_MOST_AXES = 50  # principal components, for a model with flat borders
_CURVED_AXES = 10  # the same for quadratic ones
_FOLDS = 4
_SPREAD_ROWS = 100  # of a cluster, whose distances tell its spread

#: From new rows, and the places of their nearest kept rows, to their labels.
_Rule = Callable[[Any, np.ndarray], np.ndarray]


@dataclass(frozen=True, eq=False)
class Assignment:
    """Clustered rows to compare new ones with.

    Attributes
    ----------
    rows : their prepared values, dense or sparse.
    function : gives the distances between two sets of such rows; None for Euclidean.
    labels : their clusters, or `OUTLIER`.
    sampled : this many, the first, were the sample whose labels the rest of the table took.
    outliers : whether a row far from every cluster is an `OUTLIER`.
    probabilities : those of its rows for every cluster, if they are wanted for new ones.
    """

    rows: Any
    function: Callable[[Any, Any], np.ndarray] | None
    labels: np.ndarray
    sampled: int
    outliers: bool
    probabilities: np.ndarray | None = None

    @classmethod
    def of(
        cls,
        space: Any,
        labels: np.ndarray,
        sample: np.ndarray | None,
        outliers: bool,
        probabilities: np.ndarray | None = None,
    ) -> "Assignment":
        """Keep the `sample` and the other rows; of a large table, some from every cluster."""
        first = np.empty(0, np.intp) if sample is None else sample
        rest = np.ones(len(labels), bool)
        if len(labels) > _MOST_KEPT:
            sizes = np.bincount(labels + 1)
            chances = np.maximum(_MOST_KEPT / 2 / len(labels), _LEAST_OF_A_CLUSTER / (sizes + 1))
            rest = np.random.default_rng(0).random(len(labels)) < chances[labels + 1]
        rest[first] = False
        kept = np.r_[first, np.flatnonzero(rest)]
        function = space.function if isinstance(space, FunctionSpace) else None
        if probabilities is not None:
            probabilities = probabilities[kept]
        rows = rows_of(space)[kept]
        return cls(rows, function, labels[kept], len(first), outliers, probabilities)

    def __getstate__(self) -> dict[str, Any]:
        """Arrays alone: scikit-learn's pickles do not outlive its version."""
        return {field.name: getattr(self, field.name) for field in fields(self)}

    def __call__(self, rows: Any) -> np.ndarray:
        return self.assigned(rows)[0]

    def assigned(self, rows: Any) -> tuple[np.ndarray, np.ndarray, np.ndarray | None]:
        """The labels; which rows are far from every cluster, even if they get the nearest; and any
        probabilities, as the mean of the neighbours', weighted by the inverse squared distance.
        """
        places, distances = self._neighbours(rows, slice(None), _VOTERS)
        labels, far = self._labels_and_far(rows, places, distances)
        if self.probabilities is None:
            return labels, far, None
        weights = 1 / (distances + 1e-9 * distances[:, -1:] + 1e-100) ** 2
        weights /= weights.sum(axis=1, keepdims=True)
        means = np.einsum("ij,ijk->ik", weights, self.probabilities[places])
        return labels, far, agreeing(means, labels)

    def _labels_and_far(
        self, rows: Any, places: np.ndarray, distances: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """A copy of a kept row, or a row nearest to an outlier, takes that row's label."""
        nearest = self.labels[places[:, 0]]
        beside_outlier = nearest == OUTLIER
        if (self.labels == OUTLIER).all():
            return nearest, beside_outlier
        is_copy = distances[:, 0] <= 1e-6 * self._reaches.max()
        beyond_reach = ~is_copy & (distances[:, 0] > self._reaches[nearest])
        far = beside_outlier | beyond_reach
        labels = np.where(is_copy | beside_outlier, nearest, self._rule(rows, places))
        return np.where(far & self.outliers, OUTLIER, labels), far

    def _between(self, first: Any, second: Any) -> np.ndarray:
        """The distances between two sets of rows."""
        if self.function is not None:
            return self.function(first, second)
        both = PointSpace(np.vstack([first, second]))
        return both.block(np.arange(len(first)), len(first) + np.arange(len(second)))

    def _neighbours(self, rows: Any, among: slice, count: int) -> tuple[np.ndarray, np.ndarray]:
        """The places of the nearest kept rows, and the distances to them."""
        targets = self.rows[among]
        count = min(count, targets.shape[0])
        if self.function is None:
            from sklearn.neighbors import NearestNeighbors  # slow to import

            centre = targets.mean(axis=0)  # or large values would lose their precision
            algorithm = "auto" if targets.shape[1] <= _TREE_AXES else "brute"
            search = NearestNeighbors(n_neighbors=count, algorithm=algorithm).fit(targets - centre)
            distances, places = search.kneighbors(rows - centre)
            distances[:, 0] = np.linalg.norm(rows - targets[places[:, 0]], axis=1)
            return places, distances
        all_places = []
        all_distances = []
        for start, stop in spans(rows.shape[0], rows_per_chunk(targets.shape[0])):
            block = self.function(rows[start:stop], targets)
            near = np.sort(block.argpartition(count - 1, axis=1)[:, :count], axis=1)
            ranks = np.take_along_axis(block, near, 1).argsort(axis=1, kind="stable")
            near = np.take_along_axis(near, ranks, 1)
            all_places.append(near)
            all_distances.append(np.take_along_axis(block, near, 1))
        return np.vstack(all_places), np.vstack(all_distances)

    @cached_property
    def _probes(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Some clustered rows, each with its nearest others and the distances to them."""
        probes = np.random.default_rng(0).permutation(np.flatnonzero(self.labels != OUTLIER))
        probes = probes[:_PROBES]
        places, distances = self._neighbours(self.rows[probes], slice(None), _VOTERS + 1)
        first = min(1, places.shape[1] - 1)  # the nearest is the row itself
        return probes, places[:, first:], distances[:, first:]

    @cached_property
    def _reaches(self) -> np.ndarray:
        """For each cluster, how far from its nearest row a new one may lie.

        That is further than its sparsest rows lie from their neighbours, and than its rows
        typically lie from each other.
        """
        probes, places, distances = self._probes
        own = self.labels[places] == self.labels[probes, None]
        sparseness = np.where(own, distances, 0)[:, :_SPARSENESS_RANK].max(axis=1)
        reaches = np.zeros(self.labels.max() + 1)
        for number in range(len(reaches)):
            members = np.flatnonzero(self.labels == number)
            if len(members):
                some = self.rows[members[:: 1 + len(members) // _SPREAD_ROWS]]
                reaches[number] = np.median(self._between(some, some))
            radii = sparseness[self.labels[probes] == number]
            if len(radii):
                reaches[number] = max(reaches[number], 1.5 * radii.max(), 2 * np.median(radii))
        return np.maximum(reaches, np.median(reaches))  # a tiny cluster says little of its spread

    def _vote(self, places: np.ndarray) -> np.ndarray:
        """The commonest cluster among neighbours, the nearer counting for more."""
        votes = np.zeros((len(places), self.labels.max() + 2))
        for rank, column in enumerate(places.T):
            votes[np.arange(len(places)), self.labels[column] + 1] += 1 / (rank + 2)
        return votes[:, 1:].argmax(axis=1)

    @cached_property
    def _rule(self) -> _Rule:
        """The rule that best gives the probes their own labels back."""
        probes, places, _ = self._probes
        truth = self.labels[probes]
        unsampled = probes >= self.sampled
        if self.sampled and unsampled.any():
            predicted = self._by_sample(self.rows[probes[unsampled]], places[unsampled])
            if np.mean(predicted == truth[unsampled]) >= _GOOD_ENOUGH:
                return self._by_sample
        vote_accuracy = np.mean(self._vote(places) == truth)
        nearest_accuracy = np.mean(self.labels[places[:, 0]] == truth)
        best_accuracy = max(vote_accuracy, nearest_accuracy)
        can_be_modelled = self.function is None and 2 <= len(np.unique(truth)) <= _MOST_MODELLED
        if can_be_modelled and best_accuracy < _GOOD_ENOUGH:
            model_accuracy, model = _best_model(self.rows[probes], truth)
            if model_accuracy > best_accuracy:
                members = self.labels != OUTLIER
                _fit(model, self.rows[members], self.labels[members])
                return lambda rows, _: model.predict(rows)
        if vote_accuracy >= nearest_accuracy:
            return lambda _, near: self._vote(near)
        return lambda _, near: self.labels[near[:, 0]]

    def _by_sample(self, rows: Any, near: np.ndarray) -> np.ndarray:
        """The label of the nearest sampled row, which is mostly among the neighbours already."""
        first_sampled = (near < self.sampled).argmax(axis=1)
        nearest = near[np.arange(len(near)), first_sampled]
        rest = np.flatnonzero(nearest >= self.sampled)
        if len(rest):
            places, _ = self._neighbours(rows[rest], slice(self.sampled), 1)
            nearest[rest] = places[:, 0]
        return self.labels[nearest]


def rows_of(space: Any) -> Any:
    """The prepared values behind a space of points or of a function."""
    return space.points if isinstance(space, PointSpace) else space.values


def _best_model(points: np.ndarray, labels: np.ndarray) -> tuple[float, Any]:
    """Of a discriminant, a flat border and a curved one; with its cross-validated accuracy."""
    from sklearn.decomposition import PCA
    from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
    from sklearn.linear_model import LogisticRegression
    from sklearn.pipeline import make_pipeline
    from sklearn.preprocessing import PolynomialFeatures, StandardScaler

    folds = np.argsort(np.argsort(labels, kind="stable")) % _FOLDS  # stratified
    most = min(points.shape[1], len(points) // 2)
    if np.bincount(labels)[np.unique(labels)].min() < _FOLDS:
        return 0, None

    def axes(count: int) -> PCA:
        return PCA(min(count, most), random_state=0)

    def logistic() -> tuple[Any, ...]:
        return StandardScaler(), LogisticRegression(C=10, max_iter=200)

    models = [
        make_pipeline(axes(_MOST_AXES), LinearDiscriminantAnalysis("lsqr", "auto")),
        make_pipeline(axes(_MOST_AXES), *logistic()),
        make_pipeline(axes(_CURVED_AXES), PolynomialFeatures(include_bias=False), *logistic()),
    ]
    scores = []
    for model in models:
        right = 0
        for fold in range(_FOLDS):
            held = folds == fold
            _fit(model, points[~held], labels[~held])
            right += int((model.predict(points[held]) == labels[held]).sum())
        scores.append(right / len(labels))
    return max(scores), models[int(np.argmax(scores))]


def _fit(model: Any, points: np.ndarray, labels: np.ndarray) -> None:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # a poor fit shows in its accuracy
        model.fit(points, labels)
