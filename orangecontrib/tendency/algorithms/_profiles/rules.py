"""A short rule for one cluster: the conditions that together best tell it from the other rows.

scikit-learn's trees part all classes at once, and their paths give no rule for a whole cluster.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

MOST_CONDITIONS = 3

_SAMPLED_ROWS = 4000  # of the cluster, and of the rest
_WORTH_A_CONDITION = 0.015  # in the F score
_STARTS = 3
#: A rule must be right half of the time, or this many times as often as a guess; and it must avoid
#: this share of a guess's mistakes.
_LEAST_LIFT, _LEAST_GAIN = 3, 0.1


class Condition(NamedTuple):
    """`relation` is ">" or "<=" for numbers, "==" or "!=" for categories, "blank" or "given"."""

    column: int
    relation: str
    value: float

    def holds(self, cells: np.ndarray) -> np.ndarray:
        """A missing cell meets no comparison."""
        if self.relation in ("blank", "given"):
            return np.isnan(cells) == (self.relation == "blank")
        if self.relation == "!=":
            return (cells != self.value) & ~np.isnan(cells)
        if self.relation == "==":
            return cells == self.value
        return cells > self.value if self.relation == ">" else cells <= self.value


@dataclass(frozen=True)
class Rule:
    """`conditions` hold for `coverage` of the cluster, and are right `precision` of the time."""

    conditions: tuple[Condition, ...]
    coverage: float
    precision: float


def find_rule(
    columns: Mapping[int, np.ndarray], categorical: np.ndarray, members: np.ndarray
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
    search = _Search({c: x[rows] for c, x in columns.items()}, categorical, members[rows], weights)
    firsts = sorted(search.additions(()), reverse=True)[:_STARTS]
    if not firsts:
        return None
    grown = [search.grown(score, (condition,)) for score, condition in firsts]
    _, conditions = max(grown, key=lambda found: found[0] - _WORTH_A_CONDITION * len(found[1]))
    met = np.logical_and.reduce([c.holds(columns[c.column]) for c in conditions])
    right = int(np.count_nonzero(met & members))
    rule, guessing = (
        Rule(conditions, right / len(sides[0]), right / max(1, int(met.sum()))),
        members.mean(),
    )
    needed = max(min(0.5, _LEAST_LIFT * guessing), guessing + _LEAST_GAIN * (1 - guessing))
    return rule if rule.precision >= needed else None


class _Search:
    def __init__(
        self,
        columns: dict[int, np.ndarray],
        categorical: np.ndarray,
        members: np.ndarray,
        weights: np.ndarray,
    ) -> None:
        self.columns, self.categorical, self.weights = columns, categorical, weights
        self.own = weights * members
        self.levels = {
            column: np.unique(np.where(np.isnan(cells), np.inf, cells), return_inverse=True)
            for column, cells in columns.items()
        }

    def grown(
        self, score: float, rule: tuple[Condition, ...]
    ) -> tuple[float, tuple[Condition, ...]]:
        """Add conditions while they help; after each, choose the earlier ones again."""
        while len(rule) < MOST_CONDITIONS and (options := self.additions(rule)):
            gained, longer = max(options)[0], (*rule, max(options)[1])
            for place in range(len(rule)):
                rest = longer[:place] + longer[place + 1 :]
                again, condition = max(self.additions(rest), default=(0, longer[place]))
                if again > gained + 1e-9:
                    gained, longer = again, (*rest[:place], condition, *rest[place:])
            if gained < score + max(_WORTH_A_CONDITION, 0.75 / self.own.sum()):  # more than one row
                break
            score, rule = gained, longer
        return score, rule

    def additions(self, rule: tuple[Condition, ...]) -> list[tuple[float, Condition]]:
        """For each column, the best F score with one more condition on it, and that condition."""
        met, found = np.ones(len(self.own), bool), []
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
            values, own, every = values[kept], own[kept], every[kept]
            if not self.categorical[column]:
                own, every = np.cumsum(own), np.cumsum(every)
            totals = (own.sum(), every.sum()) if self.categorical[column] else (own[-1], every[-1])
            right, taken = np.array([own, totals[0] - own]), np.array([every, totals[1] - every])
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


def _roundest(low: float, high: float) -> float:
    """The number with the fewest digits from `low` up to but not including `high`.

    Across a wide gap, it keeps away from both ends.
    """
    if high - low > 1e-9 * max(abs(low), abs(high)) and not (low % 1 == 0 and high == low + 1):
        middle, first = (low + high) / 2, -math.ceil(math.log10(max(abs(low), abs(high))))
        for digits in range(first, first + 12):
            rounded = round(middle, digits)
            if low <= rounded < high and (
                rounded == low or abs(rounded - middle) <= (high - low) / 3
            ):
                return float(rounded) + 0.0
    return float(low)
