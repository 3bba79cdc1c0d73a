"""Which summaries suit transactions, a panel and a single series."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..choices import Role
from ..fields import Field, Storage
from ..kinds.cyclic import Circle
from ..names import named_like_a_key, words_of
from ..schema import Column, Schema
from .summaries import DAY, YEAR, Aggregate, Commonest, Key, Recency, Shape, Trend, UnitSummary

_MONEY = {"amount", "amt", "spend", "spent", "sales", "total", "revenue", "value", "paid", "cost"}
_MEAN = "The mean of a unit's rows."
_QUANTITY = {"quantity", "qty", "units"}


class Planned(NamedTuple):
    """A summary of the column `parent`, with a sentence on what it is.

    It takes its parent's role unless it has one, and is no more magnified than a column with
    `least_spread`.
    """

    parent: Column
    field: UnitSummary
    meaning: str
    role: Role | None = None
    least_spread: float = 0


@dataclass(frozen=True, eq=False)
class Layout:
    """Rows that belong to units.

    Attributes
    ----------
    schema : of the rows.
    unit, key : the column that names the units, and its values.
    varying : the columns that differ between the rows of a unit, except `time`.
    time : the column that tells the periods of a panel apart, if there is one.
    """

    schema: Schema
    unit: Column
    key: np.ndarray
    varying: list[Column]
    time: Column | None

    @property
    def wanted(self) -> list[Column]:
        return [column for column in self.varying if column.role in (Role.USE, Role.DESCRIBE)]

    @property
    def numbers(self) -> list[Column]:
        plain = [c for c in self.wanted if c.field.storage is Storage.NUMBER]
        return [column for column in plain if not column.field.period]

    def transactions(self) -> Iterator[Planned]:
        yield from self._how_many()
        yield from self._how_much()
        for column in self.wanted:
            if column.field.storage is Storage.TIME and column.field.has_date:
                end = float(np.fmax.reduce(self._values(column)))
                field = self._field(Recency, f"days since last {column.name}", column, end=end)
                meaning = f"Counted up to {column.field.text(end)}."
                yield Planned(column, field, meaning, None if column.role_chosen else Role.USE)
            elif column in self.numbers:
                reduction = "mean" if column.stepped else "median"
                field = self._field(
                    Aggregate, f"typical {column.name}", column, reduction=reduction
                )
                yield Planned(column, field, f"The {reduction} of a unit's rows.")
            else:
                yield self._usual(column)

    def panel(self) -> Iterator[Planned]:
        """A trend counts as far as the change over the whole time does, beside the levels."""
        assert self.time is not None
        time = self.time
        times = self._values(time)
        span = np.fmax.reduce(times) - np.fmin.reduce(times)
        step = repr(time.name)
        if time.field.storage is Storage.TIME:
            span /= YEAR if time.field.has_date else DAY / 24
            step = "year" if time.field.has_date else "hour"
        for column in self.wanted:
            if column not in self.numbers:
                yield self._usual(column)
                continue
            yield Planned(column, self._field(Aggregate, f"mean {column.name}", column), _MEAN)
            values = self._values(column)
            growth = bool(column.kind.name == "amount" and np.fmin.reduce(values) > 0)
            levels = pd.Series(100 * np.log(values) if growth else values).groupby(self.key).mean()
            name = f"{'growth' if growth else 'trend'} of {column.name}"
            field = self._field(Trend, name, column, time, growth=growth, unit="%" * growth)
            meaning = (
                f"The change {'in % ' * growth}for each {step}, by a line through a unit's rows."
            )
            yield Planned(column, field, meaning, least_spread=levels.std(ddof=0) / span)

    def series(self) -> Iterator[Planned]:
        assert self.time is not None
        times = self._values(self.time)
        text = _as_time(self.time.field)
        for column in self.wanted:
            if column not in self.numbers:
                yield self._usual(column)
                continue
            mean = self._field(Aggregate, f"mean {column.name}", column)
            yield Planned(column, mean, _MEAN, Role.DESCRIBE)
            for at in np.unique(times[~np.isnan(times)]).tolist() if column.used else ():
                when = text.label(at) or text.text(at)
                field = self._field(
                    Shape, f"relative {column.name} in {when}", column, self.time, at=at
                )
                meaning = "In standard deviations from the unit's own mean."
                yield Planned(column, field, meaning, least_spread=1)

    def _how_many(self) -> Iterator[Planned]:
        """If each order has several lines, the orders are counted."""
        count = Aggregate("number of rows", inputs=(Key(self.unit.name),), reduction="size")
        orders = next(filter(self._numbers_orders, self.varying), None)
        yield Planned(
            self.unit, count, "How many rows a unit has.", Role.DESCRIBE if orders else Role.USE
        )
        if orders:
            field = Aggregate(
                f"number of {orders.name}",
                inputs=(Key(self.unit.name), Key(orders.name)),
                codes=((),),
                reduction="nunique",
            )
            role = None if orders.role_chosen else Role.USE
            yield Planned(orders, field, "How many different values a unit's rows have.", role)

    def _numbers_orders(self, column: Column) -> bool:
        if not named_like_a_key(column.name):
            return False
        pairs = pd.DataFrame({"unit": self.key, "order": self._values(column)}).dropna()
        orders = pairs["order"].nunique()
        return orders < 0.9 * len(pairs) and len(pairs.drop_duplicates()) <= 1.02 * orders

    def _how_much(self) -> Iterator[Planned]:
        """Money by its name; or quantity times price; or else the most skewed amount."""
        used = [column for column in self.numbers if column.used]

        def named(words: set[str]) -> Column | None:
            return next((c for c in used if words & set(words_of(c.name))), None)

        money, price, quantity = named(_MONEY), named({"price"}), named(_QUANTITY)
        if price and quantity and price is not quantity and not money:
            name = f"total {quantity.name} × {price.name}"
            field = self._field(Aggregate, name, quantity, price, reduction="sum", unit="")
            yield Planned(quantity, field, "Multiplied in each row, and summed over a unit's rows.")
            return
        amounts = (column for column in used if column.kind.name == "amount")
        if column := money or price or next(amounts, None):
            field = self._field(Aggregate, f"total {column.name}", column, reduction="sum")
            yield Planned(column, field, "The sum of a unit's rows.")

    def _usual(self, column: Column) -> Planned:
        """A share of yes, or the commonest value."""
        old = column.field
        if old.coded and len(old.levels) == 2:
            field = self._field(Aggregate, f"share of {old.name} = {old.levels[1]}", column)
            return Planned(column, field, "The share among a unit's rows.")
        storage = Storage.CATEGORY if old.coded else old.storage
        kept = ("levels", "period", "start", "has_date", "has_time")
        alike = {key: getattr(old, key) for key in kept}
        field = self._field(Commonest, f"usual {old.name}", column, storage=storage, **alike)
        return Planned(column, field, "The commonest value in a unit's rows.")

    def _field(
        self,
        kind: type[UnitSummary],
        name: str,
        column: Column,
        by: Column | None = None,
        **more: Any,
    ) -> UnitSummary:
        """`by` is a further input, which comes first."""
        columns = [column] if by is None else [by, column]
        fields = [_as_time(c.field) if c is self.time else c.field for c in columns]
        more.setdefault("unit", "" if kind in (Shape, Recency) else column.field.unit)
        codes = tuple(each.codes for each in columns)
        inputs = (Key(self.unit.name), *fields)
        return kind(name, inputs=inputs, codes=codes, **more)

    def _values(self, column: Column) -> np.ndarray:
        values = self.schema.cells.column(column.name)
        if column is self.time and column.field.period:
            values = _as_time(column.field).read(column.field, values).values
        return np.where(np.isin(values, column.codes), np.nan, values)


def _as_time(field: Field) -> Field:
    return field.uncut() if isinstance(field, Circle) else field
