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
    found = None
    if count <= MOST_MODELLED and len(np.unique(own)) == count:
        model, _, share = whole.closest_model(own)
        found = _by_mixtures(whole, labels, model, progress)
        any_shape = separate and rows.cloud.shaped  # a mixture may then be the wrong model
        if share >= (1 if any_shape else REPRODUCED) and (
            not any_shape or found.stability.min() >= STABLE
        ):
            return found
    grown = _by_growing(rows, labels, separate * np.where(apart, 0.5, 1 / LINKS), progress)
    return grown if found is None or grown.stability.mean() > found.stability.mean() else found


def _halves(labels: np.ndarray) -> np.ndarray:
    """(resamples, rows) masks, each with half of every cluster; the later ones are the rest."""
    lots = np.random.default_rng(0).random((RESAMPLES // 2, len(labels)))
    masks = np.zeros(lots.shape, bool)
    np.put_along_axis(masks, np.argsort(labels + lots, axis=1)[:, ::2], True, axis=1)
    return np.vstack([masks, ~masks])


def _stability(labels: np.ndarray, count: int, found: list[np.ndarray]) -> np.ndarray:
    """How well the clusters closest to each one, in `found` for two halves, agree with each other.

    Each half is in the whole, so agreement with `labels` alone would flatter. It is only a ceiling.
    """
    total = np.zeros(count)
    for first, second in zip(found[: RESAMPLES // 2], found[RESAMPLES // 2 :], strict=True):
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
    found = []
    probabilities = np.zeros((len(labels), count))
    for pair in zip(fits[::2], fits[1::2], strict=True):
        fit = max(pair, key=lambda fit: fit.likelihood)
        posteriors = np.zeros((count, len(labels)))
        posteriors[: len(fit.posteriors)] = fit.posteriors_of(everywhere)
        likeness = np.zeros((count, count))
        found.append(posteriors[:, whole.places].argmax(axis=0))
        likeness[:, : found[-1].max() + 1] = jaccard(own, found[-1])
        matches = scipy.sparse.csgraph.min_weight_full_bipartite_matching(
            scipy.sparse.csr_array(2 - likeness)
        )[1]
        probabilities += posteriors[matches].T
    return Firmness(_stability(own, count, found), probabilities / RESAMPLES)


def _by_growing(rows: Rows, labels: np.ndarray, seeded: np.ndarray, progress: Progress) -> Firmness:
    """For any shape: each cluster grows from its densest row, always by the shortest step.

    Steps among sparse rows count as long, so growth stops in gaps and valleys. A cluster whose
    borders passed a test starts from its densest `seeded` share, or a chance gap would cut it.
    """
    cloud = rows.cloud
    own = labels[rows.judged]
    count = labels.max() + 1
    found = []
    n = len(own)
    cores = cloud.radii[:, min(LINKS, n - 1) // 2]
    first, second = cloud.links
    for done, half in enumerate(_halves(own)):
        report(progress, done / RESAMPLES)
        # Rows outside the half are reached last, and so carry no growth across a gap.
        late = np.where(half, 0, cloud.radii[:, min(LINKS, n - 1) - 1])
        reach = np.maximum(cores, late)
        steps = np.max([cloud.distances[first, second], reach[first], reach[second]], axis=0)
        ranked = np.lexsort((cores, ~half, own))
        rank = np.arange(n) - np.searchsorted(own[ranked], own[ranked])
        seeds = ranked[
            rank <= (seeded * np.bincount(own, minlength=count) - 1).clip(0)[own[ranked]]
        ]
        grown = _grow(n, first, second, steps + 1e-6 * cloud.distances[first, second], seeds)
        found.append(own[seeds][grown])
    shares = np.zeros((n, count))
    for each in found:
        shares[np.arange(n), each] += 1 / RESAMPLES
    kept = np.mean(np.equal(found, own))
    probabilities = np.full((len(labels), count), (1 - kept) / (count - 1))
    probabilities[np.arange(len(labels)), labels] = kept
    probabilities[rows.judged] = shares
    return Firmness(_stability(own, count, found), probabilities)


def _grow(
    n: int, first: np.ndarray, second: np.ndarray, steps: np.ndarray, seeds: np.ndarray
) -> np.ndarray:
    """Each row's seed, by the minimum spanning forest that has one seed in each tree."""
    graphs = scipy.sparse.csgraph
    once = np.unique(first * n + second, return_index=True)[1]
    ends = np.r_[first[once], seeds], np.r_[second[once], np.full(len(seeds), n)]
    weights = np.r_[steps[once] + 1, np.full(len(seeds), 0.5)]
    links = scipy.sparse.coo_array((weights, np.array(ends, np.int32)), (n + 1, n + 1))
    forest = graphs.minimum_spanning_tree(links)[:n, :n]
    trees = graphs.connected_components(forest, directed=False)[1]
    owners = np.zeros(trees.max() + 1, np.intp)
    owners[trees[seeds]] = np.arange(len(seeds))
    return owners[trees]
