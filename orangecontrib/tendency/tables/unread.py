"""A table that our reader did not read, as if it had: the workbook's first sheet needs that."""

import numpy as np
import pandas as pd

from ..columns import Cells, Field, Storage
from ..limits import check_shape
from ..reading import Opened
from ..reading.typed_files import opened_of_frame

_LAST_SECOND = 9e9  # of the times that pandas has


def opened_of_cells(cells: Cells) -> Opened:
    check_shape(len(cells), len(cells.fields))
    columns = {name: _column(field, cells.column(name)) for name, field in cells.fields.items()}
    frame = pd.DataFrame(columns, pd.RangeIndex(len(cells)))
    return opened_of_frame(frame)


def _column(field: Field, values: np.ndarray) -> np.ndarray | pd.Index:
    """Orange keeps 0 and 1 as categories; a workbook should have them as numbers again."""
    if field.coded:
        are_digits = field.storage is Storage.CATEGORY and all(map(_is_plain, field.levels))
        levels = [float(level) if are_digits else level for level in field.levels]
        places = np.nan_to_num(values, nan=-1).astype(np.intp)
        return np.array([*levels, np.nan], float if are_digits else object)[places]
    if field.storage is not Storage.TIME or not (field.has_date or field.has_time):
        return values
    if field.has_date and not (np.abs(values) > _LAST_SECOND).any():
        return pd.to_datetime(values, unit="s")
    return np.array([field.text(value) for value in values], object)


def _is_plain(text: str) -> bool:
    return text.isascii() and text.isdigit() and str(int(text)) == text and len(text) < 15
