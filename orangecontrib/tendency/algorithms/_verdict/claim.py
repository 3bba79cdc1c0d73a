"""Whether the rows form natural groups, and which.

A claim needs a gap, or a valley in held-out rows. Only then are the groups sought and counted.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .._core.progress import Progress, part
from .borders import are_flat
from .cloud import Cloud
from .constants import (
    DECISIVE_EVEN_EVIDENCE,
    DECISIVE_EVIDENCE,
    FEWEST_ROWS,
    HELD_OUT_IN_A_FIGURE,
    HELD_OUT_NEEDED,
    TIGHTNESS_NEEDED,
    VERSION_2_TIGHTNESS,
)
from .held_out import held_out_evidence
from .null_model import tightness
from .overlap import find_groups
from .region import Region
from .separation import Separation, by_gaps, separate


class Claim(NamedTuple):
    """The `separation` of the cloud by gaps and valleys, and what follows from it.

    `separate` and `options` are labels of the distinct rows: those of the separation, and the final
    ones followed by their close rivals. `held_out` is NaN if that test was not needed.
    """

    separation: Separation
    separate: np.ndarray
    options: list[np.ndarray]
    held_out: float


def find_claim(whole: Region, overlapping: bool, as_version_2: bool, progress: Progress) -> Claim:
    """Without `overlapping`, only gaps and valleys count.

    With `as_version_2`, no rows are held out where that version would have claimed clusters anyway.
    """
    rows = whole.rows
    cloud = rows.cloud
    if len(cloud) < FEWEST_ROWS or (rows.table is not None and rows.table.columns.structureless):
        return _no_claim(whole, np.nan)
    islands = by_gaps(cloud, part(progress, 0, 0.05))
    separation = None
    # The valley round a ring, or along a spiral, lies across no straight line.
    if islands.any() or cloud.shaped or as_version_2:
        separation = separate(cloud, islands, part(progress, 0.05, 0.5))
    done = 0.05 if separation is None else 0.5

    held_out = np.nan
    proven = separation is not None and _is_decisive(cloud, separation)
    if not proven and as_version_2:
        proven = _beats_a_copula(whole, part(progress, done, done))
    if separation is None or not proven:
        held_out = held_out_evidence(cloud.points, part(progress, done, done + 0.05))
        if held_out < HELD_OUT_NEEDED:
            return _no_claim(whole, held_out)
        separation = separation or separate(cloud, islands, part(progress, 0.1, 0.55))
        proven = _is_decisive(cloud, separation)
        if not proven and cloud.shaped and cloud.even and held_out < HELD_OUT_IN_A_FIGURE:
            return _no_claim(whole, held_out)
        if not proven and _is_due_to_steps(whole, part(progress, 0.55, 0.6)):
            return _no_claim(whole, held_out)

    parted = rows.extend(separation.labels)  # from the cloud to the distinct rows
    options = [parted, *map(rows.extend, separation.rivals)]
    if overlapping:
        options = find_groups(whole, separation, parted, part(progress, 0.6, 1)) or options
    if not (proven or cloud.shaped) and are_flat(whole, options[0][whole.places]):
        return _no_claim(whole, held_out)
    return Claim(separation, parted, options, held_out)


def _is_decisive(cloud: Cloud, separation: Separation) -> bool:
    """Whether it has a gap, or a valley that chance does not reach."""
    needed = DECISIVE_EVEN_EVIDENCE if cloud.even else DECISIVE_EVIDENCE
    shallow = separation.islands == 1 and 0 < separation.evidence < needed
    return bool(separation.labels.any()) and not shallow


def _is_due_to_steps(whole: Region, progress: Progress) -> bool:
    """Whether one population, cut into the steps of the discrete columns, looks as grouped."""
    table = whole.rows.table
    if table is None or not whole.has_columns or not table.columns.discrete.any():
        return False
    return tightness(table.values[whole.places], table.columns, progress) < TIGHTNESS_NEEDED


def _beats_a_copula(whole: Region, progress: Progress) -> bool:
    """Nearly the test of version 2, which real single populations often pass."""
    table = whole.rows.table
    if table is None or not whole.has_columns:
        return False
    columns = replace(table.columns, discrete=np.ones_like(table.columns.discrete))
    return tightness(table.values[whole.places], columns, progress) > VERSION_2_TIGHTNESS


def _no_claim(whole: Region, held_out: float) -> Claim:
    one = np.zeros(len(whole.rows.points), np.intp)
    undivided = Separation(
        labels=one[whole.rows.judged], rivals=[], islands=1, evidence=0, margins=np.empty(0)
    )
    return Claim(undivided, one, [one], held_out)
