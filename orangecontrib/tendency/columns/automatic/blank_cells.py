"""Filling blank cells from similar rows. Their column's mean would make a false cluster."""

import numpy as np

from ...algorithms._core.progress import Progress, in_chunks, rows_per_chunk
from ...notes import plural
from ..constants import ALIKE_ROWS, DONORS, FITTED_ROWS, MOST_PREDICTED
from .inapplicable import Regression, among_blanks, are_grouped
from .step import Draft, Step


def row_keys(values: np.ndarray) -> np.ndarray:
    """A pseudo-random number in [0, 1) for each row, which depends on its contents alone."""
    keys = np.zeros(len(values))
    weights = 1 + np.random.default_rng(0).random((values.shape[1],))
    step = max(1, values.shape[1] // 64)
    for column, weight in zip(values.T[::step], weights[::step], strict=True):
        keys += np.round(np.where(np.isnan(column), np.pi, column), 5) * weight
    return keys * 1e5 % 1


def fitted_rows(values: np.ndarray) -> np.ndarray:
    """A sample of rows that is the same, and in the same order, however the table is sorted."""
    keys = row_keys(values)
    order = np.argsort(keys, kind="stable")
    # Evenly along the order, so that rows with many copies keep their share.
    return order[np.linspace(0, len(order) - 1, min(len(order), FITTED_ROWS)).astype(np.intp)]


class FillBlanks(Step):
    """Replaces each NaN by the cell of a donor that is close in the known columns.

    The coordinates that share one of `sources` come from the same donor. Where a column does not
    apply to a group of rows, one of the `regressions` gives its cells; see `inapplicable`.
    """

    sources: np.ndarray
    donors: np.ndarray
    regressions: dict[int, Regression]

    @classmethod
    def from_donors(cls, sources: np.ndarray, donors: np.ndarray) -> "FillBlanks":
        step = cls()
        step._take(sources, donors)
        return step

    def fit(self, draft: Draft, progress: Progress) -> None:
        values = draft.values
        rows = fitted_rows(values)[:: 1 if len(values) <= FITTED_ROWS else 3]
        self._take(draft.sources, values[rows])
        draft.blank = np.isnan(values)
        draft.inapplicable = tuple(self.regressions)
        for number, part in draft.parts.items():
            blanks = draft.columns[part.names[0]].blanks
            if blanks and len(part.names) == 1:
                how = "filled from similar rows"
                if number in self.regressions:
                    how = "estimated, as similar rows are mostly blank there too"
                draft.add_treatment(number, f"{plural(blanks, 'blank cell')} {how}.")

    def transform(self, values: np.ndarray, progress: Progress = None) -> np.ndarray:
        _fill(values, self.sources, self.donors, self.regressions, progress)
        return values

    def _take(self, sources: np.ndarray, donors: np.ndarray) -> None:
        self.sources = sources
        self.donors = donors
        self.regressions = _regressions(donors, sources) if np.isnan(donors).any() else {}


def _fill(
    values: np.ndarray,
    sources: np.ndarray,
    donors: np.ndarray,
    regressions: dict[int, Regression],
    progress: Progress,
) -> None:
    waiting = np.flatnonzero(np.isnan(values).any(axis=1))
    if not len(waiting):
        return
    search = _Search(donors)
    absent = search.absent
    cells = search.cells

    def fill(start: int, stop: int) -> None:
        rows = values[waiting[start:stop]]
        blank = np.isnan(rows)
        keys = row_keys(rows)
        apart = search.apart(rows)
        last = b""
        near = np.empty((0, 0), np.intp)
        for source in np.unique(sources[blank.any(axis=0)]):
            own = np.flatnonzero(sources == source)
            recipients, known = np.flatnonzero(blank[:, own[0]]), np.flatnonzero(~absent[:, own[0]])
            if not len(known):
                rows[np.ix_(recipients, own)] = 0
                continue
            # Neighbouring columns are often blank together, and then share their donors.
            if last != (pattern := blank[:, own[0]].tobytes() + absent[:, own[0]].tobytes()):
                last, near = pattern, _donors_among(apart[recipients], known)
            draws = (keys[recipients] * 997 * (1 + source) % 1 * near.shape[1]).astype(np.intp)
            rows[np.ix_(recipients, own)] = cells[:, own][near[np.arange(len(near)), draws]]
        nearest = _nearest(apart) if regressions else apart
        for source, regression in regressions.items():
            own = np.flatnonzero(sources == source)
            marks = blank[:, own[0]] & among_blanks(nearest, absent[:, own[0]])
            marks &= ~blank.all(axis=1)
            rows[np.ix_(marks, own)] = regression(rows[marks], keys[marks])
        values[waiting[start:stop]] = rows

    in_chunks(fill, len(waiting), rows_per_chunk(4 * len(donors) + 8 * len(sources)), progress)


class _Search:
    def __init__(self, donors: np.ndarray) -> None:
        self.absent, self.cells = np.isnan(donors), np.nan_to_num(donors)
        self._squares = self.cells**2 + self.absent * self.cells.var(axis=0)
        self._ties = 1e-7 * np.random.default_rng(0).random(len(donors))

    def apart(self, rows: np.ndarray) -> np.ndarray:
        """Squared distances to the donors in each row's known columns, less a constant."""
        products = np.nan_to_num(rows) @ self.cells.T
        return ~np.isnan(rows) @ self._squares.T - 2 * products + self._ties


def _donors_among(apart: np.ndarray, known: np.ndarray) -> np.ndarray:
    count = min(DONORS, 1 + len(known) // 10)
    return known[np.sort(apart[:, known].argpartition(count - 1, axis=1)[:, :count], axis=1)]


def _nearest(apart: np.ndarray) -> np.ndarray:
    count = min(ALIKE_ROWS, apart.shape[1])
    near = apart.argpartition(count - 1, axis=1)[:, :count]
    return np.take_along_axis(near, np.take_along_axis(apart, near, 1).argsort(axis=1), 1)


def _regressions(donors: np.ndarray, sources: np.ndarray) -> dict[int, Regression]:
    """One for each column that does not apply to a group of the donors."""
    donors = donors[np.unique(row_keys(donors), return_index=True)[1]]  # copies are no evidence
    search = _Search(donors)
    rows = np.flatnonzero(search.absent.any(axis=1) & ~search.absent.all(axis=1))
    if not len(rows) or len(sources) > MOST_PREDICTED:
        return {}
    apart, blank, found = search.apart(donors[rows]), search.absent[rows], {}
    nearest, borders = _nearest(apart), dict[bytes, np.ndarray]()
    for source in np.unique(sources[blank.any(axis=0)]).tolist():
        own = np.flatnonzero(sources == source)
        absent = search.absent[:, own[0]]
        marks = blank[:, own[0]] & among_blanks(nearest, absent)
        if marks.any() and are_grouped(nearest[blank[:, own[0]]], absent):
            predictors = np.flatnonzero(blank[marks].mean(axis=0) < 0.5)
            if (pattern := absent.tobytes()) not in borders:
                borders[pattern] = np.unique(_donors_among(apart[marks], np.flatnonzero(~absent)))
            found[source] = Regression(donors, own, predictors, borders[pattern])
    return found
