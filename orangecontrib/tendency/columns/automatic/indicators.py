"""Finding one category that was spread over several 0/1 columns."""

import re

import numpy as np

from ...algorithms._core.progress import Progress, part, report, rows_per_chunk, spans
from ..constants import EXPECTED_BY_CHANCE


def indicator_sets(
    flags: np.ndarray, names: list[str], progress: Progress = None
) -> list[list[int]]:
    """Sets of columns of `flags` (0, 1 or NaN) that never hold a 1 in the same row.

    Rare flags do that by chance, so a set must also cover every row, share the start of its names,
    or stand side by side and be too common for chance.
    """
    ones = (flags == 1).astype(np.float32)
    sizes = ones.sum(axis=0)
    # Sets of columns are the bits of an integer, since there may be 20,000 columns.
    excluded = [
        _as_bits(together == 0)
        for start, stop in spans(len(names), rows_per_chunk(len(names)), part(progress, 0, 0.5))
        for together in ones[:, start:stop].T @ ones
    ]
    free = (1 << len(names)) - 1
    stems = [re.sub(r"[^_=:. -]*$", "", name) for name in names]
    with_stem = dict.fromkeys(stems, 0)
    for place, stem in enumerate(stems):
        with_stem[stem] |= 1 << place
    found = []

    def exclusive(first: int, allowed: int, adjacent: bool = False) -> list[int]:
        members = [first]
        while later := (allowed := allowed & excluded[members[-1]]) >> (members[-1] + 1):
            step = (later & -later).bit_length()  # to its lowest bit
            if adjacent and step > 1:
                break
            members.append(members[-1] + step)
        return members

    def covers(members: list[int]) -> bool:
        known = ~np.isnan(flags[:, members]).any(axis=1)
        return bool(known.any() and ones[:, members][known].any(axis=1).all())

    for first in range(len(names)):
        report(progress, 0.5 + 0.5 * first / len(names))
        if not free >> first & 1:
            continue
        alike = free & with_stem[stems[first]]
        members = exclusive(first, alike) if stems[first] else []
        named = len(members) > 1 and len(members) == alike.bit_count()
        named &= sizes[members].sum() > len(flags) / 2
        if not named and not covers(members := exclusive(first, free)):
            members = exclusive(first, free, adjacent=True)
            own = sizes[members]
            expected = (own.sum() ** 2 - own @ own) / 2 / len(flags)
            if len(members) < 3 or own.sum() < len(flags) / 2 or expected < EXPECTED_BY_CHANCE:
                continue
        if len(members) > 2 or named:
            free -= sum(1 << member for member in members)
            found.append(members)
    return found


def _as_bits(marks: np.ndarray) -> int:
    return int.from_bytes(np.packbits(marks, bitorder="little").tobytes(), "little")


def as_codes(flags: np.ndarray) -> np.ndarray:
    """The category of each row: the number of its column with a 1, from 1; 0 where none has."""
    ones = flags == 1
    unknown = np.where(np.isnan(flags).any(axis=1), np.nan, 0)
    return np.where(ones.any(axis=1), ones.argmax(axis=1) + 1, unknown)
