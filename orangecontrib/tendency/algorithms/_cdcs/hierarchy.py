"""The staged way into CDCS: both steps done once, then cut at any count."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .._core.checks import check_count
from .._core.errors import InputError
from .._core.progress import Progress, part, report
from .._vat.images import inverse
from . import measures
from .cluster_count import SuggestedCounts, choose_count
from .coding import Coding, check_codes, tally
from .merging import MergeTree, entropy_tree, transitive_tree
from .naive_bayes import Classification, NaiveBayes, reassign
from .s_clusters import SClusters

MERGES = ("entropy", "transitive")

_SEARCH_ROWS = 10_000  # starts and counts are compared on at most this many rows
_TINY = 10  # rows in an average s-cluster


@dataclass(frozen=True, eq=False)
class Labeller:
    """Labels rows that come later, coded as the clustered ones were."""

    coding: Coding
    model: NaiveBayes
    clusters: np.ndarray  # of each of the model's classes

    def __call__(self, codes: np.ndarray) -> np.ndarray:
        codes = check_codes(codes)
        if codes.shape[1] != self.coding.width:
            raise InputError(
                f"The new rows have {codes.shape[1]} columns, and the clustered ones had "
                f"{self.coding.width}. Give the same columns, in the same order."
            )
        cells = self.coding.encode(codes)
        return self.clusters[self.model.assign(cells).labels]


@dataclass(frozen=True, eq=False)
class CategoricalClusters:
    """The result of `cdcs`.

    Attributes
    ----------
    labels : (n,) clusters, numbered from the largest.
    confidence : (n,) how probable the model finds each row's most probable cluster.
    counts, sizes : the clusters' tallies, by the value numbers of ``hierarchy.coding``.
    predict : labels new rows of codes.
    hierarchy : can be cut again at another count.
    """

    labels: np.ndarray
    confidence: np.ndarray
    counts: np.ndarray
    sizes: np.ndarray
    predict: Labeller
    hierarchy: "Hierarchy"

    @property
    def count(self) -> int:
        return len(self.sizes)

    @property
    def s_clusters(self) -> np.ndarray:
        """The s-cluster of each row."""
        return self.hierarchy.found.labels

    @cached_property
    def intra(self) -> float:
        return measures.intra(self.counts, self.sizes, self.hierarchy.coding.edges)

    @cached_property
    def inter(self) -> float:
        return measures.inter(self.counts, self.sizes, self.hierarchy.coding.edges)


@dataclass(frozen=True, eq=False)
class Hierarchy:
    """The coded rows `cells`, the s-clusters `found` in step 1, and the `tree` of their `merge`."""

    cells: np.ndarray
    coding: Coding
    found: SClusters
    merge: str
    tree: MergeTree

    @classmethod
    def build(
        cls, cells: np.ndarray, coding: Coding, found: SClusters, merge: str, progress: Progress
    ) -> "Hierarchy":
        if merge == "transitive":
            tree = transitive_tree(found, coding.edges, progress)
        else:
            tree = entropy_tree(found.counts, found.sizes, cells.shape[1], progress)
        return cls(cells, coding, found, merge, tree)

    def tallies(self, count: int) -> tuple[np.ndarray, np.ndarray]:
        """Counts and sizes of the tree's groups at `count`, before any reassignment."""
        return _pooled(self.found.counts, self.found.sizes, self.tree, count)

    def count_at(self, p: float, e: int) -> int:
        """How many groups the paper's threshold p′, e′ (equation 4) leaves of a transitive tree."""
        n, d = self.cells.shape
        e = min(e, d)
        log_threshold = (d - e) * np.log(max(p, 1e-300)) - e * np.log(n)
        level = np.exp(log_threshold / max(d, 1))  # per column
        return 1 + int(np.count_nonzero(self.tree.levels <= level))

    def automatic_count(self, progress: Progress = None) -> int:
        """The count that `cdcs` takes when it is given none."""
        return self.suggested_counts(progress).chosen

    def suggested_counts(self, progress: Progress = None, plain: bool = False) -> SuggestedCounts:
        """For a transitive tree, its longest plateau; otherwise, see `choose_count`."""
        if self.merge == "transitive":
            return SuggestedCounts(self.tree.longest_plateau(), ())
        rows = self._search_rows()

        def tallies(count: int, progress: Progress) -> tuple[np.ndarray, np.ndarray]:
            _, classified = self._refined(rows, count, progress)
            return classified.tallies(rows)

        return choose_count(tallies, len(self.found), self.coding, plain, progress)

    readings = suggested_counts  # its earlier name, which scripts may use

    def cut(self, count: int, progress: Progress = None) -> CategoricalClusters:
        """At most `count` clusters: never more than there are s-clusters."""
        count = check_count(count, "The count")
        count = min(count, len(self.found))
        if self.merge == "transitive":
            clusters = self.tree.groups(count)
            model = NaiveBayes.of(self.found.counts, self.found.sizes, self.coding)
            labels = clusters[self.found.labels]
            confidence = model.assign(self.cells, clusters, progress).confidence
        else:
            model, labels, confidence = self._reassigned(count, progress)
            clusters = np.arange(len(model.priors))
        ranks = inverse(np.argsort(-np.bincount(labels), kind="stable"))
        labels = ranks[labels]
        counts = tally(self.cells, labels, self.coding.edges[-1])
        predict = Labeller(self.coding, model, ranks[clusters])
        report(progress, 1)
        return CategoricalClusters(labels, confidence, counts, np.bincount(labels), predict, self)

    def _reassigned(
        self, count: int, progress: Progress
    ) -> tuple[NaiveBayes, np.ndarray, np.ndarray]:
        """The model without its empty clusters; each row's label and confidence, in table order."""
        rows = self._search_rows()
        model, classified = self._refined(rows, count, part(progress, 0, 0.5))
        if len(rows) < len(self.cells):
            tallies = classified.counts, classified.sizes
            rest = part(progress, 0.5, 1)
            model, classified = reassign(self._ordered, *tallies, self.coding, rest)
        used, labels = np.unique(classified.labels, return_inverse=True)
        model = NaiveBayes(np.ascontiguousarray(model.logs[:, used]), model.priors[used])
        if not self.found.visits.by_content:
            return model, labels, classified.confidence
        places = inverse(self.found.visits.rows)
        return model, labels[places], classified.confidence[places]

    @cached_property
    def _ordered(self) -> np.ndarray:
        """The cells, by content if step 1 went so: ties and round-off then fall alike too."""
        visits = self.found.visits
        return self.cells[visits.rows] if visits.by_content else self.cells

    def _search_rows(self) -> np.ndarray:
        """The cells on which starts and counts are compared."""
        cells = self._ordered
        if len(cells) <= _SEARCH_ROWS:
            return cells
        return cells[np.random.default_rng(0).choice(len(cells), _SEARCH_ROWS, replace=False)]

    def _refined(
        self, rows: np.ndarray, count: int, progress: Progress
    ) -> tuple[NaiveBayes, Classification]:
        """The better of two starts: the cut itself, and a finer cut, reassigned and merged down.

        The second mends early merges when they rest on little evidence, as they do when step 1
        has left mostly tiny s-clusters.
        """
        fits = [reassign(rows, *self.tallies(count), self.coding, part(progress, 0, 0.3))]
        finer = min(2 * count + 2, len(self.found))
        mostly_tiny = self.found.capped or len(self.cells) < _TINY * len(self.found)
        if 1 < count < finer and mostly_tiny:
            _, fine = reassign(rows, *self.tallies(finer), self.coding, part(progress, 0.3, 0.7))
            counts, sizes = fine.tallies(rows)
            tree = entropy_tree(counts, sizes, rows.shape[1] - 1)
            start = _pooled(counts, sizes, tree, count)
            fits.append(reassign(rows, *start, self.coding, part(progress, 0.7, 1)))
        return max(fits, key=lambda fit: (fit[1].filled, fit[1].classification_likelihood))


def _pooled(
    counts: np.ndarray, sizes: np.ndarray, tree: MergeTree, count: int
) -> tuple[np.ndarray, np.ndarray]:
    """The counts and sizes of the `count` groups that `tree` makes of these."""
    starts = np.r_[0, np.sort(tree.boundaries[: count - 1])]
    return (
        np.add.reduceat(counts[:, tree.order], starts, axis=1),
        np.add.reduceat(sizes[tree.order], starts),
    )
