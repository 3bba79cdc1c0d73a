"""The columns that hold numbers as programs write them, found and read all at once.

They need no guess, and are most of a large table. `decimal_marks` reads the other columns one by
one, and would give the same numbers for these.
"""

from enum import IntFlag
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ..algorithms._core.progress import Progress, spans
from .plain_cells import FEW_VERSIONS, MISSING_CELLS
from .texts import Texts, matching

_PLAIN = r"-?(\d{1,30}\.?\d{0,30}|\.\d{1,30})([eE][-+]?\d\d?)?"
_LIKE_THOUSANDS = r"-?[1-9]\d{0,2}\.\d{3}([eE].*)?"
_LIKE_A_CODE = r"0\d{3,}|\d{16,}|.*E.*"
_LIKE_A_VERSION = r"\d+\.[1-9]0"
_TEXTS_AT_ONCE = 200_000
_INSPECTED_ROWS = 400


class _Sign(IntFlag):
    """What a cell shows. A column shows all that its cells do."""

    OTHER = 1  # neither a plain number nor missing
    POINT = 2
    DECIMAL_POINT = 4  # one that cannot part thousands
    CODE = 8
    VERSION = 16
    NA = 32


class PlainColumns(NamedTuple):
    """For each column, whether it is `plain`; and of those, which show a `point`, or hold "NA"."""

    plain: np.ndarray
    point: np.ndarray
    na: np.ndarray


class PlainNumbers(NamedTuple):
    """For each text of a pool, its number or NaN, and its signs."""

    values: np.ndarray
    signs: np.ndarray

    @classmethod
    def of(cls, pool: pa.Array, progress: Progress = None) -> "PlainNumbers":
        found = cls(np.full(len(pool), np.nan), np.zeros(len(pool), np.uint8))
        for start, stop in spans(len(pool), _TEXTS_AT_ONCE, progress):
            _read(pool[start:stop], found.values[start:stop], found.signs[start:stop])
        return found

    def columns(self, cells: Texts, progress: Progress = None) -> PlainColumns:
        """`cells` are rows of data, with their texts in this pool."""
        signs = np.zeros(cells.shape[1], np.uint8)
        for rows in cells.bands(progress):
            signs |= np.bitwise_or.reduce(self.signs.take(cells.places[rows]), axis=0)
        shows = {sign: (signs & sign.value) > 0 for sign in _Sign}
        whole = ~shows[_Sign.POINT] & ~shows[_Sign.CODE]
        plain = ~shows[_Sign.OTHER] & (whole | shows[_Sign.DECIMAL_POINT])
        doubtful = np.flatnonzero(plain & shows[_Sign.VERSION])
        top = np.sort(self.values[cells.places[:_INSPECTED_ROWS, doubtful]], axis=0)
        plain[doubtful] = (top[1:] > top[:-1]).sum(axis=0) >= FEW_VERSIONS
        return PlainColumns(plain, plain & shows[_Sign.POINT], plain & shows[_Sign.NA])


def _read(texts: pa.Array, values: np.ndarray, signs: np.ndarray) -> None:
    """Writes into `values` and `signs`."""
    plain = matching(texts, _PLAIN)
    values[plain] = texts.filter(plain).cast(pa.float64()).to_numpy()
    missing = pc.is_in(texts, pa.array(MISSING_CELLS, texts.type)).to_numpy(zero_copy_only=False)
    point = pc.find_substring(texts, ".").to_numpy()
    has_point = plain & (point >= 0)
    decimals = pc.binary_length(texts).to_numpy() - point - 1
    shown = {
        _Sign.OTHER: ~plain & ~missing,
        _Sign.POINT: has_point,
        _Sign.DECIMAL_POINT: has_point & ~matching(texts, _LIKE_THOUSANDS, plain & (decimals < 8)),
        _Sign.CODE: matching(texts, _LIKE_A_CODE, plain & ~has_point),
        _Sign.VERSION: matching(texts, _LIKE_A_VERSION, has_point & (decimals == 2)),
        _Sign.NA: matching(texts, "NA", missing),
    }
    for sign, cells in shown.items():
        signs[cells] |= sign.value
