"""A check on discrete columns: would one population, cut into the same steps, look as grouped?

In a quiz whose items go closely together, many rows have all answers right and many have none. That
valley comes from the floor and the ceiling of the scale, and a Gaussian copula has it too.
"""

import numpy as np

from .._core.progress import Progress, report
from .cloud import principal_axes
from .columns import Columns
from .constants import COPULA_ROUNDS, HELD_OUT_COUNTS, LEADING_AXES, SIMULATIONS
from .kmeans import k_means

_TINY = 1e-9


def tightness(values: np.ndarray, columns: Columns, progress: Progress = None) -> float:
    """In standard deviations, how much tighter k-means' clusters are than in simulated tables."""
    spreads = _scores(columns.points(values)).std(axis=0)

    def log_within(rows: np.ndarray) -> np.ndarray:
        """With the axes as wide as the real ones, so that the tables differ in shape alone."""
        scores = _scores(columns.points(rows))[:, : len(spreads)]
        scores *= spreads[: scores.shape[1]] / (scores.std(axis=0) + _TINY)
        least = 1e-3 * (scores**2).sum() + _TINY  # there may be no more patterns than clusters
        return np.log([k_means(scores, count)[1] + least for count in HELD_OUT_COUNTS])

    population = OnePopulation(values, columns.discrete)
    simulated = []
    for done in range(SIMULATIONS):
        report(progress, done / SIMULATIONS)
        simulated.append(log_within(population.draw()))
    excess = np.mean(simulated, axis=0) - log_within(values)
    return float(np.max(excess / (np.std(simulated, axis=0, ddof=1) + _TINY)))


class OnePopulation:
    """Normal scores that correlate as `values` do, cut into the steps of the `discrete` columns."""

    def __init__(self, values: np.ndarray, discrete: np.ndarray) -> None:
        self._rng = np.random.default_rng(0)
        self._spreads = values.std(axis=0)
        self._discrete = discrete
        self._steps = np.sort(values[:, discrete], axis=0)
        # Cutting scores into steps weakens their correlations. So those of the scores are raised
        # until the simulated columns correlate as the real ones do.
        wanted = _correlations(values)
        self._root = _root(wanted)
        for _ in range(COPULA_ROUNDS):
            reached = _correlations(np.vstack([self.draw() for _ in range(COPULA_ROUNDS)]))
            self._root = _root(self._root.T @ self._root + wanted - reached)

    def draw(self) -> np.ndarray:
        """As many rows as the real table has."""
        noise = self._rng.standard_normal((len(self._steps), len(self._root)))
        rows = noise @ self._root * self._spreads
        ranks = rows[:, self._discrete].argsort(axis=0).argsort(axis=0)
        rows[:, self._discrete] = np.take_along_axis(self._steps, ranks, 0)
        return rows


def _scores(points: np.ndarray) -> np.ndarray:
    """The points on their leading principal axes."""
    return (points - points.mean(axis=0)) @ principal_axes(points, LEADING_AXES)


def _correlations(values: np.ndarray) -> np.ndarray:
    centred = values - values.mean(axis=0)
    centred /= np.linalg.norm(centred, axis=0) + _TINY
    return centred.T @ centred


def _root(correlations: np.ndarray) -> np.ndarray:
    """R such that RᵀR is the nearest valid correlation matrix."""
    values, vectors = np.linalg.eigh(correlations)
    root = vectors * np.sqrt(np.maximum(values, _TINY)) @ vectors.T
    return root / np.linalg.norm(root, axis=0)
