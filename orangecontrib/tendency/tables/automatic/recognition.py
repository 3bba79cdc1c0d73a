"""Telling identifiers, dates, ratings and measurements apart, by their values and names."""

import re

import numpy as np
from Orange.data import Variable

from .constants import COMMON_VALUE, EXPECTED_BY_CHANCE, FEW_VALUES, YEARS
from .treatment import Role

_KEY_WORDS = {"id", "uid", "key", "zip", "zipcode", "postcode", "phone", "serial", "sku", "isbn"}
_KEY_NAMES = {"invoice", "tel", "telephone", "mobile", "fax", "account", "postal", "version"}
_KEY_ENDINGS = {"no", "nr", "number", "code", "ref", "index", "row", "#"}  # "room number"
_TIME_WORDS = {"date", "timestamp", "datetime", "datum", "fecha"}


def role_of(variable: Variable, values: np.ndarray, counts: np.ndarray) -> Role:
    """The role of a column with these sorted distinct `values`, each in `counts` rows."""
    rows = int(counts.sum())
    if len(values) < 2:
        return Role.CONSTANT
    if variable.is_time:
        return Role.DATE
    if len(values) == 2 and (variable.is_discrete or rows > 4):
        return Role.FLAG
    if variable.is_discrete:
        return Role.IDENTIFIER if len(values) > max(rows / 2, FEW_VALUES) else Role.CATEGORY
    words = _words(variable.name)
    if len(values) > FEW_VALUES and (
        _TIME_WORDS & set(words) or _are_dates(values) or _are_clock_times(values)
    ):
        return Role.DATE
    if _is_identifier(words, values, rows):
        return Role.IDENTIFIER
    return Role.STEPS if has_steps(values, counts) else Role.MEASUREMENT


def named_like_a_key(name: str) -> bool:
    """Whether a column's name alone suggests that its numbers are assigned, not measured."""
    words = _words(name)
    last = set(words[-1:])
    return bool(_KEY_WORDS & {*words[:1], *last} or (_KEY_NAMES | _KEY_ENDINGS) & last)


def has_steps(values: np.ndarray, counts: np.ndarray) -> bool:
    """Whether rows pile up on a few values, so that the space between them says nothing."""
    rows, steps = counts.sum(), np.diff(values)
    if rows < 2 * len(values):
        return bool(counts.max() > max(COMMON_VALUE * rows, FEW_VALUES))
    regular = np.isclose(steps, steps.min(), rtol=0.01).mean() > 0.5
    years = regular and _are_whole(values) and YEARS[0] <= values[0] <= values[-1] <= YEARS[1]
    if regular and _skips_values(steps, counts):
        return bool(years and len(values) <= FEW_VALUES)  # the waves of a survey, not cohorts
    if years:
        return True
    effective = rows**2 / (counts @ counts) if _are_whole(values) else len(values)
    few = effective <= FEW_VALUES or counts.max() > COMMON_VALUE * rows
    listed = not regular and np.median(counts) > 2  # such as the prices of a catalogue
    return bool(few or listed)


def _skips_values(steps: np.ndarray, counts: np.ndarray) -> bool:
    """Whether a stretch of the scale is unused, with several values and many rows on each side."""
    below = np.cumsum(counts)[:-1] / counts.sum()
    inner = (np.minimum(below, 1 - below) > COMMON_VALUE / 2)[2:-2]
    return bool((steps[2:-2][inner] > 2.5 * steps.min()).any())


def _is_identifier(words: list[str], values: np.ndarray, rows: int) -> bool:
    if not _are_whole(values):
        return False
    if _KEY_WORDS & {*words[:1], *words[-1:]}:
        return len(values) > FEW_VALUES or len(values) == rows
    if len(values) < 0.95 * rows or rows < 10:  # a few rows may have been entered twice
        return False
    if words and words[-1] in _KEY_ENDINGS:
        return True
    # Measurements this closely packed would coincide; assigned numbers do not.
    coincidences = np.exp(-np.diff(values)).sum()
    counting = values[-1] - values[0] == rows - 1 == len(values) - 1
    return bool(counting or coincidences > EXPECTED_BY_CHANCE + 3 * (rows - len(values)))


def _are_dates(values: np.ndarray) -> bool:
    """Such as 20240131, or the months 202401 and 202402."""
    values = 100 * values + 1 if values[-1] < 1e6 else values
    if not (YEARS[0] <= values[0] / 1e4 <= values[-1] / 1e4 <= YEARS[1] and _are_whole(values)):
        return False
    months, days = values // 100 % 100, values % 100
    return bool(((months >= 1) & (months <= 12) & (days >= 1) & (days <= 31)).all())


def _are_clock_times(values: np.ndarray) -> bool:
    """Such as 859 and 900: twice or more, the hour is full just where the next one starts."""
    if not (values[0] >= 0 and values[-1] <= 2400 and _are_whole(values)):
        return False
    turns = (np.diff(values // 100) == 1) & (np.diff(values) <= 50)
    return bool(
        (values % 100 < 60).all() and turns.sum() >= 2 and len(set(values % 100)) > FEW_VALUES
    )


def _are_whole(values: np.ndarray) -> bool:
    return values[0] % 1 == 0 and bool((values == np.rint(values)).all())


def _words(name: str) -> list[str]:
    """``customerID`` and ``Customer_id`` both give customer, id."""
    return re.findall(r"[^\W\d_]+|#", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).lower())
