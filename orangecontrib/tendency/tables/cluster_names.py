"""Recognising a cluster by its cells, so that its name follows it and passes to no other."""

import re
import zlib
from collections.abc import Iterator, Sequence

import numpy as np
import scipy.sparse
from Orange.data import Table

from .items import latest_clusters

#: Two MinHash sketches, which are small enough to save. That of the cluster's rows survives sorting
#: and a few changed rows; that of its columns survives adding, dropping or renaming some.
Sketch = list[list[int]]

_SKETCH_SIZE = 48
#: Jaccard indices.
_SAME_ROWS = 0.8
_SAME_COLUMNS = 0.5
_HASHED_COLUMNS = 64
_UNNAMED = re.compile(r"C\d+|Outlier")


def sketches(table: Table, labels: np.ndarray, count: int, without: str) -> list[Sketch]:
    """One for each cluster, from the features but the one named `without`."""
    order = np.argsort(labels, kind="stable")
    members = np.split(order, np.searchsorted(labels[order], np.arange(count)))[1:]
    places = _mixed(np.arange(len(table), dtype=np.uint64)) | np.uint64(1)
    rows = np.zeros(len(table), np.uint64)
    columns = [set[int]() for _ in members]
    for name, cells in _hashed_columns(table, without):
        rows = _mixed(rows + cells + np.uint64(name))
        for digests, own in zip(columns, members, strict=True):
            part = cells[own]
            if len(part) and part.min() < part.max():  # a constant could be that of any table
                digests.add(int(part @ places[own]) >> 33)
    return [
        [_smallest(rows[own]), sorted(digests)[:_SKETCH_SIZE]]
        for own, digests in zip(members, columns, strict=True)
    ]


def recognised(found: Sequence[Sketch], saved: Sequence[Sketch]) -> list[int | None]:
    """For each cluster, the place in `saved` of the same one. No two get the same place."""
    scores = {
        (number, place): (rows, columns)
        for number, own in enumerate(found)
        for place, other in enumerate(saved)
        for rows, columns in [map(_jaccard, own, other)]
        if rows >= _SAME_ROWS or columns >= _SAME_COLUMNS
    }
    places: list[int | None] = [None] * len(found)
    for number, place in sorted(scores, key=lambda pair: -sum(scores[pair])):
        if places[number] is None and place not in places:
            places[number] = place
    return places


def inherited_names(table: Table, labels: np.ndarray, count: int) -> list[str | None]:
    """For each cluster, the name that an earlier widget's Cluster column gives the same rows."""
    names: list[str | None] = [None] * count
    earlier = latest_clusters(table.domain)
    if earlier is None or all(map(_UNNAMED.fullmatch, earlier.values)):
        return names
    theirs = np.nan_to_num(table.get_column(earlier).astype(float), nan=-1).astype(np.intp)
    shared = np.zeros((count + 1, len(earlier.values) + 1))
    np.add.at(shared, (labels, theirs), 1)  # rows in no cluster go to the last place
    either = shared.sum(axis=1, keepdims=True) + shared.sum(axis=0) - shared
    for number, value in np.argwhere((shared >= _SAME_ROWS * np.maximum(either, 1))[:-1, :-1]):
        if not _UNNAMED.fullmatch(earlier.values[value]):
            names[number] = earlier.values[value]
    return names


def _hashed_columns(table: Table, without: str) -> Iterator[tuple[int, np.ndarray]]:
    """Hashes of some columns' names and cells; of categories by their text, not their codes."""
    features = table.domain.attributes
    names = {i: zlib.crc32(f.name.encode()) for i, f in enumerate(features) if f.name != without}
    if not features:  # the items of a distance matrix, which have a label or a number
        for meta in table.domain.metas[:1]:
            labels = (str(cell).encode("utf-8", "replace") for cell in table.get_column(meta))
            yield 0, np.array([zlib.crc32(label) for label in labels], np.uint64)
        return
    if scipy.sparse.issparse(table.X):
        weights = np.array([names.get(i, 0) % 4096 for i in range(len(features))], float)
        yield 0, _bits(table.X @ weights)
        return
    for place in sorted(names, key=names.__getitem__)[:_HASHED_COLUMNS]:
        column = table.X[:, place]
        if features[place].is_discrete:
            texts = [zlib.crc32(text.encode()) for text in features[place].values]
            codes = np.nan_to_num(column, nan=len(texts)).astype(np.intp)
            yield names[place], np.array([*texts, 0], np.uint64)[codes]
        else:
            yield names[place], _bits(column)


def _bits(column: np.ndarray) -> np.ndarray:
    finite = np.nan_to_num(column + 0.0, nan=np.pi).clip(-1e38, 1e38)
    return finite.astype(np.float32).view(np.uint32).astype(np.uint64)


def _mixed(hashes: np.ndarray) -> np.ndarray:
    hashes = (hashes + np.uint64(1)) * np.uint64(0x9E3779B97F4A7C15)
    return hashes ^ hashes >> np.uint64(29)


def _smallest(rows: np.ndarray) -> list[int]:
    """Copies of a row are numbered, so that it counts how often each occurs."""
    rows = np.sort(rows)
    copies = np.arange(len(rows)) - np.searchsorted(rows, rows)
    hashes = _mixed(_mixed(rows + copies.astype(np.uint64))) >> np.uint64(33)
    return np.unique(hashes)[:_SKETCH_SIZE].tolist()


def _jaccard(first: list[int], second: list[int]) -> float:
    smallest = set(sorted({*first, *second})[:_SKETCH_SIZE])
    return len(smallest.intersection(first, second)) / max(1, len(smallest))
