"""The workflow for a table, with the Orange widget that loads its file as we have read it."""

import warnings
from itertools import groupby
from pathlib import Path

import numpy as np
from Orange.data import Table, Variable

from ..tables.conversion import table_of_cells
from .ows import Node, csv_settings
from .request import Request


def table_nodes(request: Request) -> list[Node]:
    """The file, wired to Cluster Tendency as the flags set it up, and to Cluster Profiles."""
    return [
        _source_node(request),
        Node("Cluster Tendency", 1.5, 0, (0, "Data", "Data"), request.settings()),
        Node("Cluster Profiles", 3, 0, (1, "Data", "Data")),
    ]


def _source_node(request: Request) -> Node:
    """File, if it reads the same table; otherwise CSV File Import, set up to do so."""
    path = request.path
    opened = request.opened
    table = table_of_cells(request.cells)
    if not opened.delimiter or _file_widget_agrees(path, table):
        return Node("File", 0, 0, title=path.name)
    domain = table.domain
    types = ["Skip"] * (max(opened.columns) + 1)
    for column, name in zip(opened.columns, opened.names, strict=True):
        types[column] = _column_type(domain[name]) if name in domain else "Auto"
    kinds = dict.fromkeys(opened.rows, "Data") | {opened.header: "Header"}
    lines = max(opened.rows) + 100  # past any notes below the table
    rows, start = [], 0
    for kind, run in groupby(kinds.get(line, "Skipped") for line in range(lines)):
        stop = start + len(list(run))
        rows += [(start, stop, kind)] * (kind != "Data")
        start = stop
    place = {"type": "AbsPath", "path": str(path.resolve())}
    settings = csv_settings(place, types, rows, opened.encoding, opened.delimiter)
    return Node("CSV File Import", 0, 0, settings=settings, title=path.name)


def _file_widget_agrees(path: Path, ours: Table) -> bool:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            theirs = Table(str(path.resolve()))
    except Exception:  # Orange's readers raise many kinds
        return False
    same = theirs.domain == ours.domain and np.array_equal(theirs.X, ours.X, equal_nan=True)
    return same and np.array_equal(theirs.metas.astype(str), ours.metas.astype(str))


def _column_type(variable: Variable) -> str:
    if variable.is_continuous:
        return "Time" if variable.is_time else "Numeric"
    return "Categorical" if variable.is_discrete else "Text"
