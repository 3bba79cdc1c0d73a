"""A symmetric matrix in half the memory, with the products and the factorisation that it needs."""

from dataclasses import dataclass

import numpy as np

from .._core.memory import require_memory
from .._core.progress import Progress, report, spans

_HEIGHT = 256  # rows in a band


def triangle_bytes(n: int) -> int:
    """The memory that a `Triangle` of `n` rows takes."""
    return 4 * n * (n + _HEIGHT)


@dataclass(frozen=True, eq=False)
class Triangle:
    """Bands of rows, each with the columns up to the end of its block on the diagonal.

    Vectors are the rows of the arrays that its methods take and give.
    """

    bands: list[tuple[int, int, np.ndarray]]  # start, stop and cells

    @classmethod
    def empty(cls, n: int) -> "Triangle":
        require_memory(triangle_bytes(n), f"Embedding {n:,} rows")
        return cls([(a, b, np.empty((b - a, b))) for a, b in spans(n, _HEIGHT)])

    @classmethod
    def of(cls, matrix: np.ndarray) -> "Triangle":
        """It shares the matrix's memory."""
        return cls([(a, b, matrix[a:b, :b]) for a, b in spans(len(matrix), _HEIGHT)])

    def __len__(self) -> int:
        return self.bands[-1][1]

    def lower(self) -> np.ndarray:
        """A square array, right on and below the diagonal."""
        return np.vstack([np.pad(band, [(0, 0), (0, len(self) - b)]) for _, b, band in self.bands])

    def times(self, vectors: np.ndarray) -> np.ndarray:
        """The product of the whole symmetric matrix with each of these."""
        result = np.empty_like(vectors)
        for start, stop, band in self.bands:
            result[:, start:stop] = vectors[:, :stop] @ band.T
            result[:, :start] += vectors[:, start:stop] @ band[:, :start]
        return result

    def factorise(self, shift: float, progress: Progress) -> None:
        """Become the Cholesky factor of `shift` I − A, with its diagonal blocks inverted."""
        for number, (start, stop, band) in enumerate(self.bands):
            for left, right, above in self.bands[:number]:
                update = band[:, :left] @ above[:, :left].T
                update += band[:, left:right]
                band[:, left:right] = update @ -above[:, left:].T
            update = band[:, :start] @ band[:, :start].T + band[:, start:]
            factor = np.linalg.cholesky(shift * np.eye(len(band)) - update)
            band[:, start:] = np.linalg.inv(factor)
            report(progress, (stop / len(self)) ** 3)

    def solve(self, vectors: np.ndarray) -> np.ndarray:
        """After `factorise`: the inverse of `shift` I − A, times these."""
        x = vectors.copy()
        for start, stop, band in self.bands:
            rest = x[:, start:stop] - x[:, :start] @ band[:, :start].T
            x[:, start:stop] = rest @ band[:, start:].T
        for start, stop, band in reversed(self.bands):
            x[:, start:stop] = x[:, start:stop] @ band[:, start:]
            x[:, :start] -= x[:, start:stop] @ band[:, :start]
        return x
