"""Numbers as people type them: with decimal commas, grouping, a currency or a unit."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .plain_cells import are_codes

#: These mean "missing" in any column.
BLANK_MARKS = {
    "",
    "?",
    "n/a",
    "n.a.",
    "#n/a",
    "nan",
    "null",
    "#value!",
    "#div/0!",
    "#ref!",
    "#num!",
    "#name?",
    "#null!",
}
#: These do among numbers. Among categories they may be answers.
MISSING_WORDS = BLANK_MARKS | {
    *(
        "-",
        "--",
        "---",
        "–",
        "—",
        ".",
        "..",
        "...",
        "…",
        ":",
        "*",
        "~",
        "na",
        "n.a",
        "n/d",
        "n.d.",
        "nd",
    ),
    *("k.a.", "none", "nil", "missing", "unknown", "empty", "blank", "tbd", "no data", "n.v."),
    *("not available", "not applicable", "no answer", "don't know", "refused", "prefer not to say"),
}

_SIGNS = "$€£¥₹₩₽₺₪₫฿¢"
_CODES = "USD|EUR|GBP|JPY|CHF|CAD|AUD|NZD|CNY|RMB|INR|BRL|MXN|SEK|NOK|DKK|PLN|CZK|HUF|RUB|ZAR|TRY"
_CURRENCY = rf"[A-Z]{{0,2}}[{_SIGNS}]|{_CODES}|KRW|HKD|SGD|kr\.?|Rs\.?|Fr\.|zł|Kč"
_CELL = re.compile(
    rf"(?P<open>\()?(?P<sign>[-+])? ?(?P<currency>{_CURRENCY})? ?(?P<late_sign>-)?"
    r"(?P<digits>[.,]?\d(?:[\d.,' ]*\d)?)(?P<power>[eE][-+]?\d+)? ?"
    rf"(?P<unit>(?:[^\W\d_]|[%‰°\"'′″{_SIGNS}])[^,;()]{{0,19}}?)?(?(open)\))(?P<last_sign>-)?"
)
_SIMPLE = re.compile(r"-?[0-9]{1,30}(?:\.[0-9]+)?")  # most cells, and quick to match
TYPOGRAPHY = str.maketrans(
    {"−": "-", "–": "-", "’": "'", "\xa0": " ", "\u202f": " ", "\u2009": " "}
)
#: The digits, by their decimal mark. The second grouping is the Indian one.
DIGITS = {
    ".": re.compile(r"([1-9]\d{0,2}([,' ]\d{3})+|[1-9]\d?(,\d\d)+,\d{3}|\d*)(\.\d+)?"),
    ",": re.compile(r"([1-9]\d{0,2}([.' ]\d{3})+|\d*)(,\d+)?"),
}
#: Any word may be a unit. Knowing these tells mixed units from, say, seats 12A and 12B.
_COMMON_UNITS = re.compile(
    rf"(?i:{_CURRENCY})|%|[mk]?g|lb|oz|t|st|[mck]?m|in|ft|yd|mi|[mcd]?l|gal|°[cf]|m?s|sec|min|h|hr"
    r"|hour|day|week|month|year|yr|[kmg]b|k|mph|km/h|k?w|kwh|k?cal|kj|m²|m2|sq ft|pound|kilo"
)
_MAGNITUDES = {"k": 1e3, "K": 1e3, "M": 1e6, "bn": 1e9}
_NOT_UNITS = re.compile(r"th|[ap]\.?m|jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec|q\d|w\d+")


class _Cell(NamedTuple):
    readings: dict[str, float]  # by decimal mark
    digits: str
    unit: str


@dataclass(frozen=True, eq=False)
class Numbers:
    """A column of text, read as numbers.

    Attributes
    ----------
    values : one for each text; NaN where it is missing or `odd`.
    mark : the decimal mark, if the column itself shows it.
    unit : what most cells carry beside the number.
    example : the place of a text that is more than a plain number, if there is one.
    gaps, odd : the texts that mean "missing", and those that are not numbers.
    mixed : the units, if there are several.
    ambiguous : a text such as 1,200, if nothing in the column tells what its comma means.
    code_like : written as codes and telephone numbers are, and no measurement is.
    """

    values: np.ndarray
    mark: str
    unit: str
    example: int | None
    gaps: tuple[str, ...]
    odd: tuple[str, ...]
    mixed: tuple[str, ...]
    ambiguous: str
    code_like: bool


def is_number(text: str) -> bool:
    return bool(_SIMPLE.fullmatch(text)) or _parse(text) is not None


def has_unit(text: str, unit: object) -> bool:
    """Whether a cell is in this unit, as far as either says."""
    cell = _parse(text)
    return not (unit and cell and cell.unit) or _singular(cell.unit) == _singular(str(unit))


def read_numbers(texts: Sequence[str], mark: str = "") -> Numbers:
    """Read the different `texts` of a column. `mark` is the decimal mark of its file, if known."""
    cells = {place: cell for place, text in enumerate(texts) if (cell := _parse(text))}
    units = Counter(_singular(cell.unit) for cell in cells.values() if cell.unit)
    common = [unit for unit in units if _COMMON_UNITS.fullmatch(unit)]
    unit = max(common or units, key=units.__getitem__, default="")
    if not common and (units[unit] < len(cells) / 2 or _NOT_UNITS.fullmatch(unit)):
        unit = ""
    allowed = {"", unit, *common}
    cells = {place: cell for place, cell in cells.items() if _singular(cell.unit) in allowed}

    shown = _decimal_mark(list(cells.values()), unit)
    used = shown or mark or "."
    values = np.full(len(texts), np.nan)
    for place, cell in cells.items():
        values[place] = cell.readings.get(used, next(iter(cell.readings.values())))
    rest = [text for place, text in enumerate(texts) if place not in cells and text.strip()]
    open_ones = (texts[p] for p, c in cells.items() if _has_two_readings(c) and "," in c.digits)
    spelled = {_singular(cell.unit): cell.unit for cell in cells.values()}
    odd = tuple(text for text in rest if text.strip().lower() not in MISSING_WORDS)
    return Numbers(
        values,
        shown,
        spelled.get(unit, ""),
        next((place for place in cells if not _is_plain(texts[place], values[place])), None),
        tuple(text for text in rest if text.strip().lower() in MISSING_WORDS),
        odd,
        tuple(spelled[each] for each in common) if len(common) > 1 else (),
        "" if shown else next(open_ones, ""),
        are_codes(texts)
        or _are_lettered(texts)
        or (not unit and _are_keys([cell.digits for cell in cells.values()], values, odd)),
    )


def _parse(text: str) -> _Cell | None:
    found = _CELL.fullmatch(text.translate(TYPOGRAPHY).strip().removeprefix("'"))
    if not found or (found["currency"] and found["unit"] and not found["unit"].isalpha()):
        return None
    negative = found["open"] or "-" in (found["sign"], found["late_sign"], found["last_sign"])
    digits, readings = found["digits"], {}
    for mark, pattern in DIGITS.items():
        if pattern.fullmatch(digits):
            plain = re.sub(rf"[^\d{mark}]", "", digits).replace(",", ".") + (found["power"] or "")
            readings[mark] = -float(plain) if negative else float(plain)
    unit = (found["unit"] or found["currency"] or "").strip()
    if unit in _MAGNITUDES and (found["currency"] or " " not in text.strip()):  # 300 K is kelvin
        readings = {mark: value * _MAGNITUDES[unit] for mark, value in readings.items()}
        unit = found["currency"] or ""
    return _Cell(readings, digits, unit) if readings and np.isfinite(float(plain)) else None


def _singular(unit: str) -> str:
    unit = unit.lower().rstrip(".")
    return unit.removesuffix("s") if len(unit) > 2 else unit


def _has_two_readings(cell: _Cell) -> bool:
    return len(set(cell.readings.values())) > 1


def _is_plain(text: str, value: float) -> bool:
    try:
        return float(text) == value
    except ValueError:
        return False


def _decimal_mark(cells: list[_Cell], unit: str) -> str:
    """The mark that these cells show, or "" if they read as well with either."""
    if sure := Counter(next(iter(cell.readings)) for cell in cells if len(cell.readings) == 1):
        return sure.most_common(1)[0][0]
    if not (open_ones := [cell for cell in cells if _has_two_readings(cell)]):
        return ""
    # Money has no three decimals, and 1,200 beside 950 is no fraction.
    whole = [abs(cell.readings["."]) for cell in cells if not _has_two_readings(cell)]
    largest = max(min(map(abs, cell.readings.values())) for cell in open_ones)
    if re.fullmatch(_CURRENCY, unit, re.IGNORECASE) or max(whole, default=0) > 3 * largest + 10:
        return "." if "," in open_ones[0].digits else ","
    return ""


def _are_keys(digits: list[str], values: np.ndarray, odd: tuple[str, ...]) -> bool:
    """Whole numbers with leading zeros, or of one length and long or with letters among them."""
    if not digits or np.nansum(values % 1):
        return False
    if sum(bool(re.match(r"0\d", text)) for text in digits) > len(digits) / 20:
        return True
    length, count = Counter(len(re.sub(r"\D", "", text)) for text in digits).most_common(1)[0]
    lettered = any(re.search(r"\d{3}", text) for text in odd)
    return count > 0.9 * len(digits) and length >= (4 if lettered else 9)


def _are_lettered(texts: Sequence[str]) -> bool:
    """Lockers 13M and 28K. Amounts in thousands and millions would pass through 100K or 1.5M."""
    known = [text for text in texts if text.lower() not in MISSING_WORDS]
    short = all(re.fullmatch(r"\d\d?[A-Z]", text) for text in known)
    return short and len({text[-1] for text in known}) > 1
