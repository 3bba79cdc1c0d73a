"""CDCS's automatic count, and the broader and finer ones worth a look."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import scipy

from .._core.progress import Progress, part
from .coding import Coding
from .naive_bayes import integrated_likelihood

_MOST_CLUSTERS = 200
# The likelihood of a long table supports every small refinement. More than _READABLE clusters give
# way to the first split if that explains _DOMINANT of what they all do, and their last few splits
# less than _SLIGHT each.
_READABLE = 12
_DOMINANT = 0.2
_SLIGHT = 0.0125
_ELBOW = 1.5  # a broader count's last split gains this many times the next


class SuggestedCounts(NamedTuple):
    """The `chosen` count, and `others` in ascending order."""

    chosen: int
    others: tuple[int, ...]


def choose_count(
    tallies: Callable[[int, Progress], tuple[np.ndarray, np.ndarray]],
    most: int,
    coding: Coding,
    plain: bool,
    progress: Progress,
) -> SuggestedCounts:
    """The count with the best integrated likelihood, unless that is a long tail of refinements.

    `tallies` fits a count. With `plain`, it is always the best under Jeffreys priors.
    """
    scores: dict[int, float] = {}
    fits: dict[int, float] = {}

    def score(count: int) -> float:
        if count not in scores:
            share = 1 - 0.9 ** len(scores)
            counts, sizes = tallies(count, part(progress, share, share))
            scores[count] = integrated_likelihood(counts, sizes, coding, not plain)
            xlogy = scipy.special.xlogy
            columns = len(coding.columns)
            fits[count] = xlogy(counts, counts).sum() - (columns - 1) * xlogy(sizes, sizes).sum()
        return scores[count]

    best = 1
    count = 1
    misses = 0
    score(1)
    while count < min(most, _MOST_CLUSTERS) and misses < 3:
        count = min(most, max(count + 1, int(count * 1.3)))
        best, misses = (count, 0) if score(count) > score(best) + 1e-6 else (best, misses + 1)
    for step in (-1, 1):
        while 1 <= best + step <= most and score(best + step) > score(best) + 1e-6:
            best += step

    gains = {k: fits[k] - fits[k - 1] for k in fits if k - 1 in fits}
    ratios = {k: gains[k] / max(gains[k + 1], 1e-9) for k in gains if k + 1 in gains and k < best}
    elbows = sorted((k for k in ratios if ratios[k] >= _ELBOW), key=lambda k: -ratios[k])[:2]
    chosen = best
    if best > _READABLE and not plain:
        total = fits[best] - fits[1]
        before = max(k for k in fits if k <= best - 3)
        last = (fits[best] - fits[before]) / (best - before)
        chosen = 2 if gains[2] > _DOMINANT * total and last < _SLIGHT * total else best
    return SuggestedCounts(chosen, tuple(sorted({*elbows, best} - {chosen})))
