"""Drawing rows by their weights, so that methods which know no weights follow them."""

import numpy as np


def effective_size(weights: np.ndarray) -> int:
    """How many equally weighted rows would hold as much evidence (Kish, 1965)."""
    return max(1, round(weights.sum() ** 2 / (weights @ weights)))


def distinct_rows(weights: np.ndarray, size: int, seed: int) -> np.ndarray:
    """`size` different rows, each with a chance in proportion to its weight, and at most 1.

    Examples
    --------
    >>> distinct_rows(np.array([0.0, 5.0, 0.001, 5.0]), 2, 0).tolist()
    [1, 3]
    """
    size = min(size, int(np.count_nonzero(weights)))
    largest = np.sort(weights)[::-1]
    # With the k largest rows certain, this factor gives the others the remaining places.
    factors = (size - np.arange(size)) / np.cumsum(largest[::-1])[::-1][:size]
    factor = factors[np.argmax(factors * largest[:size] <= 1 + 1e-12)]
    return np.unique(repeated_rows(np.minimum(1, factor * weights), size, seed))


def repeated_rows(weights: np.ndarray, size: int, seed: int = 0) -> np.ndarray:
    """`size` rows in ascending order, each as often as its weight asks, to within one."""
    order = np.random.default_rng(seed).permutation(len(weights))
    edges = np.cumsum(weights[order])
    marks = (np.arange(size) + 0.5) * edges[-1] / size
    return np.sort(order[np.searchsorted(edges, marks)])
