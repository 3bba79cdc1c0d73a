"""A file's cells as a spreadsheet program would show them, before any is taken for a name."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from .. import limits
from ..algorithms._core.checks import listing
from ..notes import Notes
from .options import ranges_of
from .plain_cells import text_of
from .texts import Texts


@dataclass(frozen=True, eq=False, kw_only=True)
class Grid:
    """Row 0 of each array is the file's row 1, also if that is empty.

    Attributes
    ----------
    cells : (rows, columns), as they came: objects, or the `Texts` of a text file.
        An empty cell is "".
    notes : what was assumed to get them.
    noun : what a message calls a row: "line" where each is one line of a text file.
    encoding, delimiter : of a text file.
    widths : the number of cells that each row of a text file has.
    starts_quoted : whether the first cell of most of its rows is in quotes.
    sheet, sheets : a workbook's sheet, and the names of all its sheets.
    formats : each cell's number format, as Excel's code or the number of a built-in one; or None.
    spans : the row and the first column of each cell that is merged across columns.
    unsaved : which cells are formulas without a saved value.
    frame : the table, if the format itself knows its columns. `cells` then holds no names.
    """

    cells: np.ndarray | Texts
    notes: Notes = Notes()
    noun: str = "row"
    encoding: str = ""
    delimiter: str = ""
    widths: np.ndarray | None = None
    starts_quoted: bool = False
    sheet: str = ""
    sheets: tuple[str, ...] = ()
    formats: np.ndarray | None = None
    spans: frozenset[tuple[int, int]] = frozenset()
    unsaved: np.ndarray | None = None
    frame: pd.DataFrame | None = None

    def __len__(self) -> int:
        return len(self.cells)

    @cached_property
    def texts(self) -> Texts:
        """The cells as text, without spaces around it."""
        if isinstance(self.cells, Texts):
            return self.cells.stripped()
        texts = np.frompyfunc(text_of, 1, 1)(self.cells)
        if self.formats is not None:
            for code in pd.unique(self.formats.ravel()):
                if isinstance(code, str) and code.startswith("00") and not code.strip("0-\\ "):
                    padded = (self.formats == code) & (texts != "")
                    texts[padded] = [text.zfill(code.count("0")) for text in texts[padded]]
        return Texts.of(texts)

    @cached_property
    def filled(self) -> np.ndarray:
        return self.texts.looked_up(self.texts.lengths() > 0)

    def named(self, places: np.ndarray | list[int]) -> str:
        """``row 5``, or ``rows 5-7, 12``."""
        ranges = ranges_of(np.asarray(places) + 1).split(", ")
        return f"{self.noun}{'s' * (len(places) > 1)} {listing(ranges, 6)}"


def longest_cell(cells: np.ndarray | Texts) -> int:
    """In letters. Only text counts."""
    if isinstance(cells, Texts):
        return int(cells.lengths().max(initial=0))
    return max((len(cell) for cell in cells.flat if isinstance(cell, str)), default=0)


def check_cell_lengths(cells: np.ndarray) -> None:
    """Of (rows, columns) objects."""
    if longest_cell(cells) > limits.LONGEST_CELL:
        for number, row in enumerate(cells, 1):
            limits.check_cell_length(longest_cell(row), number)
