"""The figures that sum up a unit's rows. Each is a field, so it works for new rows too."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..fields import Derived, Field, Read, Storage, spelling

DAY = 86_400
YEAR = 365.25 * DAY


@dataclass(frozen=True)
class Key(Field):
    """Tells units or orders apart, whichever ones a table has."""

    def read(self, source: Field, values: np.ndarray) -> Read:
        if source.coded:
            codes, _ = pd.factorize(pd.Series(map(spelling, source.levels), dtype=object))
            values = np.r_[codes, np.nan][np.nan_to_num(values, nan=-1).astype(np.intp)]
        return Read(values, np.zeros(len(values), bool))


@dataclass(frozen=True)
class UnitSummary(Derived):
    """Its first input is the unit's key. Each other one has `codes` that count as blank."""

    codes: tuple[tuple[float, ...], ...] = ()

    def derive(self, *columns: np.ndarray) -> np.ndarray:
        units, distinct = pd.factorize(columns[0])
        rows = units >= 0
        cells = [
            pd.Series(np.where(np.isin(column, codes), np.nan, column)[rows], units[rows])
            for column, codes in zip(columns[1:], self.codes, strict=True)
        ]
        found = self.of_units(*cells) if cells else pd.Series(np.bincount(units[rows]))
        return np.r_[found.reindex(range(len(distinct))).to_numpy(float), np.nan][units]

    def of_units(self, *columns: Any) -> pd.Series:
        """Each of the `columns` is a Series, indexed by unit. With none, rows are counted."""
        raise NotImplementedError


@dataclass(frozen=True)
class Aggregate(UnitSummary):
    """One of pandas' reductions, of a column or of the product of two."""

    reduction: str = "mean"

    def of_units(self, *columns: Any) -> pd.Series:
        values = columns[0] * (columns[1].to_numpy() if len(columns) > 1 else 1)
        return values.dropna().groupby(level=0).agg(self.reduction)


@dataclass(frozen=True)
class Commonest(UnitSummary):
    """Of equally common values, the lowest. It keeps the words of its input."""

    def of_units(self, *columns: Any) -> pd.Series:
        pairs = columns[0].rename_axis("unit").rename("value").reset_index()
        counted = (
            pairs.groupby(["unit", "value"]).size().sort_values(ascending=False, kind="stable")
        )
        first = counted.index.to_frame(index=False).drop_duplicates("unit")
        return first.set_index("unit")["value"]

    def label(self, value: float) -> str:
        return self.inputs[1].label(value)


@dataclass(frozen=True)
class Recency(UnitSummary):
    """Days from a unit's last date to the `end` of the table, or to that of a later table."""

    end: float = 0

    def of_units(self, *columns: Any) -> pd.Series:
        (dates,) = columns
        return (np.fmax(self.end, dates.max()) - dates.groupby(level=0).max()) / DAY


@dataclass(frozen=True)
class Trend(UnitSummary):
    """The least-squares slope of a column over time. As `growth`, that of its logarithm, in %."""

    growth: bool = False

    def of_units(self, *columns: Any) -> pd.Series:
        times, values = columns
        if self.inputs[1].storage is Storage.TIME:
            times = times / (YEAR if self.inputs[1].has_date else DAY / 24)
        if self.growth:
            values = 100 * np.log(values.where(values > 0))
        known = times.notna().to_numpy() & values.notna().to_numpy()
        times = times[known] - times[known].groupby(level=0).transform("mean").to_numpy()
        products = (times * values[known].to_numpy()).groupby(level=0).sum()
        squares = (times**2).groupby(level=0).sum()
        return products / squares.where(squares > 0)


@dataclass(frozen=True)
class Shape(UnitSummary):
    """A unit's value `at` one time, in standard deviations from that unit's own mean.

    The distance between two such shapes follows their Pearson correlation.
    """

    at: float = 0

    def of_units(self, *columns: Any) -> pd.Series:
        times, values = columns
        groups = values.groupby(level=0)
        spread = groups.std(ddof=0)
        own = values[(times == self.at).to_numpy()].groupby(level=0).mean()
        return (own - groups.mean()) / spread.where(spread > 0, 1)
