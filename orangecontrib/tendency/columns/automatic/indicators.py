"""Finding one category that was spread over several 0/1 columns."""

import re

import numpy as np

from ..constants import EXPECTED_BY_CHANCE


def indicator_sets(flags: np.ndarray, names: list[str]) -> list[list[int]]:
    """Sets of columns of `flags` (0, 1 or NaN) that never hold a 1 in the same row.

    Rare flags do that by chance, so a set must also cover every row, share the start of its names,
    or stand side by side and be too common for chance.
    """
    ones = (flags == 1).astype(np.float32)
    together = ones.T @ ones
    sizes, free, found = together.diagonal(), np.ones(len(names), bool), []
    stems = np.array([re.sub(r"[^_=:. -]*$", "", name) for name in names])

    def exclusive(first: int, allowed: np.ndarray, adjacent: bool = False) -> list[int]:
        members, allowed = [first], allowed & (together[first] == 0)
        while len(later := np.flatnonzero(allowed[members[-1] + 1 :])):
            if adjacent and later[0]:
                break
            members.append(members[-1] + 1 + int(later[0]))
            allowed &= together[members[-1]] == 0
        return members

    def covers(members: list[int]) -> bool:
        known = ~np.isnan(flags[:, members]).any(axis=1)
        return bool(known.any() and ones[:, members][known].any(axis=1).all())

    for first in range(len(names)):
        if not free[first]:
            continue
        members = exclusive(first, free & (stems == stems[first])) if stems[first] else []
        named = len(members) > 1 and len(members) == np.count_nonzero(
            free & (stems == stems[first])
        )
        named &= sizes[members].sum() > len(flags) / 2
        if not named and not covers(members := exclusive(first, free)):
            members = exclusive(first, free, adjacent=True)
            own = sizes[members]
            expected = (own.sum() ** 2 - own @ own) / 2 / len(flags)
            if len(members) < 3 or own.sum() < len(flags) / 2 or expected < EXPECTED_BY_CHANCE:
                continue
        if len(members) > 2 or named:
            free[members] = False
            found.append(members)
    return found


def as_codes(flags: np.ndarray) -> np.ndarray:
    """The category of each row: the number of its column with a 1, from 1; 0 where none has."""
    ones = flags == 1
    unknown = np.where(np.isnan(flags).any(axis=1), np.nan, 0)
    return np.where(ones.any(axis=1), ones.argmax(axis=1) + 1, unknown)
