"""Formats that know their own columns: SPSS, Stata and Parquet."""

import datetime
import decimal
from collections import Counter
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ..algorithms._core.errors import InputError
from ..limits import check_levels, check_shape, check_unpacked_size
from ..notes import Notes, fact, plural, quoted
from .grid import Grid, check_cell_lengths
from .opened import Opened
from .options import ReadOptions
from .plain_cells import text_of, unique_names

#: By a file's ending.
PROGRAMS = {".sav": "SPSS", ".zsav": "SPSS", ".dta": "Stata", ".parquet": "Parquet"}


def typed_grid(path: Path, encoding: str = "") -> Grid:
    program = PROGRAMS[path.suffix.lower()]
    try:
        if program == "Parquet":
            return _parquet_grid(path)
        return _labelled_grid(path, program, encoding)
    except (InputError, MemoryError, PermissionError):
        raise
    except Exception as error:  # each library has many kinds
        raise InputError(
            f"{path.name} cannot be read as a file of {program} ({error}). "
            "Save it again, or save the table as .xlsx or .csv."
        ) from None


def _parquet_grid(path: Path) -> Grid:
    import pyarrow.parquet

    with path.open("rb") as stream:
        source = pyarrow.parquet.ParquetFile(stream)
        check_shape(source.metadata.num_rows, source.metadata.num_columns)
        groups = map(source.metadata.row_group, range(source.metadata.num_row_groups))
        check_unpacked_size(path.name, sum(group.total_byte_size for group in groups))
        given = source.read().to_pandas(integer_object_nulls=True)
    if any(given.index.names) or given.index.dtype.kind != "i":
        given = given.reset_index(allow_duplicates=True)
    given = given.reset_index(drop=True).set_axis(unique_names(map(str, given.columns)), axis=1)
    for name, column in given.select_dtypes("category").items():
        check_levels(name, len(column.cat.categories))
    frame = pd.DataFrame({name: _plain(column) for name, column in given.items()})
    return Grid(cells=_cells(given), frame=frame)


def _labelled_grid(path: Path, program: str, encoding: str) -> Grid:
    """Labels stand in for their codes where every value has one."""
    import pyreadstat

    read = pyreadstat.read_sav if program == "SPSS" else pyreadstat.read_dta
    _, about = read(str(path), metadataonly=True, encoding=encoding or None)
    check_shape(about.number_rows or 0, about.number_columns or 0)
    given, about = read(str(path), user_missing=True, encoding=encoding or None)
    scales = {name: _scale(name, about) for name in given}
    uses = Counter(tuple(scale.items()) for scale in scales.values())
    columns, shown = {}, {}
    labelled, blanked = [], []
    for name, column in given.items():
        labels = about.variable_value_labels.get(name, {})
        missing = _declared_missing(column, name, about)
        blanked += [name] * bool(missing.any())
        empty = column.astype(object) == ""
        values = _plain(column.mask(missing | empty).infer_objects())
        worded = column.map(lambda code, labels=labels: labels.get(code, code))
        codes = list(scales[name])
        if codes and values.dropna().isin(codes).all():
            measure = about.variable_measure.get(name)
            # Stata has no level of measurement. Questions that share their labels are ratings.
            shared = measure != "nominal" and uses[tuple(scales[name].items())] > 1
            ordered = len(codes) > 2 and (measure in ("ordinal", "scale") or shared)
            levels = unique_names(labels[code].strip() or text_of(code) for code in codes)
            places = pd.Index(codes).get_indexer(values)
            columns[name] = pd.Categorical.from_codes(places, levels, ordered)
            shown[name] = worded
            labelled.append(name)
        else:
            columns[name] = values
            shown[name] = column
    notes = Notes()
    notes += fact(f"value labels used in {plural(len(labelled), 'column')}", labelled)
    notes += fact(f"values declared missing taken as blank in {quoted(blanked)}", blanked)
    return Grid(cells=_cells(pd.DataFrame(shown)), notes=notes, frame=pd.DataFrame(columns))


def _scale(name: str, about: Any) -> dict[Any, str]:
    """A column's value labels in the order of their codes, less those declared missing."""
    labels = about.variable_value_labels.get(name, {})
    codes = pd.Series(list(labels), dtype=object)
    return {code: labels[code] for code in sorted(codes[~_declared_missing(codes, name, about)])}


def _declared_missing(values: pd.Series, name: str, about: Any) -> pd.Series:
    """SPSS declares values and ranges. Stata has .a to .z, which come as letters among numbers."""
    missing = pd.Series(False, values.index)
    if about.file_format == "dta" and about.readstat_variable_types[name] != "string":
        missing |= values.map(lambda value: isinstance(value, str)).astype(bool)
    for span in about.missing_ranges.get(name, ()):
        if span["lo"] == span["hi"]:
            missing |= values == span["lo"]
        else:
            missing |= pd.to_numeric(values, errors="coerce").between(span["lo"], span["hi"])
    return missing


def _plain(column: pd.Series) -> pd.Series:
    """Dates and numbers that came as Python's objects get pandas' types."""
    known = column.dropna()
    if column.dtype != object or known.empty:
        return column
    first = known.iloc[0]
    if isinstance(first, datetime.date):
        return pd.to_datetime(column, errors="coerce")
    if isinstance(first, decimal.Decimal | int | float) and not isinstance(first, bool):
        return column.astype(float)
    return column


def opened_of_frame(frame: pd.DataFrame) -> Opened:
    """A table that came from no file of ours, as if it had."""
    return Opened.of(Grid(cells=_cells(frame), frame=frame), ReadOptions(all_rows=True))


def _cells(frame: pd.DataFrame) -> np.ndarray:
    cells = np.empty(frame.shape, object)
    for place, (_, column) in enumerate(frame.items()):
        if column.dtype == np.float32:  # as a double, 0.1 would be 0.10000000149
            column = column.astype(str).astype(float)
        cells[:, place] = column.astype(object).where(column.notna(), "")
        if column.dtype.kind == "O":
            check_cell_lengths(cells[:, [place]])
    return cells
