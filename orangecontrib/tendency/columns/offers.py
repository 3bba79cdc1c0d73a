"""Signs that a table might better be read in another way. Each gives an `Offer`."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from ..notes import Notes, Offer, quoted
from .cases.periods import TIME_WORDS, is_panel, time_columns
from .cases.weights import COUNT_WORDS, WEIGHT_WORDS
from .choices import Role
from .constants import YEARS
from .fields import Storage
from .names import MONTHS, WEEKDAYS, named_like_a_key, words_of
from .rating_words import carried_numbers, is_no_answer, plain
from .schema import Cause, Column, Schema
from .shared_levels import answers_of

#: Beside "weight", these say that it is a survey's, not a body's.
_SURVEY_WORDS = {"survey", "sample", "sampling", "final", "design", "case", "post", "pop", "resp"}
_SURVEY_WEIGHT = re.compile(
    r"[fpasw]weights?|(fnl|final|samp|per|hh|pspw|d)(wgt|wt|ght|weight)|wgt"
)
#: Things that have several rows, and that analysts segment.
_SUBJECTS = {
    *("customer", "cust", "client", "user", "member", "patient", "subject", "participant"),
    *("respondent", "student", "household", "account", "person", "player", "employee", "visitor"),
}
_NO_UNITS = {"zip", "zipcode", "postcode", "postal", "version"}
#: The names of months and weekdays, and their abbreviations.
_CALENDAR = {name[:end].lower() for name in MONTHS + WEEKDAYS for end in range(3, len(name) + 1)}
_FEWEST_UNITS = 10
_REPEATS = 1.5  # rows for each unit; fewer are rows that were entered twice
_FEWEST_PERIODS = 4
_BATTERY = 3
_DATED = re.compile(
    r"(19|20)\d\d([-/._ ]?[QqMmWw]?\d\d?){0,2}( 00:00:00)?|\d\d?:\d\d|Q\d[- ]\d{2,4}"
)


def with_offers(schema: Schema, batteries: list[list[str]]) -> Schema:
    """A column that is plainly a weight is also left out, or it would form clusters."""
    offers = [*_units(schema), *_orders(schema, batteries)]
    if not schema.holder(Role.WEIGHT) and not schema.cells.sparse:
        for column in schema.having(Role.USE):
            if not column.role_chosen and (sign := _sign_of_a_weight(schema, column)):
                why = f"It looks like a weight: {sign}."
                schema = schema.revised([column.left_out(Cause.LIKE_A_WEIGHT, why)])
                text = (
                    f"{column.name!r} looks like a weight: {sign}. The rows are not weighted yet."
                )
                offers.append(Offer(text, "Use as Weight", "weight", (column.name,)))
    return replace(schema, notes=schema.notes + Notes(offers=tuple(offers)))


def offer_of_shapes(schema: Schema) -> Notes:
    """If most of the columns in use are the periods of one series."""
    used = [c.name for c in schema.having(Role.USE) if not (c.parent or c.counted)]
    series: dict[str, list[str]] = {}
    for name in used:
        if not schema[name].field.coded and (stem := _without_its_period(name)) is not None:
            series.setdefault(stem, []).append(name)
    names = max(series.values(), key=len, default=[])
    if len(names) < max(_FEWEST_PERIODS, len(used) / 2):
        return Notes()
    text = (
        f"{names[0]!r} to {names[-1]!r} look like one series. The rows are compared by its "
        "size, and could be by its shape."
    )
    return Notes(offers=(Offer(text, "Compare Shapes", "shapes", tuple(names)),))


def _without_its_period(name: str) -> str | None:
    """ "sales" for "sales_Jan" and for "sales 2021"; None if the name has no period."""
    if _DATED.fullmatch(name):
        return ""
    words = words_of(name)
    rest = [word for word in words if word not in _CALENDAR]
    numbers = [int(digits) for digits in re.findall(r"\d+", name)]
    numbered = numbers and ({*TIME_WORDS, "wk"} - {"round", "step"}) & set(words)
    dated = any(YEARS[0] <= number <= YEARS[1] for number in numbers)
    return " ".join(rest) if len(rest) < len(words) or numbered or dated else None


def _sign_of_a_weight(schema: Schema, column: Column) -> str:
    words = set(words_of(column.name))
    surveyed = any(map(_SURVEY_WEIGHT.fullmatch, words))
    named = surveyed or bool(words & WEIGHT_WORDS)
    counted = named or bool(words & COUNT_WORDS)
    if (
        column.field.storage is not Storage.NUMBER
        or column.parent
        or not (counted or words == {"w"})
    ):
        return ""
    values = pd.Series(schema.cells.column(column.name)).dropna()
    if values.min() < 0:
        return ""
    if surveyed or (named and words & _SURVEY_WORDS):
        return "it is named like a survey's"
    if (named or not counted) and abs(values.mean() - 1) < 0.1 and (values == 1).mean() < 0.5:
        return "it is named like one, and its mean is near 1"
    others = [other for other in schema.having(Role.USE) if other is not column]
    if not counted or (values % 1).any() or not others or not all(c.stepped for c in others):
        return ""
    rows = pd.DataFrame(schema.matrix(others))
    patterns = np.log(rows.nunique().clip(lower=1)).sum()
    # Among this many rows and so few possible ones, some would be equal by chance.
    tabulated = not rows.duplicated().any() and 2 * np.log(len(rows)) > patterns + np.log(10)
    return "it is named like a count, and the other columns never repeat a row" * bool(tabulated)


def _units(schema: Schema) -> Iterator[Offer]:
    """The likeliest column whose values each have several rows."""
    cells = schema.cells
    if schema.holder(Role.UNIT) or cells.sparse:
        return
    times = time_columns(schema)
    found = []
    for column in schema.in_working_order():
        words = set(words_of(column.name))
        keyed = named_like_a_key(column.name) and not words & _NO_UNITS
        subject = bool(words & _SUBJECTS) and (keyed or words <= _SUBJECTS | {"name"})
        if column in times or column.field.ours or column.parent or column.role_chosen:
            continue
        if not (
            keyed
            or subject
            or (times and (column.field.coded or column.stepped or _is_whole(schema, column)))
        ):
            continue
        values = pd.Series(cells.column(column.name))
        units = values.nunique()
        if units < _FEWEST_UNITS or values.count() < _REPEATS * units:
            continue
        time = next((t for t in times[:3] if is_panel(values, cells.column(t.name))), None)
        if time or keyed or subject:
            found.append(((not time, not subject, units), column.name, values.count(), time))
    for (_, _, units), name, rows, time in sorted(found, key=lambda each: each[0])[:1]:
        repeats = f"a row for each {time.name!r}" if time else f"{rows / units:.1f} rows on average"
        text = (
            f"{name!r} has {units:,} values, each with {repeats}. "
            "The rows are clustered one by one, and not these units."
        )
        yield Offer(text, f"One Case for Each {name[:20]}", "unit", (name,))


def _is_whole(schema: Schema, column: Column) -> bool:
    return not np.nansum(schema.cells.column(column.name)[:100] % 1)


def _orders(schema: Schema, batteries: list[list[str]]) -> Iterator[Offer]:
    """Answers that may be ratings in words that we do not know."""
    numbered = []
    for battery in batteries:
        names = [name for name in battery if _is_guessed_category(schema[name])]
        answers = [a for a in answers_of(schema.given, names) if not is_no_answer(a)]
        words = {plain(answer).strip("0123456789 ") for answer in answers}
        if carried_numbers(answers) and len(words) > 2:
            numbered += names
        elif len(names) >= _BATTERY and len(words) > 3 and np.mean([*map(len, words)]) > 3:
            if _is_a_ranking(schema, names):
                continue
            text = (
                f"{quoted(names)} share the answers {quoted(answers)}. "
                "They are taken as categories with no order, but may be ratings."
            )
            yield Offer(text, "Order the Answers…", "levels", tuple(names))
    if numbered:
        text = f"The values of {quoted(numbered)} carry numbers, which are taken as mere codes."
        yield Offer(text, "Order by the Numbers", "ordered", tuple(numbered))


def _is_a_ranking(schema: Schema, names: list[str]) -> bool:
    """No row gives an answer twice."""
    some = schema.cells.take(np.arange(min(len(schema.cells), 100)))
    texts = pd.DataFrame({name: map(some.fields[name].text, some.column(name)) for name in names})
    return (
        not texts.mask(texts == "").apply(lambda row: row.dropna().duplicated().any(), axis=1).any()
    )


def _is_guessed_category(column: Column) -> bool:
    return column.used and column.kind.name == "category" and not column.choice.kind
