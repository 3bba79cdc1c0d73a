"""How far two partitions agree."""

from collections.abc import Sequence

import numpy as np


def overlaps(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """The number of rows in each pair of clusters."""
    shape = first.max() + 1, second.max() + 1
    pairs = first * shape[1] + second
    return np.bincount(pairs, minlength=shape[0] * shape[1]).reshape(shape)


def jaccard(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """For each pair of clusters, their intersection over their union."""
    both = overlaps(first, second)
    either = both.sum(axis=1)[:, None] + both.sum(axis=0) - both
    return both / np.maximum(either, 1)


def adjusted_rand(first: Sequence[np.ndarray], second: Sequence[np.ndarray]) -> np.ndarray:
    """The adjusted Rand index of every partition in `first` with every one in `second`."""

    def stacked(partitions: Sequence[np.ndarray]) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """An indicator for every cluster; each partition's first; its pairs within clusters."""
        members = [np.arange(labels.max() + 1)[:, None] == labels for labels in partitions]
        edges = np.cumsum([0, *map(len, members[:-1])])
        indicators = np.vstack(members).astype(np.float32)
        return indicators, edges, np.add.reduceat(_pairs(indicators.sum(axis=1)), edges)

    a, rows, in_a = stacked(first)
    b, columns, in_b = stacked(second)
    in_both = np.add.reduceat(np.add.reduceat(_pairs(a @ b.T), rows), columns, axis=1)
    n = a.shape[1]
    expected = np.outer(in_a, in_b) / max(1, n * (n - 1) / 2)
    most = (in_a[:, None] + in_b) / 2
    return (in_both - expected + 1e-9) / (most - expected + 1e-9)


def _pairs(sizes: np.ndarray) -> np.ndarray:
    return sizes.astype(float) * (sizes - 1) / 2
