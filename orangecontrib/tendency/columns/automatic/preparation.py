"""The steps of the Automatic distance in their order, and fitting them to a table."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...algorithms._core.progress import Progress, part, report
from ...algorithms._core.spaces import PointSpace
from ...algorithms._verdict.columns import Columns, ColumnSpace
from ...algorithms._verdict.constants import MOSTLY_KNOWN
from ..cells import dense
from ..choices import Role
from ..fields import Field
from ..guessing import is_wide_and_sparse
from ..measure import Measure, Measured, empty_rows
from ..schema import Cause, Column, Schema
from .blank_cells import FillBlanks
from .coordinates import ToCoordinates
from .prediction import FindRelated, LeaveOutUnrelated, ReplaceByPredictions
from .redundancy import LeaveOutDerived, LeaveOutNested
from .replaced import Replaced
from .step import Draft, LeaveOut, Step
from .straight_lines import straight_liners
from .totals import BlankTotals


class LeaveOutAsUpstream(LeaveOut):
    """What an earlier widget's steps left out stays out, whatever they find in these rows.

    Such columns take part until here, so that the same rows give the same points in both widgets.
    """

    def choose(self, draft: Draft) -> None:
        for number in list(draft.parts):
            before = draft.schema[draft.name_of(number)]
            if before.cause is Cause.UPSTREAM and not draft.is_pinned(number):
                draft.leave_out(number, Cause.UPSTREAM, before.why, before.role)


STEPS: tuple[type[Step], ...] = (
    BlankTotals,
    ToCoordinates,
    LeaveOutDerived,
    FindRelated,
    LeaveOutNested,
    LeaveOutUnrelated,
    LeaveOutAsUpstream,
    FillBlanks,
    ReplaceByPredictions,
)


@dataclass(frozen=True, eq=False)
class Preparation(Measure):
    """The fitted `steps`, for further rows."""

    fields: tuple[Field, ...]
    steps: tuple[Step, ...]
    unused: frozenset[str] = frozenset()

    def space(self, values: Any, progress: Progress = None) -> PointSpace:
        for step in self.steps:
            values = step.transform(values)
        return PointSpace(values)


def prepare(schema: Schema, progress: Progress = None, pinned: Collection[str] = ()) -> Measured:
    """The rows as points. No step leaves out a column that the user chose, or that is `pinned`.

    Examples
    --------
    >>> import pandas as pd
    >>> from orangecontrib.tendency.columns import Choices, cells_of_frame, fit_schema
    >>> rng = np.random.default_rng(0)
    >>> frame = pd.DataFrame({"age": rng.normal(40, 9, 200), "coin": rng.integers(2, size=200)})
    >>> measured = prepare(fit_schema(cells_of_frame(frame), Choices()))
    >>> measured.space.points.shape, str(measured.schema["coin"].role)
    ((200, 1), 'describe')
    """
    inputs = [_as_input(column) for column in schema.in_working_order() if _takes_part(column)]
    report(progress, 0)
    values = schema.view(inputs)
    draft = Draft(
        schema,
        inputs=[column.name for column in inputs],
        values=values if is_wide_and_sparse(schema.cells) else dense(values),
        columns={column.name: column for column in inputs},
        pinned={*pinned, *(column.name for column in inputs if column.role_chosen)},
    )
    del values  # it may be as large as the table, and the steps replace it
    steps = [kind() for kind in STEPS]
    for number, step in enumerate(steps):
        start, middle, stop = ((number + share) / len(steps) for share in (0, 0.5, 1))
        report(progress, start)
        step.fit(draft, part(progress, start, middle))
        report(progress, middle)
        if isinstance(step, ReplaceByPredictions):
            predicted = np.isin(draft.sources, list(draft.related))
            replaced = Replaced.of(draft.values, predicted, part(progress, middle, middle))
        draft.values = step.transform(draft.values, part(progress, middle, stop))
        if not draft.values.shape[1]:
            equal = ColumnSpace.of_equal_rows(len(schema.cells))
            return Measured(equal, schema.revised(draft.columns.values()), None)

    assert isinstance(step, ReplaceByPredictions)
    unused = frozenset(name for name, column in draft.columns.items() if not column.used)
    straight = (
        np.empty(0, np.intp) if schema.as_version_2 else straight_liners(schema, draft.inputs)
    )
    extreme = _extreme_rows(draft)
    blank = np.asarray(draft.blank.all(axis=1, keepdims=True))
    blank[extreme] = False
    return Measured(
        replaced.restoring(_space(draft, step.mixing, straight)),
        schema.revised(draft.columns.values()),
        Preparation(tuple(column.field for column in inputs), tuple(steps), unused),
        empty=empty_rows(blank),
        totals=draft.totals,
        extreme=tuple(extreme),
        straight=tuple(straight.tolist()),
    )


def _takes_part(column: Column) -> bool:
    return column.used or (column.cause is Cause.UPSTREAM and column.choice.tested)


def _as_input(column: Column) -> Column:
    return column if column.used else replace(column, role=Role.USE, cause=None, why="")


def _extreme_rows(draft: Draft) -> list[int]:
    """Those with no cell left, once the extreme ones are blank. They are outliers, not empty."""
    suspects = (suspect for column in draft.columns.values() for suspect in column.suspects)
    rows = {suspect.row for suspect in suspects if suspect.row is not None}
    return sorted(row for row in rows if draft.blank[row].all())


def _space(draft: Draft, mixing: np.ndarray | None, straight: np.ndarray) -> ColumnSpace:
    """The points, with what the verdict must know about their columns and blanks."""
    scales = [draft.parts[number].scaled for number in draft.sources]
    columns = Columns(
        draft.sources,
        np.array([scale.stepped for scale in scales]),
        np.array([scale.step for scale in scales]),
        mixing,
        draft.structureless,
        any(each.words for each in draft.parts.values()),
    )
    # No row loses by a column that does not apply to some, or their border would be a valley.
    numbers, firsts = np.unique(draft.sources, return_index=True)
    blank = draft.blank[:, firsts]
    asked = ~(blank & np.isin(numbers, draft.inapplicable))
    known = (~blank).sum(axis=1) / np.maximum(asked.sum(axis=1), 1)
    enough = (known >= min(MOSTLY_KNOWN, np.median(known))) & (known > 0)
    enough[straight] = False
    filled = draft.blank if draft.blank.any() else None
    return ColumnSpace(draft.values, None, draft.values, columns, filled, enough)
