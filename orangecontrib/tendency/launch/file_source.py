"""The Orange widget that loads a file as we have read it."""

import warnings
from itertools import groupby
from pathlib import Path

import numpy as np
from Orange.data import Table, Variable

from ..tables.files import Opened
from .ows import Node, csv_settings


def source_node(path: Path, opened: Opened) -> Node:
    """File, if it reads the same table; otherwise CSV File Import, set up to do so."""
    if not opened.delimiter or _file_widget_agrees(path, opened.table):
        return Node("File", 0, 0, title=path.name)
    domain, types = opened.table.domain, ["Skip"] * (max(opened.columns) + 1)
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
