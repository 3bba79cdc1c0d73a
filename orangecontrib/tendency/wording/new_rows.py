"""What became of new rows."""

from collections.abc import Sequence

import numpy as np

from ..algorithms._core.checks import listing
from ..columns import Cells
from ..columns.new_rows import Assigned, Doubtful
from ..messages import Warnings
from ..notes import Notes, fact, joined, plural, quoted

#: The name of the column that flags such rows.
UNLIKE_NAME = "Unlike any cluster"

_MOST_LISTED = 6
_NO_DOUBTS = Doubtful({}, {})


def new_row_notes(
    cells: Cells, found: Assigned, lacking: Sequence[str] = (), doubtful: Doubtful = _NO_DOUBTS
) -> Notes:
    """`lacking` are the columns in use that the new table does not have."""
    placed = np.count_nonzero(found.labels >= 0)
    notes = fact(f"{placed:,} of {plural(len(cells), 'new row')} got a cluster")
    notes += fact(_unlike(found.unlike), found.unlike.any())
    notes += Warnings.new_rows_lack(quoted(lacking, 5), when=lacking and len(cells))
    unseen = [f"{quoted(texts)} in {name!r}" for name, texts in doubtful.unseen.items()]
    notes += Warnings.new_values("; ".join(unseen[:3]) + _more(unseen), when=unseen)
    extreme = [f"{name!r} in {_rows(cells, rows)}" for name, rows in doubtful.extreme.items()]
    notes += Warnings.new_extremes("; ".join(extreme[:3]) + _more(extreme), when=extreme)
    blank = np.flatnonzero(~found.known)
    return notes + Warnings.new_rows_empty(_rows(cells, blank), when=len(blank))


def new_rows_sentence(labels: np.ndarray, unlike: np.ndarray, names: Sequence[str]) -> str:
    """``40 new rows: 25 in Students and 14 in C2. 1 is unlike any cluster.``"""
    sizes = np.bincount(labels + 1, minlength=len(names) + 1)[1:].tolist()
    parts = [f"{size:,} in {name}" for name, size in zip(names, sizes, strict=True) if size]
    if len(parts) > _MOST_LISTED:
        parts = [f"{sum(sizes):,} in {len(parts)} clusters"]
    text = plural(len(labels), "new row") + f": {joined(parts)}" * bool(parts) + "."
    return f"{text} {_unlike(unlike)}." if unlike.any() else text


def _unlike(flags: np.ndarray) -> str:
    count = np.count_nonzero(flags)
    return f"{count:,} {'is' if count == 1 else 'are'} unlike any cluster"


def _rows(cells: Cells, rows: np.ndarray) -> str:
    numbers = [str(cells.number(row)) for row in rows]
    return f"row{'s' * (len(rows) > 1)} {listing(numbers, _MOST_LISTED)}"


def _more(columns: list[str]) -> str:
    return f"; and others in {plural(len(columns) - 3, 'column')}" * (len(columns) > 3)
