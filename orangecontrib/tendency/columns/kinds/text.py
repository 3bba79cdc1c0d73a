"""Free text, such as comments."""

import numpy as np

from ..choices import Role
from ..constants import FEW_VALUES
from ..fields import Storage
from ..summary import Summary
from .base import Kind

_FEWEST_WORDS = 4  # names of people and places are shorter


class Text(Kind):
    name = "text"
    meaning = "Free text. Orange's Text add-on can turn it into word counts, which can be used."
    rank = 40
    role = Role.IGNORE
    why_not = "Free text forms no clusters."

    def recognise(self, column: Summary) -> str:
        if column.field.storage is not Storage.TEXT or len(column.values) <= FEW_VALUES:
            return ""
        words = int(np.median([len(text.split()) for text in column.some_texts()]))
        if words < _FEWEST_WORDS:
            return ""
        return f"{len(column.values):,} different texts, typically of {words} words."

    def remark(self, column: Summary) -> str:
        return "To cluster by its words, count them first with Orange's Text add-on."


KIND = Text()
