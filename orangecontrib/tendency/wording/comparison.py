"""The words and the shades of the table that compares the clusters."""

import math

from ..algorithms._profiles.significance import LEVEL
from ..columns.rating_words import times_a_day

FORMS = "in use"
DESCRIBES = "describes"
RESTATES = "restates others"

#: Cohen's (1988) conventions for a correlation, which η and V are for two groups.
_SIZES = ((0.5, "large"), (0.3, "medium"), (0.1, "small"), (0, "very small"))
#: Of a mean above the others, and below them. They differ also to the colour-blind.
_ABOVE = (228, 110, 46)
_BELOW = (59, 142, 208)
_SHADES = 6
_DEEPEST_LEAD = 1.2  # standard deviations

SHADES_MEAN = "Orange is above the total and blue below it; the deeper, the larger the difference."
EFFECT_MEANS = (
    "Effect runs from 0, where the clusters do not differ in a column, to 1, where they alone "
    "decide it."
)
TESTS_MEAN = (
    "Describing columns are tested: a bold figure differs from the other rows by more than "
    f"chance. The p-values are corrected, so that only {LEVEL:.0%} of tables with no real "
    "difference show one. Columns in use get none, since the clusters were formed to differ there."
)


def size_word(effect: float, chance: float) -> str:
    """A difference that fails its test may still be real, so it is not called none."""
    if chance >= LEVEL:
        return "may be chance"
    return next(word for least, word in _SIZES if round(effect, 2) >= least)


def chance_text(chance: float) -> str:
    if math.isnan(chance):
        return ""
    return "<0.001" if chance < 0.001 else f"{chance:.3f}"


def shade(lead: float) -> tuple[int, int, int, float] | None:
    """Red, green, blue and opacity for a `lead` in standard deviations; None for a slight one."""
    step = min(_SHADES, int(abs(lead) / _DEEPEST_LEAD * _SHADES + 0.25))
    return (*(_ABOVE if lead > 0 else _BELOW), round(0.7 * step / _SHADES, 2)) if step else None


def shade_on_white(lead: float) -> str:
    """The same as a CSS colour; "" for none."""
    if (found := shade(lead)) is None:
        return ""
    *channels, opacity = found
    return "#" + "".join(f"{round(255 + opacity * (channel - 255)):02x}" for channel in channels)


def answers_from(first: str, highest: str) -> str:
    """The answers of a scale from the `first` up to the `highest`.

    Examples
    --------
    >>> answers_from("Agree", "Strongly agree"), answers_from("Once a month", "Daily")
    ('Agree or above', 'Once a month or more')
    """
    if first == highest:
        return first
    rate = times_a_day(first)
    highest_rate = times_a_day(highest)
    if rate is None or highest_rate is None:
        return f"{first} or above"
    if first.casefold().startswith(("more", "less", "at least")):
        return f"{first} to {highest}"
    return f"{first} or {'more' if rate < highest_rate else 'less'}"
