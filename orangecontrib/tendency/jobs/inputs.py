"""Reading the Distances and Data inputs on the worker thread."""

import zlib
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse
from Orange.data import Table

from ..columns import Choices
from ..columns.cells import dense
from ..columns.distances import AUTOMATIC
from ..judging.work import Work
from ..tables.matrices import matrix_source
from ..tables.source import Input, Source, read

#: The stage that holds the `Input`. A widget lists its columns even if a later stage fails.
COLUMNS_STAGE = "columns"

#: Up to this size NumPy is nearly as quick as the kernels, which take ten seconds to compile.
SMALL_ROWS = 800
_SMALL_CELLS = 50_000

_PROBED = 50  # rows and columns, by which an input is recognised; saved workflows depend on it


class Given(NamedTuple):
    """A widget's inputs and how to read them. Distances, when connected, come before Data."""

    distances: Any
    data: Any
    metric: str
    convert: bool
    trusted: bool
    choices: Choices = Choices()

    def read(self, work: Work, stop: float, as_given: bool = False, key: str = "") -> Input:
        """Data with its schema. For `as_given`, see `Choices`. Another `key` reads it again."""
        choices = replace(self.choices, as_given=as_given)
        compute = partial(read, self.data, choices, self.trusted)
        return work.stage(COLUMNS_STAGE, (choices, self.trusted, key), compute, 0, stop)

    def choices_for(self, distance: str) -> Choices:
        """In format version 2, any distance but the Automatic one took every feature."""
        return replace(self.choices, as_given=self.choices.as_version_2 and distance != AUTOMATIC)

    def read_for(self, distance: str, work: Work, stop: float) -> Input:
        """`read`, with the choices for this distance."""
        return self.read(work, stop, self.choices_for(distance).as_given)

    def source(self, work: Work, stop: float) -> Source:
        """The rows with their distances, from whichever input is in force."""
        if self.distances is not None:
            compute = partial(matrix_source, self.distances, self.data, self.convert)
            return work.stage("source", self.convert, compute, 0, stop)
        table = self.read_for(self.metric, work, stop / 3)
        measure = partial(table.source, self.metric)
        return work.stage("source", (table, self.metric), measure, stop / 3, stop)

    @property
    def rows(self) -> int:
        return len(self.data if self.distances is None else self.distances)

    def matrix_bytes(self, rows: int) -> int:
        """What the distances between this many of its rows add to the memory in use."""
        return 0 if self.distances is not None and rows == self.rows else 8 * rows**2

    def fingerprint(self) -> int:
        """Tells quickly whether what was saved still belongs to this input."""
        values = self.data.X if self.distances is None else np.asarray(self.distances)
        probe = _probe(values)
        if scipy.sparse.issparse(probe):
            probe = probe.toarray()
        bits = np.ascontiguousarray(probe, np.float32).view(np.int32)
        leading_bits = bits.ravel() >> 8  # round-off may differ between machines
        return fingerprint(np.array(values.shape), leading_bits)


def _probe(values: Any) -> Any:
    """The first columns of evenly spaced rows."""
    step = max(1, values.shape[0] // _PROBED)
    return values[::step][:, :_PROBED]


def fingerprint(*arrays: np.ndarray) -> int:
    """Tells whether saved positions still mean the same rows."""
    return zlib.crc32(np.concatenate(arrays).astype("<i4").tobytes())


def is_small(value: Any) -> bool:
    """Whether a table, a matrix or no input is not worth compiling for."""
    if isinstance(value, Table):
        rows, columns = value.X.shape
        return max(rows, columns) <= SMALL_ROWS and rows * columns <= _SMALL_CELLS
    return value is None or len(value) <= SMALL_ROWS


def content_key(value: Any) -> int:
    """Tells quickly whether a table or a matrix is the one that a choice was made for."""
    parts = (value.X, value.metas) if isinstance(value, Table) else (np.asarray(value),)
    cells = [cell for part in parts if part.ndim == 2 for cell in dense(_probe(part)).ravel()]
    texts = [f"{cell:.5g}" if isinstance(cell, float) else str(cell) for cell in cells]
    return zlib.crc32(repr((len(value), texts)).encode("utf-8", "replace"))


def columns_key(table: Table) -> int:
    """Tells whether a table has the columns that a choice was made for, whatever its rows."""
    names = sorted(v.name for v in (*table.domain.variables, *table.domain.metas))
    return zlib.crc32(repr(names).encode("utf-8", "replace"))
