"""Choosing among the partitions of several methods, by a vote of criteria that err differently.

No one criterion counts overlapping groups well. The partition closest to all their choices does
better than any, since it keeps the borders that they share.
"""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from .._core.progress import Progress, part, report
from .agreement import adjusted_rand
from .borders import shallowest_border
from .constants import (
    CLOSE_VOTE,
    CUT_WEIGHT,
    DEEP_VALLEY,
    LEADING_AXES,
    LEAST_EXPLAINED,
    TIED_AXES,
)
from .kmeans import k_means
from .mixtures import Mixture
from .region import DIAGONAL, FULL, TIED, Model, Region

_MOST_OPTIONS = 3  # that a vote gives


class Ensemble:
    """For each of `counts`, partitions of a region by k-means, spectral clustering and mixtures.

    `starts` are further partitions for the mixtures to start from.
    """

    def __init__(
        self,
        region: Region,
        counts: Sequence[int],
        progress: Progress,
        starts: Sequence[np.ndarray] = (),
    ) -> None:
        self.region = region
        self.counts = list(counts)
        self._starts = starts
        points = region.points[:, :TIED_AXES]
        fits = [k_means(points, count) for count in counts]
        self.by_k_means = [labels for labels, _ in fits]
        self._within = np.array([(points**2).sum(), *(within for _, within in fits)])
        vectors = region.spectral_axes(max(counts), part(progress, 0.1, 0.2))
        self.by_spectrum = [k_means(_unit_length(vectors[:, :count]), count)[0] for count in counts]
        leading = region.view(FULL)[:, :LEADING_AXES]
        whitened = [k_means(leading / (leading.std(axis=0) + 1e-12), k)[0] for k in counts]

        self.mixtures: dict[Model, list[Mixture]] = {}
        self._fit(TIED, [self.by_k_means, self.by_spectrum, whitened], part(progress, 0.25, 0.45))
        tied = [mixture.labels for mixture in self.mixtures[TIED]]
        self._fit(FULL, [self.by_k_means, self.by_spectrum, tied], part(progress, 0.45, 0.85))
        self._fit(DIAGONAL, [self.by_k_means, self.by_spectrum], part(progress, 0.85, 1))

    def partitions(self, count: int) -> list[np.ndarray]:
        """Those made for one count, the mixtures' first."""
        place = self.counts.index(count)
        fitted = [mixtures[place].labels for mixtures in self.mixtures.values()]
        return [*fitted, self.by_spectrum[place], self.by_k_means[place]]

    def consensus(self, count: int, without_tails: bool = False) -> np.ndarray:
        """The partition for this count that is closest to the mixtures'.

        On skewed data, the mixtures may all agree to cut a tail off.
        """
        *others, by_k_means = self.partitions(count)
        if without_tails:
            others = [labels for labels in others if not self._cuts_a_tail(labels, by_k_means)]
        partitions = [*others, by_k_means]
        support = adjusted_rand(partitions, others or partitions).sum(axis=1)
        complete = [labels.max() + 1 == count for labels in partitions]
        ranked = np.lexsort((support, complete))  # by support, but complete ones above all
        return partitions[ranked[-1]]

    def unless_alike(self, labels: np.ndarray, count: int) -> np.ndarray:
        """`labels`, or else those of k-means if its clusters differ much more.

        To a mixture, one bell is as well cut lengthwise as across. Segments should differ.
        """
        by_k_means = self.by_k_means[self.counts.index(count)]
        return by_k_means if self._are_alike(labels, by_k_means) else labels

    def vote(self, others: Sequence[np.ndarray] = (), min_count: int = 2) -> list[np.ndarray]:
        """The partition closest to the votes, then those of other counts that are plausible too.

        `others` are further votes, and candidates. None has fewer clusters than `min_count`.
        """
        candidates = [*self._all_partitions(), *others]
        votes = [*self.votes(others), *others]
        support = adjusted_rand(candidates, votes).mean(axis=1)
        backers = Counter(labels.max() + 1 for labels in votes)
        best: dict[int, int] = {}  # for each count, its best candidate's place
        for place in np.argsort(-support, kind="stable"):
            count = candidates[place].max() + 1
            if count >= max(2, min_count):
                best.setdefault(count, place)
        top = max((support[place] for place in best.values()), default=0)
        plausible = [
            candidates[place]
            for count, place in best.items()
            if support[place] >= top - CLOSE_VOTE or backers[count] > 1
        ]
        return plausible[:_MOST_OPTIONS]

    def votes(self, others: Sequence[np.ndarray] = ()) -> list[np.ndarray]:
        """Each criterion's choice, among the partitions and these `others`.

        In a figure the groups must be bells anyway, and BIC counts those best.
        """
        if self.region.cloud.shaped:
            fits = [max(self.mixtures[model], key=lambda fit: fit.bic) for model in (TIED, FULL)]
            return [*(fit.labels for fit in fits), self._elbow()]
        fits = [max(mixtures, key=lambda fit: fit.icl) for mixtures in self.mixtures.values()]
        candidates = [*self._all_partitions(), *others]
        by_graph = max(candidates, key=self._graph_score)
        return [*(fit.labels for fit in fits), self._elbow(), by_graph, self._finest_deep()]

    def _all_partitions(self) -> list[np.ndarray]:
        return [labels for count in self.counts for labels in self.partitions(count)]

    def _cuts_a_tail(self, labels: np.ndarray, by_k_means: np.ndarray) -> bool:
        """Whether its clusters are more alike than those of k-means, and one is far smaller."""
        small = 2 * np.bincount(labels).min() < np.bincount(by_k_means).min()
        return small and self._are_alike(labels, by_k_means)

    def _are_alike(self, labels: np.ndarray, by_k_means: np.ndarray) -> bool:
        """Whether its clusters explain much less of the variance than those of k-means."""
        points = self.region.points[:, :TIED_AXES]
        return _between(points, labels) < LEAST_EXPLAINED * _between(points, by_k_means)

    def _finest_deep(self) -> np.ndarray:
        """The most clusters that deep valleys part; two, if none do."""
        for count in reversed(self.counts):
            for labels in self.partitions(count)[: len(self.mixtures)]:
                if shallowest_border(self.region, labels, DEEP_VALLEY) < DEEP_VALLEY:
                    return labels
        return self.consensus(self.counts[0])

    def _elbow(self) -> np.ndarray:
        """Where a further cluster stops paying, by the fall of log W against log k."""
        falls = -np.diff(np.log(self._within + 1e-6 * self._within[0]))
        gains = falls * self.counts / np.diff([1, *self.counts])
        next_gains = np.r_[gains[1:], gains[-1]]
        return self.by_k_means[np.argmax(gains - next_gains)]

    def _graph_score(self, labels: np.ndarray) -> float:
        """Modularity on the neighbour graph, with a further price on every link that is cut."""
        graph = self.region.graph
        first = labels[graph.row]
        second = labels[graph.col]
        cut = np.mean(first != second)
        volumes = np.bincount(first) / len(first)
        return float(1 - (1 + CUT_WEIGHT) * cut - volumes @ volumes)

    def _fit(self, model: Model, starts: list[list[np.ndarray]], progress: Progress) -> None:
        """Keep the likeliest fit for each count."""
        given = [labels for labels in self._starts if labels.max() + 1 in self.counts]
        counts = self.counts * len(starts) + [labels.max() + 1 for labels in given]
        fits = self.region.fit(model, [*sum(starts, []), *given], progress=progress)
        self.mixtures[model] = []
        for count in self.counts:
            rivals = [fit for fit, own in zip(fits, counts, strict=True) if own == count]
            self.mixtures[model].append(max(rivals, key=lambda fit: fit.likelihood))
        report(progress, 1)


def _between(points: np.ndarray, labels: np.ndarray) -> float:
    """The sum of squares between the clusters of centred points."""
    sums = np.eye(labels.max() + 1)[labels].T @ points
    return float((sums**2).sum(axis=1) @ (1 / np.maximum(np.bincount(labels), 1)))


def _unit_length(vectors: np.ndarray) -> np.ndarray:
    return vectors / (np.linalg.norm(vectors, axis=1, keepdims=True) + 1e-300)
