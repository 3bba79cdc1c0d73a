"""A cluster's traits and rule, in words and in the columns' own units."""

from collections.abc import Callable, Sequence

import numpy as np

from ..algorithms._profiles.profiles import Profile
from ..algorithms._profiles.rules import Condition, Rule
from ..algorithms._profiles.traits import Trait
from ..columns import Field, Storage
from ..columns.constants import YEARS
from ..notes import joined

_MOSTLY_GIVEN = 0.9
_FEW_ROWS = 50  # in fewer, even a large difference may fail the test
_HOW_OFTEN = ((0.995, "always "), (0.9, "nearly always "), (0.6, "mostly "), (0, "often "))


def amount(field: Field, value: float, digits: int = 3, with_unit: bool = True) -> str:
    """``5,080 g``. A whole number of four digits may be a year, and is kept whole."""
    if field.storage is Storage.TIME:
        return field.text(value)
    if label := field.label(value):
        return label
    if _may_be_a_year(value):
        text = f"{value:g}"
    elif value and not 1e-6 < abs(value) < 1e15:
        text = f"{value:.{digits}g}"
    else:
        decimals = digits - 1 - int(np.floor(np.log10(abs(value) or 1)))
        text = f"{round(value, decimals) + 0.0:,.{max(0, decimals)}f}"
        text = text.rstrip("0").rstrip(".") if "." in text else text
    unit = field.unit if with_unit else ""
    if not unit:
        return text
    if unit[-1] in "$£¥₹":
        return "-" * text.startswith("-") + unit + text.removeprefix("-")
    return text + " " * (unit != "%") + unit


def _told_apart(field: Field, first: float, second: float) -> tuple[str, str]:
    """Two amounts, with enough digits to show how far apart they are."""
    gap, size = abs(first - second), max(abs(first), abs(second))
    digits = int(np.clip(np.ceil(np.log10(size / gap)) + 1, 3, 12)) if gap else 3
    texts = amount(field, first, digits), amount(field, second, digits, False)
    if sum(map(_may_be_a_year, (first, second))) == 1 and size < 10_000:  # write both alike
        texts = amount(field, first, 5), amount(field, second, 5, False)
        return texts[0].replace(",", ""), texts[1].replace(",", "")
    return texts


def _may_be_a_year(value: float) -> bool:
    return YEARS[0] <= value <= YEARS[1] and value % 0.5 == 0


def description(
    profile: Profile, others: Sequence[Trait], fields: Sequence[Field], total: int
) -> str:
    """A cluster among `total` rows: its own traits, then the `others` of the describing columns."""
    if profile.size in (0, total):
        return "All rows; there are no others to compare with." if profile.size else "No rows."
    also = f" Also: {_clauses(others, fields, str.lower)}" if others else ""
    if profile.traits:
        return _clauses(profile.traits, fields, str.capitalize) + also
    column = "column in use" if others else "column"
    if profile.size < 5 and not others:
        rows = "A single row" if profile.size == 1 else f"Only {profile.size} rows"
        return f"{rows}: too few to tell what sets this apart from chance."
    if profile.size < _FEW_ROWS:
        return (
            f"No {column} differs by more than chance could explain in {profile.size} rows.{also}"
        )
    return f"Nothing stands out: no single {column} differs from the other rows by much.{also}"


def _clauses(
    traits: Sequence[Trait], fields: Sequence[Field], opening: Callable[[str], str]
) -> str:
    """Clauses with the same adjective share it. `opening` gives the case of a first adjective."""
    clauses: dict[tuple[str, int], list[str]] = {}
    for number, trait in enumerate(traits):
        adjective, text = _clause(trait, fields[trait.column])
        clauses.setdefault((adjective, 0 if adjective else number), []).append(text)
    parts = [
        f"{adjective if place else opening(adjective)} {joined(texts)}".lstrip()
        for place, ((adjective, _), texts) in enumerate(clauses.items())
    ]
    return "; ".join(parts) + "."


def _clause(trait: Trait, field: Field) -> tuple[str, str]:
    """An adjective, if the clause starts with one, and the rest."""
    name, shares = field.name, f"({trait.share:.0%} against {trait.other_share:.0%})"
    often = next(word for least, word in _HOW_OFTEN if trait.share >= least)
    often = "nearly always " if often == "always " and trait.share < 1 else often
    if trait.kind == "blank":
        return "", f"{name} is {often}blank {shares}"
    if trait.given < 1:
        often = "nearly always " if often == "always " and trait.given >= _MOSTLY_GIVEN else often
        shares = "where given " * (trait.given < _MOSTLY_GIVEN) + shares
    if trait.kind in ("has", "lacks"):
        values = " or ".join(field.levels[int(value)] for value in trait.values)
        if trait.kind == "lacks":
            often = (
                "never " if not trait.share else "rarely " if trait.share < 0.2 else "less often "
            )
        return "", f"{name} is {often}{values} {shares}"
    low, high = trait.values
    if trait.kind in ("between", "extreme"):
        above, below = (amount(field, bound, 4) for bound in (low, high))
        if trait.kind == "extreme" and field.period:
            return "", f"{name} is {often}after {below}, or up to {above} {shares}"
        if trait.kind == "between":
            span = below if low == high else f"{above} to {below}"
            return "", f"{name} is {often}{'mid-range, ' * (not field.period)}{span} {shares}"
        return "", f"{name} is {often}at either end, up to {above} or above {below} {shares}"
    higher = trait.kind == "higher"
    if field.period:  # on a circle, nothing is higher
        own, others = (amount(field, value) for value in (trait.median, trait.other_median))
        return (
            "",
            f"{name} is around {own} (against {others})" if own != others else f"{name} differs",
        )
    if trait.median > trait.other_median if higher else trait.median < trait.other_median:
        words = ("earlier", "later") if field.storage is Storage.TIME else ("lower", "higher")
        own, others = _told_apart(field, trait.median, trait.other_median)
        return words[higher], f"{name} ({own} against {others})"
    bound = f"above {amount(field, low, 4)}" if higher else f"up to {amount(field, high, 4)}"
    return "", f"{name} is {often}{amount(field, low, 4) if low == high else bound} {shares}"


def rule_text(rule: Rule | None, fields: Sequence[Field]) -> str:
    if rule is None:
        return "No short rule sets it apart."
    conditions = " and ".join(_condition(c, fields[c.column]) for c in rule.conditions)
    return f"{conditions}: covers {_percent(rule.coverage)}, right {_percent(rule.precision)}"


def _percent(share: float) -> str:
    """100% only if it is all."""
    return f"{min(share, 0.99) if share < 1 else 1:.0%}"


def _condition(condition: Condition, field: Field) -> str:
    if condition.relation in ("blank", "given"):
        return f"{field.name} is {condition.relation}"
    if field.coded:
        verb = "is" if condition.relation == "==" else "is not"
        return f"{field.name} {verb} {field.levels[int(condition.value)]}"
    above = condition.relation == ">"
    value = condition.value
    if field.levels:  # a threshold lies between two answers
        value = float(np.floor(value))
    limit = amount(field, value, 15)
    if field.period:
        start = amount(field, field.start)
        return f"{field.name} is " + (
            f"after {limit} and before {start}" if above else f"from {start} to {limit}"
        )
    return f"{field.name} {'>' if above else '≤'} {limit}"
