"""Hours, weekdays, months and bearings, which wrap round.

The circle is cut where it has the fewest rows, and is then a line like any other column: with few
trips at 4 in the morning, the hours run 4, 5, … 23, 0, … 3. Sine and cosine would put the rows on a
ring, which the verdict would take for structure.
"""

import re
from dataclasses import dataclass, replace

import numpy as np

from ..choices import Choice
from ..fields import Field, Storage
from ..names import MONTHS, WEEKDAYS, place_among, words_of
from ..scaling import Scaled, ToStandardize, scale_numbers
from ..summary import Summary
from .base import Kind, ToScale

_COMPASS = (
    *("N", "NNE", "NE", "ENE", "E", "ESE", "SE", "SSE"),
    *("S", "SSW", "SW", "WSW", "W", "WNW", "NW", "NNW"),
)
_DAY = 86_400
#: What a column's name must end with, its period, and what its values are.
_NAMED = (
    (re.compile(r"\b(hour|hr|hod|(hour|time) (of )?(the )?day|hour utc)$"), 24, "Hours of the day"),
    (re.compile(r"\b(weekday|wday|dow|week day|day ?(of)? ?(the )?week)$"), 7, "Days of the week"),
    (re.compile(r"\b(month|mnth|month of (the )?year|month of \w+)$"), 12, "Months"),
    (re.compile(r"\b(bearing|heading|azimuth|direction|dir)( deg| degrees)?$"), 360, "Bearings"),
)
_RATES = {"per", "a", "each", "last", "this", "every"}  # "visits per month" is a count
#: For a column that is made cyclic by hand: the first that holds its values.
_USUAL_PERIODS = (7, 12, 24, 60, 360, 366)
_CLOCK = re.compile(r"(\d\d?):(\d\d)(?::(\d\d))?")
_ARCS = 24
_NEARBY = 1 / 24  # of the period


@dataclass(frozen=True)
class Circle(Field):
    """Values run from `start` for one `period`. They are shown as if it started at `first`.

    `levels` are the names of 0, 1, 2 and so on, if it came in words.

    Examples
    --------
    >>> hour = Circle("hour", period=24, start=4)
    >>> hour.read_numbers(hour, np.array([23.0, 0.0, 4.0])).tolist(), hour.label(25)
    ([23.0, 24.0, 4.0], '1')
    """

    first: float = 0

    def read_numbers(self, source: Field, values: np.ndarray) -> np.ndarray:
        if source.storage is Storage.TIME:
            values = values % _DAY / 3600
        return (values - self.start) % self.period + self.start

    def read_texts(self, texts: list[str]) -> list[float]:
        if self.levels:
            values = [place_among(text, self.levels) for text in texts]
        else:
            numbers = super().read_texts(texts)
            values = [
                _hours(text) if ":" in text else x for text, x in zip(texts, numbers, strict=True)
            ]
        return self.read_numbers(self, np.array(values, float)).tolist()

    def label(self, value: float) -> str:
        own = (value - self.first) % self.period + self.first
        return self.levels[int(own)] if self.levels else f"{own:.4g}"

    def uncut(self) -> "Circle":
        """In the order of the calendar or the clock."""
        return replace(self, start=self.first)


class Cyclic(Kind):
    name = "cyclic"
    meaning = "An hour, weekday, month or bearing: its last value lies next to its first."
    rank = 15

    def recognise(self, column: Summary) -> str:
        if len(column.values) < 3:
            return ""
        if names := _names(column):
            return {MONTHS: "Months.", WEEKDAYS: "Days of the week."}.get(names, "Compass points.")
        period, what = _by_name(column)
        return f"{what}, by its name and its values." if period else ""

    def field(self, column: Summary, choice: Choice) -> Field:
        old = column.field
        if isinstance(old, Circle):  # two tables are read before they are stacked
            return old
        names = _names(column) or _names(column, 2)
        line = Circle(old.name, place=old.place, levels=names, period=np.finfo(float).max)
        values = line.read(old, column.values).values
        known = ~np.isnan(values)
        if not known.any() or old.has_date:
            raise self.refusal(column, "its cells are no numbers, times of day, weekdays or months")
        period = len(names) or choice.period or _by_name(column)[0] or _usual(column, values[known])
        if not period:
            raise self.refusal(column, "its period is not plain from its values, so set one")
        first = 1 if not names and period in (7, 12, 366) and values[known].min() >= 1 else 0
        start = _emptiest(values[known], column.counts[known], period, first)
        return replace(line, period=period, start=start, first=first)

    def remark(self, column: Summary) -> str:
        field = column.field
        assert isinstance(field, Circle)
        return (
            f"They wrap round after {field.period:g}, and are counted from "
            f"{field.label(field.start)}, as the fewest rows lie there."
        )

    def scale(self, column: ToScale) -> Scaled:
        choice = replace(column.choice, kept=True)
        (scaled,) = scale_numbers([ToStandardize(column.values, column.stepped, False, 0, choice)])
        return scaled._replace(extreme=())


def _names(column: Summary, fewest_points: int = 5) -> tuple[str, ...]:
    """The names of the whole cycle. N, E, S and W alone may be regions."""
    if not column.field.coded or len(column.values) > 2 * len(_COMPASS):
        return ()
    texts = column.some_texts()
    for names in (MONTHS, WEEKDAYS, _COMPASS):
        places = [place_among(text, names) for text in texts]
        if not np.isnan(places).any() and (names != _COMPASS or len(places) >= fewest_points):
            return names
    return ()


def _by_name(column: Summary) -> tuple[float, str]:
    """The period, if the name suggests one and the values reach round most of it."""
    field = column.field
    words = words_of(field.name)
    name = " ".join(words)
    for pattern, period, what in _NAMED:
        if not pattern.search(name) or _RATES & set(words) or field.has_date:
            continue
        values = Circle(field.name, period=np.finfo(float).max).read(field, column.values).values
        fits = values.min() >= 0 and values.max() <= period and np.ptp(values) > period / 2
        if fits and (period >= 24 or not (values % 1).any()):
            return period, what
    return 0, ""


def _usual(column: Summary, values: np.ndarray) -> float:
    if column.field.storage is Storage.TIME or ":" in column.field.text(column.values[0]):
        return 24
    if not column.whole and np.ptp(values) <= 2 * np.pi:
        return 2 * np.pi
    span = values.max() - min(values.min(), 0)
    return next((period for period in _USUAL_PERIODS if span <= period), 0)


def _hours(text: str) -> float:
    if not (found := _CLOCK.fullmatch(text.strip())):
        return np.nan
    return int(found[1]) + int(found[2]) / 60 + int(found[3] or 0) / 3600


def _emptiest(values: np.ndarray, counts: np.ndarray, period: float, first: float) -> float:
    """The value before which the fewest rows are near; of equally good ones, `first`."""
    whole = not (values % 1).any() and not period % 1
    step = 1 if whole and period <= _ARCS else period / _ARCS
    starts = first + step * np.arange(round(period / step))
    cuts = starts - 0.5 * whole
    apart = np.abs((values - cuts[:, None] + period / 2) % period - period / 2)
    crowding = np.exp(-0.5 * (apart / max(_NEARBY * period, step / 2)) ** 2) @ counts
    return float(starts[np.argmax(crowding <= crowding.min() * (1 + 1e-9))])


KIND = Cyclic()
