"""The largest tables that are read. Each check refuses a larger one, with the remedy.

doc/large-tables.md lists these limits.
"""

from .algorithms._core.errors import TooLargeError

MOST_BYTES = 1_000_000_000
#: A workbook is a ZIP archive, whose sheets are several times as large once they are unpacked.
MOST_UNPACKED_BYTES = 2_000_000_000
MOST_CELLS = 100_000_000
#: Of a dense table. A table of all human transcripts has about half as many.
MOST_COLUMNS = 500_000
#: Letters. Excel keeps 32,767.
LONGEST_CELL = 1_000_000
#: Of a category. A column of text, such as an identifier, may have any number.
MOST_LEVELS = 1_000_000


def check_file_size(name: str, size: int) -> None:
    if size > MOST_BYTES:
        raise TooLargeError(
            f"{name} has {size / 1e9:.1f} GB, and the limit is {MOST_BYTES / 1e9:g} GB. "
            "Save a part of its rows or columns."
        )


def check_unpacked_size(name: str, size: int) -> None:
    if size > MOST_UNPACKED_BYTES:
        raise TooLargeError(
            f"{name} unpacks to {size / 1e9:.1f} GB, and the limit is "
            f"{MOST_UNPACKED_BYTES / 1e9:g} GB. Save the table alone as .csv, or save a part of it."
        )


def check_shape(rows: int, columns: int) -> None:
    """Of a file's cells, or of as many as have been read so far."""
    check_columns(columns)
    if rows * max(columns, 1) > MOST_CELLS:
        raise TooLargeError(
            f"The file's cells reach over {rows:,} rows and {columns:,} columns, and the limit is "
            f"{MOST_CELLS:,} cells. Delete what lies outside the table, or save a part of it."
        )


def check_columns(columns: int) -> None:
    if columns > MOST_COLUMNS:
        raise TooLargeError(
            f"The table has {columns:,} columns, and the limit is {MOST_COLUMNS:,}. "
            "Save a part of its columns. If each column is a case, swap the rows and the columns."
        )


def check_cell_length(length: int, row: int) -> None:
    """`row` is numbered from 1."""
    if length > LONGEST_CELL:
        raise TooLargeError(
            f"A cell in row {row:,} has {length:,} letters or more, and the limit is "
            f"{LONGEST_CELL:,}. Shorten it, or delete its column. If it is several cells, "
            "choose another delimiter (--delimiter)."
        )


def check_levels(name: str, levels: int) -> None:
    if levels > MOST_LEVELS:
        raise TooLargeError(
            f"{name!r} has {levels:,} different values, and the limit is {MOST_LEVELS:,} for a "
            "category. Merge its rare values. If they are identifiers, save them as text, and "
            "leave their role at “ignore”."
        )
