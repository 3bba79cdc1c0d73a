"""Gaussian mixtures, many fitted at once by EM.

scikit-learn's `GaussianMixture` fits one at a time, cannot start from labels, and has no prior to
keep a small cluster's covariance sound. A verdict needs over a hundred fits.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from .._core.progress import Progress, report
from .constants import EM_ROUNDS, VARIANCE_FLOOR
from .kmeans import compact

#: "full" gives each cluster its own covariance, "tied" all the same, "diagonal" no correlations.
Covariance = Literal["full", "tied", "diagonal"]


class _Basis:
    """The terms in which a log density is linear: 1, standardised coordinates, their products."""

    def __init__(self, points: np.ndarray, covariance: Covariance) -> None:
        d = points.shape[1]
        self.centre = points.mean(axis=0)
        self.scales = points.std(axis=0) + 1e-12
        self.covariance = covariance
        self.pairs = np.diag_indices(d) if covariance == "diagonal" else np.triu_indices(d)
        places = np.zeros((d, d), np.intp)
        places[self.pairs] = np.arange(len(self.pairs[0]))
        self._places = np.arange(d)[None] if covariance == "diagonal" else places | places.T

    def terms(self, points: np.ndarray, products: bool = False) -> np.ndarray:
        """Tied components share the products, which are therefore left out unless asked for."""
        axes = np.ascontiguousarray(((points - self.centre) / self.scales).T, np.float32)
        terms = [np.ones((1, len(points)), np.float32), axes]
        if products or self.covariance != "tied":
            terms.append(axes[self.pairs[0]] * axes[self.pairs[1]])
        return np.vstack(terms)

    def matrices(self, entries: np.ndarray) -> np.ndarray:
        """Symmetric matrices from their entries at `pairs`; a diagonal one stays a single row."""
        return entries[:, self._places].astype(float)


@dataclass(frozen=True, eq=False)
class Mixture:
    """`posteriors` has a row for each component and a column for each fitted point."""

    posteriors: np.ndarray
    likelihood: float  # its logarithm
    parameters: int
    _basis: _Basis
    _coefficients: np.ndarray

    @cached_property
    def labels(self) -> np.ndarray:
        return compact(self.posteriors.argmax(axis=0))

    @property
    def bic(self) -> float:
        """Higher is better."""
        return float(self.likelihood - self.parameters * np.log(self.posteriors.shape[1]) / 2)

    @property
    def icl(self) -> float:
        """The integrated completed likelihood: BIC, less the entropy of the labels."""
        return self.bic + float(np.log(self.posteriors.max(axis=0)).sum())

    def posteriors_of(self, points: np.ndarray) -> np.ndarray:
        scores = self._coefficients @ self._basis.terms(points)
        _normalise(scores)
        return scores


def fit_mixtures(
    points: np.ndarray,
    starts: Sequence[np.ndarray],
    covariance: Covariance,
    *,
    noise: np.ndarray | None = None,
    used: np.ndarray | None = None,
    rounds: int = EM_ROUNDS,
    progress: Progress = None,
) -> list[Mixture]:
    """One mixture from each of the labellings `starts`.

    `noise` is the covariance of a jitter to allow for, so that no component shrinks onto one step
    of a discrete column. `used`, with a row for each start, marks the points to fit it to.
    """
    n, d = points.shape
    basis = _Basis(points, covariance)
    first, second = basis.pairs
    floor = VARIANCE_FLOOR * np.eye(d)
    if noise is not None:
        floor += noise / np.outer(basis.scales, basis.scales)
    floor = basis.matrices(floor[None, first, second])
    weights = np.ones((len(starts), n), np.float32) if used is None else used.astype(np.float32)
    totals = weights.sum(axis=1, dtype=float)
    terms = basis.terms(points, products=True)
    overall = basis.matrices(weights @ terms[1 + d :].T) / totals[:, None, None]
    if covariance == "tied":
        terms = terms[: 1 + d]

    # The components of all mixtures are the rows of one array.
    starts = [compact(start) for start in starts]
    counts = np.array([start.max() + 1 for start in starts])
    edges = np.r_[0, np.cumsum(counts)]
    owner = np.repeat(np.arange(len(starts)), counts)
    spans = [slice(a, b) for a, b in zip(edges[:-1], edges[1:], strict=True)]
    posteriors = np.zeros((edges[-1], n), np.float32)
    for span, start in zip(spans, starts, strict=True):
        posteriors[span.start + start, np.arange(n)] = 1
    own = owner if covariance == "tied" else slice(None)  # each component's covariance

    for done in range(rounds):
        report(progress, done / rounds)
        # The M step: sizes, means and covariances from the posteriors.
        weighted = posteriors if used is None else posteriors * weights[owner]
        sums = (weighted @ terms.T).astype(float)
        sizes = sums[:, 0] + 1e-9
        means = sums[:, 1 : 1 + d] / sizes[:, None]
        explained = basis.matrices(means[:, first] * means[:, second] * sizes[:, None])
        covariances = overall - np.add.reduceat(explained, edges[:-1]) / totals[:, None, None]
        if covariance != "tied":  # a prior at the pooled covariance, worth one row for each axis
            prior = d if covariance == "full" else 2
            scatters = basis.matrices(sums[:, 1 + d :]) - explained + prior * covariances[owner]
            covariances = scatters / (sizes + prior)[:, None, None]
        covariances += floor

        # The E step: each log density is linear in the terms.
        if covariance == "diagonal":
            quadratic = 1 / covariances[:, 0]
            volumes = np.log(covariances[:, 0]).sum(axis=1)
            linear = means * quadratic
        else:
            precisions = np.linalg.inv(covariances)
            volumes = np.linalg.slogdet(covariances)[1]
            linear = (precisions[own] @ means[:, :, None])[:, :, 0]
            quadratic = precisions[:, first, second] * (1 + (first != second))
        constant = np.log(sizes / totals[owner]) - (volumes[own] + (linear * means).sum(axis=1)) / 2
        parts = [constant[:, None], linear]
        if covariance != "tied":
            parts.append(-quadratic / 2)
        coefficients = np.hstack(parts).astype(np.float32)
        np.matmul(coefficients, terms, out=posteriors)
        densities = [_normalise(posteriors[span]) for span in spans]

    likelihoods = np.array([(top + np.log(total)) for top, total in densities], float)
    likelihoods = (likelihoods * weights).sum(axis=1)
    if covariance == "tied":
        likelihoods -= totals * (precisions * overall).sum(axis=(1, 2)) / 2
    matrices = 1 if covariance == "tied" else counts
    parameters = counts * (d + 1) - 1 + len(first) * matrices
    return [
        Mixture(posteriors[span], float(likelihood), int(number), basis, coefficients[span])
        for span, likelihood, number in zip(spans, likelihoods, parameters, strict=True)
    ]


def _normalise(scores: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Turn log densities into posteriors in place. Their sum was exp(first) × second."""
    top = scores.max(axis=0)
    scores -= top
    np.exp(np.maximum(scores, -30, out=scores), out=scores)
    total = scores.sum(axis=0)
    scores /= total
    return top, total
