"""S-clusters as lines over column × value × share, laid out as in the paper's section 4.2."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from .hierarchy import CategoricalClusters

_AGREEING = 0.75  # of the rows have one value; a few strays do not break a column


class Lines(NamedTuple):
    """Arrays with a row for each s-cluster drawn and a column for each place along the x axis."""

    members: np.ndarray  # the s-clusters
    columns: np.ndarray  # the column at each place
    values: np.ndarray  # each s-cluster's commonest value there, as a value number
    slots: np.ndarray  # where that value lies along the y axis
    shares: np.ndarray
    trunk: int  # the number of columns in which they agree, but for a few rows


@dataclass(frozen=True, eq=False)
class Bundle:
    """What one panel shows: `lines`, each with its size and the cluster that owns it."""

    title: str
    subtitle: str
    lines: Lines
    owners: np.ndarray
    sizes: np.ndarray
    names: Sequence[str]  # of all clusters
    columns: Sequence[str]
    values: Sequence[str]
    locked: bool = False


def lay_out(counts: np.ndarray, sizes: np.ndarray, edges: np.ndarray, members: np.ndarray) -> Lines:
    """Columns on which these s-clusters agree go in the middle, where they form a trunk."""
    d = len(edges) - 1
    values = np.empty((len(members), d), np.intp)
    slots = np.empty_like(values)
    own = counts[:, members]
    for column in range(d):
        values[:, column] = edges[column] + own[edges[column] : edges[column + 1]].argmax(axis=0)
        _, first, distinct = np.unique(values[:, column], return_index=True, return_inverse=True)
        slots[:, column] = np.argsort(np.argsort(first))[distinct]  # in order of appearance
    shares = own[values, np.arange(len(members))[:, None]] / sizes[members, None]
    total = max(1, sizes[members].sum())
    weights = sizes[members] / total
    commonest = np.maximum.reduceat(own.sum(axis=1), edges[:-1]) if d else np.zeros(0)
    agreement = commonest / total
    ranked = np.lexsort((-(weights @ shares), -agreement))
    columns = np.r_[ranked[1::2][::-1], ranked[::2]]  # to the left and the right in turns
    trunk = int(np.count_nonzero(agreement >= _AGREEING))
    return Lines(members, columns, values[:, columns], slots[:, columns], shares[:, columns], trunk)


@dataclass(frozen=True, eq=False)
class Groups:
    """The s-clusters of each cluster, and the clusters most worth a look."""

    clusters: CategoricalClusters
    similarities: np.ndarray  # between s-clusters

    @cached_property
    def owners(self) -> np.ndarray:
        """For each s-cluster, the cluster that holds most of its rows."""
        count = self.clusters.count
        s_clusters = self.clusters.hierarchy.found
        pair_of_row = s_clusters.labels * count + self.clusters.labels
        pairs, sizes = np.unique(pair_of_row, return_counts=True)
        owners = np.empty(len(s_clusters), np.intp)
        ascending = pairs[np.argsort(sizes, kind="stable")]
        owners[ascending // count] = ascending % count  # the largest is written last
        return owners

    def members(self, clusters: list[int]) -> np.ndarray:
        """The s-clusters of these clusters, largest first."""
        members = np.flatnonzero(np.isin(self.owners, clusters))
        return members[np.argsort(-self.clusters.hierarchy.found.sizes[members], kind="stable")]

    def busiest(self) -> list[int]:
        """The cluster with most s-clusters."""
        return [int(np.bincount(self.owners).argmax())]

    def loosest(self) -> list[int]:
        """The cluster with the least similar pair of s-clusters, other than the `busiest`."""
        least = [
            self.similarities[s, self.owners == owner].min() for s, owner in enumerate(self.owners)
        ]
        in_busiest = self.owners == self.busiest()[0]
        s_cluster = np.lexsort((least, in_busiest))[0]
        return [int(self.owners[s_cluster])]

    def closest(self) -> list[int]:
        """The two clusters with the most similar pair of s-clusters between them."""
        best = -np.inf
        pair = [0]
        for own, row in zip(self.owners.tolist(), self.similarities, strict=True):
            others = np.where(self.owners == own, -np.inf, row)
            if others.max() > best:
                best = others.max()
                pair = sorted([own, int(self.owners[others.argmax()])])
        return pair
