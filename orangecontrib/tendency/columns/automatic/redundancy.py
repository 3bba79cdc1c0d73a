"""The steps that leave out columns which restate others, and would pass their steps off as gaps."""

from typing import NamedTuple

import numpy as np

from ...algorithms._core.progress import Progress
from ...algorithms._verdict.constants import COPULA_COLUMNS
from ..constants import FEW_VALUES, FITTED_ROWS, MOST_CATEGORIES, MOST_IN_FORMULAS, MOST_PREDICTED
from ..schema import Cause
from .blank_cells import fitted_rows, row_keys
from .derived import codes_of, cut_from, restating, share_told
from .formulas import clipped, computed, looked_up, summed
from .step import Draft, LeaveOut

_CLIPPED = "It follows {!r} in straight pieces, as a capped value does."
_COMPUTED = "It is all but fixed by a sum or product of {!r} and other columns."
_LOOKED_UP = "It has a single value for each value of {!r}."
_SUMMED = "It is an exact weighted sum of {!r} and other columns."
_CUT = "Each of its values stands for a range of {!r}."


class _Origin(NamedTuple):
    """The part that another was derived from, and a sentence with a place for its name."""

    place: int
    how: str


class LeaveOutDerived(LeaveOut):
    """Formulas, look-ups, and ranges of a number, such as a grade beside a total."""

    def choose(self, draft: Draft) -> None:
        numbers = [number for number, part in draft.parts.items() if not part.words]
        if not 1 < len(numbers) <= MOST_PREDICTED:
            return
        numbers.sort(key=lambda number: len(draft.parts[number].names) == 1)
        rows = np.arange(0, len(draft.values), 1 + len(draft.values) // FITTED_ROWS)
        sample = draft.values[rows]
        scaled = np.column_stack([codes_of(sample[:, draft.sources == n]) for n in numbers])
        scales = [draft.parts[number].scaled for number in numbers]
        names = [draft.name_of(number) for number in numbers]
        stepped = [scale.stepped for scale in scales]
        origins: dict[int, _Origin] = {}
        if len(numbers) <= MOST_IN_FORMULAS:
            cells = draft.schema.cells.take(rows)
            raw = np.column_stack([cells.column(name) for name in names])
            origins = _calculated(stepped, [not s.categorical for s in scales], scaled, raw)
        ordered = [i for i, scale in enumerate(scales) if not (scale.categorical or i in origins)]
        for place in range(len(numbers)) if ordered else ():
            tested = stepped[place] and place not in origins
            if tested and (found := cut_from(scaled[:, place], scaled[:, ordered])) is not None:
                origins[place] = _Origin(ordered[found], _CUT)
        for place, origin in origins.items():
            if not draft.is_pinned(numbers[place]):
                partner = names[origin.place]
                draft.revise(numbers[place], partner=partner)
                draft.leave_out(numbers[place], Cause.DERIVED, origin.how.format(partner))

    def fit(self, draft: Draft, progress: Progress) -> None:
        """The parts are numbered anew. Their numbers seed the filling of blanks."""
        super().fit(draft, progress)
        draft.sources = np.searchsorted(sorted(draft.parts), draft.sources)
        draft.parts = dict(enumerate(draft.parts.values()))


class LeaveOutNested(LeaveOut):
    """The coarser of two categories that restate each other, such as region beside town."""

    def choose(self, draft: Draft) -> None:
        categories = {number for number in draft.related if draft.parts[number].scaled.categorical}
        if len(categories) < 2 or len(draft.sources) > COPULA_COLUMNS:  # one pair is lost there
            return
        sample = draft.values[fitted_rows(draft.values)]
        sample = sample[~np.isnan(sample[:, np.isin(draft.sources, list(categories))]).any(axis=1)]
        pairs = restating(sample, draft.sources, categories, draft.schema.as_version_2)
        for coarse, fine in pairs.items():
            if not draft.is_pinned(coarse):
                partner = draft.name_of(fine)
                pair = [codes_of(sample[:, draft.sources == number]) for number in (coarse, fine)]
                why = f"Knowing {partner!r} gives its value in {share_told(*pair):.0%} of rows, "
                why += "so the two would count one division twice."
                draft.revise(coarse, partner=partner)
                draft.leave_out(coarse, Cause.DERIVED, why)


def _calculated(
    stepped: list[bool], numeric: list[bool], scaled: np.ndarray, cells: np.ndarray
) -> dict[int, _Origin]:
    """For each column that a formula or a look-up gave, one of its inputs."""
    given = np.flatnonzero(np.isnan(scaled).mean(axis=0) < 0.25)
    rows = np.flatnonzero(~np.isnan(scaled[:, given]).any(axis=1))
    rows = rows[np.unique(row_keys(cells[rows]), return_index=True)[1]]
    if len(rows) < 2 * FEW_VALUES:
        return {}
    scaled = scaled[rows]
    cells = cells[rows]
    counts = {i: count for i in given.tolist() if (count := len(np.unique(scaled[:, i]))) > 1}
    few = [i for i in counts if stepped[i] and counts[i] <= MOST_CATEGORIES + 1]
    numbers = [i for i in counts if i not in few]
    origins = {
        numbers[column]: _Origin(numbers[other], _CLIPPED)
        for column, other in clipped(cells[:, numbers]).items()
    }
    numbers = [i for i in numbers if i not in origins]
    if few and len(numbers) > 1:
        for column, other in computed(cells[:, numbers], scaled[:, few]).items():
            origins[numbers[column]] = _Origin(numbers[other], _COMPUTED)
    named = [i for i in few if not numeric[i] and counts[i] <= FEW_VALUES]
    for i in (i for i, count in counts.items() if numeric[i] and count <= FEW_VALUES):
        if (category := looked_up(scaled[:, i], scaled[:, named])) is not None:
            origins[i] = _Origin(named[category], _LOOKED_UP)
    whole = [i for i in few if (numeric[i] or counts[i] == 2) and i not in origins]
    for column, other in summed(cells[:, whole]).items():
        origins[whole[column]] = _Origin(whole[other], _SUMMED)
    return origins
