"""Answers that may be ratings, in words that we do not know."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from ...notes import Offer, quoted
from ..rating_words import carried_numbers, is_no_answer, plain
from ..schema import Column, Schema
from ..shared_levels import answers_of

_FEWEST_COLUMNS = 3
_FEWEST_ANSWERS = 4
_SHORTEST_WORDS = 3  # letters on average; shorter ones are codes
_INSPECTED_ROWS = 100


def offers_of_orders(schema: Schema, batteries: list[list[str]]) -> Iterator[Offer]:
    """`batteries` are the groups of columns that share their answers."""
    numbered = []
    for battery in batteries:
        names = [name for name in battery if _is_guessed_category(schema[name])]
        answers = [each for each in answers_of(schema.given, names) if not is_no_answer(each)]
        words = {plain(answer).strip("0123456789 ") for answer in answers}
        if carried_numbers(answers) and len(words) > 2:
            numbered += names
        elif _may_be_ratings(names, words) and not _is_a_ranking(schema, names):
            text = (
                f"{quoted(names)} share the answers {quoted(answers)}. "
                "They are taken as categories with no order, but may be ratings."
            )
            yield Offer(text, "Order the Answers…", "levels", tuple(names))
    if numbered:
        text = f"The values of {quoted(numbered)} carry numbers, which are taken as mere codes."
        yield Offer(text, "Order by the Numbers", "ordered", tuple(numbered))


def _is_guessed_category(column: Column) -> bool:
    return column.used and column.kind.name == "category" and not column.choice.kind


def _may_be_ratings(names: list[str], words: set[str]) -> bool:
    enough = len(names) >= _FEWEST_COLUMNS and len(words) >= _FEWEST_ANSWERS
    return enough and bool(np.mean([len(each) for each in words]) > _SHORTEST_WORDS)


def _is_a_ranking(schema: Schema, names: list[str]) -> bool:
    """No row gives an answer twice."""
    some = schema.cells.take(np.arange(min(len(schema.cells), _INSPECTED_ROWS)))
    texts = pd.DataFrame({name: map(some.fields[name].text, some.column(name)) for name in names})
    given = texts.mask(texts == "")
    return bool((given.nunique(axis=1) == given.count(axis=1)).all())
