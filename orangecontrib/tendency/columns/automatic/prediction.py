"""The steps for columns with few values: each is replaced by what the other columns predict of it.

What it shares with them is kept, and may show groups. Its own steps, which would part any table,
are not. The predictions are ridge regressions, all read from one inverse.
"""

from typing import Any, NamedTuple

import numpy as np

from ...algorithms._core.progress import Progress, rows_per_chunk, spans
from ..constants import MOST_PREDICTED, RELATED
from ..schema import Cause
from .blank_cells import fitted_rows
from .step import Draft, LeaveOut, Step

_PREDICTED_PART = "It counts only as far as the other columns predict it"
_WORTH_A_MENTION = 0.05  # of a column's variation, that its closest category gives


class Explained(NamedTuple):
    """A column's leave-one-out R², and the closest category, if that was set aside for it."""

    share: float
    without: int | None


class FindRelated(Step):
    """Measures how well the other columns predict each one with few values.

    A category needs more than one categorical partner: two such columns, like town and region,
    only restate each other. It takes three to identify latent classes.
    """

    def fit(self, draft: Draft, progress: Progress) -> None:
        tested = {number for number, part in draft.parts.items() if part.scaled.stepped}
        pinned = set(filter(draft.is_pinned, tested))
        if draft.schema.as_version_2:
            tested -= pinned
        if not tested or len(draft.sources) > MOST_PREDICTED:
            return
        # Blank cells count as average here: filled from similar rows, they would make relations.
        sample = np.nan_to_num(draft.values[fitted_rows(draft.values)])
        if any(not part.scaled.step for part in draft.parts.values()):
            sample = np.unique(sample, axis=0)  # equal measurements are copies of a row
        categorical = {number for number, part in draft.parts.items() if part.scaled.categorical}
        found = _explained(sample, draft.sources, tested, categorical, pinned)
        draft.related = {n for n in tested if found[n].share >= RELATED / len(sample)}
        draft.structureless = not draft.related and len(tested) == len(draft.parts)
        for number in tested - draft.related:
            draft.revise(number, unrelated=True, why=_in_words(draft, found[number]))


class LeaveOutUnrelated(LeaveOut):
    """With nothing else to go by, they stay: they still tell the rows apart for a typed count."""

    def choose(self, draft: Draft) -> None:
        for number in list(draft.parts):
            column = draft.columns[draft.name_of(number)]
            if not column.unrelated:
                continue
            if draft.structureless:
                draft.add_treatment(number, "It is used, as no column does better.")
            elif column.role_chosen:
                draft.add_treatment(number, "It is used by your choice, with its own values.")
            elif draft.is_pinned(number):
                draft.add_treatment(number, "It is used to give as many clusters as you asked for.")
            else:
                draft.leave_out(number, Cause.UNRELATED, column.why)


class ReplaceByPredictions(Step):
    """Multiplies the rows by `mixing`, which is None if no column is related."""

    mixing: np.ndarray | None = None

    def fit(self, draft: Draft, progress: Progress) -> None:
        if draft.related:
            sample = draft.values[fitted_rows(draft.values)]
            self.mixing = prediction_matrix(sample, draft.sources, draft.related)
            kept = np.bincount(draft.sources, (sample @ self.mixing).var(axis=0))
            whole = np.bincount(draft.sources, sample.var(axis=0))
            for number in draft.related:
                share = _percent(kept[number] / (whole[number] or 1))
                draft.add_treatment(number, f"{_PREDICTED_PART} ({share}).")

    def transform(self, values: Any, progress: Progress = None) -> Any:
        if self.mixing is not None:
            for start, stop in spans(len(values), rows_per_chunk(8 * len(self.mixing)), progress):
                values[start:stop] = values[start:stop] @ self.mixing
        return values


def prediction_matrix(values: np.ndarray, sources: np.ndarray, replaced: set[int]) -> np.ndarray:
    """The matrix by which to multiply rows, to put predictions in place of these columns."""
    inverse = Ridge(values, sources).inverse
    matrix = np.eye(len(sources))
    for source in replaced:
        own = np.flatnonzero(sources == source)
        matrix[:, own] -= inverse[:, own] @ np.linalg.inv(inverse[np.ix_(own, own)])
    return matrix


def _explained(
    values: np.ndarray,
    sources: np.ndarray,
    tested: set[int],
    categorical: set[int],
    pinned: set[int],
) -> dict[int, Explained]:
    """Columns that fail stop predicting the rest, unless `pinned`, and the rest are tried again."""
    predictors = set(sources.tolist())
    waiting = set(tested)
    found = {}
    while waiting:
        present = np.isin(sources, list(predictors))
        model = Ridge(values[:, present], sources[present])
        for source in waiting:
            found[source] = model.explained(source, categorical if source in categorical else set())
        failed = {source for source in waiting if found[source].share < RELATED / len(values)}
        if not failed - pinned:
            break
        waiting -= failed
        predictors -= failed - pinned
    return found


def _in_words(draft: Draft, found: Explained) -> str:
    subject = "A regression on the other columns in use"
    if found.without is not None:
        subject += f", except its closest category {draft.name_of(found.without)!r},"
    measured = f"{subject} predicts {_percent(found.share)} of its variation"
    return f"{measured}, too little to tell from chance."


def _percent(share: float) -> str:
    return f"{share:.1%}" if 0.0005 <= share < 0.0995 else f"{np.clip(share, 0, 1):.0%}"


class Ridge:
    """Of every coordinate on all the others."""

    def __init__(self, values: np.ndarray, sources: np.ndarray) -> None:
        self.values = values - values.mean(axis=0)
        self.sources = sources
        self.products = self.values.T @ self.values
        penalty = np.trace(self.products) / len(values) + 1e-9  # one row's worth for each column
        self.inverse = np.linalg.inv(self.products + penalty * np.eye(len(sources)))
        self.solved = self.values @ self.inverse
        self.leverages = np.einsum("ij,ij->i", self.solved, self.values) + 1 / len(values)

    def explained(self, source: int, partners: set[int]) -> Explained:
        """Of one column, from all others but the closest of `partners`."""
        own = hidden = self.sources == source
        total = self.products.diagonal()[own].sum()
        closest = None
        if (others := np.isin(self.sources, list(partners)) & ~own).any():
            shared = (self.products[own] ** 2).sum(axis=0) / (self.products.diagonal() + 1e-9)
            by_source = np.bincount(self.sources, shared * others)
            hidden = own | (self.sources == by_source.argmax())
            if by_source.max() >= _WORTH_A_MENTION * total:
                closest = int(by_source.argmax())
        solved = self.solved[:, hidden]
        residuals = solved @ np.linalg.inv(self.inverse[np.ix_(hidden, hidden)])
        leverages = self.leverages - np.einsum("ij,ij->i", residuals, solved)
        errors = residuals[:, own[hidden]] / np.maximum(1 - leverages, 1e-9)[:, None]
        share = float(1 - (errors**2).sum() / total) if total else 0
        return Explained(share, closest if closest in partners - {source} else None)
