"""What sets a cluster apart, and who is in it, in words and in the columns' own units."""

from collections.abc import Sequence
from typing import NamedTuple

from ..algorithms._profiles.traits import Trait
from ..columns import Field, Storage
from ..notes import joined, plural
from .numbers import NumberFormat, in_a_sentence, percent

APART = "What sets it apart"
MEMBERS = "Who is in it"
FIGURES_COMPARE = "figures compare a cluster with all other rows"

_MOSTLY_GIVEN = 0.9
_MOST_NAMED = 3
_HOW_OFTEN = ((1, "always "), (0.9, "nearly always "), (0.6, "mostly "), (0, "often "))


class Clause(NamedTuple):
    """``higher``, ``Age``, ``(median 54 against 31)``. One with no `adjective` has a verb."""

    adjective: str
    subject: str
    figures: str


class Described(NamedTuple):
    """One cluster in words. Any but the `description` may be empty.

    Attributes
    ----------
    description, rule : by the columns in use.
    members : by the describing columns; see `members_differ`.
    caution : why the description may not hold beyond these rows.
    brief : the start of the description, without figures.
    members_differ : False if `members` only says that no difference was found.
    """

    description: str
    rule: str = ""
    members: str = ""
    caution: str = ""
    brief: str = ""
    members_differ: bool = False

    @property
    def in_brief(self) -> str:
        """It ends in dots, to show that there is more."""
        return f"{self.brief.removesuffix('.')}…" if self.brief else self.description

    @property
    def whole(self) -> str:
        """All but the rule, for where there is room for one text."""
        members = f"{MEMBERS}: {self.members}" * self.members_differ
        return " ".join(filter(None, (self.description, self.caution, members)))


OUTLIERS = Described("Rows that lie far from every cluster.", "No rule.")
NO_ROWS = Described("No rows.")
ALL_ROWS = Described("All rows; there are no others to compare with.")
ALL_BUT_OUTLIERS = Described(
    "All rows but the outliers; there is no other cluster to compare with."
)
NOTHING_STANDS_OUT = "Nothing stands out: no single column in use differs much from the other rows."


def caution(size: int, noun: str, doubtful: Sequence[str], all_doubtful: bool) -> str:
    """`doubtful` are the columns whose difference chance could give."""
    if not doubtful:
        return ""
    where = "" if all_doubtful else f" in {joined([in_a_sentence(name) for name in doubtful])}"
    return f"Caution: with only {plural(size, noun)}, chance could give such differences{where}."


def no_difference(names: Sequence[str], slight: bool) -> str:
    """In the describing columns of these `names`. A test that finds none does not prove none."""
    where = joined([in_a_sentence(name) for name in names])
    if len(names) > _MOST_NAMED:
        where = f"the {len(names):,} describing columns"
    if slight:
        return f"Only slight differences in {where}."
    return f"No difference in {where} beyond what chance could give."


def sentence_of(clauses: Sequence[Clause], figures: bool = True) -> str:
    """Clauses with the same adjective share it.

    Examples
    --------
    >>> sentence_of([Clause("higher", "Age", ""), Clause("higher", "Pay", "")], figures=False)
    'Higher Age and Pay.'
    """
    shared: dict[tuple[str, int], list[str]] = {}
    for number, (adjective, subject, own) in enumerate(clauses):
        text = f"{subject} {own}" if figures else subject
        shared.setdefault((adjective, 0 if adjective else number), []).append(text)
    parts = [
        f"{adjective if place else adjective.capitalize()} {joined(texts)}".lstrip()
        for place, ((adjective, _), texts) in enumerate(shared.items())
    ]
    return "; ".join(parts) + "." * bool(parts)


def means_clause(numbers: NumberFormat, own: float, others: float) -> Clause:
    """``higher Age (mean 48.3 against 41.0)``."""
    field = numbers.field
    if field.levels:  # the words of a rating would hide its decimal
        numbers = NumberFormat(Field(field.name), numbers.decimals)
    return _compared(field, "mean", own > others, *numbers.pair(own, others))


def shares_clause(field: Field, value: str, own: float, others: float) -> Clause:
    """``Churn is more often Yes (54% against 16%)``."""
    often = "more often" if own > others else "less often" if own else "never"
    often = "always" if own == 1 else often
    return Clause("", f"{in_a_sentence(field.name)} is {often} {value}", _shares(own, others))


def trait_clause(trait: Trait, numbers: NumberFormat) -> Clause:
    field = numbers.field
    name = in_a_sentence(field.name)
    shares = _shares(trait.share, trait.other_share)
    often = next(word for least, word in _HOW_OFTEN if trait.share >= least)
    if trait.kind == "blank":
        return Clause("", f"{name} is {often}blank", shares)
    if trait.given < 1:
        often = "nearly always " if often == "always " and trait.given >= _MOSTLY_GIVEN else often
        shares = "where given " * (trait.given < _MOSTLY_GIVEN) + shares
    if trait.kind in ("has", "lacks"):
        values = " or ".join(in_a_sentence(field.levels[int(value)]) for value in trait.values)
        if trait.kind == "lacks":
            often = "rarely " if trait.share < 0.2 else "less often "
            often = often if trait.share else "never "
        return Clause("", f"{name} is {often}{values}", shares)
    if trait.kind in ("higher", "lower"):
        higher = trait.kind == "higher"
        own, others = numbers.pair(trait.median, trait.other_median)
        if field.period and own != others:  # on a circle, nothing is higher
            return Clause("", f"{name} is around {own}", f"(against {others})")
        if own != others and (trait.median > trait.other_median) == higher:
            return _compared(field, "median", higher, own, others)
    return Clause("", f"{name} is {often}{_range(trait, numbers)}", shares)


def _range(trait: Trait, numbers: NumberFormat) -> str:
    low, high = trait.values
    on_a_circle = bool(numbers.field.period)
    if trait.kind == "higher":
        return f"above {numbers.exactly(low)[0]}"
    if trait.kind == "lower" or low == high:
        return "up to " * (low != high) + numbers.exactly(high)[0]
    above, below = numbers.exactly(low, high)
    if trait.kind == "between":
        return f"{'mid-range, ' * (not on_a_circle)}{above} to {below}"
    if on_a_circle:
        return f"after {below}, or up to {above}"
    return f"at either end, up to {above} or above {below}"


def _compared(field: Field, statistic: str, higher: bool, own: str, others: str) -> Clause:
    words = ("earlier", "later") if field.storage is Storage.TIME else ("lower", "higher")
    return Clause(words[higher], in_a_sentence(field.name), f"({statistic} {own} against {others})")


def _shares(own: float, others: float) -> str:
    return f"({percent(own)} against {percent(others)})"
