"""Respondents who give one answer to every question. They tell nothing about groups."""

from collections import Counter

import numpy as np

from ..constants import EXPECTED_BY_CHANCE
from ..schema import Schema

_FEWEST_QUESTIONS = 6
_MOST_ROWS = 0.25  # more are no careless few, but a kind of respondent


def straight_liners(schema: Schema, names: list[str]) -> np.ndarray:
    """The rows with one value in all ratings among `names`, if they are far more than is natural.

    Those who like everything are natural, and come with many who differ in just one answer.
    """
    rated = [name for name in names if schema[name].kind.name == "ordered"]
    if len(rated) < _FEWEST_QUESTIONS or 2 * len(rated) < len(names) or schema.cells.sparse:
        return np.empty(0, np.intp)
    values = schema.cells.matrix(rated)
    tops = np.fmax.reduce(values)
    values = values[:, tops == Counter(tops.tolist()).most_common(1)[0][0]]
    # In counts, a row of zeros has bought nothing.
    if values.shape[1] < _FEWEST_QUESTIONS or np.mean(values == 0) > _MOST_ROWS:
        return np.empty(0, np.intp)
    differing = (values != np.sort(values, axis=1)[:, [values.shape[1] // 2]]).sum(axis=1)
    straight = np.flatnonzero(differing == 0)
    natural = np.count_nonzero(differing == 1)
    excess = len(straight) >= EXPECTED_BY_CHANCE + 2 * natural
    return straight if excess and len(straight) <= _MOST_ROWS * len(values) else straight[:0]
