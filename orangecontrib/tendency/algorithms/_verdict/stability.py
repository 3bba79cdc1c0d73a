"""How firm the clusters are: each is sought again in random halves of the rows.

A cluster's stability is a mean Jaccard index, as in Hennig's cluster-wise assessment, but between
two halves that share no row. A row's certainty is its posterior probability, averaged over them.
"""

from typing import NamedTuple

import numpy as np
import scipy

from .._core.progress import Progress, report
from .agreement import jaccard
from .constants import LINKS, MOST_MODELLED, REPRODUCED, RESAMPLES, STABLE
from .kmeans import k_means
from .region import Model, Region
from .rows import Rows


class Firmness(NamedTuple):
    stability: np.ndarray  # of each cluster
    probabilities: np.ndarray  # for each distinct row and each cluster, that it belongs there


def firmness(
    whole: Region, labels: np.ndarray, separate: bool, apart: np.ndarray, progress: Progress
) -> Firmness:
    """Of `labels` of the distinct rows, by the method that comes closest to them.

    `separate` says that their borders passed the tests, and `apart` which of them touch no other.
    """
    rows = whole.rows
    count = labels.max() + 1
    if count == 1:
        return Firmness(np.ones(1), np.ones((len(labels), 1)))
    own = labels[whole.places]
    modelled = None
    if count <= MOST_MODELLED and len(np.unique(own)) == count:
        model, _, share = whole.closest_model(own)
        modelled = _by_mixtures(whole, labels, model, progress)
        if separate and rows.cloud.shaped:  # any shape, for which a mixture may be the wrong model
            trusted = share >= 1 and modelled.stability.min() >= STABLE
        else:
            trusted = share >= REPRODUCED
        if trusted:
            return modelled
    seeded = np.where(apart, 0.5, 1 / LINKS) if separate else np.zeros(count)
    grown = _by_growing(rows, labels, seeded, progress)
    if modelled is None or grown.stability.mean() > modelled.stability.mean():
        return grown
    return modelled


def _halves(labels: np.ndarray) -> np.ndarray:
    """(resamples, rows) masks, each with half of every cluster; the later ones are the rest."""
    lots = np.random.default_rng(0).random((RESAMPLES // 2, len(labels)))
    masks = np.zeros(lots.shape, bool)
    np.put_along_axis(masks, np.argsort(labels + lots, axis=1)[:, ::2], True, axis=1)
    return np.vstack([masks, ~masks])


def _stability(labels: np.ndarray, count: int, resampled: list[np.ndarray]) -> np.ndarray:
    """How well the clusters closest to each one agree with each other, between two halves.

    `resampled` has the labels that were reached from each of `_halves`.
    Each half is in the whole, so agreement with `labels` alone would flatter. It is only a ceiling.
    """
    total = np.zeros(count)
    for first, second in zip(resampled[: RESAMPLES // 2], resampled[RESAMPLES // 2 :], strict=True):
        a = jaccard(labels, first)
        b = jaccard(labels, second)
        mutual = jaccard(first, second)[a.argmax(axis=1), b.argmax(axis=1)]
        total[: len(a)] += np.minimum(mutual, (a.max(axis=1) + b.max(axis=1)) / 2)
    return total / (RESAMPLES // 2)


def _by_mixtures(whole: Region, labels: np.ndarray, model: Model, progress: Progress) -> Firmness:
    """Each half is fitted from the clusters and from fresh k-means, and the likelier fit counts."""
    own = labels[whole.places]
    count = labels.max() + 1
    halves = _halves(own)
    starts = []
    for half in halves:
        fresh = np.zeros_like(own)
        fresh[half] = k_means(whole.points[half, : model.axes], count)[0]
        starts += [own, fresh]
    fits = whole.fit(model, starts, used=np.repeat(halves, 2, axis=0), progress=progress)
    everywhere = whole.view(model, np.arange(len(labels)))
    resampled = []
    probabilities = np.zeros((len(labels), count))
    for pair in zip(fits[::2], fits[1::2], strict=True):
        fit = max(pair, key=lambda fit: fit.likelihood)
        posteriors = np.zeros((count, len(labels)))
        posteriors[: len(fit.posteriors)] = fit.posteriors_of(everywhere)
        refitted = posteriors[:, whole.places].argmax(axis=0)
        resampled.append(refitted)
        likeness = np.zeros((count, count))
        likeness[:, : refitted.max() + 1] = jaccard(own, refitted)
        costs = scipy.sparse.csr_array(2 - likeness)  # SciPy takes 0 for no link
        _, matches = scipy.sparse.csgraph.min_weight_full_bipartite_matching(costs)
        probabilities += posteriors[matches].T
    return Firmness(_stability(own, count, resampled), probabilities / RESAMPLES)


def _by_growing(rows: Rows, labels: np.ndarray, seeded: np.ndarray, progress: Progress) -> Firmness:
    """For any shape: each cluster grows from its densest row, always by the shortest step.

    Steps among sparse rows count as long, so growth stops in gaps and valleys. A cluster whose
    borders passed a test starts from its densest `seeded` share, or a chance gap would cut it.
    """
    cloud = rows.cloud
    own = labels[rows.judged]
    count = labels.max() + 1
    resampled = []
    n = len(own)
    cores = cloud.radii[:, min(LINKS, n - 1) // 2]
    first, second = cloud.links
    for done, half in enumerate(_halves(own)):
        report(progress, done / RESAMPLES)
        # Rows outside the half are reached last, and so carry no growth across a gap.
        late = np.where(half, 0, cloud.radii[:, min(LINKS, n - 1) - 1])
        reach = np.maximum(cores, late)
        steps = np.max([cloud.distances[first, second], reach[first], reach[second]], axis=0)
        ranked = np.lexsort((cores, ~half, own))  # by cluster; in each, the half's densest first
        rank = np.arange(n) - np.searchsorted(own[ranked], own[ranked])
        last_seed = (seeded * np.bincount(own, minlength=count) - 1).clip(0)
        seeds = ranked[rank <= last_seed[own[ranked]]]
        grown = _grow(n, first, second, steps + 1e-6 * cloud.distances[first, second], seeds)
        resampled.append(own[seeds][grown])
    shares = np.zeros((n, count))
    for each in resampled:
        shares[np.arange(n), each] += 1 / RESAMPLES
    kept = np.mean(np.equal(resampled, own))  # the certainty of the rows that were not judged
    probabilities = np.full((len(labels), count), (1 - kept) / (count - 1))
    probabilities[np.arange(len(labels)), labels] = kept
    probabilities[rows.judged] = shares
    return Firmness(_stability(own, count, resampled), probabilities)


def _grow(
    n: int, first: np.ndarray, second: np.ndarray, steps: np.ndarray, seeds: np.ndarray
) -> np.ndarray:
    """Each row's seed, by the minimum spanning forest that has one seed in each tree."""
    graphs = scipy.sparse.csgraph
    # Node n is a root, whose links to the seeds are shorter than any step.
    once = np.unique(first * n + second, return_index=True)[1]
    ends = np.r_[first[once], seeds], np.r_[second[once], np.full(len(seeds), n)]
    weights = np.r_[steps[once] + 1, np.full(len(seeds), 0.5)]
    links = scipy.sparse.coo_array((weights, np.array(ends, np.int32)), (n + 1, n + 1))
    forest = graphs.minimum_spanning_tree(links)[:n, :n]
    trees = graphs.connected_components(forest, directed=False)[1]
    owners = np.zeros(trees.max() + 1, np.intp)
    owners[trees[seeds]] = np.arange(len(seeds))
    return owners[trees]
