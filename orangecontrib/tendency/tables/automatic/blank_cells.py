"""Filling blank cells from similar rows. Their column's mean would make a false cluster."""

import numpy as np

from ...algorithms._core.progress import Progress, in_chunks, rows_per_chunk
from .constants import DONORS, FITTED_ROWS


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


def pick_donors(values: np.ndarray) -> np.ndarray:
    """The rows to copy cells from."""
    return values[fitted_rows(values)[:: 1 if len(values) <= FITTED_ROWS else 3]]


def fill_blanks(
    values: np.ndarray, sources: np.ndarray, donors: np.ndarray, progress: Progress = None
) -> None:
    """Replace each NaN, in place, by the cell of a donor that is close in the known columns.

    The coordinates that share one of `sources` come from the same row.
    """
    waiting = np.flatnonzero(np.isnan(values).any(axis=1))
    if not len(waiting):
        return
    absent, donors = np.isnan(donors), np.nan_to_num(donors)
    squares = donors**2 + absent * donors.var(axis=0)
    ties = 1e-7 * np.random.default_rng(0).random(len(donors))

    def fill(start: int, stop: int) -> None:
        rows = values[waiting[start:stop]]
        blank, keys = np.isnan(rows), row_keys(rows)
        apart = ~blank @ squares.T - 2 * np.nan_to_num(rows) @ donors.T + ties
        for source in np.unique(sources[blank.any(axis=0)]):
            own = np.flatnonzero(sources == source)
            recipients, known = np.flatnonzero(blank[:, own[0]]), np.flatnonzero(~absent[:, own[0]])
            if not len(known):
                rows[np.ix_(recipients, own)] = 0
                continue
            count, among = min(DONORS, 1 + len(known) // 10), apart[recipients][:, known]
            near = np.sort(among.argpartition(count - 1, axis=1)[:, :count], axis=1)
            draws = (keys[recipients] * 997 * (1 + source) % 1 * count).astype(np.intp)
            rows[np.ix_(recipients, own)] = donors[:, own][known[near[np.arange(len(near)), draws]]]
        values[waiting[start:stop]] = rows

    in_chunks(fill, len(waiting), rows_per_chunk(4 * len(donors) + 8 * len(sources)), progress)
