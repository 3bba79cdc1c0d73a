"""Simulated tables of one population, which are otherwise as like the real one as can be.

The model is a Gaussian copula. It keeps the correlations, the exact values of discrete columns, and
the shape of each continuous one, flattened where it has more than one mode.
"""

import numpy as np
import scipy

from .columns import Columns
from .constants import COPULA_ROUNDS, ICA_ROUNDS


class OnePopulation:
    """Fitted to the rows `values`; `draw` gives as many new ones."""

    def __init__(self, values: np.ndarray, columns: Columns, rng: np.random.Generator) -> None:
        self._rng, self._continuous = rng, ~columns.discrete
        self._margins = np.sort(values, axis=0)
        for column in np.flatnonzero(self._continuous):
            self._margins[:, column] = unimodal(self._margins[:, column], columns.steps[column])
        shared = np.flatnonzero(np.bincount(columns.sources, columns.discrete) > 1)
        self._categories = [np.flatnonzero(columns.sources == source) for source in shared]
        # Cutting normal scores into steps, or skewing them, weakens their correlations. So the
        # copula's are raised until the simulated columns correlate as the real ones do.
        wanted = _correlations(values)
        self._root = _root(wanted)
        for _ in range(COPULA_ROUNDS):
            reached = _correlations(np.vstack([self.draw() for _ in range(1 + 400 // len(values))]))
            self._root = _root(self._root.T @ self._root + wanted - reached)

    def draw(self) -> np.ndarray:
        n, d = self._margins.shape
        noise = self._rng.standard_normal((n, d))
        if n > 2 * d:  # exactly uncorrelated, so that only the copula's correlations remain
            noise -= noise.mean(axis=0)
            noise = noise @ np.linalg.inv(np.linalg.cholesky(noise.T @ noise)).T
        scores, margins = noise @ self._root, self._margins.copy()
        # The middle of each continuous column is drawn anew, since the real one has chance bumps
        # too. The tails stay: drawn anew, a few extreme values would drown every other difference.
        middle = margins[n // 10 : n - n // 10]
        shape = np.count_nonzero(self._continuous), len(middle)
        picks = np.sort(self._rng.integers(len(middle), size=shape)).T
        middle[:, self._continuous] = np.take_along_axis(middle[:, self._continuous], picks, 0)
        rows = np.empty((n, d))
        np.put_along_axis(rows, scores.argsort(axis=0), margins, 0)
        for indicators in self._categories:
            self._choose_one(rows, scores, indicators)
        return rows

    def _choose_one(self, rows: np.ndarray, scores: np.ndarray, indicators: np.ndarray) -> None:
        """Each category, the rarest first, takes its number of the rows that score highest."""
        margins, free = self._margins[:, indicators], np.arange(len(rows))
        sizes = np.count_nonzero(margins > margins[0], axis=0)
        rows[:, indicators] = margins[0]
        for place in np.argsort(sizes, kind="stable"):
            free = free[np.argsort(-scores[free, indicators[place]])]
            rows[free[: sizes[place]], indicators[place]] = margins[-1, place]
            free = free[sizes[place] :]


def unimodal(ordered: np.ndarray, step: float = 0) -> np.ndarray:
    """Values like the sorted ones given, from the nearest distribution with one mode.

    That is Grenander's estimate on each side of the mode: spacings may only grow outward.
    """
    n = len(ordered)
    if step:
        ordered = np.sort(ordered + step * (np.arange(n) * 0.618034 % 1 - 0.5))
    gaps, edges = np.diff(ordered), np.linspace(0, n - 1, int(np.sqrt(n)) + 1).astype(np.intp)
    densest = np.argmin(np.diff(ordered[edges]) / np.diff(edges))
    start, stop = edges[densest : densest + 2]
    gaps[start:stop], mode = gaps[start:stop].mean(), (start + stop + 1) // 2
    fit = scipy.optimize.isotonic_regression
    gaps = np.r_[0, fit(gaps[:mode], increasing=False).x, fit(gaps[mode:]).x]
    values = np.cumsum(gaps)
    return (values - values.mean()) * ordered.std() / (values.std() + 1e-300) + ordered.mean()


def independent_components(points: np.ndarray) -> np.ndarray:
    """Of centred points, by symmetric FastICA with the kurtosis contrast.

    scikit-learn's warns whenever a component is normal, which is the usual case here.
    """
    whitened = np.linalg.svd(points, full_matrices=False)[0] * np.sqrt(len(points))
    turn = np.eye(points.shape[1])
    for _ in range(ICA_ROUNDS):
        scores = whitened @ turn
        left, _, right = np.linalg.svd(
            whitened.T @ (scores * scores * scores) / len(points) - 3 * turn
        )
        turn = left @ right
    return whitened @ turn


def _correlations(values: np.ndarray) -> np.ndarray:
    centred = values - values.mean(axis=0)
    centred /= np.linalg.norm(centred, axis=0) + 1e-9
    return centred.T @ centred


def _root(correlations: np.ndarray) -> np.ndarray:
    """R such that RᵀR is the nearest valid correlation matrix."""
    values, vectors = np.linalg.eigh(correlations)
    root = vectors * np.sqrt(np.maximum(values, 1e-9)) @ vectors.T
    return root / np.linalg.norm(root, axis=0)
