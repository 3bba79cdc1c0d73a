"""What every distance for a table is, once it has been fitted to one."""

from typing import Any, Protocol

import numpy as np
import scipy.sparse
from Orange.data import Variable

from ..algorithms._core.memory import require_matrix
from ..algorithms._core.progress import Progress
from ..algorithms._core.spaces import Space


class Measure(Protocol):
    """Prepares any rows as it did those that it was fitted to. It is pickled with our columns."""

    @property
    def features(self) -> tuple[Variable, ...]: ...

    def space(self, values: Any, progress: Progress = None) -> Space:
        """The rows of a dense or sparse array that has a column for each of `features`."""


def dense(values: Any) -> np.ndarray:
    if not scipy.sparse.issparse(values):
        return values
    require_matrix(*values.shape)
    return values.toarray()
