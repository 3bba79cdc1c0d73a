"""Merging a candidate's groups until every boundary between neighbours has passed a test."""

from typing import NamedTuple

import numpy as np

from .._core.progress import Progress, report
from .cloud import Cloud, Links
from .constants import INTERLINKED, SMALLEST_CLUSTER, VALLEY_DIMENSIONS
from .dips import dip_margin
from .kmeans import compact
from .valleys import valley_margin

_SAME_ROUND = 0.7  # pairs this nearly as close as the first to merge are tested along with it


class Tested(NamedTuple):
    """A partition whose boundaries all hold."""

    labels: np.ndarray
    margins: np.ndarray  # of its count - 1 weakest boundaries that connect all groups
    boundaries: int  # between neighbouring groups, in all

    @property
    def groups(self) -> int:
        return len(self.margins) + 1


class Merger:
    """Tests boundaries in one cloud, remembering the results: candidates often agree."""

    def __init__(self, cloud: Cloud) -> None:
        self._cloud = cloud
        self._known: dict[tuple[bytes, bytes], float] = {}

    def merge(self, labels: np.ndarray, needed: float, progress: Progress) -> Tested:
        """Merge across boundaries with a margin below `needed`, the most closely linked first."""
        first, second = self._cloud.links
        while True:
            labels = compact(labels)
            crossing = labels[first] != labels[second]
            first = first[crossing]
            second = second[crossing]
            count = labels.max() + 1
            ends = (labels[first], labels[second])
            codes = np.minimum(*ends) * count + np.maximum(*ends)
            links = np.bincount(codes)
            sizes = np.bincount(labels)
            pairs = np.flatnonzero(links)
            closeness = links[pairs] / np.minimum(sizes[pairs // count], sizes[pairs % count])
            held = []
            merged = set()
            enough = 0.0
            for index in np.argsort(-closeness, kind="stable").tolist():
                if closeness[index] < enough:  # look at the rest again after these merges
                    break
                a, b = divmod(int(pairs[index]), count)
                if a in merged or b in merged:
                    continue
                report(progress, 0)
                edges = codes == pairs[index]
                members = np.flatnonzero(labels == b)
                groups = np.flatnonzero(labels == a), members
                margin = self._margin(groups, Links(first[edges], second[edges]))
                if margin >= needed:
                    held.append((margin, a, b))
                else:
                    labels[members] = a
                    merged |= {a, b}
                    enough = enough or _SAME_ROUND * closeness[index]
            if not merged:
                return Tested(labels, _weakest(held, count), len(held))

    def _margin(self, groups: tuple[np.ndarray, np.ndarray], crossing: Links) -> float:
        """The better of the valley test and the dip test; -inf if it is not worth a test."""
        smaller = min(map(len, groups))
        interlinked = smaller > 2 * SMALLEST_CLUSTER and len(crossing.first) > INTERLINKED * smaller
        if smaller < SMALLEST_CLUSTER or interlinked:
            return -np.inf
        if groups[0][0] > groups[1][0]:
            groups = groups[::-1]
        key = (groups[0].astype(np.int16).tobytes(), groups[1].astype(np.int16).tobytes())
        if key not in self._known:
            margin = -np.inf
            if self._cloud.local_density.dimension < VALLEY_DIMENSIONS:
                margin = valley_margin(self._cloud, groups, crossing)
            if not self._cloud.folded:  # a fold casts a dip wherever it is seen edge on
                margin = max(margin, dip_margin(self._cloud, groups, max(margin, 0)))
            self._known[key] = margin
        return self._known[key]


def _weakest(boundaries: list[tuple[float, int, int]], count: int) -> np.ndarray:
    """The margins along a minimum spanning tree of the groups."""
    owners = np.arange(count)
    margins = []
    for margin, a, b in sorted(boundaries):
        if owners[a] != owners[b]:
            owners[owners == owners[b]] = owners[a]
            margins.append(margin)
    return np.array(margins)
