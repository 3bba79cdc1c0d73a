"""Lines of totals and subtotals, which are no cases."""

from collections import Counter

import numpy as np
import scipy.sparse

from ...algorithms._core.progress import Progress, report
from ..cells import column_of
from ..constants import FEW_VALUES
from ..fields import Storage
from .step import Draft, Step

_ROUNDING = 1e-3  # of a total
_MOST_TRIED = 5000  # rows that might be subtotals


class BlankTotals(Step):
    """Blanks the rows that sum half of the measurements or more. New rows are never totals."""

    def fit(self, draft: Draft, progress: Progress) -> None:
        if scipy.sparse.issparse(draft.values):
            return
        columns = [draft.columns[name] for name in draft.inputs]
        found = Counter[tuple[int, ...]]()
        for place, column in enumerate(columns):
            report(progress, place / len(columns))
            if column.field.storage is Storage.NUMBER and column.kind.name != "flag":
                found[tuple(total_rows(column_of(draft.values, place)))] += 1
        del found[()]
        measurements = sum(not column.stepped for column in columns)
        for rows, count in found.most_common(1):
            if 2 * count >= measurements > 0:
                draft.totals = rows
                draft.values = np.array(draft.values, float)
                draft.values[list(rows)] = np.nan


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
