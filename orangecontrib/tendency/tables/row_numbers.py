"""The numbers that a Table's rows have in their file, through any sorting or selection."""

import uuid

import numpy as np
from Orange.data import Table

from ..reading.options import numbers_in, ranges_of

#: The key in a table's `attributes`. Its value is text, since Orange copies them at every step.
_KEY = "Rows in the file"
#: Orange's ids of rows start anew in each run, while attributes are saved with the data.
_RUN = uuid.uuid4().hex[:8]


def note_row_numbers(table: Table, numbers: np.ndarray) -> None:
    """`table` must be new, so that its ids are consecutive. `numbers` ascend."""
    if len(table):
        origin = f"{_RUN} {table.ids[0]} {numbers[-1]}"
        table.attributes = {**table.attributes, _KEY: f"{ranges_of(numbers)}; {origin}"}


def row_numbers_of(table: Table) -> np.ndarray | None:
    """None unless all its rows come from our reader."""
    ranges, _, origin = str(table.attributes.get(_KEY)).partition(f"; {_RUN} ")
    if not origin:
        return None
    first_id, last = map(int, origin.split())
    numbers = numbers_in(ranges, last)
    places = table.ids - first_id
    return numbers[places] if ((places >= 0) & (places < len(numbers))).all() else None
