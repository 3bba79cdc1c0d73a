"""Separate clusters: gaps part the rows into islands, and valleys divide those further."""

from collections import Counter
from typing import NamedTuple

import numpy as np

from .._core.progress import Progress, part
from .candidates import candidates
from .cloud import Cloud
from .constants import (
    CLOSE_SCORE,
    DECISIVE_MARGIN,
    EVIDENCE_NEEDED,
    ISLAND_SURCHARGE,
    MODEL_ROWS,
    MOST_GAIN,
    SMALLEST_CLUSTER,
)
from .gaps import islands, split_without_noise, split_without_strays
from .merging import Merger, Tested

_MERGE_AT = (0, 1)  # each candidate is merged at these margins in turn
_SHARPNESS = 8  # a partition gets half a vote from one that it overlaps by 92%


class Separation(NamedTuple):
    """`rivals` are partitions with other counts that came close, the closest first."""

    labels: np.ndarray
    rivals: list[np.ndarray]
    islands: int
    evidence: float  # the strongest case for dividing an island
    margins: np.ndarray  # of the accepted boundaries within islands, ascending


class _Division(NamedTuple):
    """Of one island. `rivals` are other labels, each with how far it scored behind `labels`."""

    labels: np.ndarray
    rivals: list[tuple[np.ndarray, float]]
    evidence: float
    margins: np.ndarray


def by_gaps(cloud: Cloud, progress: Progress) -> np.ndarray:
    """Labels of the islands: the parts that gaps separate, even if a few strays lie in them."""
    clean = islands(cloud, progress)
    return split_without_strays(cloud, clean, part(progress, 1, 1))


def separate(cloud: Cloud, clean: np.ndarray, progress: Progress) -> Separation:
    """The finest division of the islands `clean` whose boundaries are all beyond chance."""
    parts, margins = _through_noise(cloud, clean, part(progress, 0.05, 0.05))
    members = [np.flatnonzero(parts == number) for number in range(parts.max() + 1)]
    needed = EVIDENCE_NEEDED
    if len(members) > 1:
        needed += ISLAND_SURCHARGE
    edges = 0.05 + 0.95 * np.cumsum([0, *map(len, members)]) / len(cloud)  # of the progress
    divisions = [
        _divide(cloud.subset(rows), needed, part(progress, start, stop))
        for rows, start, stop in zip(members, edges[:-1], edges[1:], strict=True)
    ]
    chosen = [division.labels for division in divisions]
    rivals = []  # each differs from the chosen labels in one island
    for island, division in enumerate(divisions):
        for labels, behind in division.rivals:
            if behind < CLOSE_SCORE:
                inner = [*chosen[:island], labels, *chosen[island + 1 :]]
                rivals.append((behind, combined(members, inner)))
    rivals.sort(key=lambda rival: rival[0])
    margins += [division.margins for division in divisions]
    return Separation(
        labels=combined(members, chosen),
        rivals=[labels for _, labels in rivals],
        islands=int(clean.max()) + 1,
        evidence=max(division.evidence for division in divisions),
        margins=np.sort(np.concatenate(margins)),
    )


def combined(members: list[np.ndarray], inner: list[np.ndarray]) -> np.ndarray:
    """One labelling from those of several sets of rows."""
    labels = np.empty(sum(map(len, members)), np.intp)
    first = 0
    for rows, own in zip(members, inner, strict=True):
        labels[rows] = first + own
        first += own.max() + 1
    return labels


def _through_noise(
    cloud: Cloud, clean: np.ndarray, progress: Progress
) -> tuple[np.ndarray, list[np.ndarray]]:
    """The islands `clean`, divided where noise hides a gap from the tests; and their margins there.

    Those are weak, so such a verdict is never clear.
    """
    parts = split_without_noise(cloud, clean, progress)
    margins = []
    for number in range(clean.max() + 1):
        rows = np.flatnonzero(clean == number)
        if np.ptp(parts[rows]):
            tested = Merger(cloud.subset(rows)).merge(parts[rows], -np.inf, progress)
            if tested.margins.min() < DECISIVE_MARGIN:
                margins.append(np.maximum(tested.margins, 0))
            else:  # the tests will find these too, and weigh them against other partitions
                parts[rows] = parts[rows[0]]
    return np.unique(parts, return_inverse=True)[1], margins


def _divide(cloud: Cloud, needed: float, progress: Progress) -> _Division:
    """Of the candidates' tested partitions, take the one with most evidence and most agreement."""
    undivided = np.zeros(len(cloud), np.intp)
    if len(cloud) < 3 * SMALLEST_CLUSTER:
        return _Division(undivided, [], 0, np.empty(0))
    tested, starts = _test_candidates(cloud, progress)
    votes = Counter(each.groups for each in tested)
    divided = [each for each in tested if each.groups > 1]
    evidence = max((float(_gains(each).sum()) + 1 for each in divided), default=0)

    def score(each: Tested) -> float:
        could_have_agreed = sum(parts >= each.groups for parts in starts)
        agreement = votes[each.groups] / could_have_agreed
        return float(np.minimum(_gains(each), MOST_GAIN).sum() + np.log(agreement))

    best: dict[int, Tested] = {}
    for each in sorted(divided, key=score, reverse=True):
        best.setdefault(each.groups, each)
    ranked = list(best.values())
    if evidence <= needed:
        near_miss = [(each.labels, needed - evidence) for each in ranked[:1]]
        return _Division(undivided, near_miss, evidence, np.empty(0))
    alike = [each for each in divided if each.groups == ranked[0].groups]
    support = _support([each.labels for each in alike])
    chosen = alike[np.argmax(np.log(support) + [score(each) for each in alike])]
    rivals = [(each.labels, score(ranked[0]) - score(each)) for each in ranked[1:]]
    rivals.append((undivided, evidence - needed))
    return _Division(chosen.labels, rivals, evidence, chosen.margins)


def _test_candidates(cloud: Cloud, progress: Progress) -> tuple[list[Tested], list[int]]:
    """What is left of each candidate after merging, and how many parts it started with."""
    tested: list[Tested] = []
    merger = Merger(cloud)
    starts = []
    share = 0.0

    def note(done: float) -> object:
        """Remember the share, for the merges to report."""
        nonlocal share
        share = done
        return progress and progress(done)

    def promising() -> bool:
        return any(each.margins.max(initial=0) > 1 for each in tested)

    for labels in candidates(cloud, promising, note):
        parts = len(np.unique(labels))
        for needed in _MERGE_AT:
            if not needed or tested[-1].margins.min(initial=np.inf) < needed:
                merged = merger.merge(labels, needed, part(progress, share, share))
            tested.append(merged)
            starts.append(parts)
            labels = merged.labels
    return tested, starts


def _support(partitions: list[np.ndarray]) -> np.ndarray:
    """For each partition, how many of them draw much the same borders.

    Among so many tests, one odd border may score best by luck. It will stand alone.
    """
    count = partitions[0].max() + 1
    step = 1 + len(partitions[0]) // MODEL_ROWS
    members = np.hstack([np.eye(count, dtype=np.float32)[each[::step]] for each in partitions])
    both = members.T @ members
    overlap = both / np.maximum(both.diagonal() + both.diagonal()[:, None] - both, 1)
    likeness = overlap.reshape(len(partitions), count, -1, count).max(axis=3).mean(axis=1)
    return (likeness**_SHARPNESS).sum(axis=1)


def _gains(tested: Tested) -> np.ndarray:
    """Each boundary's margin, less 1 for choosing it, or less where other pairs passed too."""
    return tested.margins - len(tested.margins) / tested.boundaries
