"""The classes in pickles of format versions 1 and 2 whose fields have changed since.

Most turn into today's class as they are loaded. `old_pickles` leads a pickle here.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from Orange.data import Domain, Instance, Table, Variable

from ..algorithms._core.progress import Progress
from ..algorithms._core.spaces import FunctionSpace
from ..columns import Field, Measure, codes
from ..columns.automatic import Preparation
from ..columns.automatic.blank_cells import FillBlanks
from ..columns.automatic.coordinates import Block, ToCoordinates
from ..columns.automatic.indicators import as_codes
from ..columns.automatic.prediction import ReplaceByPredictions
from ..columns.cells import dense
from ..columns.plain import euclidean, pairwise
from .conversion import field_of
from .new_rows import as_given, match_table


def _becoming(convert: Callable[..., Any]) -> type:
    """A class whose loaded objects become what `convert` makes of their fields."""

    class Old:
        def __setstate__(self, state: dict[str, Any]) -> None:
            new = convert(**state)
            self.__dict__.update(vars(new))
            self.__class__ = type(new)

    return Old


def _fields(variables: Sequence[Variable]) -> tuple[Field, ...]:
    return tuple(map(field_of, variables))


FittedBlock = Block


@_becoming
def AutomaticMeasure(
    features: Sequence[Variable],
    blocks: Sequence[Block],
    sources: np.ndarray,
    donors: np.ndarray,
    mixing: np.ndarray | None,
) -> Preparation:
    coordinates = ToCoordinates()
    coordinates.blocks = list(blocks)
    predictions = ReplaceByPredictions()
    predictions.mixing = mixing
    steps = coordinates, FillBlanks.from_donors(sources, donors), predictions
    return Preparation(_fields(features), steps)


@_becoming
def Encoder(domain: Domain, **rest: Any) -> euclidean.Encoder:
    return euclidean.Encoder(_fields(domain.attributes), **rest)


@_becoming
def ProfileMetric(features: Sequence[Variable], **rest: Any) -> pairwise.ProfileMetric:
    return pairwise.ProfileMetric(_fields(features), **rest)


@_becoming
def SparseMetric(features: Sequence[Variable], family: str) -> pairwise.SparseMetric:
    return pairwise.SparseMetric(_fields(features), family)


@_becoming
def Coder(
    domain: Domain,
    thresholds: Sequence[np.ndarray | None],
    names: Sequence[tuple[str, ...]],
    fills: np.ndarray | None = None,
    missing_codes: Sequence[tuple[float, ...]] = (),
) -> codes.Coder:
    fields = _fields(domain.attributes)
    blanks = missing_codes or [()] * len(fields)
    columns = [
        codes.CodedColumn(field.name, [place], names[place], thresholds[place], blanks[place])
        for place, field in enumerate(fields)
    ]
    return codes.Coder(fields, tuple(columns), fills)


class OrangeMetric(Measure):
    """One of Orange's own distance models, fitted to the columns that `encoder` centres."""

    encoder: euclidean.Encoder
    model: Any

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(state)
        self.fields = self.encoder.fields

    def space(self, values: Any, progress: Progress = None) -> FunctionSpace:
        centred = np.array(dense(values), dtype=float, order="C")
        centred[:, self.encoder.numeric] -= self.encoder.means
        return FunctionSpace(centred, self.model.compute_distances)


@dataclass(frozen=True)
class JoinedIndicators:
    """The `compute_value` of a category that was spread over these 0/1 `features`."""

    features: tuple[Variable, ...]
    lows: tuple[float, ...]

    InheritEq = True  # tells Orange that equality is defined

    def __call__(self, data: Table | Instance) -> Any:
        flags = dense(match_table(data, _fields(self.features)).values)
        return as_given(data, as_codes(np.sign(flags - self.lows)))
