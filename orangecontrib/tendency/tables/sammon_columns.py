"""Tables on a Sammon map: scaling them, and placing new rows through Apply Domain."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from Orange.data import Domain, Instance, Table
from Orange.data.util import SharedComputeValue

from ..algorithms._core.assignment import rows_of
from ..algorithms._core.memory import require_memory
from ..algorithms._core.progress import Progress
from ..algorithms._core.spaces import PointSpace, squared_distances
from ..algorithms._sammon.placement import place
from ..notes import fact, plural
from .column_text import left_out
from .euclidean import Encoder
from .measure import Measure, dense
from .metrics import AUTOMATIC, inspect_features, scale_notes
from .new_rows import as_given, match
from .reading import read
from .source import Source, at_face_value, in_use

SCALINGS = {
    AUTOMATIC: "Automatic",
    "standardize": "Standardize",
    "center": "Center",
    "none": "Leave as they are",
}
_DONE = {
    "standardize": "standardized",
    "center": "centered, not standardized",
    "none": "not standardized",
}


def scaled_source(
    table: Table, scaling: str, trusted: bool, choices: Mapping[str, bool], progress: Progress
) -> Source:
    """Rows as points. Unless `scaling` is automatic, a missing value takes its column's mean.

    Centring moves all rows alike, and so gives the same map as leaving them.
    """
    if scaling == AUTOMATIC:
        return Source.of_data(table, AUTOMATIC, trusted, progress, choices)
    reading = read(table, trusted, [name for name, used in choices.items() if not used])
    treatments = tuple(
        replace(treatment, remark=reading.remarks.get(treatment.name, ""))
        for treatment in at_face_value(reading.items.table, choices)
    )
    table, standardise = in_use(reading.items.table, treatments), scaling == "standardize"
    notes = reading.notes + left_out(treatments) + inspect_features(table)
    if table.is_sparse():
        size = 16 * len(table) * table.X.shape[1]
        require_memory(size, "Mapping this sparse table", "Set Scaling to Automatic.")
        table = Table.from_numpy(Domain(table.domain.attributes), dense(table.X))
    encoder = Encoder.fit(table, 1 if standardise else None)
    space = PointSpace(encoder.space(table.X, progress).points)
    done = f"{plural(len(table), 'row')} with {plural(table.X.shape[1], 'column')}"
    notes = fact(f"{done}, {_DONE[scaling]}") + scale_notes(encoder, standardise) + notes
    return Source(reading.items, space, notes, None, encoder, treatments)


@dataclass(frozen=True, eq=False)
class MapTransform:
    """Places a table's rows against the `anchors`, which lie at `embedding`.

    The last column of the result is each row's error. A row with no value to go by gets no place.
    """

    encoder: Measure
    anchors: np.ndarray
    embedding: np.ndarray

    def __call__(self, data: Table | Instance) -> np.ndarray:
        values, known, _ = match(data, self.encoder.features)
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
            and self.encoder.features == other.encoder.features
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
