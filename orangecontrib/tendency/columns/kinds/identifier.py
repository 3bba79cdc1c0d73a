"""Names, keys and running numbers."""

import numpy as np

from ..choices import Role
from ..constants import EXPECTED_BY_CHANCE, FEW_VALUES
from ..fields import Storage
from ..frames import has_few_values
from ..names import KEY_ENDINGS, KEY_WORDS, named_like_a_key, words_of
from ..summary import Summary
from .base import Kind


class Identifier(Kind):
    name = "identifier"
    meaning = "A name, a key or a running number."
    rank = 50
    role = Role.IGNORE
    why_not = "Taken for an identifier."

    def recognise(self, column: Summary) -> str:
        field = column.field
        distinct = len(column.values)
        counted = f"{distinct:,} different values in {column.rows:,} cells"
        if field.storage is Storage.CATEGORY:
            return f"{counted}." if distinct > max(column.rows / 2, FEW_VALUES) else ""
        if field.storage is Storage.TEXT:
            if has_few_values(distinct, column.rows + column.blanks):
                return ""
            if named_like_a_key(field.name):
                return f"Named like a key, with {counted}."
            return f"{counted}." if distinct > column.rows / 2 else ""
        if not column.whole:
            return ""
        if _has_the_name(column):
            return f"Named like a key, with {counted}."
        if _never_repeats(column):
            return f"{counted}: whole numbers this close would repeat if they were measured."
        return ""


def _nearly_unique(column: Summary) -> bool:
    """A few rows may have been entered twice."""
    return len(column.values) >= 0.95 * column.rows and column.rows >= 10


def _has_the_name(column: Summary) -> bool:
    words = words_of(column.field.name)
    if KEY_WORDS & {*words[:1], *words[-1:]}:
        return len(column.values) > FEW_VALUES or len(column.values) == column.rows
    return bool(KEY_ENDINGS & set(words[-1:])) and _nearly_unique(column)


def _never_repeats(column: Summary) -> bool:
    if not _nearly_unique(column):
        return False
    values = column.values
    repeats = column.rows - len(values)
    counting = not repeats and values[-1] - values[0] == len(values) - 1
    expected_repeats = np.exp(-np.diff(values)).sum()
    return bool(counting or expected_repeats > EXPECTED_BY_CHANCE + 3 * repeats)


KIND = Identifier()
