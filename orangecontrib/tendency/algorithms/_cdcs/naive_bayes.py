"""The naive-Bayes model of a clustering: it reassigns rows, labels new ones, scores the count.

scikit-learn's `CategoricalNB` has no EM, and refuses values that it has not seen.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import scipy

from .._core.compiler import relaxed_kernel
from .._core.progress import Progress, in_chunks, part, report, rows_per_chunk
from .coding import Coding, same_row, tally

_PRIOR = 1.0  # imaginary rows in each cluster, spread evenly over the values
_PRIOR_WEIGHTS = (4, 16, 64, 1000)  # in rows, of the prior that follows the table
_MAX_PASSES = 40
_SETTLED = 1e-3  # gain in log-likelihood per row
_MOST_RESTARTS = 30  # of clusters that have lost all their rows
_JEFFREYS = 0.5  # imaginary rows for each value, and for each cluster
_NEGLIGIBLE = 12  # log odds against a cluster, from which a row adds nothing to it


class Classification(NamedTuple):
    """Each row's most probable cluster, and the tallies of all rows weighted by probability."""

    labels: np.ndarray
    confidence: np.ndarray
    counts: np.ndarray
    sizes: np.ndarray
    fit: np.ndarray  # each row's log-likelihood

    @property
    def likelihood(self) -> float:
        return float(self.fit.sum())

    @property
    def filled(self) -> int:
        """The number of clusters that have rows."""
        return int(np.count_nonzero(np.bincount(self.labels)))

    @property
    def classification_likelihood(self) -> float:
        """Of the rows together with their labels; it does not reward splitting a large cluster."""
        return self.likelihood + float(np.log(self.confidence).sum())

    def tallies(self, cells: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Whole counts and sizes of those clusters."""
        labels = np.unique(self.labels, return_inverse=True)[1]
        return tally(cells, labels, len(self.counts)), np.bincount(labels)


@dataclass(frozen=True, eq=False)
class NaiveBayes:
    """``logs[v, c]`` is the log share of value v in cluster c; `priors` are the clusters' own."""

    logs: np.ndarray
    priors: np.ndarray

    @classmethod
    def of(cls, counts: np.ndarray, sizes: np.ndarray, coding: Coding) -> "NaiveBayes":
        shares = (counts + _PRIOR * coding.uniform[:, None]) / (sizes + _PRIOR)
        priors = np.log(np.maximum(sizes, 1e-9) / sizes.sum())
        return cls(np.log(shares).astype(np.float32, order="C"), priors.astype(np.float32))

    def assign(
        self, cells: np.ndarray, groups: np.ndarray | None = None, progress: Progress = None
    ) -> Classification:
        """Classify rows; unseen values are passed over.

        With `groups`, one for each cluster, confidence is that of the winner's whole group.
        """
        n = len(cells)
        k = len(self.priors)
        labels = np.empty(n, np.intp)
        confidence = np.empty(n)
        fit = np.empty(n)
        owners = np.arange(k) if groups is None else groups
        counts = np.zeros(self.logs.shape)
        sizes = np.zeros(k)

        def work(a: int, b: int) -> tuple[np.ndarray, np.ndarray]:
            outputs = labels[a:b], confidence[a:b], fit[a:b]
            return _assign(cells[a:b], self.logs, self.priors, owners, *outputs)

        row_cost = (cells.shape[1] + 8) * (k + 32) / 2
        step = max(rows_per_chunk(row_cost), n // 32)  # each chunk returns a table of counts
        for chunk_counts, chunk_sizes in in_chunks(work, n, step, progress):
            counts = counts + chunk_counts.T
            sizes = sizes + chunk_sizes
        return Classification(labels, confidence, counts, sizes, fit)


def reassign(
    cells: np.ndarray, counts: np.ndarray, sizes: np.ndarray, coding: Coding, progress: Progress
) -> tuple[NaiveBayes, Classification]:
    """Refit and reassign until the likelihood settles (expectation-maximisation).

    A cluster that has lost all its rows starts again from the row that fits worst.
    """
    before = -np.inf
    for done in range(_MAX_PASSES):
        model = NaiveBayes.of(counts, sizes, coding)
        this_pass = part(progress, 1 - 0.8**done, 1 - 0.8 ** (done + 1))
        classified = model.assign(cells, progress=this_pass)
        if classified.likelihood - before < _SETTLED * len(cells):
            break
        counts = classified.counts
        sizes = classified.sizes
        before = classified.likelihood
    for _ in range(min(len(sizes) - classified.filled, _MOST_RESTARTS)):
        worst_row = cells[classified.fit.argmin()]
        its_counts = np.bincount(worst_row, minlength=len(counts))
        extra = NaiveBayes.of(its_counts[:, None], np.ones(1), coding).logs
        retried = NaiveBayes(np.c_[model.logs, extra], np.r_[model.priors, model.priors.max()])
        again = retried.assign(cells, progress=part(progress, 1, 1))
        if again.filled <= classified.filled:
            break
        model = retried
        classified = again
    report(progress, 1)
    return model, classified


def integrated_likelihood(
    counts: np.ndarray, sizes: np.ndarray, coding: Coding, adaptive: bool = True
) -> float:
    """The log probability of the data and these labels (exact ICL), under Jeffreys priors.

    Those expect all values to be about as common, and so charge each cluster dearly for every rare
    item of a basket. With `adaptive`, a prior centred on the whole table's shares is taken if it
    fits better.
    """
    gammaln = scipy.special.gammaln
    k = len(sizes)

    def of_cells(prior: np.ndarray) -> float:
        """The log probability of the cells, given the labels and this Dirichlet prior."""
        if not len(prior):
            return 0
        totals = np.add.reduceat(prior, coding.edges[:-1])[:, None]
        by_values = (gammaln(counts + prior[:, None]) - gammaln(prior[:, None])).sum()
        by_columns = (gammaln(totals) - gammaln(sizes + totals)).sum()
        return float(by_values + by_columns)

    best = of_cells(np.full(len(counts), _JEFFREYS))
    if adaptive:
        shares = (counts.sum(axis=1) + _JEFFREYS * coding.uniform) / (sizes.sum() + _JEFFREYS)
        best = max(best, *(of_cells(weight * shares) for weight in _PRIOR_WEIGHTS))
    of_labels = (gammaln(sizes + _JEFFREYS) - gammaln(_JEFFREYS)).sum()
    of_labels -= gammaln(sizes.sum() + k * _JEFFREYS)
    return float(best + of_labels + gammaln(k * _JEFFREYS))


@relaxed_kernel
def _assign(
    cells: np.ndarray,
    logs: np.ndarray,
    priors: np.ndarray,
    groups: np.ndarray,
    labels: np.ndarray,
    confidence: np.ndarray,
    fit: np.ndarray,
) -> tuple[np.ndarray, np.ndarray]:
    """Fill `labels`, `confidence` and `fit`; return the weighted counts, by cluster, and sizes."""
    k = len(priors)
    counts = np.zeros((k, len(logs)))
    sizes = np.zeros(k)
    scores = np.empty(k, np.float32)
    odds = np.empty(k)
    likely = np.empty(k, np.intp)
    stop = 0
    while stop < len(cells):
        values = cells[stop]
        start = stop
        stop += 1
        while stop < len(cells) and same_row(values, cells[stop]):
            stop += 1
        for c in range(k):
            scores[c] = priors[c]
        for value in values:
            if value >= 0:
                line = logs[np.uint32(value)]
                for c in range(k):
                    scores[c] += line[c]
        best = 0
        top = scores[0]
        n_likely = 0
        for c in range(k):
            if scores[c] > top:
                best = c
                top = scores[c]
        for c in range(k):
            likely[n_likely] = c
            n_likely += scores[c] > top - _NEGLIGIBLE
        total = 0.0
        own = 0.0
        for c in likely[:n_likely]:
            odds[c] = np.exp(scores[c] - top) if c != best else 1.0
            total += odds[c]
            own += odds[c] if groups[c] == groups[best] else 0.0
        likelihood = top + np.log(total)
        for row in range(start, stop):
            labels[row] = best
            confidence[row] = own / total
            fit[row] = likelihood
        for c in likely[:n_likely]:
            weight = (stop - start) * odds[c] / total
            tallies = counts[c]
            sizes[c] += weight
            for value in values:
                if value >= 0:
                    tallies[np.uint32(value)] += weight
    return counts, sizes


@_assign.fallback
def _assign_in_numpy(
    cells: np.ndarray,
    logs: np.ndarray,
    priors: np.ndarray,
    groups: np.ndarray,
    labels: np.ndarray,
    confidence: np.ndarray,
    fit: np.ndarray,
) -> tuple[np.ndarray, np.ndarray]:
    lines = np.vstack([logs, np.zeros_like(priors)])
    scores = np.tile(priors, (len(cells), 1))
    for values in cells.T:  # an unseen value reads the line of zeros
        scores += lines.take(values, axis=0)
    labels[:] = scores.argmax(axis=1)
    top = scores.max(axis=1, keepdims=True)
    odds = np.where(scores > top - _NEGLIGIBLE, np.exp(scores - top), 0).astype(float)
    totals = odds.sum(axis=1)
    confidence[:] = (odds * (groups == groups[labels, None])).sum(axis=1) / totals
    fit[:] = top[:, 0] + np.log(totals)
    held = np.zeros((len(cells), len(lines)))
    held[np.arange(len(cells))[:, None], cells] = 1
    weights = odds / totals[:, None]
    return (weights.T @ held)[:, :-1], weights.sum(axis=0)
