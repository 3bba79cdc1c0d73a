"""The sheets that hold a table's rows as they came, with their clusters beside them."""

from collections.abc import Iterator, Sequence
from itertools import chain, count
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ..algorithms._core.progress import Progress, report
from ..reading import Opened
from ..reading.asides import Aside
from ..wording.sizes import CLUSTER_NAME
from .given_cells import given_rows
from .report import Report

_ROWS_BETWEEN_REPORTS = 200


class Labelled(NamedTuple):
    """A table's cells as they came, and columns to put beside them, with a value for each row."""

    opened: Opened
    columns: dict[str, np.ndarray]
    path: Path | None


def labelled_tables(report: Report) -> dict[str, Labelled]:
    """Under their sheets' titles."""
    schema = report.schema
    columns = {
        CLUSTER_NAME: schema.for_rows(report.case_names, ""),
        "Certainty": schema.for_rows(report.certainty, np.nan),
    }
    tables = {"Clusters": Labelled(report.opened, columns, report.path)}
    if (new := report.new_rows) is not None:
        tables["New rows"] = Labelled(new.opened, new.columns(report.cluster_names), new.path)
    return tables


def header_of(table: Labelled) -> list[str]:
    names = table.opened.names
    return [*names, *(_free(name, names) for name in table.columns)]


def rows_of(table: Labelled) -> tuple[np.ndarray, list[np.ndarray]]:
    """The file's cases and its rows of totals, in their order; and the added columns for those."""
    layout = table.opened.layout
    totals = [place for place, why in layout.asides.items() if why is Aside.TOTAL]
    if not totals:
        return layout.rows, list(table.columns.values())
    rows = np.union1d(layout.rows, np.array(totals, np.intp))
    is_case = np.isin(rows, layout.rows)
    columns = []
    for values in table.columns.values():
        columns.append(np.full(len(rows), "" if values.dtype == object else np.nan, values.dtype))
        columns[-1][is_case] = values
    return rows, columns


def lines_of(table: Labelled, progress: Progress = None) -> Iterator[list[Any]]:
    yield header_of(table)
    rows, columns = rows_of(table)
    added = zip(*(values.tolist() for values in columns), strict=True)
    for done, (cells, own) in enumerate(zip(given_rows(table.opened, rows), added, strict=True)):
        if not done % _ROWS_BETWEEN_REPORTS:
            report(progress, done / len(rows))
        yield [*cells, *own]


def _free(name: str, taken: Sequence[str]) -> str:
    numbered = (f"{name} ({number})" for number in count(1))
    return next(each for each in chain([name], numbered) if each not in taken)
