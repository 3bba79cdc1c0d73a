"""Which column can name a row in a message."""

import re
from collections.abc import Sequence

from .names import words_of

_REMARKS = {"comment", "comments", "note", "notes", "remark", "remarks", "description", "feedback"}
_DATE_OR_AMOUNT = re.compile(r"\d{1,4}[./ -](\d\d?|[^\W\d]{3,9})[./ -]\d{2,4}\b.*|\d*[:.,]\d.*")
_LONGEST_NAME = 60


def names_rows(column_name: str, texts: Sequence[str], rows: int) -> bool:
    """Whether a column, whose different cells are `texts`, holds names or identifiers.

    >>> names_rows("who", ["Ann", "Bo"], 2), names_rows("who", ["04-09-2012", "08-03-2014"], 2)
    (True, False)
    """
    if len(texts) < 0.9 * rows or _REMARKS & set(words_of(column_name)):
        return False
    some = texts[:: 1 + len(texts) // 50]
    odd = [text for text in some if len(text) > _LONGEST_NAME or _DATE_OR_AMOUNT.fullmatch(text)]
    return len(odd) < len(some) / 2
