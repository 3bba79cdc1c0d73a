"""The test on held-out rows: does a valley that one half of the rows shows recur in the other?

Any search finds some dip in the rows that it searched. So one half chooses two neighbouring groups,
the direction between them, and the places of the valley and its two peaks. The other half is only
counted at those three places. One population, however skewed or flat, has no such valley.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from .._core.progress import Progress, report
from .constants import (
    HELD_OUT_COUNTS,
    HELD_OUT_ROWS,
    HELD_OUT_SPLITS,
    QUICK_EM_ROUNDS,
    ROWS_PER_AXIS,
    SMALLEST_CLUSTER,
    TIED_AXES,
)
from .kmeans import k_means
from .mixtures import fit_mixtures

_PLACES = 13  # that are tried between two centres
_APART = 3  # of those, the fewest from a valley to a peak
#: The kernel is half a group's standard deviation wide, or a seventh of the way between two.
_WIDTH = 0.5
_WIDTH_OF_THE_WAY = 1 / 7
_WHITENED_AXES = 6
_WHITENED_COUNTS = 3  # the lowest, which also start from whitened k-means
_MOST_HANDICAP = 1.5  # standard errors


class Valley(NamedTuple):
    """`evidence` is that in the rows that chose it.

    `contrasts` has a line for each held-out row: its kernel weight at the lower and at the higher
    peak, each less that at the valley.
    """

    evidence: float
    contrasts: np.ndarray


def held_out_evidence(points: np.ndarray, progress: Progress = None) -> float:
    """In standard errors, how far the density at the valley lies below that at its lower peak.

    `points` are on their principal axes. Each half has its turn as the held-out one, and the result
    is the mean over several splits.

    Examples
    --------
    >>> points = np.random.default_rng(0).normal(size=(300, 3))
    >>> held_out_evidence(points) < 0
    True
    >>> points[:100, 0] += 5
    >>> held_out_evidence(points) > 3
    True
    """
    axes = max(2, min(TIED_AXES, len(points) // 2 // ROWS_PER_AXIS))
    points = points[:, :axes]
    spreads = points.std(axis=0)
    points = points[:, spreads > 1e-6 * spreads.max()]
    rng = np.random.default_rng(0)
    scores = []
    for split in range(HELD_OUT_SPLITS):
        report(progress, split / HELD_OUT_SPLITS)
        shuffled = points[rng.permutation(len(points))[:HELD_OUT_ROWS]]
        even, odd = shuffled[::2], shuffled[1::2]
        contrasts = np.vstack([_deepest(even, odd).contrasts, _deepest(odd, even).contrasts])
        by_peak = _standard_scores(contrasts.sum(axis=0), (contrasts**2).sum(axis=0))
        scores.append(by_peak.min())
    return float(np.mean(scores))


def _standard_scores(sums: np.ndarray, squares: np.ndarray) -> np.ndarray:
    """Counts have Poisson errors. One row is added, so that no handful is significant."""
    return sums / np.sqrt(squares + 1)


def _deepest(chosen: np.ndarray, held_out: np.ndarray) -> Valley:
    """The best valley in the `chosen` rows, with its contrasts in the `held_out` ones.

    It is sought at the borders of mixtures with one covariance, from k-means plain and whitened.
    """
    counts = [
        count for count in HELD_OUT_COUNTS if count == 2 or SMALLEST_CLUSTER * count <= len(chosen)
    ]
    leading = chosen[:, :_WHITENED_AXES]
    whitened = leading / (leading.std(axis=0) + 1e-12)
    starts = [k_means(chosen, count, restarts=2)[0] for count in counts]
    starts += [k_means(whitened, count, restarts=2)[0] for count in counts[:_WHITENED_COUNTS]]
    mixtures = fit_mixtures(chosen, starts, "tied", rounds=QUICK_EM_ROUNDS)
    best = max(mixtures, key=lambda mixture: mixture.bic)
    valleys = []
    for mixture in mixtures:
        # Needless components have chance dips, which would crowd out a real but shallow valley.
        handicap = 0.0
        if len(mixture.posteriors) >= len(best.posteriors):
            handicap = min(_MOST_HANDICAP, np.sqrt(best.bic - mixture.bic) / 2)
        for valley in _valleys(chosen, held_out, mixture.labels):
            valleys.append(valley._replace(evidence=valley.evidence - handicap))
    return max(valleys, key=lambda each: each.evidence, default=Valley(0, np.zeros((1, 2))))


def _valleys(chosen: np.ndarray, held_out: np.ndarray, labels: np.ndarray) -> Iterator[Valley]:
    """One between each group and its nearest, along their linear discriminant."""
    sizes = np.bincount(labels)
    centres = np.eye(len(sizes))[labels].T @ chosen / sizes[:, None]
    within = chosen - centres[labels]
    covariance = within.T @ within / len(chosen)
    ridge = np.trace(covariance) / len(chosen) + 1e-9 * chosen.var(axis=0).sum() + 1e-300
    factor = np.linalg.cholesky(covariance + ridge * np.eye(len(covariance)))
    whitening = np.linalg.inv(factor).T
    chosen, held_out, centres = (rows @ whitening for rows in (chosen, held_out, centres))
    apart = np.linalg.norm(centres[:, None] - centres, axis=2)
    np.fill_diagonal(apart, np.inf)
    pairs = {(min(pair), max(pair)) for pair in enumerate(apart.argmin(axis=1).tolist())}
    for first, second in sorted(pairs):
        way = apart[first, second]
        if not 0 < way < np.inf or min(sizes[first], sizes[second]) < 2:
            continue
        places = np.linspace(0, way, _PLACES)
        width = max(_WIDTH, _WIDTH_OF_THE_WAY * way)
        own, others = (_along(rows, centres, first, second) for rows in (chosen, held_out))
        evidence, picked = _pick(_kernel_weights(own, places, width))
        weights = _kernel_weights(others, places[picked], width)
        yield Valley(evidence, weights[:, 1:] - weights[:, :1])


def _along(rows: np.ndarray, centres: np.ndarray, first: int, second: int) -> np.ndarray:
    """The places of the rows on the line between two centres, without those of other groups.

    The rows that are kept lie in a prism along that line. The two groups' own cells would narrow
    toward their border, and so make a valley in any cloud.
    """
    line = centres[second] - centres[first]
    line /= np.linalg.norm(line)
    aside = np.delete(centres, [first, second], axis=0) - centres[first]
    aside -= np.outer(aside @ line, line)
    rows = rows - centres[first]
    inside = (rows @ aside.T < (aside**2).sum(axis=1) / 2).all(axis=1)
    return rows[inside] @ line


def _kernel_weights(scores: np.ndarray, places: np.ndarray, width: float) -> np.ndarray:
    """The Gaussian weight of each score at each place."""
    deviations = np.minimum(np.abs(scores[:, None] - places) / width, 30)  # or exp would underflow
    return np.exp(-0.5 * deviations**2)


def _pick(weights: np.ndarray) -> tuple[float, list[int]]:
    """The evidence for the best valley; and its place, its lower peak's and its higher peak's."""
    density = weights.sum(axis=0)
    products = weights.T @ weights
    squares = np.maximum(products.diagonal()[:, None] + products.diagonal() - 2 * products, 0)
    scores = _standard_scores(density[:, None] - density, squares)  # by peak and valley
    steps = np.arange(_PLACES)[:, None] - np.arange(_PLACES)
    left = np.where(steps <= -_APART, scores, -np.inf)
    right = np.where(steps >= _APART, scores, -np.inf)
    evidence = np.minimum(left.max(axis=0), right.max(axis=0))
    valley = int(evidence.argmax())
    peaks = [int(side[:, valley].argmax()) for side in (left, right)]
    peaks.sort(key=lambda place: density[place])
    return float(evidence[valley]), [valley, *peaks]
