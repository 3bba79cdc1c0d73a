"""Dates and times, also where they came as text or as numbers such as 20240131."""

from dataclasses import dataclass

import numpy as np

from ...reading.text_dates import date_patterns, looks_like_a_date, seconds_of
from ..choices import Choice, Role
from ..constants import FEW_VALUES, YEARS
from ..fields import Field, Storage
from ..names import words_of
from ..summary import Summary
from .base import Kind

_TIME_WORDS = {"date", "timestamp", "datetime", "datum", "fecha"}


@dataclass(frozen=True)
class TypedDate(Field):
    """Dates that came as text in this `pattern` of `strptime`."""

    pattern: str = ""

    def read_texts(self, texts: list[str]) -> list[float]:
        return seconds_of(texts, self.pattern).tolist()


class Date(Kind):
    name = "date"
    meaning = "A date or a time. It describes the clusters, unless you use it."
    rank = 20
    role = Role.DESCRIBE
    why_not = "By default, dates and times form no clusters."

    def recognise(self, column: Summary) -> str:
        field = column.field
        if field.storage is Storage.TIME:
            return f"{'Dates' if field.has_date else 'Times'} {column.span}."
        if field.coded and date_patterns(texts := column.some_texts()):
            return f"Dates such as {texts[0]}."
        if len(column.values) <= FEW_VALUES or field.storage is Storage.CATEGORY:
            return ""
        if field.storage is Storage.TEXT:
            texts = column.some_texts()
            return f"Dates such as {texts[0]}." if all(map(looks_like_a_date, texts)) else ""
        if _TIME_WORDS & set(words_of(field.name)):
            return "Numbers under a name that suggests a date."
        if column.whole and _are_dates(column.values):
            return f"Numbers that all read as dates, {column.span}."
        if column.whole and _are_clock_times(column.values):
            return f"Numbers that all read as times of day, {column.span}."
        return ""

    def field(self, column: Summary, choice: Choice) -> Field:
        """Text stays text unless exactly one order of day, month and year fits all of it."""
        old = column.field
        texts = [old.text(value) for value in column.values] if old.coded else []
        fitting = date_patterns(texts)
        if len(fitting) != 1:
            return old
        return TypedDate(
            old.name,
            Storage.TIME,
            old.place,
            has_date=True,
            has_time=":" in fitting[0],
            pattern=fitting[0],
        )

    def remark(self, column: Summary) -> str:
        if column.field.coded:
            return "They stay text, as no single order of day, month and year fits them."
        return f"Read as dates {column.span}." if isinstance(column.field, TypedDate) else ""


def _are_dates(values: np.ndarray) -> bool:
    """Such as 20240131, or the months 202401 and 202402."""
    values = 100 * values + 1 if values[-1] < 1e6 else values
    if not YEARS[0] <= values[0] / 1e4 <= values[-1] / 1e4 <= YEARS[1]:
        return False
    months = values // 100 % 100
    days = values % 100
    return bool(((months >= 1) & (months <= 12) & (days >= 1) & (days <= 31)).all())


def _are_clock_times(values: np.ndarray) -> bool:
    """Such as 859 and 900: twice or more, the hour is full just where the next one starts."""
    if values[0] < 0 or values[-1] > 2400:
        return False
    minutes = values % 100
    turns = (np.diff(values // 100) == 1) & (np.diff(values) <= 50)
    return bool((minutes < 60).all() and turns.sum() >= 2 and len(set(minutes)) > FEW_VALUES)


KIND = Date()
