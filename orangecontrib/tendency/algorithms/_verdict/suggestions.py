"""Which counts to suggest, whether or not the rows form natural groups."""

from collections.abc import Mapping

import numpy as np

from .._core.progress import Progress
from .agreement import adjusted_rand
from .constants import MOST_OFFERED, MOST_SUGGESTED, SAME_SOLUTION, SMALLEST_CLUSTER, USEFUL_SHARE
from .ensemble import Ensemble
from .region import Region

#: Beside the criteria's votes, what it counts to resemble the other partitions.
_VARIETY = 0.25


class Suggestions:
    """Several criteria each vote for a partition of the region, with 2 to 10 clusters.

    `best` is the partition that is closest to all their votes.
    """

    def __init__(self, region: Region, progress: Progress) -> None:
        counts = region.counts(MOST_OFFERED)
        ensemble = Ensemble(region, counts, progress)
        self._votes = ensemble.votes()
        partitions = [ensemble.consensus(count, without_tails=True) for count in counts]
        support = adjusted_rand(partitions, self._votes).mean(axis=1)
        useful = [_is_useful(labels) for labels in partitions]
        ranked = np.lexsort((support, useful))  # by support, but useful ones above all
        self.best = partitions[ranked[-1]]

    def after(self, first: int, partitions: Mapping[int, np.ndarray]) -> tuple[int, ...]:
        """The count `first`, and then those that best cover the votes that it leaves unmet.

        `partitions` are of the region's members, by their counts.
        """
        counts = list(partitions)
        labels = list(partitions.values())
        alike = adjusted_rand(labels, labels)
        cover = np.c_[adjusted_rand(labels, self._votes), _VARIETY * alike / counts]
        useful = np.array([_is_useful(each) for each in labels])
        chosen = [counts.index(first)]
        while len(chosen) < MOST_SUGGESTED:
            open_ones = useful & (alike[chosen].max(axis=0) < SAME_SOLUTION)
            if not open_ones.any():
                break
            gains = np.maximum(cover, cover[chosen].max(axis=0)).sum(axis=1)
            chosen.append(int(np.where(open_ones, gains, -np.inf).argmax()))
        return tuple(counts[place] for place in chosen)


def _is_useful(labels: np.ndarray) -> bool:
    """Whether it has several clusters, none of them tiny."""
    least = max(USEFUL_SHARE * len(labels), min(SMALLEST_CLUSTER, len(labels) // 10))
    return bool(labels.any() and np.bincount(labels).min() >= least)
