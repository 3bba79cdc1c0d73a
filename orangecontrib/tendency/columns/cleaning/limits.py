"""Values at a limit of detection, such as "<0.5"."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from ...notes import plural
from ...reading.text_numbers import MISSING_WORDS, read_numbers
from ..cells import Cells
from ..choices import Choice
from ..constants import FEW_VALUES
from ..fields import Field, spelling
from ..text_cells import Mended

_LIMIT = re.compile(r"\s*(?:(<=?|≤|less than|below)|>=?|≥)\s*(.*\d.*)", re.IGNORECASE)
_UNDETECTED = re.compile(
    r"(<|below) ?(l?lo[dqr]|m?dl|rl|detection( limit)?)|bdl|blo?[dq]|not detected"
)
#: Beside "<0.5" these mean "not detected", and elsewhere "no data".
_PERHAPS_UNDETECTED = {"nd", "n.d.", "n.d", "n/d"}
_SIGNS = (*"<>≤≥", "bdl", "bld", "blq", "blod", "bloq", "below", "less than", "not detected")
_LEAST_READ = 0.9  # of the different cells


@dataclass(frozen=True)
class Limited(Field):
    """Below a limit is half of it, above one is the limit, and "not detected" is `undetected`.

    Examples
    --------
    >>> Limited("zinc", undetected=0.25).read_texts(["<0.5", "3.1", ">100", "BDL"])
    [0.25, 3.1, 100.0, 0.25]
    """

    undetected: float = 0
    substitutes: tuple[float, ...] = ()

    def at_limit(self, values: np.ndarray) -> np.ndarray:
        return np.isin(values, self.substitutes)

    def read_texts(self, texts: list[str]) -> list[float]:
        limits = [_LIMIT.fullmatch(text) for text in texts]
        bare = [found[2] if found else text for text, found in zip(texts, limits, strict=True)]
        values = np.array(super().read_texts(bare))
        values[[bool(found and found[1]) for found in limits]] /= 2
        values[[_is_undetected(text) for text in texts]] = self.undetected
        return values.tolist()


def read_limits(_cells: Cells, given: Cells, choices: Mapping[str, Choice], mended: Mended) -> None:
    for name, old in given.fields.items():
        choice = choices[name]
        if (
            not old.coded
            or old.ours
            or choice.as_typed
            or choice.kind not in ("", "number", "amount")
        ):
            continue
        if (field := _limited(old, bool(choice.kind))) is None:
            continue
        codes = given.column(name)
        places = [place for place, text in enumerate(old.levels) if _is_at_limit(text)]
        field = replace(field, substitutes=(*field.read_texts([old.levels[p] for p in places]),))
        mended.columns[name] = field, field.read(old, codes).values
        example = old.levels[places[0]]
        mended.remarks[name] = (
            f"{plural(int(np.isin(codes, places).sum()), 'cell')} at a limit of detection: "
            f"“{example}” is read as {field.read_texts([example])[0]:.10g}."
        )
        mended.warnings.pop(name, None)
        if name not in mended.numbers:
            mended.numbers.append(name)


def _limited(old: Field, wanted: bool) -> Limited | None:
    """Few whole numbers, as in "<18", "19" and ">19", are a scale, unless numbers are `wanted`."""
    joined = "\n".join(old.levels).lower()
    if not any(sign in joined for sign in _SIGNS):
        return None
    texts = [t for t in old.levels if spelling(t) not in MISSING_WORDS and not _is_undetected(t)]
    limits = [_LIMIT.fullmatch(text) for text in texts]
    numbers = read_numbers([x[2] if x else text for text, x in zip(texts, limits, strict=True)])
    read = ~np.isnan(numbers.values)
    measured = len(texts) > FEW_VALUES or bool(np.nansum(numbers.values % 1)) or wanted
    if not read.any() or read.mean() < _LEAST_READ or not measured or numbers.mixed:
        return None
    if not any(_is_at_limit(t) and spelling(t) not in _PERHAPS_UNDETECTED for t in old.levels):
        return None
    smallest = numbers.values[numbers.values > 0].min(initial=np.inf)
    return Limited(
        old.name,
        place=old.place,
        unit=numbers.unit,
        decimal_mark=numbers.mark,
        undetected=float(smallest) / 2 if np.isfinite(smallest) else 0,
    )


def _is_undetected(text: str) -> bool:
    return spelling(text) in _PERHAPS_UNDETECTED or bool(_UNDETECTED.fullmatch(spelling(text)))


def _is_at_limit(text: str) -> bool:
    return bool(_LIMIT.fullmatch(text)) or _is_undetected(text)
