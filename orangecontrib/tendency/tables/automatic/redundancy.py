"""Leaving out the columns that only restate others, and would pass their steps off as gaps."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from Orange.data import Variable

from .blank_cells import row_keys
from .constants import FEW_VALUES, FITTED_ROWS, MOST_CATEGORIES, MOST_IN_FORMULAS, MOST_PREDICTED
from .derived import codes_of, cut_from
from .formulas import clipped, computed, looked_up, summed
from .scaling import Block
from .treatment import Role, Treatment


def without_derived(
    values: np.ndarray,
    features: Sequence[Variable],
    blocks: list[Block],
    treatments: list[Treatment],
) -> list[Block]:
    """Also marks the `treatments` of those left out. What the user included stays."""
    searched = [block for block in blocks if block.role is not Role.WORD_COUNT]
    if not 1 < len(searched) <= MOST_PREDICTED:
        return blocks
    rows = np.arange(0, len(values), 1 + len(values) // FITTED_ROWS)
    scaled = np.column_stack([codes_of(block.scaled.coordinates[rows]) for block in searched])
    origins: dict[int, int] = {}
    if len(searched) <= MOST_IN_FORMULAS:
        cells = values[rows][:, [block.features[0] for block in searched]]
        numeric = [
            features[block.features[0]].is_continuous and block.lows is None for block in searched
        ]
        origins = _calculated(searched, numeric, scaled, cells)
    numbers = [i for i, b in enumerate(searched) if not (b.role.categorical or i in origins)]
    for number, block in enumerate(searched):
        tested = block.role.discrete and number not in origins and numbers
        if tested and (column := cut_from(scaled[:, number], scaled[:, numbers])) is not None:
            origins[number] = numbers[column]
    for number, origin in origins.items():
        name = treatments[searched[origin].features[0]].name
        if not treatments[searched[number].features[0]].chosen:
            for index in searched[number].features:
                treatments[index] = replace(treatments[index], used=False, restates=name)
    return [block for block in blocks if treatments[block.features[0]].used]


def _calculated(
    blocks: list[Block], numeric: list[bool], scaled: np.ndarray, cells: np.ndarray
) -> dict[int, int]:
    """For each column that a formula or a look-up gave, one of its inputs."""
    given = np.flatnonzero(np.isnan(scaled).mean(axis=0) < 0.25)
    rows = np.flatnonzero(~np.isnan(scaled[:, given]).any(axis=1))
    rows = rows[np.unique(row_keys(cells[rows]), return_index=True)[1]]
    if len(rows) < 2 * FEW_VALUES:
        return {}
    scaled, cells = scaled[rows], cells[rows].astype(float)
    counts = {i: count for i in given.tolist() if (count := len(np.unique(scaled[:, i]))) > 1}
    few = [i for i in counts if blocks[i].role.discrete and counts[i] <= MOST_CATEGORIES + 1]
    numbers = [i for i in counts if i not in few]
    origins = {numbers[i]: numbers[other] for i, other in clipped(cells[:, numbers]).items()}
    numbers = [i for i in numbers if i not in origins]
    if few and len(numbers) > 1:
        for column, other in computed(cells[:, numbers], scaled[:, few]).items():
            origins[numbers[column]] = numbers[other]
    named = [i for i in few if not numeric[i] and counts[i] <= FEW_VALUES]
    for i in (i for i, count in counts.items() if numeric[i] and count <= FEW_VALUES):
        if (category := looked_up(scaled[:, i], scaled[:, named])) is not None:
            origins[i] = named[category]
    whole = [i for i in few if (numeric[i] or counts[i] == 2) and i not in origins]
    return origins | {whole[i]: whole[other] for i, other in summed(cells[:, whole]).items()}
