"""A short rule for one cluster: the conditions that together best tell it from the other rows.

scikit-learn's trees part all classes at once, and their paths give no rule for a whole cluster.
"""

import math
from collections.abc import Callable, Sequence
from copy import copy
from dataclasses import dataclass
from operator import itemgetter
from typing import Any, NamedTuple

import numpy as np

from .columns import ColumnReader

MOST_CONDITIONS = 3

_SAMPLED_ROWS = 4000  # of the cluster, and of the rest
_WORTH_A_CONDITION = 0.015  # in the F score
_STARTS = 3
_MOST_VALUES = 3  # of a category, in one condition
_WORTH_AN_ALTERNATIVE = 0.06  # in the F score
#: A rule must be right half of the time, or this many times as often as a guess; and it must avoid
#: this share of a guess's mistakes.
_LEAST_LIFT = 3
_LEAST_GAIN = 0.1


class Condition(NamedTuple):
    """`relation` is ">" or "<=" for numbers, "==" or "!=" for categories, "blank" or "given".

    Where alternatives are allowed it may be "in", and `value` then has several categories.
    """

    column: int
    relation: str
    value: Any

    def holds(self, cells: np.ndarray) -> np.ndarray:
        """A missing cell meets no comparison."""
        if self.relation in ("blank", "given"):
            return np.isnan(cells) == (self.relation == "blank")
        if self.relation == "!=":
            return (cells != self.value) & ~np.isnan(cells)
        if self.relation == "in":
            return np.isin(cells, self.value)
        if self.relation == "==":
            return cells == self.value
        return cells > self.value if self.relation == ">" else cells <= self.value


@dataclass(frozen=True)
class Rule:
    """It picks the rows that meet all `conditions`, or else all of the `alternative` ones.

    Those are `coverage` of the cluster, and `precision` of them are in it.
    """

    conditions: tuple[Condition, ...]
    coverage: float
    precision: float
    alternative: tuple[Condition, ...] = ()


def find_rule(
    reader: ColumnReader,
    columns: Sequence[int],
    categorical: np.ndarray,
    members: np.ndarray,
    alternatives: bool = False,
) -> Rule | None:
    """Greedily by the F score, on a weighted sample; the figures are then counted on all rows."""
    if not columns:
        return None
    sides = np.flatnonzero(members), np.flatnonzero(~members)
    rng = np.random.default_rng(0)
    drawn = [s if len(s) <= _SAMPLED_ROWS else rng.choice(s, _SAMPLED_ROWS, False) for s in sides]
    rows = np.concatenate(drawn)
    weights = np.repeat(
        [len(s) / len(d) for s, d in zip(sides, drawn, strict=True)], [*map(len, drawn)]
    )
    sampled = {column: reader.cells(column, rows) for column in columns}
    search = _Search(sampled, categorical, members[rows], weights, alternatives)
    conditions = search.best(MOST_CONDITIONS)
    if not conditions:
        return None
    alternative = search.alternative_to(conditions) if alternatives else ()
    met = _meet(conditions, reader.cells) | _meet(alternative, reader.cells)
    right = int(np.count_nonzero(met & members))
    precision = right / max(1, int(met.sum()))
    guessing = members.mean()
    needed = max(min(0.5, _LEAST_LIFT * guessing), guessing + _LEAST_GAIN * (1 - guessing))
    rule = Rule(conditions, right / len(sides[0]), precision, alternative)
    return rule if precision >= needed else None


def _merit(scored: tuple[float, Condition]) -> tuple[float, int, str]:
    """Its score, and what breaks a tie."""
    score, condition = scored
    return score, condition.column, condition.relation


def _meet(conditions: tuple[Condition, ...], cells_of: Callable[[int], np.ndarray]) -> Any:
    """Which rows meet them all; none if there are none."""
    met = [condition.holds(cells_of(condition.column)) for condition in conditions]
    return np.logical_and.reduce(met) if met else False


class _Search:
    def __init__(
        self,
        columns: dict[int, np.ndarray],
        categorical: np.ndarray,
        members: np.ndarray,
        weights: np.ndarray,
        several_values: bool,
    ) -> None:
        self.columns = columns
        self.categorical = categorical
        self.weights = weights
        self.own = weights * members
        self.several_values = several_values
        self.levels = {
            column: np.unique(np.where(np.isnan(cells), np.inf, cells), return_inverse=True)
            for column, cells in columns.items()
        }

    def best(self, most: int) -> tuple[Condition, ...]:
        """At `most` this many conditions."""
        firsts = sorted(self.additions(()), key=_merit, reverse=True)[:_STARTS]
        grown = [self.grown(score, (condition,), most) for score, condition in firsts]
        scored = [(score - _WORTH_A_CONDITION * len(rule), rule) for score, rule in grown]
        return max(scored, key=itemgetter(0), default=(0, ()))[1]

    def alternative_to(self, conditions: tuple[Condition, ...]) -> tuple[Condition, ...]:
        """Conditions for the members that these miss, if they add much and more than one row."""
        met = _meet(conditions, self.columns.__getitem__)
        if self.own[~met].sum() < _WORTH_AN_ALTERNATIVE * self.own.sum():
            return ()
        rest = copy(self)
        rest.own = self.own * ~met
        rest.weights = self.weights * ~met
        found = rest.best(min(2, MOST_CONDITIONS + 1 - len(conditions)))
        either = met | _meet(found, self.columns.__getitem__)
        gain = self._f_score(either) - self._f_score(met)
        is_worth = gain >= _WORTH_AN_ALTERNATIVE and np.count_nonzero(rest.own[either]) > 1
        return found if is_worth else ()

    def _f_score(self, met: np.ndarray) -> float:
        return 2 * self.own[met].sum() / (self.weights[met].sum() + self.own.sum())

    def grown(
        self, score: float, rule: tuple[Condition, ...], most: int
    ) -> tuple[float, tuple[Condition, ...]]:
        """Add conditions while they help; after each, choose the earlier ones again."""
        while len(rule) < most:
            options = self.additions(rule)
            if not options:
                break
            gained, added = max(options, key=_merit)
            longer = (*rule, added)
            for place in range(len(rule)):
                rest = longer[:place] + longer[place + 1 :]
                again, condition = max(self.additions(rest), key=_merit, default=(0, longer[place]))
                if again > gained + 1e-9:
                    gained = again
                    longer = (*rest[:place], condition, *rest[place:])
            if gained < score + max(_WORTH_A_CONDITION, 0.75 / self.own.sum()):  # more than one row
                break
            score = gained
            rule = longer
        return score, rule

    def additions(self, rule: tuple[Condition, ...]) -> list[tuple[float, Condition]]:
        """For each column, the best F score with one more condition on it, and that condition."""
        met = np.ones(len(self.own), bool)
        found = []
        for condition in rule:
            met &= condition.holds(self.columns[condition.column])
        for column, (values, places) in self.levels.items():
            own, every = (
                np.bincount(places, w * met, len(values)) for w in (self.own, self.weights)
            )
            if values[-1] == np.inf and 0 < every[-1] < every.sum():
                for relation, side in (("blank", slice(-1, None)), ("given", slice(-1))):
                    score = 2 * own[side].sum() / (every[side].sum() + self.own.sum())
                    # Less a margin, so that blanks that fall by chance make no condition.
                    found.append((score - 2 * _WORTH_A_CONDITION, Condition(column, relation, 0)))
            kept = (every > 0) & np.isfinite(values)
            if np.count_nonzero(kept) < 2:
                continue
            values = values[kept]
            own = own[kept]
            every = every[kept]
            if self.categorical[column] and self.several_values and len(values) > 3:
                found.append(self._several(column, values, own, every))
            if not self.categorical[column]:
                own = np.cumsum(own)
                every = np.cumsum(every)
            totals = (own.sum(), every.sum()) if self.categorical[column] else (own[-1], every[-1])
            right = np.array([own, totals[0] - own])
            taken = np.array([every, totals[1] - every])
            scores = 2 * right / (taken + self.own.sum())
            if not self.categorical[column]:
                scores = scores[:, :-1]
            opposite, place = np.unravel_index(scores.round(12).argmax(), scores.shape)
            if self.categorical[column]:
                condition = Condition(column, "!=" if opposite else "==", float(values[place]))
            else:
                between = _roundest(*values[place : place + 2])
                condition = Condition(column, ">" if opposite else "<=", between)
            found.append((float(scores[opposite, place]), condition))
        return found

    def _several(
        self, column: int, values: np.ndarray, own: np.ndarray, every: np.ndarray
    ) -> tuple[float, Condition]:
        """The best set of a category's values: those in which most rows are members."""
        useful = np.lexsort((-own, -own / every, own < _WORTH_A_CONDITION * self.own.sum()))
        useful = useful[: min(_MOST_VALUES, len(values) - 2)]
        scores = 2 * np.cumsum(own[useful]) / (np.cumsum(every[useful]) + self.own.sum())
        scores -= _WORTH_A_CONDITION * np.arange(len(useful))
        last = 1 + int(scores[1:].argmax())
        chosen = tuple(sorted(values[useful[: last + 1]].tolist()))
        return float(scores[last]), Condition(column, "in", chosen)


def _roundest(low: float, high: float) -> float:
    """The number with the fewest digits from `low` up to but not including `high`.

    Across a wide gap, it keeps away from both ends.
    """
    if high - low > 1e-9 * max(abs(low), abs(high)) and not (low % 1 == 0 and high == low + 1):
        middle = (low + high) / 2
        first = -math.ceil(math.log10(max(abs(low), abs(high))))
        for digits in range(first, first + 12):
            rounded = round(middle, digits)
            if low <= rounded < high and (
                rounded == low or abs(rounded - middle) <= (high - low) / 3
            ):
                return float(rounded) + 0.0
    return float(low)
