"""A folder of Parquet or CSV files as one partitioned table."""

import tempfile
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from ..algorithms._core.errors import InputError
from ..algorithms._core.progress import Progress
from ..limits import check_columns
from ..messages import OptionError
from ..notes import Notes, fact, plural
from ..reading import ReadOptions, open_table
from ..reading.options import DECIMAL_MARKS, DELIMITERS
from .tasks import computed

PARQUET = (".parquet", ".parq", ".pq")
TEXT = (".csv", ".tsv", ".txt")

_BLOCK_BYTES = 16_000_000
_INSPECTED_BYTES = 500_000
_BLANKS = ["", "NA", "N/A", "NaN", "nan", "NULL", "null", "?", "."]  # among numbers
_WHOLE = r"-?(0|[1-9]\d{0,14})"  # a code such as 08392, or a longer key, stays text
_TYPES = ("Int64", "float64", "string[pyarrow]")


def files_in(folder: Path) -> list[Path]:
    """Those of its subfolders too, but none that is hidden, such as ``_metadata``."""
    found = [
        path
        for path in sorted(folder.rglob("*"))
        if path.suffix.lower() in PARQUET + TEXT
        and path.is_file()
        and not any(part[0] in "._" for part in path.relative_to(folder).parts)
    ]
    kinds = {path.suffix.lower() in PARQUET for path in found}
    if not kinds:
        raise InputError(f"{folder} has no Parquet or CSV files. Give a table, or its folder.")
    if len(kinds) > 1:
        raise InputError(f"{folder} has both Parquet and text files. Move one kind out of it.")
    return found


def read_folder(folder: Path, options: ReadOptions, progress: Progress = None) -> tuple[Any, Notes]:
    """A Dask DataFrame, and what was assumed to read it."""
    if options.sheet or options.header or options.rows:
        raise OptionError("--sheet, --header and --rows are for one file, and not for a folder.")
    files = files_in(folder.resolve())
    notes = fact(f"read from {plural(len(files), 'file')}")
    if files[0].suffix.lower() in PARQUET:
        return _parquet_table(files), notes
    table, assumed = _text_table(files, options, progress)
    return table, notes + assumed


def _parquet_table(files: list[Path]) -> Any:
    import dask.dataframe
    import pyarrow.parquet

    names = []
    for path in files:
        try:
            names.append(set(pyarrow.parquet.read_schema(path).names))
        except (pa.ArrowInvalid, OSError) as error:
            raise InputError(f"{path.name} is no Parquet file ({error}). Remove it.") from None
        if names[-1] != names[0]:
            raise _other_columns(path, files[0])
    check_columns(len(names[0]))
    table = dask.dataframe.read_parquet([str(path) for path in files])
    return table.reset_index() if table.index.name not in (None, "__null_dask_index__") else table


def _text_table(files: list[Path], options: ReadOptions, progress: Progress) -> tuple[Any, Notes]:
    """A column is read as numbers only if it has nothing else in any file, so no cell is lost."""
    import dask.dataframe
    from dask import delayed

    options = _settled(files[0], options)
    header = _first_line(files[0])
    for path in files:
        if _first_line(path) != header:
            raise _other_columns(path, files[0])
    table = dask.dataframe.read_csv(
        [str(path) for path in files],
        blocksize=_BLOCK_BYTES,
        sep=options.delimiter,
        encoding=options.encoding,
        dtype=_TYPES[-1],
        na_filter=False,
    )
    tasks = [delayed(_types_of)(partition, options.decimal) for partition in table.to_delayed()]
    try:
        ranks = np.max(computed(tasks, progress), axis=0)
    except (pd.errors.ParserError, UnicodeError) as error:
        raise InputError(
            f"A file in {files[0].parent} cannot be read ({str(error).strip()}). Correct "
            "--delimiter or --encoding. If cells hold line breaks, save the table as Parquet."
        ) from None
    types = {name: _TYPES[rank] for name, rank in zip(table.columns, ranks, strict=True)}
    typed = table.map_partitions(_typed, types, options.decimal, meta=table._meta.astype(types))
    how = f"{DELIMITERS.get(options.delimiter, repr(options.delimiter))} between cells"
    mark = f"a decimal {DECIMAL_MARKS[options.decimal]}"
    return typed, fact(f"read as {options.encoding}, with a {how} and {mark}")


def _settled(path: Path, options: ReadOptions) -> ReadOptions:
    """What the user left open is guessed from the start of the first file."""
    with path.open("rb") as stream:
        start = stream.read(_INSPECTED_BYTES) + stream.readline()
    with tempfile.TemporaryDirectory() as folder:
        (copy := Path(folder, path.name)).write_bytes(start)
        opened = open_table(copy, replace(options, all_rows=True))
    if opened.layout.header != [0]:
        raise InputError(
            f"{path.name} does not start with one line of column names. "
            "Give every file in the folder such a line, and nothing above it."
        )
    decimal = options.decimal or opened.mark or "."
    grid = opened.grid
    return replace(options, encoding=grid.encoding, delimiter=grid.delimiter, decimal=decimal)


def _first_line(path: Path) -> bytes:
    with path.open("rb") as stream:
        return stream.readline().strip().removeprefix(b"\xef\xbb\xbf")


def _other_columns(path: Path, first: Path) -> InputError:
    return InputError(
        f"{path.name} has other columns than {first.name}. Keep only one table in the folder."
    )


def _types_of(partition: pd.DataFrame, mark: str) -> list[int]:
    """For each column, the first of `_TYPES` that holds all its cells."""
    patterns = (f"^{_WHOLE}$", rf"^{_WHOLE}([{mark}]\d+)?([eE][-+]\d+)?$")
    ranks = []
    for _, column in partition.items():
        cells = _without_blanks(column)
        fits = (pc.all(pc.match_substring_regex(cells, own), min_count=0) for own in patterns)
        ranks.append(next((rank for rank, own in enumerate(fits) if own.as_py()), len(patterns)))
    return ranks


def _typed(partition: pd.DataFrame, types: dict[str, str], mark: str) -> pd.DataFrame:
    columns = {}
    for name, column in partition.items():
        if types[name] == _TYPES[-1]:
            columns[name] = column.array
        else:
            cells = pc.replace_substring(_without_blanks(column), mark, ".").cast(pa.float64())
            columns[name] = pd.array(cells.to_numpy(zero_copy_only=False), types[name])
    return pd.DataFrame(columns, partition.index).astype(types)


def _without_blanks(column: pd.Series) -> pa.Array:
    cells = pc.utf8_trim_whitespace(pa.array(column).cast(pa.string()))
    return pc.if_else(pc.is_in(cells, pa.array(_BLANKS)), pa.scalar(None, pa.string()), cells)
