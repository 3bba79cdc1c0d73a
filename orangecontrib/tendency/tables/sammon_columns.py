"""Tables on a Sammon map: scaling them, and placing new rows through Apply Domain."""

from dataclasses import dataclass

import numpy as np
import scipy.sparse
from Orange.data import Domain, Table
from Orange.data.util import SharedComputeValue

from ..algorithms._core.memory import require_memory
from ..algorithms._core.progress import Progress
from ..algorithms._core.spaces import PointSpace, squared_distances
from ..algorithms._sammon.placement import place
from .euclidean import Encoder
from .items import Items
from .metrics import inspect_features, scale_notes
from .notes import fact, plural
from .source import Source, audited

SCALINGS = {"standardize": "Standardize", "center": "Center", "none": "Leave as they are"}
_DONE = {
    "standardize": "standardized",
    "center": "centered, not standardized",
    "none": "not standardized",
}


def scaled_source(
    table: Table, scaling: str, trusted: bool, progress: Progress
) -> tuple[Source, Encoder]:
    """Rows as points. A missing value takes its column's mean, so equal rows stay equal.

    Centring moves all rows alike, and so gives the same map as leaving them.
    """
    notes = audited(table, trusted) + inspect_features(table)
    dense, standardise = _dense(table), scaling == "standardize"
    encoder = Encoder.fit(dense, 1 if standardise else None)
    space = PointSpace(encoder.space(dense.X, progress).points)
    done = fact(
        f"{plural(len(table), 'row')} with {plural(dense.X.shape[1], 'column')}, {_DONE[scaling]}"
    )
    return Source(Items(table), space, done + scale_notes(encoder, standardise) + notes), encoder


@dataclass(frozen=True, eq=False)
class MapTransform:
    """Places a table's rows against the `anchors`, which lie at `embedding`; the last column of the
    result is each row's error."""

    encoder: Encoder
    anchors: np.ndarray
    embedding: np.ndarray

    def __call__(self, table: Table) -> np.ndarray:
        points = self.encoder.space(_dense(table.transform(self.encoder.domain)).X).points
        found = place(
            lambda a, b: np.sqrt(squared_distances(points[a:b], self.anchors)),
            len(points),
            self.embedding,
        )
        return np.column_stack(found)

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, MapTransform)
            and self.encoder.domain == other.encoder.domain
            and np.array_equal(self.encoder.means, other.encoder.means)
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

    def compute(self, _table: Table, shared: np.ndarray) -> np.ndarray:
        return shared[:, self.index]

    def __eq__(self, other: object) -> bool:
        return super().__eq__(other) and self.index == getattr(other, "index", None)

    def __hash__(self) -> int:
        return hash((super().__hash__(), self.index))


def _dense(table: Table) -> Table:
    if not scipy.sparse.issparse(table.X):
        return table
    size = 16 * len(table) * table.X.shape[1]
    require_memory(size, "Mapping this sparse table", "Connect it through the Distances widget.")
    return Table.from_numpy(Domain(table.domain.attributes), table.X.toarray())
