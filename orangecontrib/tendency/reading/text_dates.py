"""Dates as people type them: 31.1.2024, 1/31/24 8:15 PM, 31-Jan-2024, January 31, 2024."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

_MONTH = "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}"
_DATE = re.compile(
    rf"(?P<day>\d{{1,4}}(?P<sign>[./-]) ?\d\d?(?P=sign) ?\d{{2,4}}"
    rf"|\d\d?[ -]{_MONTH}[ -]\d{{2,4}}|{_MONTH} \d\d?,? \d{{4}})"
    r"(?P<clock>,? \d\d?:\d\d(?P<seconds>:\d\d)?(?P<half> ?[ap]m)?)?",
    re.IGNORECASE,
)
_PART = re.compile(r"\d+|[A-Za-z]+")


def looks_like_a_date(text: str) -> bool:
    return bool(_DATE.fullmatch(text))


def date_patterns(texts: Sequence[str]) -> list[str]:
    """The patterns of `strptime` that fit all `texts`. With points, the day comes first.

    >>> date_patterns(["3/4/2024"]), date_patterns(["3.4.2024"]), date_patterns(["3-Apr-24"])
    (['%d/%m/%Y', '%m/%d/%Y'], ['%d.%m.%Y'], ['%d-%b-%y'])
    """
    if not texts or not (first := _DATE.fullmatch(texts[0])):
        return []
    parts = _PART.findall(first["day"])
    year = "%Y" if 4 in (len(parts[0]), len(parts[2])) else "%y"
    if not first["sign"]:
        orders = [("%d", month, year) for month in ("%b", "%B")]
        if parts[0].isalpha():
            orders = [(month, day, year) for day, month, _ in orders]
    elif len(parts[0]) == 4:
        orders = [(year, "%m", "%d")]
    elif first["sign"] == ".":
        is_version = year == "%y" and any(len(text.partition(" ")[0]) < 8 for text in texts)
        orders = [] if is_version else [("%d", "%m", year), ("%m", "%d", year)]
    else:
        orders = [("%d", "%m", year), ("%m", "%d", year)]
    clock = ""
    if first["clock"]:
        clock = first["clock"].partition(" ")[0] + (" %I:%M" if first["half"] else " %H:%M")
        clock += ":%S" * bool(first["seconds"]) + re.sub(r"\w+", "%p", first["half"] or "")
    patterns = [_PART.sub("{}", first["day"]).format(*order) + clock for order in orders]
    fitting = [each for each in patterns if not np.isnan(seconds_of(texts, each)).any()]
    return fitting if first["sign"] in ("/", "-") else fitting[:1]


def seconds_of(texts: Sequence[str], pattern: str) -> np.ndarray:
    """Since 1970; NaN for a text that does not fit."""
    dates = pd.to_datetime(pd.Series(texts), format=pattern, errors="coerce")
    return (dates - pd.Timestamp(0)).dt.total_seconds().to_numpy()
