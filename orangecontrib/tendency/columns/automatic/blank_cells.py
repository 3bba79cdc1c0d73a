"""Filling blank cells from similar rows. Their column's mean would make a false cluster."""

from typing import NamedTuple

import numpy as np

from ...algorithms._core.progress import Progress, in_chunks, rows_per_chunk, spans
from ...notes import plural
from ..constants import ALIKE_ROWS, DONORS, FITTED_ROWS, MOST_PREDICTED
from .inapplicable import Regression, among_blanks, are_grouped
from .step import Draft, Step

_CELLS_AT_ONCE = 100_000  # these stay in the processor's cache
_COLUMNS_AT_ONCE = MOST_PREDICTED


def row_keys(values: np.ndarray) -> np.ndarray:
    """A pseudo-random number in [0, 1) for each row, which depends on its contents alone."""
    keys = np.zeros(len(values))
    weights = 1 + np.random.default_rng(0).random((values.shape[1],))
    step = max(1, values.shape[1] // 64)
    columns = values.T[::step]
    for start, stop in spans(len(values), _CELLS_AT_ONCE // max(1, len(columns))):
        band = np.array(columns[:, start:stop], float, order="C")
        band[np.isnan(band)] = np.pi
        own = keys[start:stop]
        for column in band.round(5) * weights[::step, None]:
            own += column
    return keys * 1e5 % 1


def fitted_rows(values: np.ndarray) -> np.ndarray:
    """A sample of rows that is the same, and in the same order, however the table is sorted."""
    keys = row_keys(values)
    order = np.argsort(keys, kind="stable")
    # Evenly along the order, so that rows with many copies keep their share.
    return order[np.linspace(0, len(order) - 1, min(len(order), FITTED_ROWS)).astype(np.intp)]


class Donors(NamedTuple):
    """They are these `rows` of `cells`, in this order. `absent` cells may hold anything."""

    cells: np.ndarray
    absent: np.ndarray
    rows: np.ndarray

    @classmethod
    def of(cls, cells: np.ndarray) -> "Donors":
        """All rows. NaN is absent."""
        return cls(cells, np.isnan(cells), np.arange(len(cells)))


class FillBlanks(Step):
    """Replaces each NaN by the cell of a donor that is close in the known columns.

    The coordinates that share one of `sources` come from the same donor. Where a column does not
    apply to a group of rows, one of the `regressions` gives its cells; see `inapplicable`.
    """

    sources: np.ndarray
    donors: Donors
    regressions: dict[int, Regression]

    @classmethod
    def from_donors(cls, sources: np.ndarray, donors: np.ndarray) -> "FillBlanks":
        step = cls()
        step._take(sources, donors)
        return step

    def fit(self, draft: Draft, progress: Progress) -> None:
        values = draft.values
        rows = fitted_rows(values)[:: 1 if len(values) <= FITTED_ROWS else 3]
        draft.blank = np.isnan(values)
        if len(rows) == len(values) and len(draft.sources) > MOST_PREDICTED:
            # No later step changes so wide a table, so its rows need no copy to be donors.
            self.sources = draft.sources
            self.donors = Donors(values, draft.blank, rows)
            self.regressions = {}
        else:
            self._take(draft.sources, values[rows])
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
        self.donors = Donors.of(donors)
        self.regressions = _regressions(donors, sources) if np.isnan(donors).any() else {}


def _fill(
    values: np.ndarray,
    sources: np.ndarray,
    donors: Donors,
    regressions: dict[int, Regression],
    progress: Progress,
) -> None:
    waiting = np.flatnonzero(np.isnan(values).any(axis=1))
    if not len(waiting):
        return
    search = _Search(donors)
    copier = _Copier(donors, sources)

    def fill_rows(places: np.ndarray, apart: np.ndarray) -> None:
        rows = values[places]
        blank = np.isnan(rows)
        keys = row_keys(rows)
        copier.fill(rows, keys, apart)
        nearest = _nearest(apart) if regressions else apart
        for source, regression in regressions.items():
            own = np.flatnonzero(sources == source)
            absent = donors.absent[donors.rows, own[0]]
            marks = blank[:, own[0]] & among_blanks(nearest, absent)
            marks &= ~blank.all(axis=1)
            rows[np.ix_(marks, own)] = regression(rows[marks], keys[marks])
        values[places] = rows

    def fill_chunk(start: int, stop: int) -> None:
        places = waiting[start:stop]
        apart = search.apart(values, places)
        for first, last in spans(len(places), 1 + _CELLS_AT_ONCE // len(sources)):
            fill_rows(places[first:last], apart[first:last])

    row_cost = 4 * len(donors.rows) + 8 * min(len(sources), _COLUMNS_AT_ONCE)
    in_chunks(fill_chunk, len(waiting), rows_per_chunk(row_cost), progress)


class _Search:
    """It takes a wide table in bands of columns, so as to make no copy of all the donors."""

    def __init__(self, donors: Donors) -> None:
        self._donors = donors
        self._ties = 1e-7 * np.random.default_rng(0).random(len(donors.rows))
        self._first_terms = self._terms(slice(_COLUMNS_AT_ONCE))

    def apart(self, values: np.ndarray, rows: np.ndarray) -> np.ndarray:
        """Squared distances to the donors in the known columns of these rows, less a constant."""
        apart = _factors(values[rows, :_COLUMNS_AT_ONCE]) @ self._first_terms.T
        for start in range(_COLUMNS_AT_ONCE, values.shape[1], _COLUMNS_AT_ONCE):
            columns = slice(start, start + _COLUMNS_AT_ONCE)
            apart += _factors(values[rows, columns]) @ self._terms(columns).T
        apart += self._ties
        return apart

    def _terms(self, columns: slice) -> np.ndarray:
        """Each donor's squares, and then its cells. An absent one is 0, give or take the spread."""
        absent = self._donors.absent[self._donors.rows, columns]
        cells = np.where(absent, 0, self._donors.cells[self._donors.rows, columns])
        squares = np.square(cells)
        variances = squares.mean(axis=0) - cells.mean(axis=0) ** 2
        np.copyto(squares, variances, where=absent)
        return np.hstack([squares, cells])


def _factors(rows: np.ndarray) -> np.ndarray:
    """What multiplies a donor's terms."""
    known = ~np.isnan(rows)
    return np.hstack([known, np.where(known, -2 * rows, 0)])


class _Copier:
    """Copies cells from donors. Columns that the same donors lack share a *pattern*."""

    def __init__(self, donors: Donors, sources: np.ndarray) -> None:
        self._donors = donors
        self._numbers, self._firsts, self._owners = np.unique(
            sources, return_index=True, return_inverse=True
        )
        absent = donors.absent.T[np.ix_(self._firsts, donors.rows)]
        keys = map(bytes, np.packbits(absent, axis=1))
        numbered: dict[bytes, int] = {}
        self._patterns = np.array([numbered.setdefault(key, len(numbered)) for key in keys])
        self._absent = absent[np.unique(self._patterns, return_index=True)[1]]

    def fill(self, rows: np.ndarray, keys: np.ndarray, apart: np.ndarray) -> None:
        """In place. A column that no donor has becomes 0."""
        blank = np.isnan(rows[:, self._firsts])
        recipients, columns = np.nonzero(blank)
        pairs, shared = np.unique(
            recipients * len(self._absent) + self._patterns[columns], return_inverse=True
        )
        searched, patterns = np.divmod(pairs, len(self._absent))
        near = np.empty((len(pairs), DONORS), np.intp)
        counts = np.empty(len(pairs), np.intp)
        for start, stop in spans(len(pairs), 1 + _CELLS_AT_ONCE // apart.shape[1]):
            near[start:stop], counts[start:stop] = _donors_among(
                apart[searched[start:stop]], self._absent[patterns[start:stop]]
            )
        draws = keys[recipients] * 997 * (1 + self._numbers[columns]) % 1 * counts[shared]
        donors = np.zeros(blank.shape, np.intp)
        donors[recipients, columns] = near[shared, draws.astype(np.intp)]
        recipients, places = np.nonzero(blank[:, self._owners])
        given = self._donors.rows[donors[recipients, self._owners[places]]], places
        rows[recipients, places] = np.where(
            self._donors.absent[given], 0, self._donors.cells[given]
        )


def _donors_among(apart: np.ndarray, absent: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each row, the nearest donors that are not `absent`, ascending; and how many they are.

    Where they are fewer than `DONORS`, the last is repeated. `apart` is overwritten.
    """
    np.putmask(apart, absent, np.inf)
    counts = np.minimum(DONORS, 1 + (absent.shape[1] - np.count_nonzero(absent, axis=1)) // 10)
    near = np.empty((len(apart), DONORS), np.intp)
    for rank in range(DONORS):  # for so few, this is several times faster than `argpartition`
        near[:, rank] = apart.argmin(axis=1)
        apart[np.arange(len(apart)), near[:, rank]] = np.inf
    wanted = np.arange(DONORS) < counts[:, None]
    last = (near * wanted).max(axis=1, keepdims=True)
    return np.sort(np.where(wanted, near, last), axis=1), counts


def _nearest(apart: np.ndarray) -> np.ndarray:
    count = min(ALIKE_ROWS, apart.shape[1])
    near = apart.argpartition(count - 1, axis=1)[:, :count]
    return np.take_along_axis(near, np.take_along_axis(apart, near, 1).argsort(axis=1), 1)


def _regressions(donors: np.ndarray, sources: np.ndarray) -> dict[int, Regression]:
    """One for each column that does not apply to a group of the donors."""
    if len(sources) > MOST_PREDICTED:
        return {}
    donors = donors[np.unique(row_keys(donors), return_index=True)[1]]  # copies are no evidence
    missing = np.isnan(donors)
    rows = np.flatnonzero(missing.any(axis=1) & ~missing.all(axis=1))
    if not len(rows):
        return {}
    apart = _Search(Donors.of(donors)).apart(donors, rows)
    nearest = _nearest(apart)
    blank = missing[rows]
    borders: dict[bytes, np.ndarray] = {}
    found = {}
    for source in np.unique(sources[blank.any(axis=0)]).tolist():
        own = np.flatnonzero(sources == source)
        absent = missing[:, own[0]]
        marks = blank[:, own[0]] & among_blanks(nearest, absent)
        if marks.any() and are_grouped(nearest[blank[:, own[0]]], absent):
            predictors = np.flatnonzero(blank[marks].mean(axis=0) < 0.5)
            if (pattern := absent.tobytes()) not in borders:
                near, _ = _donors_among(apart[marks], np.tile(absent, (marks.sum(), 1)))
                borders[pattern] = np.unique(near)
            found[source] = Regression(donors, own, predictors, borders[pattern])
    return found
