"""The verdict: how many clusters there are, if any, and how sure that is.

Clean gaps first divide the rows into islands. Within each, several methods propose partitions, and
groups are merged until every boundary passes a test against "these two are one cluster".
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..checks import usable_distances
from ..images import inverse
from ..memory import require_memory
from ..ordering import vat_order
from ..sampling import Plan, sample_space
from ..spaces import MatrixSpace, Space, SubSpace
from ..work import Progress, part, report
from .choosing import ISLAND_SURCHARGE, NEEDED, Choice, choose
from .cloud import Cloud, canonical
from .gaps import across, drained, islands
from .pruning import Pruner

#: More rows than this are judged by a sample of this size.
MAX_ROWS = 5000

_CLOSE = 0.8  # a runner-up whose score is within this of the winner's
_FIRM = 4  # the margin of every boundary in a clear verdict
_NESTED = 2  # gaps this many times wider than all the others make groups of clusters


@dataclass(frozen=True, eq=False)
class Alternative:
    """Another reading. `nested` if it only groups the clusters; otherwise it is a close rival."""

    count: int
    labels: np.ndarray
    nested: bool


@dataclass(frozen=True, eq=False)
class Assessment:
    """The result of `assess`.

    Attributes
    ----------
    count : 1 when there is no evidence of clusters.
    labels : (n,) clusters, numbered from the largest. Outliers have their nearest one's.
    outliers : (n,) True for rows far from the rest of their cluster.
    confidence : "clear", "probable", or "none" for no evidence of clusters.
    alternatives : up to three other readings, the most plausible first.
    islands : how many parts clean gaps alone divide the rows into.
    evidence : in standard deviations beyond chance, the strongest case for dividing an island.
    margins : the same for each accepted boundary within the islands, weakest first.
    """

    count: int
    labels: np.ndarray
    outliers: np.ndarray
    confidence: str
    alternatives: tuple[Alternative, ...]
    islands: int
    evidence: float
    margins: np.ndarray

    @property
    def runners_up(self) -> tuple[int, ...]:
        """The counts of `alternatives`."""
        return tuple(alternative.count for alternative in self.alternatives)

    def of_rows(self, places: np.ndarray) -> "Assessment":
        """The same verdict for rows that each stand at one of `places` in this one."""
        others = tuple(replace(a, labels=_by_size(a.labels, places)) for a in self.alternatives)
        labels = _by_size(self.labels, places)
        return replace(self, labels=labels, outliers=self.outliers[places], alternatives=others)


def assess(distances: Any, *, validate: bool = True, progress: Progress = None) -> Assessment:
    """Judge whether there are clusters, how many, and which rows belong to each.

    A cluster is a dense region that a gap or a valley of density parts from the others. The verdict
    is the same in any row order and any units.

    Examples
    --------
    >>> from scipy.spatial.distance import cdist
    >>> noise = np.random.default_rng(0).normal(size=(200, 2))
    >>> assess(cdist(noise, noise)).count
    1
    >>> noise[:80] += 8
    >>> found = assess(cdist(noise, noise))
    >>> found.count, found.confidence
    (2, 'clear')
    """
    matrix = usable_distances(distances, validate, part(progress, 0, 0.02))
    if len(matrix) <= MAX_ROWS:
        return _assess_whole(matrix, part(progress, 0.02, 1))
    order = np.argsort(matrix.sum(axis=1, dtype=float), kind="stable")  # ignores the row order
    space = SubSpace(MatrixSpace(matrix), order)
    return assess_space(space, progress=part(progress, 0.05, 1)).of_rows(inverse(order))


def assess_space(space: Space, *, progress: Progress = None) -> Assessment:
    """`assess` for rows whose distances need not be stored."""
    if len(space) <= MAX_ROWS + Plan().prototypes:
        return _assess_whole(space.matrix(part(progress, 0, 0.05)), part(progress, 0.05, 1))
    sample = sample_space(space, Plan(MAX_ROWS), part(progress, 0, 0.2))
    matrix = space.take(sample.rows).matrix(part(progress, 0.2, 0.25))
    return _assess_whole(matrix, part(progress, 0.25, 1)).of_rows(sample.nearest)


def _assess_whole(matrix: np.ndarray, progress: Progress) -> Assessment:
    require_memory(20 * len(matrix) ** 2, f"Judging {len(matrix):,} rows")
    cloud, places = canonical(matrix, part(progress, 0, 0.05))
    clean = islands(cloud, part(progress, 0.05, 0.1))
    parts, margins = _under_noise(cloud, clean, part(progress, 0.1, 0.1))
    members = [np.flatnonzero(parts == number) for number in range(parts.max() + 1)]
    needed = NEEDED + ISLAND_SURCHARGE * (len(members) > 1)
    edges = 0.1 + 0.88 * np.cumsum([0, *map(len, members)]) / len(cloud)
    choices = [
        choose(cloud.subset(rows), needed, part(progress, start, stop))
        for rows, start, stop in zip(members, edges[:-1], edges[1:], strict=True)
    ]
    labels = _combined(members, [choice.options[0].labels for choice in choices])
    margins += [choice.margins for choice in choices]
    count, weakest_first = int(labels.max()) + 1, np.sort(np.concatenate(margins))
    rivals = _rivals(members, choices)
    firm = not rivals and weakest_first.min(initial=np.inf) >= _FIRM
    others = {other.count: other for other in reversed(rivals + _groupings(cloud, labels))}
    report(progress, 1)
    return Assessment(
        count,
        labels,
        _outliers(cloud, labels),
        "none" if count == 1 else "clear" if firm else "probable",
        tuple(reversed(others.values()))[:3],
        int(clean.max()) + 1,
        max(choice.evidence for choice in choices),
        weakest_first,
    ).of_rows(places)


def _under_noise(
    cloud: Cloud, clean: np.ndarray, progress: Progress
) -> tuple[np.ndarray, list[np.ndarray]]:
    """The islands `clean`, divided where noise hides a gap from the tests; and their margins there.

    Those are weak, so such a verdict is never clear.
    """
    parts, margins = drained(cloud, clean, progress), []
    for number in range(clean.max() + 1):
        rows = np.flatnonzero(clean == number)
        if np.ptp(parts[rows]):
            tested = Pruner(cloud.subset(rows)).prune(parts[rows], -np.inf, progress)
            if tested.margins.min() < _FIRM:
                margins.append(np.maximum(tested.margins, 0))
            else:  # the tests will find these too, and weigh them against other readings
                parts[rows] = parts[rows[0]]
    return np.unique(parts, return_inverse=True)[1], margins


def _combined(members: list[np.ndarray], inner: list[np.ndarray]) -> np.ndarray:
    labels, first = np.empty(sum(map(len, members)), np.intp), 0
    for rows, own in zip(members, inner, strict=True):
        labels[rows] = first + own
        first += own.max() + 1
    return labels


def _rivals(members: list[np.ndarray], choices: list[Choice]) -> list[Alternative]:
    """The whole partition with one island divided in a way that came close."""
    close = [
        (option.behind, island, option.labels)
        for island, choice in enumerate(choices)
        for option in choice.options[1:]
        if option.behind < _CLOSE
    ]
    rivals = []
    for _, island, own in sorted(close, key=lambda entry: entry[:2]):
        inner = [
            own if i == island else choice.options[0].labels for i, choice in enumerate(choices)
        ]
        labels = _combined(members, inner)
        rivals.append(Alternative(int(labels.max()) + 1, labels, False))
    return rivals


def _groupings(cloud: Cloud, labels: np.ndarray) -> list[Alternative]:
    """Clusters of clusters, where some lie much further from the rest than from each other."""
    count = labels.max() + 1
    if count < 3:
        return []
    members = [np.flatnonzero(labels == number) for number in range(count)]
    apart = np.zeros((count, count))
    for a, b in zip(*np.triu_indices(count, 1), strict=True):
        apart[a, b] = apart[b, a] = sum(np.median(r) for r in across(cloud, members[a], members[b]))
    order, joins = vat_order(apart, validate=False)
    heights, found = np.sort(joins[1:]), []
    for height in heights[:-1][heights[1:] > _NESTED * heights[:-1]]:
        groups = np.cumsum(joins > height)[inverse(order)]
        found.append(Alternative(int(groups.max()) + 1, groups[labels], True))
    return found


def _outliers(cloud: Cloud, labels: np.ndarray) -> np.ndarray:
    """Rows whose fifth neighbour is beyond Tukey's far fence for their cluster, in logarithms."""
    outliers = np.zeros(len(cloud), bool)
    if len(cloud) >= 10:
        sparseness = np.log(cloud.radii[:, 4] + 1e-12)
        for number in range(labels.max() + 1):
            own = labels == number
            low, high = np.quantile(sparseness[own], [0.25, 0.75])
            outliers[own] = sparseness[own] > high + max(3 * (high - low), np.log(2))
    return outliers


def _by_size(labels: np.ndarray, places: np.ndarray) -> np.ndarray:
    labels = labels[places]
    return inverse(np.argsort(-np.bincount(labels), kind="stable"))[labels]
