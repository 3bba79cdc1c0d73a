"""A simple random sample of a partitioned table, in one pass.

Every row gets a random key, and those with the smallest keys are the sample. So it is fair however
the rows are sorted, and whatever the partitions' sizes.
"""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..algorithms._core.errors import InputError
from ..algorithms._core.progress import Progress
from ..columns import Cells, cells_of_frame
from .tasks import computed

_MOST_ROWS = 50_000
_LEAST_ROWS = 5_000
_MOST_CELLS = 2_000_000
_MERGED_AT_ONCE = 4


class Sample(NamedTuple):
    """A `frame` of rows in the table's order, their `positions` from 0, and the `total` of rows."""

    frame: pd.DataFrame
    positions: np.ndarray
    total: int

    def cells(self) -> Cells:
        """Its rows keep the numbers that they have in the table."""
        return replace(cells_of_frame(self.frame), row_numbers=self.positions + 1)


class _Draw(NamedTuple):
    """The same for consecutive partitions, with each row's key."""

    sample: Sample
    keys: np.ndarray


def sample_size(columns: int) -> int:
    return int(np.clip(_MOST_CELLS // max(1, columns), _LEAST_ROWS, _MOST_ROWS))


def draw_sample(table: Any, seed: int = 0, progress: Progress = None) -> Sample:
    """`table` is a Dask DataFrame. If it is small, the sample is all of it."""
    from dask import delayed

    size = sample_size(len(table.columns))
    draws = [
        delayed(_drawn)(partition, size, (seed, number))
        for number, partition in enumerate(table.to_delayed())
    ]
    while len(draws) > _MERGED_AT_ONCE**2:  # on the workers, so that few rows travel
        starts = range(0, len(draws), _MERGED_AT_ONCE)
        draws = [delayed(_merged)(size, *draws[start:][:_MERGED_AT_ONCE]) for start in starts]
    sample = _merged(size, *computed(draws, progress)).sample
    if not sample.total:
        raise InputError("The table has no rows. Check its files, and any filter on it.")
    return sample


def _drawn(partition: pd.DataFrame, size: int, seed: tuple[int, int]) -> _Draw:
    keys = np.random.default_rng(seed).random(len(partition))
    return _smallest(size, partition, np.arange(len(partition)), len(partition), keys)


def _merged(size: int, *draws: _Draw) -> _Draw:
    samples = [draw.sample for draw in draws]
    starts = np.cumsum([0, *(sample.total for sample in samples)])
    frames = [sample.frame for sample in samples if sample.total] or [samples[0].frame]
    return _smallest(
        size,
        pd.concat(frames, ignore_index=True),
        np.concatenate(
            [own.positions + start for own, start in zip(samples, starts, strict=False)]
        ),
        int(starts[-1]),
        np.concatenate([draw.keys for draw in draws]),
    )


def _smallest(
    size: int, frame: pd.DataFrame, positions: np.ndarray, total: int, keys: np.ndarray
) -> _Draw:
    kept = np.sort(np.argsort(keys)[:size])
    rows = frame.iloc[kept].reset_index(drop=True)
    return _Draw(Sample(rows, positions[kept], total), keys[kept])
