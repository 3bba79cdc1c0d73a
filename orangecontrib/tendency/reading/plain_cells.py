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
#: A column with more values is not taken for versions such as 1.1 and 1.10.
FEW_VERSIONS = 20

# Keys in a DataFrame's `attrs`.
ASSUMED = "assumed"  # a phrase for each guess
PLACES = "places"  # by name, the columns that are a class or a meta
ROWS = "rows"  # the rows' numbers in their file, as ranges
DECIMAL_MARKS = "decimal marks"  # by name, where a column's own cells may not show it
GROUPED = "grouped"  # the columns in which 1.200 was read as 1200

_REGIONS = {"emea", "apac", "apj", "latam", "anz", "eu", "europe", "asia", "asia pacific"}
_ANSWERS = {"YES", "NO", "TRUE", "FALSE", "MALE", "FEMALE", "LOW", "HIGH"}
_CLOCK = r"\d\d:\d\d(:\d\d(\.\d+)?)?"
_ISO_DATE = re.compile(rf"\d{{4}}-\d\d(-\d\d([ T]{_CLOCK}(Z|[+-]\d\d:?\d\d)?)?)?")


def text_of(cell: Any) -> str:
    """Any cell of a file or a DataFrame as text; "" if it is empty."""
    if isinstance(cell, str):
        return cell.strip()
    if isinstance(cell, float):
        return repr(float(cell)).removesuffix(".0")
    if isinstance(cell, datetime.datetime) and cell.time() == datetime.time():
        return cell.date().isoformat()
    return "" if cell is None else str(cell)


def has_regions(texts: Iterable[str]) -> bool:
    return any(text.lower() in _REGIONS for text in texts)


def na_is_a_value(texts: Sequence[str]) -> bool:
    """Whether "NA" is North America or Namibia, by the different `texts` of its column."""
    if "NA" not in texts or _ANSWERS & set(texts):
        return False
    others = [text for text in texts if text not in MISSING_CELLS]
    codes = sum(bool(re.fullmatch("[A-Z]{2,5}", text)) for text in others)
    return has_regions(others) or (codes > 1 and codes > 0.8 * len(others))


def are_codes(texts: Sequence[str]) -> bool:
    """Whether the different `texts` of a column only look like numbers.

    >>> [are_codes(texts) for texts in (["08392", "10115"], ["7E8", "5E4"], ["1.1", "1.10"])]
    [True, True, True]
    >>> [are_codes(texts) for texts in (["08", "12"], ["1.5E8", "2e-3"], ["1.1", "1.20"])]
    [False, False, False]
    """
    known = [text for text in texts if text not in MISSING_CELLS]
    lines = "\n".join(["", *known, ""])
    if re.search(r"\n(0\d{3,}|\d{16,})\n", lines) and "." not in lines:
        return True
    if "E" in lines and all(re.fullmatch(r"\d+(E\d+)?", text) for text in known):
        return lines.count("E") > len(known) / 2 or len(set(map(len, known))) == 1
    if len(known) > FEW_VERSIONS or not all(re.fullmatch(r"\d+\.\d\d?", text) for text in known):
        return False
    return any(f"{text}0" in known for text in known if not text.endswith("0"))


def as_floats(texts: Sequence[str]) -> np.ndarray | None:
    """None unless each text is a plain number or missing."""
    try:
        numbers = np.array([np.nan if text in MISSING_CELLS else float(text) for text in texts])
    except ValueError:
        return None
    return None if "_" in "".join(texts) else numbers  # Python reads 1_2 as 12


def as_times(texts: Sequence[str]) -> pd.Series | None:
    """None unless each text is missing, or all are ISO dates, or all are times of day."""
    if not next((text for text in texts if text not in MISSING_CELLS), "0")[0].isdigit():
        return None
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
