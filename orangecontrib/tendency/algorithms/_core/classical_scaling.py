"""Classical scaling: the linear map, which for Euclidean distances is the principal components.

The scikit-learn of Orange's installers does not have it, and later ones take a second n×n array
and a full eigendecomposition. Subspace iteration takes neither, and can be cancelled.
"""

import numpy as np

from .progress import Progress, part, rows_per_chunk, spans

_CONVERGED = 1e-6  # relative change of an eigenvalue in one round
_NEGLIGIBLE = 1e-10  # of the largest eigenvalue


def classical_scaling(
    distances: np.ndarray,
    dimensions: int,
    progress: Progress = None,
    *,
    oversampling: int = 20,
    rounds: int = 40,
) -> np.ndarray:
    """Coordinates on up to `dimensions` axes, the widest first; axes with no spread are left out.

    Exact for Euclidean distances of rank up to `dimensions` + `oversampling`.
    """
    n = len(distances)
    squared_diagonal = np.square(distances.diagonal()[:, None], dtype=float)

    def times(vectors: np.ndarray) -> np.ndarray:
        """The product with the Gram matrix: −D²/2, doubly centred, with D's diagonal as 0."""
        centred = vectors - vectors.mean(axis=0)
        bands = spans(n, rows_per_chunk(16 * n), part(progress, 0.5, 0.5))
        product = np.vstack([np.square(distances[a:b], dtype=float) @ centred for a, b in bands])
        product -= squared_diagonal * centred
        return (product.mean(axis=0) - product) / 2

    basis = np.random.default_rng(0).standard_normal((n, min(n, dimensions + oversampling)))
    before = np.zeros(basis.shape[1])
    for _ in range(rounds):
        product = times(basis)
        basis = np.linalg.qr(product)[0]
        singular = np.linalg.svd(product.T @ basis, compute_uv=False)
        spans_all_axes = singular[-1] <= _NEGLIGIBLE * singular[0]
        converged = np.allclose(singular[:dimensions], before[:dimensions], rtol=_CONVERGED, atol=0)
        if spans_all_axes or converged:
            break
        before = singular
    values, vectors = np.linalg.eigh(basis.T @ times(basis))
    positive = np.flatnonzero(values > abs(values[-1]) * _NEGLIGIBLE)
    keep = positive[::-1][:dimensions]
    if not len(keep):
        return np.zeros((n, 1))
    points = basis @ vectors[:, keep] * np.sqrt(values[keep])
    return points * np.where((points**3).sum(axis=0) < 0, -1, 1)  # a sign that ignores row order
