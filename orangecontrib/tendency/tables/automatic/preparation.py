"""From a table to points, with the record of what was done."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from Orange.data import Table, Variable

from ...algorithms._core.memory import require_matrix
from ...algorithms._core.progress import Progress, part
from ...algorithms._verdict.columns import Columns, ColumnSpace
from ...algorithms._verdict.constants import COPULA_COLUMNS, MOSTLY_KNOWN
from .blank_cells import fill_blanks, fitted_rows, pick_donors
from .columns import read_columns
from .constants import MOST_PREDICTED
from .derived import restating
from .fitted import AutomaticMeasure, FittedBlock
from .prediction import prediction_matrix, related_sources
from .scaling import Block
from .treatment import Role, Treatment


@dataclass(frozen=True, eq=False)
class Prepared:
    """The rows as points, a treatment for each feature, and any rows of `totals`.

    `measure` prepares further rows in the same way; it is None if no column is in use.
    """

    space: ColumnSpace
    treatments: tuple[Treatment, ...]
    totals: Sequence[int]
    measure: AutomaticMeasure | None


def prepare(
    table: Table, choices: Mapping[str, bool] | None = None, progress: Progress = None
) -> Prepared:
    """Prepare the features of `table`. `choices` says, by name, which to use or leave out."""
    reading = read_columns(table, choices or {}, part(progress, 0, 0.5))
    treatments, blocks, totals = reading.treatments, reading.blocks, reading.totals
    widths = [block.scaled.coordinates.shape[1] for block in blocks]
    sources = np.repeat(np.arange(len(blocks)), widths)
    if not len(sources):
        return Prepared(ColumnSpace.of_equal_rows(len(table)), tuple(treatments), totals, None)
    require_matrix(len(table), 2 * len(sources))
    values = np.hstack([block.scaled.coordinates for block in blocks])
    values[list(totals)] = np.nan
    blank = np.isnan(values)

    tested = {
        number
        for number, block in enumerate(blocks)
        if block.role.discrete
        and len(sources) <= MOST_PREDICTED
        and not any(treatments[index].chosen for index in block.features)
    }
    related = _related(values, sources, tested, blocks) if tested else set()
    # With nothing else to go by, unrelated columns still tell the rows apart for a typed count.
    structureless = not related and len(tested) == len(blocks)
    for number in tested - related:
        for index in blocks[number].features:
            treatments[index] = replace(treatments[index], unrelated=True, used=structureless)
    categories = {number for number in related if blocks[number].role.categorical}
    if len(categories) > 1 and len(sources) <= COPULA_COLUMNS:  # among more, one pair is lost
        sample = values[fitted_rows(values)]
        sample = sample[~np.isnan(sample[:, np.isin(sources, list(categories))]).any(axis=1)]
        for number, partner in restating(sample, sources, categories).items():
            related.remove(number)
            origin = treatments[blocks[partner].features[0]].name
            for index in blocks[number].features:
                treatments[index] = replace(treatments[index], used=False, restates=origin)
    if not structureless and tested - related:
        kept = ~np.isin(sources, list(tested - related))
        values, sources, blank = values[:, kept], sources[kept], blank[:, kept]
    donors = pick_donors(values)
    inapplicable = fill_blanks(values, sources, donors, part(progress, 0.5, 1))

    mixing = prediction_matrix(values[fitted_rows(values)], sources, related) if related else None
    columns = Columns(
        sources,
        np.array([blocks[source].role.discrete for source in sources]),
        np.array([blocks[source].scaled.step for source in sources]),
        mixing,
        structureless,
        any(block.role is Role.WORD_COUNT for block in blocks),
    )
    # No row loses by a column that does not apply to some, or their border would be a valley.
    numbers, firsts = np.unique(sources, return_index=True)
    asked = ~(blank[:, firsts] & np.isin(numbers, inapplicable))
    known = (~blank[:, firsts]).sum(axis=1) / np.maximum(asked.sum(axis=1), 1)
    enough = (known >= min(MOSTLY_KNOWN, np.median(known))) & (known > 0)
    space = ColumnSpace(
        columns.points(values), None, values, columns, blank if blank.any() else None, enough
    )
    features, fitted = list[Variable](), []
    for block in (blocks[source] for source in np.unique(sources)):
        places = list(range(len(features), len(features) + len(block.features)))
        features += [table.domain.attributes[index] for index in block.features]
        codes, words = treatments[block.features[0]].codes, block.role is Role.WORD_COUNT
        fitted.append(FittedBlock(places, block.scaled.scale, codes, block.lows, words))
    measure = AutomaticMeasure(tuple(features), tuple(fitted), sources, donors, mixing)
    return Prepared(space, tuple(treatments), totals, measure)


def _related(
    values: np.ndarray, sources: np.ndarray, tested: set[int], blocks: list[Block]
) -> set[int]:
    """Blank cells count as average here: filled from similar rows, they would make relations."""
    sample = np.nan_to_num(values[fitted_rows(values)])
    if any(not block.scaled.step for block in blocks):  # equal measurements are copies of a row
        sample = np.unique(sample, axis=0)
    categorical = {number for number, block in enumerate(blocks) if block.role.categorical}
    return related_sources(sample, sources, tested, categorical)
