"""Classical scaling: the linear map, which for Euclidean distances is the principal components."""

import numpy as np
import scipy

from ..compiler import read_only, relaxed_kernel
from ..work import Progress, report


def classical_scaling(matrix: np.ndarray, dimensions: int, progress: Progress = None) -> np.ndarray:
    """An (n, dimensions) layout, with no second n×n array for large n."""
    n, source = len(matrix), read_only(matrix)

    def times(vector: np.ndarray) -> np.ndarray:
        report(progress, 0.5)
        product = _squares_times(source, vector.ravel() - vector.mean())
        return (product.mean() - product) / 2

    if n <= 200 or not matrix[0].any():
        squares = np.square(matrix[:200, :200], dtype=float)
        np.fill_diagonal(squares, 0)
        squares -= squares.mean(axis=0)
        values, vectors = np.linalg.eigh((squares.mean(axis=1, keepdims=True) - squares) / 2)
        vectors = np.resize(vectors, (n, len(values)))  # past 200 rows, all of them are equal
    else:
        values, vectors = scipy.sparse.linalg.eigsh(
            scipy.sparse.linalg.LinearOperator((n, n), times, dtype=float),
            dimensions,
            which="LA",
            v0=np.random.default_rng(0).standard_normal(n),
            tol=1e-7,
        )
    points = (vectors * np.sqrt(np.maximum(values, 0)))[:, : -dimensions - 1 : -1]
    points = points * np.where((points**3).sum(axis=0) < 0, -1, 1)  # a sign that ignores row order
    return np.pad(points, ((0, 0), (0, dimensions - points.shape[1])))


@relaxed_kernel
def _squares_times(matrix: np.ndarray, vector: np.ndarray) -> np.ndarray:
    product = np.zeros(len(vector))
    for i in range(len(vector)):
        row, later, theirs, total = matrix[i, i + 1 :], vector[i + 1 :], product[i + 1 :], 0.0
        own = vector[i]
        for j in range(len(row)):
            square = np.float64(row[j]) ** 2
            total += square * later[j]
            theirs[j] += square * own
        product[i] += total
    return product
