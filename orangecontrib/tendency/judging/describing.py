"""From a cluster's traits and its lines in the comparison to the clauses that describe it."""

from collections.abc import Callable, Sequence

import numpy as np

from ..algorithms._profiles.choosing import MOST_TRAITS
from ..algorithms._profiles.means import Statistic
from ..algorithms._profiles.profiles import Profile
from ..algorithms._profiles.traits import Trait
from ..columns import Cause
from ..wording import profiles as words
from ..wording.numbers import NumberFormat, in_a_sentence
from ..wording.profiles import Clause, Described
from ..wording.rules import rule_text
from .comparison import Comparison, is_tested
from .comparison_table import ComparisonTable

#: In standard deviations. With very many rows, a test also finds differences that matter to none.
_LEAST_GAP = 0.1
_IN_BRIEF = 2
_SIDES = {"higher": 1, "lower": -1}


class Describer:
    """Words for the clusters of one `comparison`.

    The profiles' columns lie at these `places` in it, and `format_of` takes their own numbers.
    """

    def __init__(
        self,
        comparison: Comparison,
        places: Sequence[int],
        format_of: Callable[[int], NumberFormat],
        noun: str,
    ) -> None:
        self.comparison = comparison
        self.table = ComparisonTable(comparison, ())
        self.places = places
        self.format_of = format_of
        self.noun = noun

    def described(self, cluster: int, profile: Profile) -> Described:
        clauses = [self._trait_clause(cluster, trait) for trait in profile.traits]
        doubtful = [
            self.format_of(t.column).field.name for t in profile.traits if not t.beyond_chance
        ]
        members = words.sentence_of(self._member_clauses(cluster))
        tested = [column.name for column in self.comparison.columns if is_tested(column)]
        slight = bool(self.comparison.differs[cluster].any())
        return Described(
            description=words.sentence_of(clauses) or words.NOTHING_STANDS_OUT,
            rule=rule_text(profile.rule, self.format_of),
            members=members or words.no_difference(tested, slight) * bool(tested),
            members_differ=bool(members),
            caution=words.caution(profile.size, self.noun, doubtful, len(doubtful) == len(clauses)),
            brief=words.sentence_of(clauses[:_IN_BRIEF], False) or "Nothing stands out.",
        )

    def _trait_clause(self, cluster: int, trait: Trait) -> Clause:
        """The median of a rating hides most of a difference, and so does that of a flag."""
        found = self.comparison
        place = self.places[trait.column]
        if found.columns[place].kind.name in ("ordered", "flag") and trait.kind in _SIDES:
            lines = [n for n in found.lines_of_columns[place] if not _is_blank(found, n)]
            gaps = self._gaps(cluster)[lines]
            if found.lines[lines[0]].of_all:
                return self._line_clause(cluster, lines[gaps.argmax()])
            fitting = np.flatnonzero(gaps * _SIDES[trait.kind] >= abs(gaps[0]) / 2)
            if len(fitting) and gaps[0]:  # a share of agreement says more than a mean of words
                return self._line_clause(cluster, lines[fitting[-1]])
        return words.trait_clause(trait, self.format_of(trait.column))

    def _member_clauses(self, cluster: int) -> list[Clause]:
        """The columns that the user set to describe are named first, or others could hide them."""
        found = self.comparison
        gaps = self._gaps(cluster)
        sizes = np.where(found.differs[cluster], np.abs(gaps), 0)
        ranked = []
        for place in np.unique(found.plan.column[sizes >= _LEAST_GAP]).tolist():
            lines = found.lines_of_columns[place]
            line = max(lines, key=lambda n: sizes[n] * _preference(found, n, gaps[n]))
            ranked.append((found.columns[place].cause is not Cause.USER, -sizes[line], line))
        return [self._line_clause(cluster, line) for *_, line in sorted(ranked)[:MOST_TRAITS]]

    def _gaps(self, cluster: int) -> np.ndarray:
        """(lines,) from the other rows, in standard deviations."""
        found = self.comparison
        least = np.where(found.plan.statistic == Statistic.MEAN, 1e-300, 0.3)
        gaps = found.means[cluster] - found.other_means[cluster]
        with np.errstate(over="ignore"):
            return np.nan_to_num(gaps / np.maximum(found.spreads, least))

    def _line_clause(self, cluster: int, number: int) -> Clause:
        found = self.comparison
        line = found.lines[number]
        own = float(found.means[cluster, number])
        others = float(found.other_means[cluster, number])
        if numbers := self.table.entry(number).number_format:
            return words.means_clause(numbers, own, others)
        if _is_blank(found, number):
            value = "blank"
        else:
            value = in_a_sentence(line.value) if line.low == line.high else line.value
        return words.shares_clause(line.field, value, round(own, 9), round(others, 9))


def _is_blank(found: Comparison, line: int) -> bool:
    return found.lines[line].statistic is Statistic.BLANK


def _preference(found: Comparison, number: int, gap: float) -> float:
    """What a cluster has is clearer than what it lacks, and a share than a mean of words."""
    line = found.lines[number]
    if line.of_all:
        return 1.5 if gap > 0 else 1
    return 2 if line.statistic is Statistic.SHARE else 1
