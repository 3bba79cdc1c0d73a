"""Whether the rows form natural groups, and which.

A claim needs a gap, or a valley in held-out rows. Only then are the groups sought and counted.
"""

from typing import NamedTuple

import numpy as np

from .._core.progress import Progress, part
from .constants import FEWEST_HELD_OUT, FEWEST_ROWS, HELD_OUT_NEEDED
from .held_out import held_out_evidence
from .overlap import Grouping, find_groups
from .region import Region
from .separation import Separation, by_gaps, separate


class Claim(NamedTuple):
    """`held_out` is the evidence of that test; NaN if it was not needed, or not possible."""

    separation: Separation
    grouping: Grouping
    held_out: float


def find_claim(whole: Region, overlapping: bool, tested: bool, progress: Progress) -> Claim:
    """Without `overlapping`, only gaps and valleys count. Unless `tested`, no rows are held out."""
    rows = whole.rows
    cloud = rows.cloud
    if rows.table is not None and rows.table.columns.structureless:
        return _no_claim(whole, np.nan)
    clean = by_gaps(cloud, part(progress, 0, 0.05))
    held_out = np.nan
    separation = None
    if cloud.shaped:  # the valley round a ring, or along a spiral, lies across no straight line
        separation = separate(cloud, clean, part(progress, 0.05, 0.5))
    parted = (clean if separation is None else separation.labels).any()
    if tested and not parted and len(cloud) >= FEWEST_HELD_OUT:
        start = 0.05 if separation is None else 0.5
        held_out = held_out_evidence(cloud.points, part(progress, start, start + 0.05))
        if held_out < HELD_OUT_NEEDED:
            return _no_claim(whole, held_out)
    if separation is None:
        separation = separate(cloud, clean, part(progress, 0.1, 0.55))
    found, *rivals = map(rows.extend, [separation.labels, *separation.rivals])
    grouping = Grouping(found, found, rivals, 0)
    if overlapping and len(cloud) >= FEWEST_ROWS:
        grouping = find_groups(whole, separation, grouping, part(progress, 0.55, 1))
    return Claim(separation, grouping, held_out)


def _no_claim(whole: Region, held_out: float) -> Claim:
    one = np.zeros(len(whole.rows.points), np.intp)
    separation = Separation(one[whole.rows.judged], [], 1, 0, np.empty(0))
    return Claim(separation, Grouping(one, one, [], 0), held_out)
