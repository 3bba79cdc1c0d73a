"""How a column's cells are stored, and how the cells of any other table are read in that way."""

from dataclasses import dataclass, field
from enum import Enum, IntEnum
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..reading.text_numbers import BLANK_MARKS, has_unit, read_numbers

#: The first level of a column of ticks and blanks.
UNTICKED = "(blank)"

_ANSWERS = ({"yes", "y", "true", "t", "1"}, {"no", "n", "false", "f", "0"})


class Storage(Enum):
    """What a cell's float stands for: itself, seconds since 1970, or a place among the levels."""

    NUMBER = "number"
    TIME = "time"
    CATEGORY = "category"
    TEXT = "text"


_CODED = (Storage.CATEGORY, Storage.TEXT)


class Place(IntEnum):
    """Where the table keeps a column. Orange keeps all text among the metas."""

    FEATURE = 0
    CLASS = 1
    META = 2


class Read(NamedTuple):
    """`values` are NaN where a cell is blank, and also where it is `unreadable`."""

    values: np.ndarray
    unreadable: np.ndarray


@dataclass(frozen=True)
class Field:
    """One column without its cells. It is pickled with every model that labels new rows.

    Attributes
    ----------
    name, storage, place : see `Storage` and `Place`.
    levels : the different values of a category or a text.
    decimals : how many the file gave its numbers, if that is known.
    unit, decimal_mark : what its numbers were written with, if they came as text.
    grouped_up_to : the largest number that was read as 1.2 where 1.200 was meant; 0 for none.
    has_date, has_time : which parts of a time are meant.
    period, start : after how much its values wrap round, or 0; and where the round starts.
    blank_as : the value of an empty cell, if that means 0 or “none”.
    ordered : whether its file declares that the `levels` are in order.
    ours : whether one of our widgets wrote it.
    origin : the host's own object for a column that it computes from others.

    Examples
    --------
    >>> weight = Field("weight", unit="kg", decimal_mark=",")
    >>> typed = Field("weight", Storage.TEXT, levels=("3,5 kg", "7 lb"))
    >>> weight.read(typed, np.array([0.0, 1.0])).values.tolist()
    [3.5, nan]
    """

    name: str
    storage: Storage = Storage.NUMBER
    place: Place = Place.FEATURE
    levels: tuple[str, ...] = ()
    decimals: int | None = None
    unit: str = ""
    decimal_mark: str = ""
    grouped_up_to: float = 0
    has_date: bool = False
    has_time: bool = False
    period: float = 0
    start: float = 0
    blank_as: float | None = None
    ordered: bool = False
    ours: bool = False
    origin: Any = field(default=None, compare=False)

    @property
    def coded(self) -> bool:
        """Whether its floats are places among the `levels`, and so have no size."""
        return self.storage in _CODED

    @property
    def column(self) -> str:
        """The name of the table's column that it is read from."""
        return self.name

    @property
    def blank(self) -> float:
        """The value of an empty cell."""
        if self.blank_as is not None:
            return self.blank_as
        return 0 if self.levels[:1] == (UNTICKED,) else np.nan

    def at_limit(self, values: np.ndarray) -> np.ndarray:
        """Which of the `values` stand for cells that lay beyond a limit of detection."""
        return np.zeros(len(values), bool)

    def label(self, value: float) -> str:
        """The word for a number that stands for one, as 4 may for "Agree"; otherwise ""."""
        return ""

    def text(self, value: float) -> str:
        """One cell as a person would write it."""
        if np.isnan(value):
            return ""
        if self.coded:
            return self.levels[int(value)]
        if not (self.has_date or self.has_time) or abs(value) > 1e11:
            return f"{value:.15g}"
        day, clock = str(np.datetime64(round(value), "s")).split("T")
        return " ".join([day] * self.has_date + [clock] * self.has_time)

    def texts(self, values: np.ndarray) -> tuple[list[str], np.ndarray]:
        """The different `values` as text, and each row's place among them; -1 for a blank."""
        places, distinct = pd.factorize(values)
        return [self.text(value) for value in distinct], places

    def read(self, source: "Field", values: np.ndarray) -> Read:
        """`values`, which are stored as `source` says, as values of this field."""
        if not (self.coded or source.coded):
            numbers = self.read_numbers(source, values)
            if self.blank_as is not None:
                numbers = np.where(np.isnan(values), self.blank_as, numbers)
            return Read(numbers, np.zeros(len(values), bool))
        texts, places = source.texts(values)
        blank = np.array([*(spelling(text) in BLANK_MARKS for text in texts), True])
        found = np.where(blank, np.nan, [*self.read_texts(texts), np.nan])
        unreadable = np.isnan(found) & ~blank
        found[-1] = self.blank
        return Read(found[places], unreadable[places])

    def read_numbers(self, source: "Field", values: np.ndarray) -> np.ndarray:
        """Where the decimal mark is a comma, a reader has taken 1.200 for 1.2 and 950 for 950."""
        if not self.grouped_up_to or source.grouped_up_to:
            return values
        sizes = np.abs(values)
        grouped = (sizes >= 1) & (sizes < 1000) & ((sizes <= self.grouped_up_to) | (sizes % 1 > 0))
        return np.where(grouped, np.round(1000 * values), values)

    def read_texts(self, texts: list[str]) -> list[float]:
        """A value for each of these different texts; NaN for one that cannot be read."""
        if self.coded:
            exact = {level: code for code, level in enumerate(self.levels)}
            similar = self._synonyms() | {_unspaced(level): code for level, code in exact.items()}
            return [exact.get(text, similar.get(_unspaced(text), np.nan)) for text in texts]
        numbers = read_numbers(texts, self.decimal_mark).values.tolist()
        return [
            number if has_unit(text, self.unit) else np.nan
            for text, number in zip(texts, numbers, strict=True)
        ]

    def _synonyms(self) -> dict[str, int]:
        """The other ways to write the answers of a yes/no column."""
        codes = [
            [code for code, level in enumerate(self.levels) if spelling(level) in words]
            for words in _ANSWERS
        ]
        if len(self.levels) != 2 or not all(codes):
            return {}
        pairs = zip(codes, _ANSWERS, strict=True)
        return {word: code for (code,), words in pairs for word in words}


@dataclass(frozen=True)
class Derived(Field):
    """A column that is computed from others, where a table does not have it already."""

    inputs: tuple[Field, ...] = ()

    def text(self, value: float) -> str:
        """Its further digits were in no file."""
        rounded = float(f"{value:.4g}") if abs(value) < 1000 else np.rint(value)
        return super().text(rounded if self.storage is Storage.NUMBER else value)

    def derive(self, *columns: np.ndarray) -> np.ndarray:
        """A value for each row, from the values of the `inputs`."""
        raise NotImplementedError


def short_number(value: float, digits: int = 4) -> str:
    """With this many significant `digits`, if it has over six. Its whole part always stays.

    Examples
    --------
    >>> [short_number(value) for value in (0.3004940847, 118.75, 52341.6789, 99999999)]
    ['0.3005', '118.75', '52342', '99999999']
    """
    if float(f"{value:.6g}") != value:
        value = np.rint(value) if abs(value) >= 10**digits else float(f"{value:.{digits}g}")
    return f"{value:.15g}"


def spelling(text: str) -> str:
    """Equal for "Bus" and "bus ", and for "1" and "1.0"."""
    try:
        return f"{float(text):.15g}"
    except ValueError:
        return " ".join(text.lower().split())


def _unspaced(text: str) -> str:
    return spelling(text).replace(" ", "")
