"""Step 2 of CDCS: a tree of merges of the s-clusters, built once and cut anywhere."""

from dataclasses import dataclass
from functools import partial

import numpy as np
import scipy

from .._core.compiler import kernel
from .._core.progress import Progress, in_chunks, part, rows_per_chunk, spans
from .._core.spaces import gather
from .._vat.order import vat_order
from .measures import log_similarities
from .s_clusters import SClusters

# Absorbed groups are dropped from the arrays once fewer than _LIVE_SHARE of over _FEW_GROUPS live.
_FEW_GROUPS = 200
_LIVE_SHARE = 0.75
_MERGES_AT_ONCE = 64


@dataclass(frozen=True, eq=False)
class MergeTree:
    """S-clusters in a row, with the boundaries between them removed one by one.

    Attributes
    ----------
    order : the s-cluster at each place.
    boundaries : each named by the place after it, from the last removed to the first.
    levels : the threshold at which each boundary goes; ``levels[k - 1]`` leaves k clusters.
        Transitive: the similarity per column, which rises with k. Entropy: the log-likelihood lost
        per row, which falls.
    """

    order: np.ndarray
    boundaries: np.ndarray
    levels: np.ndarray

    def groups(self, count: int) -> np.ndarray:
        """The group of each s-cluster when `count` groups remain."""
        groups = np.empty(len(self.order), np.intp)
        edges = np.sort(self.boundaries[: count - 1])
        groups[self.order] = np.searchsorted(edges, np.arange(len(groups)), "right")
        return groups

    def longest_plateau(self) -> int:
        """The count that holds over the widest range of thresholds."""
        widths = np.abs(np.diff(self.levels))
        return int(widths.argmax()) + 2 if len(widths) else len(self.order)


def transitive_tree(
    s_clusters: SClusters, edges: np.ndarray, progress: Progress = None
) -> MergeTree:
    """The paper's merge, which is single linkage on the similarity of equation 3."""
    logs = log_similarities(s_clusters.counts, s_clusters.sizes, edges, part(progress, 0, 0.9))
    top = float(logs.max())
    distances = np.subtract(top, logs, out=logs)
    order, joins = vat_order(distances, validate=False, progress=part(progress, 0.9, 1))
    boundaries = 1 + np.argsort(-joins[1:], kind="stable")
    columns = max(1, len(edges) - 1)
    levels = np.exp((top - joins[boundaries].astype(float)) / columns)
    return MergeTree(order, boundaries, levels)


def entropy_tree(
    counts: np.ndarray, sizes: np.ndarray, columns: int, progress: Progress = None
) -> MergeTree:
    """Always merge the two groups whose union loses the least log-likelihood.

    Passing one column fewer than there are also credits the certainty gained about the labels.
    """
    m = len(sizes)
    n = int(sizes.sum())
    step = rows_per_chunk(m * columns)
    integers = np.arange(2 * n + 1)
    xlogx = scipy.special.xlogy(integers, integers)
    counts = np.array(counts, np.int32, order="C")
    sizes = sizes.astype(np.intp)
    losses = np.empty((m, m), np.float32)
    fill = partial(_fill_losses, counts, sizes, columns, xlogx, losses)
    in_chunks(fill, m, step, part(progress, 0, 0.3))
    partners = losses.argmin(axis=1)
    merges = np.empty((m - 1, 2), np.intp)
    lost = np.empty(m - 1)
    names = np.arange(m)  # a group is named after its first s-cluster
    for start, stop in spans(m - 1, min(step, _MERGES_AT_ONCE), part(progress, 0.3, 1)):
        if len(sizes) > _FEW_GROUPS and m - start < _LIVE_SHARE * len(sizes):
            live = np.flatnonzero(sizes)
            names = names[live]
            sizes = sizes[live]
            counts = counts.take(live, axis=1)
            losses = gather(losses, live, live)
            partners = np.searchsorted(live, partners[live])
        done = merges[start:stop]
        _merge(counts, sizes, columns, xlogx, losses, partners, done, lost[start:stop])
        done[:] = names[done]
    members = {s: [s] for s in range(m)}
    for kept, absorbed in merges.tolist():
        members[kept] += members.pop(absorbed)
    order = np.array(members.popitem()[1])
    boundaries = np.argsort(order)[merges[:, 1]]
    levels = np.maximum.accumulate(lost.clip(0))
    return MergeTree(order, boundaries[::-1], levels[::-1] / n)


def _fill_losses(
    counts: np.ndarray,
    sizes: np.ndarray,
    columns: int,
    xlogx: np.ndarray,
    losses: np.ndarray,
    start: int,
    stop: int,
) -> None:
    for a in range(start, stop):
        losses[a, a:] = losses[a:, a] = _losses_with(counts, sizes, columns, xlogx, a, a)
        losses[a, a] = np.inf


@kernel
def _losses_with(
    counts: np.ndarray, sizes: np.ndarray, columns: int, xlogx: np.ndarray, a: int, first: int
) -> np.ndarray:
    """The loss of merging group `a` with each from `first` on."""
    losses = np.empty(len(sizes) - first)
    for b, size in enumerate(sizes[first:]):
        losses[b] = columns * (xlogx[sizes[a] + size] - xlogx[sizes[a]] - xlogx[size])
    for value in range(len(counts)):
        own = np.uint32(counts[value, a])
        others = counts[value, first:]
        if own:
            shifted = xlogx[own:]
            alone = xlogx[own]
            for b in range(len(others)):
                other = np.uint32(others[b])
                losses[b] -= shifted[other] - xlogx[other] - alone
    return losses


@kernel
def _merge(
    counts: np.ndarray,
    sizes: np.ndarray,
    columns: int,
    xlogx: np.ndarray,
    losses: np.ndarray,
    partners: np.ndarray,
    merges: np.ndarray,
    lost: np.ndarray,
) -> None:
    """Fill `merges` with the next pairs, the kept group first, and `lost` with their losses.

    `partners` holds each group's cheapest partner. An absorbed group has size 0.
    """
    m = len(sizes)
    for step in range(len(merges)):
        a = 0
        least = np.inf
        for s in range(m):
            if sizes[s] and losses[s, partners[s]] < least:
                a = s
                least = losses[s, partners[s]]
        a, b = min(a, partners[a]), max(a, partners[a])
        merges[step, 0] = a
        merges[step, 1] = b
        lost[step] = least
        for value in range(len(counts)):
            counts[value, a] += counts[value, b]
        sizes[a] += sizes[b]
        sizes[b] = 0
        for s, loss in enumerate(_losses_with(counts, sizes, columns, xlogx, a, np.intp(0))):
            losses[a, s] = loss if s != a else np.inf
            if sizes[s]:
                losses[s, a] = losses[a, s]
        for s in range(m):
            if not sizes[s]:
                continue
            row = losses[s]
            if s == a or partners[s] == a or partners[s] == b:
                lowest = np.float32(np.inf)
                for other in range(m):
                    if row[other] < lowest and sizes[other]:
                        lowest = row[other]
                        partners[s] = other
            elif row[a] < row[partners[s]]:
                partners[s] = a


@_losses_with.fallback
def _losses_with_in_numpy(
    counts: np.ndarray, sizes: np.ndarray, columns: int, xlogx: np.ndarray, a: int, first: int
) -> np.ndarray:
    others = sizes[first:]
    held = counts[:, a] > 0
    own = counts[held, a][:, None]
    theirs = counts[held, first:]
    by_sizes = columns * (xlogx[sizes[a] + others] - xlogx[sizes[a]] - xlogx[others])
    by_values = xlogx[own + theirs] - xlogx[theirs] - xlogx[own]
    return np.subtract.reduce(np.vstack([by_sizes, by_values]))  # in the kernel's order


@_merge.fallback
def _merge_in_numpy(
    counts: np.ndarray,
    sizes: np.ndarray,
    columns: int,
    xlogx: np.ndarray,
    losses: np.ndarray,
    partners: np.ndarray,
    merges: np.ndarray,
    lost: np.ndarray,
) -> None:
    everyone = np.arange(len(sizes))
    for step in range(len(merges)):
        costs = np.where(sizes > 0, losses[everyone, partners], np.inf)
        cheapest = int(costs.argmin())
        a, b = sorted((cheapest, partners[cheapest]))
        merges[step] = (a, b)
        lost[step] = costs[cheapest]
        counts[:, a] += counts[:, b]
        sizes[a] += sizes[b]
        sizes[b] = 0
        fresh = _losses_with(counts, sizes, columns, xlogx, a, 0)
        losses[a] = losses[:, a] = np.where((sizes > 0) & (everyone != a), fresh, np.inf)
        losses[:, b] = np.inf
        stale = (sizes > 0) & ((everyone == a) | (partners == a) | (partners == b))
        partners[losses[:, a] < losses[everyone, partners]] = a
        partners[stale] = losses[stale].argmin(axis=1)
