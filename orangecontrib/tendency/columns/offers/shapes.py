"""Columns that are the periods of one series, such as twelve months."""

import re

from ...notes import Notes, Offer
from ..cases.periods import TIME_WORDS
from ..choices import Role
from ..constants import YEARS
from ..names import MONTHS, WEEKDAYS, words_of
from ..schema import Schema

_FEWEST_PERIODS = 4
#: The names of months and weekdays, and their abbreviations.
_CALENDAR = {name[:end].lower() for name in MONTHS + WEEKDAYS for end in range(3, len(name) + 1)}
_NUMBERED_PERIODS = {*TIME_WORDS, "wk"} - {"round", "step"}
_DATED = re.compile(
    r"(19|20)\d\d([-/._ ]?[QqMmWw]?\d\d?){0,2}( 00:00:00)?|\d\d?:\d\d|Q\d[- ]\d{2,4}"
)


def offer_of_shapes(schema: Schema) -> Notes:
    """If most of the columns in use are such."""
    used = [c for c in schema.having(Role.USE) if not (c.parent or c.counted)]
    series: dict[str, list[str]] = {}
    for column in used:
        if not column.field.coded and (stem := _without_its_period(column.name)) is not None:
            series.setdefault(stem, []).append(column.name)
    names = max(series.values(), key=len, default=[])
    if len(names) < max(_FEWEST_PERIODS, len(used) / 2):
        return Notes()
    text = (
        f"{names[0]!r} to {names[-1]!r} look like one series. The rows are compared by its "
        "size, and could be by its shape."
    )
    return Notes(offers=(Offer(text, "Compare Shapes", "shapes", tuple(names)),))


def _without_its_period(name: str) -> str | None:
    """The word "sales" for "sales_Jan" and for "sales 2021"; None if the name has no period."""
    if _DATED.fullmatch(name):
        return ""
    words = words_of(name)
    rest = [word for word in words if word not in _CALENDAR]
    numbers = [int(digits) for digits in re.findall(r"\d+", name)]
    numbered = numbers and _NUMBERED_PERIODS & set(words)
    dated = any(YEARS[0] <= number <= YEARS[1] for number in numbers)
    return " ".join(rest) if len(rest) < len(words) or numbered or dated else None
