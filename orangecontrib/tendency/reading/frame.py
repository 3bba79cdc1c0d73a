"""From columns of text to a DataFrame with the types that a script would expect."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from .orange_header import Declared
from .plain_cells import MISSING_CELLS, PLACES, as_floats, as_times, natural_order, unique_names

_CODE = re.compile(r"0\d+|\d{16,}")  # as a number it would lose its zeros or its digits
_DECIMAL_COMMA = re.compile(r"\d,\d")
_THOUSANDS = re.compile(r"-?[1-9]\d{0,2}\.\d{3}")


def frame_of_texts(declared: Sequence[Declared], columns: Sequence[Sequence[str]]) -> pd.DataFrame:
    """Plain numbers become numbers, and ISO dates dates. "3,5" and "12 kg" stay text.

    So does "1.200" where other columns have decimal commas, since it may be 1200.
    """
    factorised = [pd.factorize(np.array(column, object)) for column in columns]
    commas = any(_DECIMAL_COMMA.search(text) for _, texts in factorised for text in texts[:50])
    names = unique_names(column.name for column in declared)
    frame = pd.DataFrame(
        {
            name: _typed(texts.tolist(), column, commas)[places]
            for name, column, (places, texts) in zip(names, declared, factorised, strict=True)
        }
    )
    placed = {
        name: column.place or "meta"
        for name, column in zip(names, declared, strict=True)
        if column.place or column.type == "text"
    }
    if placed:
        frame.attrs[PLACES] = placed
    return frame


def _typed(texts: list[str], declared: Declared, commas: bool) -> Any:
    """The different `texts` of a column, as an array of its type."""
    cells = np.array([None if text in MISSING_CELLS else text for text in texts], object)
    if declared.type == "category":
        levels = declared.levels or sorted(filter(None, cells), key=natural_order)
        return pd.Categorical(cells, list(dict.fromkeys(levels)))
    if declared.type == "text":
        return cells
    if (numbers := as_floats(texts)) is not None:
        doubtful = any(_CODE.fullmatch(t) or (commas and _THOUSANDS.fullmatch(t)) for t in texts)
        if doubtful and not declared.type:
            return cells
        whole = np.isfinite(numbers).all() and (np.abs(numbers) < 2**53).all()
        return numbers.astype(np.int64) if whole and not (numbers % 1).any() else numbers
    times = as_times(texts)
    return cells if times is None or ":" in next(filter(None, cells))[:3] else times.to_numpy()
