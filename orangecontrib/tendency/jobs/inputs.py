"""Reading the Distances and Data inputs on the worker thread."""

import zlib
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse
from Orange.data import Table

from ..algorithms._core.progress import Progress
from ..tables.items import Items
from ..tables.messages import Warnings
from ..tables.source import Source
from .work import Work


class Given(NamedTuple):
    """A widget's inputs and how to read them. Distances, when connected, come before Data."""

    distances: Any
    data: Table | None
    metric: str
    convert: bool
    trusted: bool
    choices: tuple[tuple[str, bool], ...] = ()  # columns that the user included or left out

    def source(self, work: Work, stop: float) -> Source:
        if self.distances is not None:
            return work.stage("source", self.convert, self._of_distances, 0, stop)
        return work.stage(
            "source", (self.metric, self.trusted, self.choices), self._of_data, 0, stop
        )

    def items(self) -> Items:
        """Data names the rows of the distances, if it has as many."""
        if self.distances is None:
            return Items(self.data)
        items = Items.of_matrix(self.distances)
        fits = self.data is not None and len(self.data) == len(items) and items.owner is None
        return Items(self.data) if fits else items

    def fingerprint(self) -> int:
        """Tells quickly whether saved row numbers still belong to this input."""
        values = self.items().table.X if self.distances is None else np.asarray(self.distances)
        probe: Any = values[:: max(1, values.shape[0] // 50)][:, :50]
        probe = np.asarray(probe.toarray() if scipy.sparse.issparse(probe) else probe, np.float32)
        return fingerprint(
            np.array(values.shape), np.ascontiguousarray(probe).view(np.int32).ravel() >> 8
        )

    def _of_data(self, progress: Progress) -> Source:
        return Source.of_data(self.data, self.metric, self.trusted, progress, dict(self.choices))

    def _of_distances(self, progress: Progress) -> Source:
        items = self.items()
        source = Source.of_distances(self.distances, items, self.convert, self.trusted, progress)
        unused = self.data is not None and self.data is not items.table and items.owner is None
        return replace(source, notes=source.notes + Warnings.data_ignored(when=unused))


def fingerprint(*arrays: np.ndarray) -> int:
    """Tells whether saved positions still mean the same rows."""
    return zlib.crc32(np.concatenate(arrays).astype("<i4").tobytes())
