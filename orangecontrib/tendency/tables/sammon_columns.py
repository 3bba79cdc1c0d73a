"""The `compute_value` of a Sammon map's columns, by which Apply Domain places new rows."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from Orange.data import Instance, Table
from Orange.data.util import SharedComputeValue

from ..algorithms._core.assignment import rows_of
from ..algorithms._core.spaces import squared_distances
from ..algorithms._sammon.placement import place
from ..columns import Measure
from .new_rows import as_given, match_table


@dataclass(frozen=True, eq=False)
class MapTransform:
    """Places a table's rows against the `anchors`, which lie at `embedding`.

    The last column of the result is each row's error. A row with no value to go by gets no place.
    """

    encoder: Measure
    anchors: np.ndarray
    embedding: np.ndarray

    def __call__(self, data: Table | Instance) -> np.ndarray:
        values, known, _ = match_table(data, self.encoder.fields, self.encoder.unused)
        result = np.full((len(known), self.embedding.shape[1] + 1), np.nan)
        if known.any():
            points = rows_of(self.encoder.space(values[np.flatnonzero(known)]))
            found = place(
                lambda a, b: np.sqrt(squared_distances(points[a:b], self.anchors)),
                len(points),
                self.embedding,
            )
            result[known] = np.column_stack(found)
        return result

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, MapTransform)
            and self.encoder.fields == other.encoder.fields
            and np.array_equal(self.anchors, other.anchors)
            and np.array_equal(self.embedding, other.embedding)
        )

    def __hash__(self) -> int:
        return hash(self.embedding[:8].tobytes())


class MapColumn(SharedComputeValue):
    """One column of a `MapTransform`'s result."""

    def __init__(self, transform: MapTransform, index: int) -> None:
        super().__init__(transform)
        self.index = index

    def compute(self, data: Table | Instance, shared: np.ndarray) -> Any:
        return as_given(data, shared[:, self.index])

    def __eq__(self, other: object) -> bool:
        return super().__eq__(other) and self.index == getattr(other, "index", None)

    def __hash__(self) -> int:
        return hash((super().__hash__(), self.index))
