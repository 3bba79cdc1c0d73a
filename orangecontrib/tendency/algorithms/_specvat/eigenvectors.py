"""The leading eigenvectors of a normalised affinity matrix, in its own memory, cancellably.

For clustered data the leading eigenvalues repeat or crowd near 1, where ARPACK converges slowly and
can miss some, and LAPACK can be neither interrupted nor kept from copying. So: a block Krylov
method, on the matrix itself if that converges quickly, as it does for blobs in many dimensions, and
otherwise on the inverse of (1 + shift) I − A, which pulls the crowd apart.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from .._core.progress import Progress, part, report
from .triangle import Triangle

_DENSE_LIMIT = 400  # rows up to which LAPACK is quick
_SPARE_VECTORS = 6  # in each block, beyond those wanted
_SHIFT = 1e-6
_MAX_STEPS = 40
_TOLERANCE = 1e-5  # far below one grey level
_DIRECT_ROWS = 2000  # below this, the factorisation is cheap
_DIRECT_TOLERANCE = 1e-4  # of a residual, over its eigenvalue's distance from the shift
_CROWDED = 0.9  # with the whole block above this, the matrix itself would take too many steps


class _Ritz(NamedTuple):
    """The best approximations so far, the largest value first; `products` are with the matrix."""

    values: np.ndarray
    vectors: np.ndarray
    products: np.ndarray

    @property
    def residuals(self) -> np.ndarray:
        return np.linalg.norm(self.products - self.values[:, None] * self.vectors, axis=1)


def leading_eigenvectors(matrix: Triangle, count: int, progress: Progress) -> np.ndarray:
    """The (n, count) eigenvectors of the largest eigenvalues, none of which may exceed 1.

    May overwrite `matrix`.
    """
    n = len(matrix)
    width = count + _SPARE_VECTORS
    if n <= max(_DENSE_LIMIT, 4 * width):
        return np.linalg.eigh(matrix.lower())[1][:, : -count - 1 : -1]
    if n >= _DIRECT_ROWS:
        for ritz in _krylov(matrix.times, n, width, part(progress, 0, 0.3)):
            if ritz.values[-1] > _CROWDED:
                break
            errors = ritz.residuals / (1 + _SHIFT - ritz.values)
            if errors[:count].max() < _DIRECT_TOLERANCE:
                report(progress, 1)
                return ritz.vectors[:count].T
    matrix.factorise(1 + _SHIFT, part(progress, 0.3, 0.75))
    for ritz in _krylov(matrix.solve, n, width, part(progress, 0.75, 1)):
        if (ritz.residuals / ritz.values)[:count].max() < _TOLERANCE:
            break
    report(progress, 1)
    return (ritz.products[:count] / ritz.values[:count, None]).T


def _krylov(
    times: Callable[[np.ndarray], np.ndarray], n: int, width: int, progress: Progress
) -> Iterator[_Ritz]:
    """Block Lanczos with full reorthogonalisation; yields at every second step."""
    block = np.linalg.qr(np.random.default_rng(0).standard_normal((n, width)))[0]
    steps = min(_MAX_STEPS, n // width)
    basis = np.empty((steps * width, n))  # a row for each vector
    products = np.empty_like(basis)
    projected = np.empty((steps * width, steps * width))
    for step in range(steps):
        report(progress, 1 - 0.85**step)
        size = (step + 1) * width
        new = slice(size - width, size)
        known = basis[:size]
        basis[new] = block.T
        products[new] = times(basis[new])
        overlap = products[new] @ known.T
        projected[new, :size] = overlap
        if step % 2 or step == steps - 1:
            values, weights = np.linalg.eigh(projected[:size, :size])
            values = values[: -width - 1 : -1]
            weights = weights[:, : -width - 1 : -1].T.copy()
            yield _Ritz(values, weights @ known, weights @ products[:size])
        rest = products[new] - overlap @ known
        rest /= np.maximum(np.linalg.norm(rest, axis=1, keepdims=True), 1e-300)
        block = np.linalg.qr(rest.T)[0]
        block -= known.T @ (known @ block)  # one pass leaves too much of what is already known
        block = block @ np.linalg.inv(np.linalg.cholesky(block.T @ block)).T
