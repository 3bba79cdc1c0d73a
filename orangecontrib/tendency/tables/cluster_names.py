"""Recognising a cluster by its rows, so that its name follows it and passes to no other."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import scipy.sparse
from Orange.data import Table

#: A cluster's smallest row hashes: a MinHash sketch, which is small enough to save.
Sketch = list[int]

_SKETCH_SIZE = 48
_SAME_CLUSTER = 0.8  # Jaccard index
_HASHED_COLUMNS = 64


def sketches(table: Table, labels: np.ndarray, count: int, without: str) -> list[Sketch]:
    """One for each cluster, from all features but the one named `without`."""
    features = [(f.name, i) for i, f in enumerate(table.domain.attributes) if f.name != without]
    places = [place for _, place in sorted(features)]
    if scipy.sparse.issparse(table.X):
        weights = np.zeros(table.X.shape[1])
        weights[places] = np.random.default_rng(0).random(len(places))
        columns: Any = [table.X @ weights]
    else:
        columns = (table.X[:, place] for place in places[:: 1 + len(places) // _HASHED_COLUMNS])
    hashes = np.zeros(len(table), np.uint64)
    for column in columns:
        bits = np.nan_to_num(column + 0.0, nan=np.pi).astype(np.float32).view(np.uint32)
        hashes = (hashes + bits.astype(np.uint64)) * np.uint64(0x9E3779B97F4A7C15)
        hashes ^= hashes >> np.uint64(29)
    hashes >>= np.uint64(33)
    return [np.unique(hashes[labels == n])[:_SKETCH_SIZE].tolist() for n in range(count)]


def recognised(sketch: Sketch, saved: Sequence[Sketch]) -> int | None:
    """The place in `saved` of the same cluster, give or take a few rows."""
    scores = []
    for other in saved:
        smallest = set(sorted({*sketch, *other})[:_SKETCH_SIZE])
        scores.append(len(smallest.intersection(sketch, other)) / max(1, len(smallest)))
    return int(np.argmax(scores)) if max(scores, default=0) >= _SAME_CLUSTER else None
