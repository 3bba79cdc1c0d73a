"""Rows that repeat a customer, a country or a store."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ...notes import Offer
from ..cases.periods import is_panel, time_columns
from ..choices import Role
from ..constants import MOST_CATEGORIES
from ..names import named_like_a_key, words_of
from ..schema import Column, Schema

#: Things that have several rows, and that analysts segment.
_SUBJECTS = {
    *("customer", "cust", "client", "buyer", "shopper", "guest", "donor", "subscriber", "user"),
    *("member", "patient", "subject", "participant", "respondent", "student", "household"),
    *("account", "person", "player", "employee", "visitor"),
}
#: Many customers share one of these, and are still a row each.
_NO_UNITS = {"zip", "zipcode", "postcode", "postal", "version", "city", "town", "state", "country"}
_FEWEST_UNITS = 10
_REPEATS = 1.5  # rows for each unit; fewer are rows that were entered twice


class _Candidate(NamedTuple):
    """The lowest `rank` is the likeliest. A panel has a `time`."""

    rank: tuple[bool, bool, int]
    name: str
    units: int
    rows: int
    time: Column | None


def offer_of_a_unit(schema: Schema) -> list[Offer]:
    """The likeliest column whose values each have several rows, if there is one."""
    if schema.holder(Role.UNIT) or schema.cells.sparse:
        return []
    times = time_columns(schema)
    timed = set(times)
    candidates = (
        _as_unit(schema, column, times)
        for column in schema.in_working_order()
        if not (column in timed or column.field.ours or column.parent or column.role_chosen)
    )
    best = min(filter(None, candidates), key=lambda each: each.rank, default=None)
    if best is None:
        return []
    repeats = f"{best.rows / best.units:.1f} rows on average"
    if best.time:
        repeats = f"a row for each {best.time.name!r}"
    text = (
        f"{best.name!r} has {best.units:,} values, each with {repeats}. "
        "The rows are clustered one by one, and not these units."
    )
    return [Offer(text, f"One Case for Each {best.name[:20]}", "unit", (best.name,))]


def _as_unit(schema: Schema, column: Column, times: list[Column]) -> _Candidate | None:
    words = set(words_of(column.name))
    keyed = named_like_a_key(column.name) and not words & _NO_UNITS
    subject = bool(words & _SUBJECTS) and (keyed or words <= _SUBJECTS | {"name"})
    if not (keyed or subject or times):
        return None
    values = schema.cells.column(column.name)
    known = values[~np.isnan(values)]
    if (known != np.rint(known)).any():
        return None
    units = len(pd.unique(known))
    if units < _FEWEST_UNITS or len(known) < _REPEATS * units:
        return None
    time = next((t for t in times[:3] if is_panel(values, schema.cells.column(t.name))), None)
    # Dated rows that repeat many names are mostly the transactions of those named.
    named = column.field.coded and column.kind.name in ("category", "identifier")
    dated = any(each.field.has_date for each in times)
    transacting = dated and named and units > MOST_CATEGORIES and not words & _NO_UNITS
    if not (time or keyed or subject or transacting):
        return None
    return _Candidate((not time, not subject, units), column.name, units, len(known), time)
