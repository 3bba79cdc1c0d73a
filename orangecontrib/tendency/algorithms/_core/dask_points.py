"""The sampler of `sampling`, run chunk by chunk on Dask's active scheduler.

Every pass reads the chunks anew and keeps nothing on the workers, so the data may exceed their
memory and a lost worker costs only its unfinished tasks. After a merge or a shuffle, a chunk's rows
may come in another order each time, so nothing from one pass is paired with another by position.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from .checks import check_points
from .errors import InputError
from .neighbours import nearest_points
from .progress import Progress, report
from .sampling import Plan, draw, group_quotas


def is_dask(values: Any) -> bool:
    """Whether `values` is a Dask collection; does not import Dask."""
    return hasattr(values, "__dask_graph__")


class DaskPoints:
    """The rows of a Dask array or DataFrame."""

    def __init__(self, collection: Any) -> None:
        if collection.ndim != 2:
            raise InputError(f"The points must have rows and columns, not {collection.ndim} axes.")
        if hasattr(collection, "columns"):
            dtypes = collection.dtypes
            text = [str(name) for name, dtype in dtypes.items() if dtype.kind not in "fiub"]
            if text:
                raise InputError(f"These columns are not numeric: {', '.join(text)}. Drop them.")
            chunks = collection.astype("float64").to_delayed()
        else:
            collection = collection.rechunk({1: -1})
            chunks = collection.to_delayed().ravel()
        import dask

        lengths = dask.compute(*(dask.delayed(len)(chunk) for chunk in chunks))
        self._collection = collection
        self._all_lengths = lengths
        self._chunks = [chunk for chunk, length in zip(chunks, lengths, strict=True) if length]
        self._lengths = [length for length in lengths if length]
        if not self._chunks:
            raise InputError("Nothing to work on: the points have no rows.")

    def sample(self, plan: Plan, progress: Progress) -> tuple[np.ndarray, np.ndarray]:
        """The rows that `sampling.sample_rows` would pick, and their points."""
        import dask

        prototypes = dask.delayed(_visit)(self._chunks[0], 0, _first).compute()
        while len(prototypes) < plan.prototypes:
            report(progress, len(prototypes) / (plan.prototypes + 2))
            distance, point = max(self._each(_farthest, prototypes), key=lambda pair: pair[0])
            if distance == 0:
                break
            prototypes = np.vstack([prototypes, point])
        sizes = np.sum(self._each(_group_sizes, prototypes), axis=0)
        report(progress, (plan.prototypes + 1) / (plan.prototypes + 2))
        quotas = group_quotas(sizes, plan.size)
        winners = self._each(_winners, prototypes, quotas, plan.seed)
        rows, groups, points = (np.concatenate(column) for column in zip(*winners, strict=True))
        drawn = draw(rows, groups, quotas, plan.seed)
        drawn = drawn[np.argsort(rows[drawn])]
        report(progress, 1)
        return rows[drawn], points[drawn]

    def weights(self, targets: np.ndarray, progress: Progress) -> np.ndarray:
        """How many rows have each target as their nearest."""
        weights = np.sum(self._each(_group_sizes, targets), axis=0)
        report(progress, 1)
        return weights

    def label(self, targets: np.ndarray, labels: np.ndarray) -> Any:
        """Lazily, the label of each row's nearest target: a Series for a frame, else an array.

        It is derived from the collection itself, so Dask reads each chunk once for both.
        """
        label = partial(_labels, targets=targets, labels=labels)
        if hasattr(self._collection, "columns"):
            return self._collection.map_partitions(label, meta=("cluster", labels.dtype))
        return self._collection.map_blocks(
            label, drop_axis=1, chunks=(self._all_lengths,), dtype=labels.dtype, meta=labels[:0]
        )

    def _each(self, function: Callable[..., Any], *args: Any) -> tuple[Any, ...]:
        """For every chunk, ``function(its points, its first row, *args)``."""
        import dask

        shared = [dask.delayed(arg) for arg in args]
        offsets = np.cumsum([0, *self._lengths[:-1]]).tolist()
        tasks = [
            dask.delayed(_visit)(chunk, offset, function, *shared)
            for chunk, offset in zip(self._chunks, offsets, strict=True)
        ]
        return dask.compute(*tasks)


def _labels(chunk: Any, targets: np.ndarray, labels: np.ndarray) -> Any:
    """The label of each row's nearest target; for a DataFrame, as a Series with its index."""
    is_frame = hasattr(chunk, "columns")
    result = labels[:0]
    if len(chunk):
        points = check_points(chunk.astype("float64") if is_frame else chunk)
        result = labels[_groups(points, targets)]
    return chunk.iloc[:, :0].assign(cluster=result)["cluster"] if is_frame else result


def _visit(chunk: Any, offset: int, function: Callable[..., Any], *args: Any) -> Any:
    return function(check_points(chunk, offset), offset, *args)


def _first(points: np.ndarray, _offset: int) -> np.ndarray:
    return points[:1].copy()


def _farthest(points: np.ndarray, _offset: int, targets: np.ndarray) -> tuple[float, np.ndarray]:
    """The largest distance from a point to its nearest target, and that point."""
    distances = np.sqrt(nearest_points(points, targets)[1])
    return distances.max(), points[distances.argmax()].copy()


def _groups(points: np.ndarray, targets: np.ndarray) -> np.ndarray:
    """Each point's nearest target."""
    return nearest_points(points, targets)[0]


def _group_sizes(points: np.ndarray, _offset: int, targets: np.ndarray) -> np.ndarray:
    return np.bincount(_groups(points, targets), minlength=len(targets))


def _winners(
    points: np.ndarray, offset: int, targets: np.ndarray, quotas: np.ndarray, seed: int
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The rows, groups and points that this chunk puts forward for the final draw."""
    groups = _groups(points, targets)
    drawn = draw(offset + np.arange(len(points)), groups, quotas, seed)
    return offset + drawn, groups[drawn], points[drawn]
