"""Columns that look like sampling weights, or like the counts of a table of frequencies."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from ...notes import Notes, Offer
from ..cases.weights import COUNT_WORDS, WEIGHT_WORDS
from ..choices import Role
from ..constants import MOST_PREDICTED
from ..fields import Storage
from ..names import words_of
from ..schema import Cause, Column, Schema

#: Beside "weight", these say that it is a survey's, not a body's.
_SURVEY_WORDS = {"survey", "sample", "sampling", "final", "design", "case", "post", "pop", "resp"}
_SURVEY_WEIGHT = re.compile(
    r"[fpasw]weights?|(fnl|final|samp|per|hh|pspw|d)(wgt|wt|ght|weight)|wgt"
)
_BUTTON = "Use as Weight"


def with_likely_weights(schema: Schema) -> Schema:
    """A column that is plainly a weight is also left out, or it would form clusters."""
    if schema.holder(Role.WEIGHT) or schema.cells.sparse:
        return schema
    numbers = [
        column
        for column in schema.having(Role.USE)
        if column.field.storage is Storage.NUMBER and not (column.role_chosen or column.parent)
    ]
    offers = []
    left_out = []
    used = {column.name: column for column in schema.having(Role.USE)}
    weighed = _are_weighed(schema)
    for column in numbers:
        if sign := _sign_of_a_weight(schema, column, used, weighed):
            left_out.append(
                column.left_out(Cause.LIKE_A_WEIGHT, f"It looks like a weight: {sign}.")
            )
            del used[column.name]
            text = f"{column.name!r} looks like a weight: {sign}. The rows are not weighted yet."
            offers.append(Offer(text, _BUTTON, "weight", (column.name,)))
    schema = schema.revised(left_out)
    if not offers and len(numbers) <= MOST_PREDICTED:
        offers = _unnamed_weight(schema, numbers)
    return replace(schema, notes=schema.notes + Notes(offers=tuple(offers)))


def _sign_of_a_weight(
    schema: Schema, column: Column, used: dict[str, Column], weighed: bool
) -> str:
    words = set(words_of(column.name))
    surveyed = any(map(_SURVEY_WEIGHT.fullmatch, words))
    named = surveyed or bool(words & WEIGHT_WORDS) or words == {"w"}
    if not (named or words & COUNT_WORDS):
        return ""
    values = schema.cells.column(column.name)
    values = values[~np.isnan(values)]
    if not len(values) or values.min() < 0:
        return ""
    if surveyed or (words & WEIGHT_WORDS and words & _SURVEY_WORDS and not weighed):
        return "it is named like a survey's"
    if named and abs(values.mean() - 1) < 0.1 and (values == 1).mean() < 0.5:
        return "it is named like one, and its mean is near 1"
    if (values == np.rint(values)).all() and _lists_combinations(schema, column, used):
        return "it is named like a count, and the other columns never repeat a row"
    return ""


def _are_weighed(schema: Schema) -> bool:
    """Beside "initial weight", "final weight" is an animal's."""
    names = (set(words_of(name)) for name in schema.given.fields)
    return any(words & WEIGHT_WORDS and not words & _SURVEY_WORDS for words in names)


def _lists_combinations(schema: Schema, count: Column, used: dict[str, Column]) -> bool:
    """Whether no two rows are equal, though among so few possible ones many would be by chance."""
    if len(used) > MOST_PREDICTED:  # so many columns have more combinations than any table rows
        return False
    others = [column for column in used.values() if column.name != count.name]
    if not others or not all(column.stepped for column in others):
        return False
    rows = pd.DataFrame(schema.matrix(others))
    log_combinations = np.log(rows.nunique().clip(lower=1)).sum()
    return not rows.duplicated().any() and np.log(len(rows) ** 2 / 10) > log_combinations


def _unnamed_weight(schema: Schema, numbers: list[Column]) -> list[Offer]:
    """Weights are scaled to sum to the number of rows. With no name to go by, it stays in use."""
    found = []
    for column in numbers:
        values = schema.cells.column(column.name)
        if values.min() > 0 and abs(values.mean() - 1) < 0.001 and values.std() > 0.1:
            found.append(column.name)
    if len(found) != 1:
        return []
    text = f"{found[0]!r} has a mean of 1, as survey weights have. It is used like any other."
    return [Offer(text, _BUTTON, "weight", (found[0],))]
