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

        step = max(rows_per_chunk((cells.shape[1] + 8) * (k + 32) / 2), n // 32)
        for found in in_chunks(work, n, step, progress):
            counts = counts + found[0].T
            sizes = sizes + found[1]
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
        found = model.assign(cells, progress=part(progress, 1 - 0.8**done, 1 - 0.8 ** (done + 1)))
        if found.likelihood - before < _SETTLED * len(cells):
            break
        counts = found.counts
        sizes = found.sizes
        before = found.likelihood
    for _ in range(min(len(sizes) - found.filled, 30)):
        seed = np.bincount(cells[found.fit.argmin()], minlength=len(counts))
        extra = NaiveBayes.of(seed[:, None], np.ones(1), coding).logs
        retried = NaiveBayes(np.c_[model.logs, extra], np.r_[model.priors, model.priors.max()])
        again = retried.assign(cells, progress=part(progress, 1, 1))
        if again.filled <= found.filled:
            break
        model = retried
        found = again
    report(progress, 1)
    return model, found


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

    def evidence(prior: np.ndarray) -> float:
        totals = np.add.reduceat(prior, coding.edges[:-1])[:, None] if len(prior) else prior
        values = (gammaln(counts + prior[:, None]) - gammaln(prior[:, None])).sum()
        return (
            float(values + (gammaln(totals) - gammaln(sizes + totals)).sum()) if len(prior) else 0
        )

    best = evidence(np.full(len(counts), 0.5))
    if adaptive:
        shares = (counts.sum(axis=1) + 0.5 * coding.uniform) / (sizes.sum() + 0.5)
        best = max(best, *(evidence(weight * shares) for weight in _PRIOR_WEIGHTS))
    labels = (gammaln(sizes + 0.5) - gammaln(0.5)).sum() - gammaln(sizes.sum() + k / 2)
    return float(best + labels + gammaln(k / 2))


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
        found = 0
        for c in range(k):
            if scores[c] > top:
                best = c
                top = scores[c]
        for c in range(k):  # the others' odds are negligible
            likely[found] = c
            found += scores[c] > top - 12
        total = 0.0
        own = 0.0
        for c in likely[:found]:
            odds[c] = np.exp(scores[c] - top) if c != best else 1.0
            total += odds[c]
            own += odds[c] if groups[c] == groups[best] else 0.0
        likelihood = top + np.log(total)
        for row in range(start, stop):
            labels[row] = best
            confidence[row] = own / total
            fit[row] = likelihood
        for c in likely[:found]:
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
    odds = np.where(scores > top - 12, np.exp(scores - top), 0).astype(float)
    totals = odds.sum(axis=1)
    confidence[:] = (odds * (groups == groups[labels, None])).sum(axis=1) / totals
    fit[:] = top[:, 0] + np.log(totals)
    held = np.zeros((len(cells), len(lines)))
    held[np.arange(len(cells))[:, None], cells] = 1
    weights = odds / totals[:, None]
    return (weights.T @ held)[:, :-1], weights.sum(axis=0)
