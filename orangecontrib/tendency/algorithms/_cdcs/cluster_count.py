"""CDCS's automatic count, and the broader and finer ones worth a look."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import scipy

from .._core.progress import Progress, part
from .coding import Coding
from .naive_bayes import integrated_likelihood

_MOST_CLUSTERS = 200
_GROWTH = 1.3  # from one count that is tried to the next
_MOST_MISSES = 3  # counts in a row that score no better
_ROUND_OFF = 1e-6  # of a score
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
    likelihoods: dict[int, float] = {}

    def score(count: int) -> float:
        if count not in scores:
            share = 1 - 0.9 ** len(scores)
            counts, sizes = tallies(count, part(progress, share, share))
            scores[count] = integrated_likelihood(counts, sizes, coding, adaptive=not plain)
            likelihoods[count] = _log_likelihood(counts, sizes, len(coding.columns))
        return scores[count]

    best = _best_count(score, most)
    gains = {k: likelihoods[k] - likelihoods[k - 1] for k in likelihoods if k - 1 in likelihoods}
    chosen = 2 if not plain and _is_one_split_refined(likelihoods, best) else best
    others = {*_elbows(gains, best), best} - {chosen}
    return SuggestedCounts(chosen, tuple(sorted(others)))


def _log_likelihood(counts: np.ndarray, sizes: np.ndarray, columns: int) -> float:
    """Of the rows with their labels, up to a constant, with no charge for parameters."""
    xlogy = scipy.special.xlogy
    return xlogy(counts, counts).sum() - (columns - 1) * xlogy(sizes, sizes).sum()


def _best_count(score: Callable[[int], float], most: int) -> int:
    """Try ever larger counts until they stop paying, and then those next to the best."""
    best = 1
    count = 1
    misses = 0
    score(1)
    while count < min(most, _MOST_CLUSTERS) and misses < _MOST_MISSES:
        count = min(most, max(count + 1, int(count * _GROWTH)))
        if score(count) > score(best) + _ROUND_OFF:
            best = count
            misses = 0
        else:
            misses += 1
    for step in (-1, 1):
        while 1 <= best + step <= most and score(best + step) > score(best) + _ROUND_OFF:
            best += step
    return best


def _elbows(gains: dict[int, float], best: int) -> list[int]:
    """Up to two counts below `best` whose last split gains far more than the next."""
    ratios = {k: gains[k] / max(gains[k + 1], 1e-9) for k in gains if k + 1 in gains and k < best}
    elbows = [count for count, ratio in ratios.items() if ratio >= _ELBOW]
    return sorted(elbows, key=lambda count: -ratios[count])[:2]


def _is_one_split_refined(likelihoods: dict[int, float], best: int) -> bool:
    """Whether `best` is many clusters, of which the first split explains much, the last little."""
    if best <= _READABLE:
        return False
    total_gain = likelihoods[best] - likelihoods[1]
    first_gain = likelihoods[2] - likelihoods[1]
    earlier = max(count for count in likelihoods if count <= best - 3)
    last_gain = (likelihoods[best] - likelihoods[earlier]) / (best - earlier)
    return first_gain > _DOMINANT * total_gain and last_gain < _SLIGHT * total_gain
