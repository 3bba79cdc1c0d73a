"""Lines of totals and subtotals, which are no cases."""

from collections import Counter

import numpy as np
import scipy.sparse

from ...algorithms._core.progress import Progress, spans
from ..constants import FEW_VALUES
from ..fields import Storage
from .step import Draft, Step

_ROUNDING = 1e-3  # of a total
_MOST_TRIED = 5000  # rows that might be subtotals
_CELLS_AT_ONCE = 500_000


class BlankTotals(Step):
    """Blanks the rows that sum half of the measurements or more. New rows are never totals."""

    def fit(self, draft: Draft, progress: Progress) -> None:
        if scipy.sparse.issparse(draft.values):
            return
        columns = [draft.columns[name] for name in draft.inputs]
        found = Counter[tuple[int, ...]]()
        places = [
            place
            for place, column in enumerate(columns)
            if column.field.storage is Storage.NUMBER and column.kind.name != "flag"
        ]
        for start, stop in spans(len(places), 1 + _CELLS_AT_ONCE // len(draft.values), progress):
            block = np.array(draft.values[:, places[start:stop]].T, float, order="C")
            found.update(tuple(total_rows(column)) for column in block[_may_have_totals(block)])
        del found[()]
        measurements = sum(not column.stepped for column in columns)
        for rows, count in found.most_common(1):
            if 2 * count >= measurements > 0:
                draft.totals = rows
                draft.values = np.array(draft.values[:], float)
                draft.values[list(rows)] = np.nan


def _may_have_totals(columns: np.ndarray) -> np.ndarray:
    """A quick look at many columns, each a row here. `total_rows` finds nothing in the others."""
    cells = np.where(np.isnan(columns), 0, columns)
    largest = cells.max(axis=1)
    found = np.abs(cells.sum(axis=1) - 2 * largest) < 2 * _ROUNDING * largest
    last = cells[:, -4:]
    large = (last[:, 2:] > 0) & (last[:, 2:] >= (1 - _ROUNDING) * (last[:, 1:-1] + last[:, :-2]))
    ending = large.any(axis=1)
    above = np.cumsum(cells[ending], axis=1)[:, 1:-1]
    cells = cells[ending, 2:]
    apart = np.minimum(np.abs(cells - above), np.abs(cells - above / 2))
    found[ending] |= (apart < _ROUNDING * cells).any(axis=1)  # the first subtotal
    return found


def total_rows(column: np.ndarray) -> list[int]:
    """The row that holds the sum of all the others, or those that each sum the rows above."""
    largest = np.fmax.reduce(column)
    whole = np.nansum(column)
    if len(column) <= FEW_VALUES or not largest > 0:
        return []
    if abs(whole - 2 * largest) < _ROUNDING * largest:
        return [int(np.nanargmax(column))]
    cells = np.nan_to_num(column)
    found = [-1]
    sums = np.r_[0, np.cumsum(cells)]
    large = 2 + np.flatnonzero(
        (cells[2:] > 0) & (cells[2:] >= (1 - _ROUNDING) * (cells[1:-1] + cells[:-2]))
    )
    if not len(large) or large[-1] < len(column) - 2:  # the last subtotal ends the table
        return []
    for row in large[:_MOST_TRIED].tolist():
        above = sums[row] - sums[found[-1] + 1]
        subtotals = sums[row] / 2
        if min(abs(cells[row] - above), abs(cells[row] - subtotals)) < _ROUNDING * cells[row]:
            found.append(row)
    return found[1:] if len(found) > 2 and found[-1] >= len(column) - 2 else []
