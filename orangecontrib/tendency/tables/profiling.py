"""The profiles of a table's clusters, in words and in the columns' own units."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np
from Orange.data import Table, Variable

from ..algorithms._core.progress import Progress
from ..algorithms._profiles.columns import ColumnReader
from ..algorithms._profiles.profiles import Profile, Profiles, cluster_profiles
from ..algorithms._profiles.rules import Condition, Rule
from ..algorithms._profiles.traits import Trait
from ..notes import joined
from .automatic.cleaning import missing_codes
from .automatic.constants import YEARS
from .automatic.recognition import role_of
from .automatic.treatment import Role
from .reading import UNIT

_INSPECTED_ROWS = 20_000
_MOSTLY_GIVEN = 0.9
_FEW_ROWS = 50  # in fewer, even a large difference may fail the test
_HOW_OFTEN = ((0.995, "always "), (0.9, "nearly always "), (0.6, "mostly "), (0, "often "))


@dataclass(frozen=True, eq=False)
class Profiled:
    """The `found` profiles refer to these `features`, whose cells the `reader` gives."""

    features: tuple[Variable, ...]
    reader: ColumnReader
    found: Profiles
    identifiers: list[str]
    missing_codes: dict[str, tuple[float, ...]]  # by name, of the features that have any

    def descriptions(self) -> list[str]:
        total = self.reader.shape[0]
        return [_description(p, self.features, total) for p in self.found.profiles]

    def rules(self) -> list[str]:
        return [_rule(profile.rule, self.features) for profile in self.found.profiles]


def profile(
    table: Table,
    labels: np.ndarray,
    names: Collection[str],
    rules: bool = True,
    progress: Progress = None,
) -> Profiled:
    """By the features with these `names`, less identifiers, which part any sorted table."""
    wanted, places, codes, identifiers = set(names), list[int](), {}, []
    probe = ColumnReader(table.X[:: 1 + len(table) // _INSPECTED_ROWS], {})
    for place, feature in enumerate(table.domain.attributes):
        if feature.name not in wanted:
            continue
        if not (probe.sparse and feature.is_continuous):
            cells = probe[place]
            values, counts = np.unique(cells[~np.isnan(cells)], return_counts=True)
            if role_of(feature, values, counts) is Role.IDENTIFIER:
                identifiers.append(feature.name)
                continue
            if feature.is_continuous and not feature.is_time:
                codes[len(places)] = missing_codes(values, counts)
        places.append(place)
    features = tuple(table.domain.attributes[place] for place in places)
    cells = table.X if len(places) == table.X.shape[1] else table.X[:, places]
    cells = cells.tocsc() if probe.sparse else cells
    found = cluster_profiles(
        cells,
        labels,
        categorical=[place for place, feature in enumerate(features) if feature.is_discrete],
        missing_codes=codes,
        rules=rules,
        progress=progress,
    )
    coded = {features[place].name: own for place, own in codes.items() if own}
    return Profiled(features, ColumnReader(cells, codes), found, identifiers, coded)


def describe(
    table: Table, labels: np.ndarray, count: int, names: Collection[str], progress: Progress = None
) -> list[str]:
    """A sentence for each of `count` clusters."""
    texts = profile(table, labels, names, False, progress).descriptions()
    return texts + ["No rows."] * (count - len(texts))


def amount(feature: Variable, value: float, digits: int = 3, with_unit: bool = True) -> str:
    """``5,080 g``. A whole number of four digits may be a year, and is kept whole."""
    if feature.is_time:
        whole_days = feature.have_date and not feature.have_time
        return feature.str_val(value - value % 86_400 if whole_days else round(value))
    if _may_be_a_year(value):
        text = f"{value:g}"
    elif value and not 1e-6 < abs(value) < 1e15:
        text = f"{value:.{digits}g}"
    else:
        decimals = digits - 1 - int(np.floor(np.log10(abs(value) or 1)))
        text = f"{round(value, decimals) + 0.0:,.{max(0, decimals)}f}"
        text = text.rstrip("0").rstrip(".") if "." in text else text
    unit = feature.attributes.get(UNIT, "") if with_unit else ""
    if not isinstance(unit, str) or not unit:
        return text
    if unit[-1] in "$£¥₹":
        return "-" * text.startswith("-") + unit + text.removeprefix("-")
    return text + " " * (unit != "%") + unit


def _told_apart(feature: Variable, first: float, second: float) -> tuple[str, str]:
    """Two amounts, with enough digits to show how far apart they are."""
    gap, size = abs(first - second), max(abs(first), abs(second))
    digits = int(np.clip(np.ceil(np.log10(size / gap)) + 1, 3, 12)) if gap else 3
    texts = amount(feature, first, digits), amount(feature, second, digits, False)
    if sum(map(_may_be_a_year, (first, second))) == 1 and size < 10_000:  # write both alike
        texts = amount(feature, first, 5), amount(feature, second, 5, False)
        return texts[0].replace(",", ""), texts[1].replace(",", "")
    return texts


def _may_be_a_year(value: float) -> bool:
    return YEARS[0] <= value <= YEARS[1] and value % 0.5 == 0


def _description(profile: Profile, features: Sequence[Variable], total: int) -> str:
    if profile.size in (0, total):
        return "All rows; there are no others to compare with." if profile.size else "No rows."
    if not profile.traits:
        if profile.size < 5:
            rows = "A single row" if profile.size == 1 else f"Only {profile.size} rows"
            return f"{rows}: too few to tell what sets this apart from chance."
        if profile.size < _FEW_ROWS:
            return f"No column differs by more than chance could explain in {profile.size} rows."
        return "Nothing stands out: no single column differs from the other rows by much."
    clauses: dict[str, list[str]] = {}  # those with the same adjective share it
    for number, trait in enumerate(profile.traits):
        adjective, text = _clause(trait, features[trait.column])
        clauses.setdefault(adjective or f"{number}", []).append(text)
    parts = [(f"{word} " if word.isalpha() else "") + joined(t) for word, t in clauses.items()]
    sentence = "; ".join(parts) + "."
    return sentence[0].upper() + sentence[1:] if next(iter(clauses)).isalpha() else sentence


def _clause(trait: Trait, feature: Variable) -> tuple[str, str]:
    """An adjective, if the clause starts with one, and the rest."""
    name, shares = feature.name, f"({trait.share:.0%} against {trait.other_share:.0%})"
    often = next(word for least, word in _HOW_OFTEN if trait.share >= least)
    often = "nearly always " if often == "always " and trait.share < 1 else often
    if trait.kind == "blank":
        return "", f"{name} is {often}blank {shares}"
    if trait.given < 1:
        often = "nearly always " if often == "always " and trait.given >= _MOSTLY_GIVEN else often
        shares = "where given " * (trait.given < _MOSTLY_GIVEN) + shares
    if trait.kind in ("has", "lacks"):
        values = " or ".join(feature.values[int(value)] for value in trait.values)
        if trait.kind == "lacks":
            often = (
                "never " if not trait.share else "rarely " if trait.share < 0.2 else "less often "
            )
        return "", f"{name} is {often}{values} {shares}"
    low, high = trait.values
    if trait.kind in ("between", "extreme"):
        above, below = (amount(feature, bound, 4) for bound in (low, high))
        if trait.kind == "between":
            span = below if low == high else f"{above} to {below}"
            return "", f"{name} is {often}mid-range, {span} {shares}"
        return "", f"{name} is {often}at either end, up to {above} or above {below} {shares}"
    higher = trait.kind == "higher"
    if trait.median > trait.other_median if higher else trait.median < trait.other_median:
        words = ("earlier", "later") if feature.is_time else ("lower", "higher")
        own, others = _told_apart(feature, trait.median, trait.other_median)
        return words[higher], f"{name} ({own} against {others})"
    bound = f"above {amount(feature, low, 4)}" if higher else f"up to {amount(feature, high, 4)}"
    return "", f"{name} is {often}{amount(feature, low, 4) if low == high else bound} {shares}"


def _rule(rule: Rule | None, features: Sequence[Variable]) -> str:
    if rule is None:
        return "No short rule sets it apart."
    conditions = " and ".join(_condition(c, features[c.column]) for c in rule.conditions)
    return f"{conditions}: covers {_percent(rule.coverage)}, right {_percent(rule.precision)}"


def _percent(share: float) -> str:
    """100% only if it is all."""
    return f"{min(share, 0.99) if share < 1 else 1:.0%}"


def _condition(condition: Condition, feature: Variable) -> str:
    if condition.relation in ("blank", "given"):
        return f"{feature.name} is {condition.relation}"
    if feature.is_discrete:
        verb = "is" if condition.relation == "==" else "is not"
        return f"{feature.name} {verb} {feature.values[int(condition.value)]}"
    sign = ">" if condition.relation == ">" else "≤"
    return f"{feature.name} {sign} {amount(feature, condition.value, 15)}"
