"""The best partition for each count, whether or not the rows form natural groups."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..algorithms._core.compiler import small_input
from ..algorithms._core.progress import part
from ..algorithms._vat.images import even_positions
from ..algorithms._verdict.constants import MODEL_ROWS, MOST_OFFERED
from ..wording.sizes import sizes_of
from .judgement import Judged, Settings, with_clusters
from .min_size import least_share
from .work import Work


@dataclass(frozen=True, eq=False)
class Solution:
    """What typing one `count` gives.

    Attributes
    ----------
    labels : for all rows, from the largest cluster; -1 for a row in none.
    sizes : of the clusters, weighted if the rows are.
    separation : the mean silhouette: near 1 for distant clusters, and near 0 for arbitrary ones.
    stability : how much of each cluster is found again in other samples, from 0 to 1.
    """

    count: int
    labels: np.ndarray
    sizes: np.ndarray
    separation: float
    stability: np.ndarray


@dataclass(frozen=True, eq=False)
class Solutions:
    """`by_count` rises. Up to three counts are `suggested`, the best first."""

    by_count: dict[int, Solution]
    suggested: tuple[int, ...]


class LazySolutions:
    """Those of a fitted model, with labels for its input rows. They cost more than the verdict.

    They are found when first wanted, or when pickled: the analysis is too large to be saved.
    """

    def __init__(self, judged: Judged, settings: Settings, small: bool) -> None:
        self._needed: tuple[Judged, Settings, bool] | None = judged, settings, small
        self._found = Solutions({}, ())

    def get(self) -> Solutions:
        if self._needed is not None:
            judged, settings, small = self._needed
            with small_input(small):
                found = find_solutions(Work(), judged, settings, 0, 1)
            schema = judged.source.schema
            by_count = {
                count: replace(own, labels=schema.for_rows(own.labels.astype(np.intp), -1))
                for count, own in found.by_count.items()
            }
            self._found = replace(found, by_count=by_count)
            self._needed = None
        return self._found

    def __getstate__(self) -> dict[str, Any]:
        return {"_needed": None, "_found": self.get()}


def find_solutions(
    work: Work, judged: Judged, settings: Settings, start: float, stop: float
) -> Solutions:
    """For 2 to 10 clusters, and for any other count that the evidence points to."""
    source, analysis = judged.searched
    verdict = judged.verdict
    least = least_share(source, settings.min_size, None)
    most = min(analysis.distinct, int(1 / least + 1e-9) if least else analysis.distinct)
    own = analysis.assessment(None, part(work.progress, start, start), least).count
    pointed = {own} if least else {own, *verdict.runners_up}
    counts = sorted(k for k in {*range(MOST_OFFERED + 1), *pointed} if 2 <= k <= most)
    if not counts:
        return Solutions({}, ())

    probes = even_positions(len(source.space), MODEL_ROWS)
    distances = source.space.block(probes, probes)
    edges = np.linspace(start, stop, len(counts) + 2)
    by_count = {}
    assessments = {}
    for count, begin, end in zip(counts, edges, edges[1:], strict=False):
        found = with_clusters(work, judged.searched, count, settings, begin, end)
        assessments[count] = found.in_force
        by_count[count] = Solution(
            count,
            found.labels.astype(np.min_scalar_type(-count)),  # a table may have millions of rows
            sizes_of(found.labels, count, source.weights)[1:],
            silhouette(distances, found.labels[source.rows[probes]]),
            found.in_force.stability,
        )
    first = next(count for count in (own, verdict.division, counts[0]) if count in by_count)
    suggested = analysis.suggested(first, assessments, part(work.progress, edges[-2], stop))
    return Solutions(by_count, suggested)


def silhouette(distances: np.ndarray, labels: np.ndarray) -> float:
    """Of the rows that have a cluster; 0 where it is undefined."""
    kept = np.flatnonzero(labels >= 0)
    if not 1 < len(set(labels[kept])) < len(kept):
        return 0
    own = np.abs(distances[np.ix_(kept, kept)])
    np.fill_diagonal(own, 0)
    _, clusters, sizes = np.unique(labels[kept], return_inverse=True, return_counts=True)
    members = clusters[:, None] == np.arange(len(sizes))
    sums = np.column_stack([own[:, column].sum(axis=1) for column in members.T])
    within = sums[members] / np.maximum(sizes[clusters] - 1, 1)
    nearest = np.where(members, np.inf, sums / sizes).min(axis=1)
    scores = (nearest - within) / (np.maximum(nearest, within) + 1e-300)
    return float(np.where(sizes[clusters] > 1, scores, 0).mean())
