"""What a file's reader and `columns` agree on: blanks, plain numbers, dates, and names."""

import datetime
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import pandas as pd

#: Cells that Orange's readers take for blank.
MISSING_CELLS = {"", "?", "nan", ".", "NA", "~"}
#: Keys in a DataFrame's `attrs`: what was assumed, and the columns that are a class or a meta.
ASSUMED, PLACES = "assumed", "places"

_CLOCK = r"\d\d:\d\d(:\d\d(\.\d+)?)?"
_ISO_DATE = re.compile(rf"\d{{4}}-\d\d(-\d\d([ T]{_CLOCK}(Z|[+-]\d\d:?\d\d)?)?)?")


def text_of(cell: Any) -> str:
    """Any cell of a file or a DataFrame as text; "" if it is empty."""
    if isinstance(cell, str):
        return cell.strip()
    if isinstance(cell, datetime.datetime) and cell.time() == datetime.time():
        return cell.date().isoformat()
    return "" if cell is None else str(cell)


def as_floats(texts: Sequence[str]) -> np.ndarray | None:
    """None unless each text is a plain number or missing."""
    try:
        return np.array([np.nan if text in MISSING_CELLS else float(text) for text in texts])
    except ValueError:
        return None


def as_times(texts: Sequence[str]) -> pd.Series | None:
    """None unless each text is missing, or all are ISO dates, or all are times of day."""
    cells = ["" if text in MISSING_CELLS else text for text in texts]
    if all(re.fullmatch(_CLOCK, text) for text in cells if text):
        cells = [text and f"1970-01-01 {text}" for text in cells]
    elif not all(_ISO_DATE.fullmatch(text) for text in cells if text):
        return None
    try:
        return pd.to_datetime(pd.Series(cells), format="ISO8601", utc=True).dt.tz_convert(None)
    except ValueError:
        return None


def unique_names(names: Iterable[str]) -> list[str]:
    """``a, a`` becomes ``a (1), a (2)``."""
    given = list(names)
    counts = Counter(given)
    taken = set(given)
    for place, name in enumerate(given):
        if counts[name] > 1:
            number = 1
            while f"{name} ({number})" in taken:
                number += 1
            given[place] = f"{name} ({number})"
            taken.add(given[place])
    return given


def natural_order(text: str) -> list[Any]:
    """A key that sorts "q2" before "q10"."""
    return [int(part) if part.isdecimal() else part for part in re.split(r"(\d+)", text)]
