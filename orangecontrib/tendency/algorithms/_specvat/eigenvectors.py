"""The leading eigenvectors of a normalised affinity matrix, in its own memory, cancellably.

For clustered data the leading eigenvalues crowd near 1, where ARPACK converges slowly and can miss
repeated ones, and LAPACK can be neither interrupted nor kept from copying. So: a Cholesky
factorisation of (1 + shift) I − A by panels, then a block Krylov method on its inverse.
"""

import numpy as np

from .._core.progress import Progress, part, report, spans

_DENSE_LIMIT = 400
_SHIFT = 1e-6
_PANEL = 192
_MAX_STEPS = 40
_TOLERANCE = 1e-5  # far below one grey level


def leading_eigenvectors(matrix: np.ndarray, count: int, progress: Progress) -> np.ndarray:
    """The (n, count) eigenvectors of the largest eigenvalues, none of which may exceed 1.

    Overwrites `matrix`.
    """
    n, width = len(matrix), count + 6
    if n <= max(_DENSE_LIMIT, 4 * width):
        return np.linalg.eigh(matrix)[1][:, : -count - 1 : -1]
    _factorise(matrix, part(progress, 0, 0.6))
    block = np.linalg.qr(np.random.default_rng(0).standard_normal((n, width)))[0]
    steps = min(_MAX_STEPS, n // width)
    basis, images = np.empty((2, steps * width, n))  # a row for each vector
    projected = np.empty((steps * width, steps * width))
    for step in range(steps):
        share, size = 1 - 0.4 * 0.85**step, (step + 1) * width
        new, known = slice(size - width, size), basis[:size]
        basis[new] = block.T
        images[new] = _solve(matrix, basis[new], part(progress, share, share))
        projected[new, :size] = overlap = images[new] @ known.T
        if step % 2 or step == steps - 1:
            values, weights = np.linalg.eigh(projected[:size, :size])
            values, weights = values[: -count - 1 : -1], weights[:, : -count - 1 : -1].T
            vectors = weights @ images[:size] / values[:, None]
            if np.linalg.norm(vectors - weights @ known, axis=1).max() < _TOLERANCE:
                break
        rest = images[new] - overlap @ known
        rest /= np.maximum(np.linalg.norm(rest, axis=1, keepdims=True), 1e-300)
        block = np.linalg.qr(rest.T)[0]
        block -= known.T @ (known @ block)  # one pass leaves too much of what is already known
        block = block @ np.linalg.inv(np.linalg.cholesky(block.T @ block)).T
    report(progress, 1)
    return vectors.T


def _factorise(matrix: np.ndarray, progress: Progress) -> None:
    """Leave the Cholesky factor in the lower triangle, with its diagonal blocks inverted."""
    n = len(matrix)
    for start, stop in spans(n, _PANEL, progress):
        size, panel = stop - start, matrix[start:, start:stop]
        update = matrix[start:, :start] @ matrix[start:stop, :start].T
        update += panel
        inverse = np.linalg.inv(np.linalg.cholesky((1 + _SHIFT) * np.eye(size) - update[:size]))
        panel[:size] = inverse
        panel[size:] = update[size:] @ -inverse.T


def _solve(factor: np.ndarray, right: np.ndarray, progress: Progress) -> np.ndarray:
    x = right.copy()
    panels = list(spans(len(factor), _PANEL))
    for start, stop in panels:
        rest = x[:, start:stop] - x[:, :start] @ factor[start:stop, :start].T
        x[:, start:stop] = rest @ factor[start:stop, start:stop].T
    report(progress, 0.5)
    for start, stop in reversed(panels):
        x[:, start:stop] = x[:, start:stop] @ factor[start:stop, start:stop]
        x[:, :start] -= x[:, start:stop] @ factor[start:stop, :start]
    report(progress, 1)
    return x
