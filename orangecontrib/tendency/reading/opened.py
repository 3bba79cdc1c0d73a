"""A file's table, with its cells as they came and a record of what was assumed."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ..algorithms._core.disk_array import on_disk
from ..algorithms._core.errors import InputError
from ..algorithms._core.progress import Progress, part, report
from ..messages import Warnings
from ..notes import Notes, quoted
from .frame import Typed, typed_frame
from .grid import Grid
from .layout import Layout, find_layout
from .options import ReadOptions, ranges_of
from .plain_cells import ASSUMED, ROWS
from .texts import Texts, release_memory


@dataclass(frozen=True, eq=False)
class Opened:
    """The `frame` that the `layout` picks from a file's `grid`.

    `mark` is the decimal mark of the numbers that are written as text; "" if nothing shows it.
    """

    frame: pd.DataFrame
    grid: Grid
    layout: Layout
    mark: str
    notes: Notes

    @classmethod
    def of(cls, grid: Grid, options: ReadOptions, progress: Progress = None) -> "Opened":
        layout = find_layout(grid, options, part(progress, 0, 0.4))
        report(progress, 0.4)
        notes = grid.notes + layout.notes + _unsaved_formulas(grid, layout)
        if grid.frame is None:
            typed = typed_frame(grid, layout, options.decimal, part(progress, 0.4, 1))
        else:
            typed = Typed(grid.frame.iloc[layout.rows].reset_index(drop=True), "", Notes())
        release_memory()
        notes += typed.notes
        typed.frame.attrs[ASSUMED] = [*notes.facts, *notes.warnings]
        typed.frame.attrs[ROWS] = ranges_of(layout.rows + 1)
        return cls(typed.frame, grid, layout, typed.mark, notes)

    def with_cells_on_disk(self) -> "Opened":
        """A large text file's cells are next needed when the results are written."""
        cells = self.grid.cells
        if not isinstance(cells, Texts):
            return self
        stored = Texts(on_disk(cells.places), cells.pool)
        return replace(self, grid=replace(self.grid, cells=stored))

    @property
    def names(self) -> list[str]:
        """As the file has them: unlike the frame's, two may be equal."""
        return [column.name for column in self.layout.columns.values()]


def _unsaved_formulas(grid: Grid, layout: Layout) -> Notes:
    """A column of them stops the work, since the clusters might lie in just that column."""
    if grid.unsaved is None:
        return Notes()
    shares = grid.unsaved[layout.rows].mean(axis=0)
    names = [column.name for place, column in layout.columns.items() if shares[place]]
    text = (
        f"The formulas in {quoted(names)} have no saved values. Open the workbook in Excel or "
        "LibreOffice and save it, so that they are calculated."
    )
    if np.any(shares > 0.5):
        raise InputError(text)
    return Warnings.misread_file(text, when=names)
