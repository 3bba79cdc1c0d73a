"""A simple random sample of a partitioned table.

One pass counts the partitions' rows, and a second takes each one's share of the sample. So it is
fair however the rows are sorted, and no more rows than the sample's are ever kept.
"""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..algorithms._core.errors import InputError
from ..algorithms._core.progress import Progress, part
from ..columns import Cells, cells_of_frame
from .tasks import computed

_MOST_ROWS = 50_000
_LEAST_ROWS = 5_000
_MOST_CELLS = 2_000_000


class Sample(NamedTuple):
    """A `frame` of rows in the table's order, their `positions` from 0, and the `total` of rows."""

    frame: pd.DataFrame
    positions: np.ndarray
    total: int

    def cells(self) -> Cells:
        """Its rows keep the numbers that they have in the table."""
        return replace(cells_of_frame(self.frame), row_numbers=self.positions + 1)


def sample_size(columns: int) -> int:
    return int(np.clip(_MOST_CELLS // max(1, columns), _LEAST_ROWS, _MOST_ROWS))


def draw_sample(table: Any, seed: int = 0, progress: Progress = None) -> Sample:
    """`table` is a Dask DataFrame. If it is small, the sample is all of it."""
    from dask import delayed

    partitions = table.to_delayed()
    lengths = computed([delayed(len)(own) for own in partitions], part(progress, 0, 0.5))
    starts = np.cumsum([0, *lengths])
    total = int(starts[-1])
    if not total:
        raise InputError("The table has no rows. Check its files, and any filter on it.")
    size = min(total, sample_size(len(table.columns)))
    positions = np.sort(np.random.default_rng(seed).choice(total, size, replace=False))
    shares = np.split(positions, np.searchsorted(positions, starts[1:-1]))
    tasks = [
        delayed(_rows_at)(partition, own - start)
        for partition, own, start in zip(partitions, shares, starts, strict=False)
        if len(own)
    ]
    frame = pd.concat(computed(tasks, part(progress, 0.5, 1)), ignore_index=True)
    return Sample(frame, positions, total)


def _rows_at(partition: pd.DataFrame, places: np.ndarray) -> pd.DataFrame:
    return partition.iloc[places]
