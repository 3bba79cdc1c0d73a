"""Recognising a table's features: what each is, and its coordinates."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import scipy.sparse
from Orange.data import Domain, Table, Variable

from ...algorithms._core.memory import require_matrix
from ...algorithms._core.progress import Progress, report
from .cleaning import missing_codes, total_rows
from .constants import FEW_VALUES, FITTED_ROWS, MOST_PREDICTED
from .indicators import as_codes, indicator_sets
from .recognition import has_steps, role_of
from .redundancy import without_derived
from .scaling import Block, Scaled, scale_category, scale_number
from .treatment import Role, SuspectCell, Treatment
from .word_counts import are_word_counts, scale_words

_LEFT_OUT = (Role.IDENTIFIER, Role.DATE, Role.CONSTANT)


@dataclass(frozen=True, eq=False)
class Recognised:
    """A treatment for each feature, `blocks` for those in use, and the rows of `totals`."""

    treatments: list[Treatment]
    blocks: list[Block]
    totals: Sequence[int] = ()


class _Survey(NamedTuple):
    treatment: Treatment
    discrete: bool
    zero_share: float  # NaN unless the column could be counts
    top: float
    totals: Sequence[int] = ()
    bottom: float = np.nan
    spread: float = 0


def read_columns(table: Table, choices: Mapping[str, bool], progress: Progress) -> Recognised:
    """`choices` overrules, by name, whether a feature is used."""
    features, values = table.domain.attributes, table.X
    if scipy.sparse.issparse(values):
        if len(features) > MOST_PREDICTED:
            return _read_sparse(table, choices, progress)
        require_matrix(*values.shape)
        values = values.toarray()
    surveys = []
    for index, feature in enumerate(features):
        report(progress, index / len(features) / 2)
        surveys.append(_survey(feature, np.array(values[:, index], float), choices))
    treatments = [survey.treatment for survey in surveys]
    totals = _totals(surveys)
    blocks = _indicator_blocks(values, treatments)
    blocks += _word_block(values, surveys, treatments)
    spreads = _shared_spreads(surveys)
    taken = {index for block in blocks for index in block.features}
    for index, treatment in enumerate(treatments):
        report(progress, 0.5 + index / len(features) / 2)
        if treatment.used and index not in taken:
            column = np.array(values[:, index], float)
            if treatment.codes:
                column[np.isin(column, treatment.codes)] = np.nan
            column[totals] = np.nan
            if not np.fmin.reduce(column) < np.fmax.reduce(column):
                treatments[index] = replace(treatment, role=Role.CONSTANT, used=False)
            elif treatment.role.categorical or features[index].is_discrete:
                blocks.append(Block([index], scale_category(column), Role.CATEGORY))
            else:
                scaled = scale_number(column, surveys[index].discrete, spreads[index])
                treatments[index] = _as_scaled(treatment, scaled, column)
                role = Role.STEPS if surveys[index].discrete else Role.MEASUREMENT
                blocks.append(Block([index], scaled, role))
    blocks = without_derived(values, features, blocks, treatments)
    return Recognised(treatments, sorted(blocks, key=lambda block: block.features), totals)


def _survey(feature: Variable, column: np.ndarray, choices: Mapping[str, bool]) -> _Survey:
    known = column[~np.isnan(column)]
    values, counts = np.unique(known, return_counts=True)
    plain = feature.is_continuous and not feature.is_time
    if codes := missing_codes(values, counts) if plain else ():
        real = ~np.isin(values, codes)
        values, counts = values[real], counts[real]
    role = role_of(feature, values, counts)
    used = role is not Role.CONSTANT and choices.get(feature.name, role not in _LEFT_OUT)
    chosen = role is not Role.CONSTANT and feature.name in choices
    blanks = len(column) - len(known)
    treatment = Treatment(feature.name, role, used, chosen, codes=codes, blanks=blanks)
    if not used:
        return _Survey(treatment, False, np.nan, 0)
    counted = (plain or len(feature.values) == 2) and not codes and values[0] == 0
    return _Survey(
        treatment,
        has_steps(values, counts) if role in _LEFT_OUT else role.discrete,
        counts[0] / len(known) if counted and not (values % 1).any() else np.nan,
        values[-1],
        total_rows(column) if plain else (),
        values[0] if plain else np.nan,
        known.std() if not codes else 0,
    )


def _shared_spreads(surveys: list[_Survey]) -> np.ndarray:
    """Where most columns run over one scale, as ratings or pixels do, their typical spread.

    A column that hardly varies on that scale is then not magnified. Other columns get 0.
    """
    ranges = np.array([(survey.bottom, survey.top) for survey in surveys]).reshape(-1, 2)
    common = Counter(map(tuple, ranges[~np.isnan(ranges[:, 0])])).most_common(1)
    if not common or common[0][1] < max(FEW_VALUES, len(surveys) / 2):
        return np.zeros(len(surveys))
    (low, high), spreads = common[0][0], np.array([survey.spread for survey in surveys])
    typical = np.median(spreads[(ranges == (low, high)).all(axis=1)])
    return typical * ((ranges[:, 0] >= low) & (ranges[:, 1] <= high))


def _totals(surveys: list[_Survey]) -> list[int]:
    """The rows that sum half of the measurements or more."""
    found = Counter(tuple(survey.totals) for survey in surveys if survey.totals)
    measured = sum(s.treatment.used and not s.treatment.role.discrete for s in surveys)
    return next(([*rows] for rows, count in found.most_common(1) if 2 * count >= measured > 0), [])


def _indicator_blocks(values: np.ndarray, treatments: list[Treatment]) -> list[Block]:
    """Also marks the `treatments` of their columns."""
    flags = [i for i, t in enumerate(treatments) if t.used and t.role is Role.FLAG]
    if len(flags) < 2:
        return []
    lows, blocks = np.nanmin(values[:, flags], axis=0), []
    sample = values[:: 1 + len(values) // (10 * FITTED_ROWS), flags]
    names = [treatments[index].name for index in flags]
    for members in indicator_sets(np.sign(sample - lows), names):
        features, category = [flags[m] for m in members], tuple(names[m] for m in members)
        codes = as_codes(np.sign(values[:, features] - lows[members]))
        blocks.append(Block(features, scale_category(codes), Role.CATEGORY, lows[members]))
        for index in features:
            treatments[index] = replace(treatments[index], role=Role.INDICATOR, category=category)
    return blocks


def _word_block(
    values: np.ndarray, surveys: list[_Survey], treatments: list[Treatment]
) -> list[Block]:
    """Also marks the `treatments` of its columns."""
    words = [
        index
        for index, survey in enumerate(surveys)
        if survey.zero_share > 0 and treatments[index].role is not Role.INDICATOR
    ]
    zero_shares, tops = np.reshape([surveys[index][2:4] for index in words], (-1, 2)).T
    if not are_word_counts(zero_shares, tops):
        return []
    for index in words:
        treatments[index] = replace(treatments[index], role=Role.WORD_COUNT)
    return [Block(words, scale_words(values[:, words]), Role.WORD_COUNT)]


def _read_sparse(table: Table, choices: Mapping[str, bool], progress: Progress) -> Recognised:
    """A wide sparse table is word counts, but for its categories and dates."""
    features, values = table.domain.attributes, scipy.sparse.csc_matrix(table.X)
    treatments = [
        Treatment(f.name, Role.WORD_COUNT, choices.get(f.name, True), f.name in choices)
        for f in features
    ]
    others = [i for i, f in enumerate(features) if f.is_time or len(getattr(f, "values", ())) > 2]
    blocks = []
    if others:
        require_matrix(len(table), len(others))
        own = Table.from_numpy(Domain([features[i] for i in others]), values[:, others].toarray())
        reading = read_columns(own, choices, progress)
        blocks = [b._replace(features=[others[i] for i in b.features]) for b in reading.blocks]
        for index, treatment in zip(others, reading.treatments, strict=True):
            treatments[index] = treatment
    if used := [i for i, t in enumerate(treatments) if t.used and t.role is Role.WORD_COUNT]:
        blocks.append(Block(used, scale_words(values[:, used]), Role.WORD_COUNT))
    return Recognised(treatments, blocks)


def _as_scaled(treatment: Treatment, scaled: Scaled, column: np.ndarray) -> Treatment:
    cells = [SuspectCell(int(row), treatment.name, float(column[row])) for row in scaled.extreme]
    amount = scaled.logarithmic and treatment.role is Role.MEASUREMENT
    return replace(treatment, role=Role.AMOUNT if amount else treatment.role, suspects=tuple(cells))
