"""Holding a method's own count against the verdict, since most find clusters even in noise."""

from dataclasses import dataclass

import numpy as np

from ..algorithms._core.labels import OUTLIER
from ..algorithms._core.sampling import Plan
from ..algorithms._verdict import Assessment
from ..algorithms._verdict.agreement import adjusted_rand
from ..algorithms._verdict.columns import ColumnSpace
from ..algorithms._verdict.constants import SMALLEST_CLUSTER
from ..judging.min_size import least_share, topped_up
from ..judging.sampling import Sampling
from ..judging.verdict import search, with_count
from ..judging.work import Work
from ..messages import TableError
from ..notes import Notes, fact
from ..tables.source import Source
from ..wording.verdict import is_weak

#: The sentence while the picture is there, and the verdict is not.
TESTING = "Testing whether there are clusters…"

#: A larger table is judged by a sample, so that this costs a second or two at any size.
CHECKED_ROWS = 1200
_SAME_CLUSTERS = 0.9  # adjusted Rand index
_NEARLY_WHOLE = 0.9  # of a cluster's rows


@dataclass(frozen=True, eq=False)
class VerdictCheck:
    """The `verdict` on the rows of `source`; `in_force` has the count that was asked for."""

    source: Source
    verdict: Assessment
    in_force: Assessment
    min_share: float = 0  # the share of the rows that each of its clusters has

    @property
    def notes(self) -> Notes:
        size = CHECKED_ROWS if self.source.weights is None else len(self.source.space)
        return fact(f"tested on a sample of {size:,}", self.source.sample)

    @property
    def labels(self) -> np.ndarray:
        """Those of `in_force`, for all items."""
        labels = np.where(self.in_force.outliers, OUTLIER, self.in_force.labels)
        labels = self.source.extend_labels(labels)
        return topped_up(self.source, labels, self.in_force.count, self.min_share)

    def has_the_clusters(self, labels: np.ndarray) -> bool:
        """Whether `labels`, one for each item, are nearly those of `in_force`."""
        own = labels[self.source.rows] + 1
        return bool(adjusted_rand([own], [self.in_force.labels])[0, 0] >= _SAME_CLUSTERS)

    def testable(self, labels: np.ndarray, count: int, wide_gaps: bool) -> int:
        """`count`, less the groups behind `wide_gaps` that are too rare to show in the sample."""
        space = self.source.space
        if not (wide_gaps and self.source.sample):
            return count
        if isinstance(space, ColumnSpace) and space.columns.structureless:
            return count
        sizes = np.bincount(labels[self.source.rows] + 1, minlength=count + 1)[1:]
        rare = int(np.count_nonzero(sizes < 3 * SMALLEST_CLUSTER))
        return max(count - rare, min(count, self.verdict.count))

    def qualified(
        self, claim: str, seen: str, count: int, labels: np.ndarray, min_size: float = 0
    ) -> str:
        """The sentence for a method that has `count` clusters by itself.

        `claim` states them. `seen` only says what the method shows, and starts in lower case.
        `labels` has its cluster for each item, and `min_size` is the fewest items that it counts.
        """
        supported = self.verdict.count
        if supported == count:
            return f"{claim} The evidence for them is weak." if is_weak(self.verdict) else claim
        if supported == 1:
            return f"No evidence of clusters; {seen}."
        if supported < count:
            return f"{claim} A test supports only {supported}; the further splits may be chance."
        reason = self._difference(count, labels, min_size)
        return f"{claim} Cluster Tendency finds {supported}{reason}."

    def none_seen(self, claim: str, advice: str = "") -> str:
        """The sentence for a method that finds one group. `claim` starts with "No"."""
        supported = self.verdict.count
        if supported == 1:
            return f"{claim}. {advice}".strip()
        what = "groups that overlap" if self.verdict.kind == "overlapping" else "clusters"
        return f"{claim}, but Cluster Tendency finds {supported} {what}. {advice}".strip()

    def chosen(self, claim: str) -> str:
        """The sentence for a count or a cut that the user set."""
        if self.verdict.count == 1:
            return f"{claim} A test finds no evidence of clusters."
        return claim

    def _difference(self, count: int, labels: np.ndarray, min_size: float) -> str:
        """The end of a sentence on why the verdict has more clusters. Empty if that is unknown."""
        verdict = self.verdict
        all_labels = self.source.extend_labels(verdict.labels)
        sizes = np.bincount(all_labels[all_labels >= 0], minlength=verdict.count)
        small = int(np.count_nonzero(sizes < min_size))
        if verdict.count - small == count:
            return f", of which {small} {'is' if small == 1 else 'are'} below the smallest size set"
        if verdict.kind == "overlapping" and verdict.separate_count == count:
            return ", since it also counts groups that overlap"
        if _subdivides(verdict.labels, labels[self.source.rows]):
            return ", which divide these further"
        return ""


def _subdivides(fine: np.ndarray, coarse: np.ndarray) -> bool:
    """Whether each `fine` cluster lies nearly whole in one `coarse` cluster."""
    for cluster in np.unique(fine[fine >= 0]):
        owners = coarse[fine == cluster]
        largest_part = np.bincount(owners[owners >= 0], minlength=1).max()
        if largest_part < _NEARLY_WHOLE * len(owners):
            return False
    return True


def check_verdict(
    work: Work,
    source: Source,
    start: float,
    count: int | None = None,
    min_size: float | None = None,
) -> VerdictCheck:
    """The verdict on all rows behind `source`, whichever sample the widget shows.

    No cluster `in_force` is below `min_size`, unless `count` such clusters cannot be had.
    """
    sampling = Sampling("auto", Plan(CHECKED_ROWS), CHECKED_ROWS + Plan().prototypes)
    middle = 1 - (1 - start) / 5  # the search takes four fifths of the progress that is left
    judged, analysis = search(work, source.whole, sampling, True, start, middle)
    try:
        min_share = least_share(judged, min_size, count)
    except TableError:
        min_share = 0
    judged, in_force = with_count(work, judged, analysis, count, middle, 1, min_share)
    return VerdictCheck(judged, analysis.assessment(), in_force, min_share)
