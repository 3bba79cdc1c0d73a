"""Deciding whether one island divides further, and into which of the partitions that held."""

from collections import Counter
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ..work import Progress, part
from .candidates import candidates, mixture
from .cloud import Cloud
from .pruning import Pruner, Tested

#: The evidence needed to divide. Single-mode data reaches it in one or two cases in a hundred.
NEEDED = 1.7
#: Added for each of several islands: there are more chances, and outlines are often uneven.
ISLAND_SURCHARGE = 1.1

_STRICTNESS = (0, 0.8, 2)  # each candidate is pruned at these margins in turn
_PROMISING = 1  # a margin that makes the finest candidates worth their time
FEWEST_ROWS = 14


@dataclass(frozen=True, eq=False)
class Option:
    """A way to divide an island; `behind` is how far its score falls short of the chosen one's."""

    labels: np.ndarray
    count: int
    behind: float


class Choice(NamedTuple):
    """`options` has one entry for each count, the chosen first."""

    options: list[Option]
    evidence: float  # for dividing at all
    margins: np.ndarray  # of the chosen boundaries


def choose(cloud: Cloud, needed: float, progress: Progress) -> Choice:
    """Prune every candidate, and take the partition with most evidence and most agreement."""
    whole = np.zeros(len(cloud), np.intp)
    if len(cloud) < FEWEST_ROWS:
        return Choice([Option(whole, 1, 0)], 0, np.empty(0))
    pruner = Pruner(cloud)
    tested, starts = _tried(cloud, pruner, progress)
    votes = Counter(each.groups for each in tested)
    divided = [each for each in tested if each.groups > 1]
    evidence = max((float(_gains(each).sum()) + 1 for each in divided), default=0)

    def score(each: Tested) -> float:
        agreement = votes[each.groups] / sum(parts >= each.groups for parts in starts)
        return float(np.minimum(_gains(each), 2).sum() - 4 * each.cut + np.log(agreement))

    best: dict[int, Tested] = {}
    for each in sorted(divided, key=score, reverse=True):
        best.setdefault(each.groups, each)
    ranked = list(best.values())
    options = [Option(each.labels, each.groups, score(ranked[0]) - score(each)) for each in ranked]
    if evidence <= needed:
        lacking = [
            replace(option, behind=option.behind + needed - evidence) for option in options[:1]
        ]
        return Choice([Option(whole, 1, 0), *lacking], evidence, np.empty(0))
    alike = [each for each in divided if each.groups == ranked[0].groups]
    support = _support([each.labels for each in alike])
    chosen = alike[np.argmax(np.log(support) + [score(each) for each in alike])]
    options[0] = replace(options[0], labels=_polished(cloud, pruner, chosen, part(progress, 1, 1)))
    options.append(Option(whole, 1, evidence - needed))
    return Choice(options, evidence, chosen.margins)


def _tried(cloud: Cloud, pruner: Pruner, progress: Progress) -> tuple[list[Tested], list[int]]:
    """What is left of each candidate at each strictness, and how many parts it started with."""
    tested: list[Tested] = []
    starts, share = [], 0.0

    def note(done: float) -> object:
        nonlocal share
        share = done
        return progress and progress(done)

    def held() -> bool:
        return any(each.margins.max(initial=0) > _PROMISING for each in tested)

    for labels in candidates(cloud, held, note):
        parts = len(np.unique(labels))
        for strictness in _STRICTNESS:
            if strictness == 0 or tested[-1].margins.min(initial=np.inf) < strictness:
                found = pruner.prune(labels, strictness, part(progress, share, share))
            tested.append(found)
            starts.append(parts)
            labels = found.labels
    return tested, starts


def _support(partitions: list[np.ndarray]) -> np.ndarray:
    """For each partition, how many of them draw much the same borders.

    Among so many tests, one odd border may score best by luck. It will stand alone.
    """
    count, step = partitions[0].max() + 1, 1 + len(partitions[0]) // 1000
    members = np.hstack([np.eye(count, dtype=np.float32)[each[::step]] for each in partitions])
    both = members.T @ members
    overlap = both / np.maximum(both.diagonal() + both.diagonal()[:, None] - both, 1)
    likeness = overlap.reshape(len(partitions), count, -1, count).max(axis=3).mean(axis=1)
    return (likeness**8).sum(axis=1)  # half a vote at 92% overlap


def _gains(tested: Tested) -> np.ndarray:
    """Each boundary's margin less its price, which falls the more neighbours were tested too."""
    return tested.margins - len(tested.margins) / tested.boundaries


def _polished(cloud: Cloud, pruner: Pruner, tested: Tested, progress: Progress) -> np.ndarray:
    """Where blobs overlap, a Gaussian mixture draws the better border. Keep it if it holds too."""
    labels = mixture(cloud.points, tested.labels)
    if np.mean(labels != tested.labels) > 0.15:
        return tested.labels
    again = pruner.prune(labels, 0, progress)
    good = again.groups == tested.groups and again.cut <= 1.3 * tested.cut
    return again.labels if good else tested.labels
