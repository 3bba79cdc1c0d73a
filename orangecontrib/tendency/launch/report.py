"""From a file to a workbook and a report, through the widgets but with no window."""

import tempfile
import time
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from AnyQt.QtWidgets import QApplication
from Orange.data import Table
from orangewidget.io import PngFormat

from ..algorithms._core.errors import InputError
from ..columns import Role
from ..columns.cases.unit_table import frame_of_units
from ..jobs.profiles import ProfileClustering
from ..jobs.tendency import Illustrated
from ..reporting import Cluster, Report, check_results, write_files
from ..reporting.workbook import fits_a_sheet
from ..tables.conversion import table_of_cells
from ..widgets.owprofiles import OWClusterProfiles
from ..widgets.owsammon import OWSammon
from ..widgets.owtendency import OWClusterTendency
from ..wording.colours import OUTLIER_COLOUR, cluster_colours
from ..wording.sizes import OUTLIER_NAME
from ..wording.solutions import Figures
from .headless import print_finding
from .request import Request

_MAPPED_ROWS = 2000


def write_report(request: Request, folder: Path) -> list[str]:
    """Print the verdict and write the files; returns the errors."""
    check_results(folder, request.path)
    verdict = OWClusterTendency()
    for name, value in request.settings().items():
        setattr(verdict, name, value)
    profiles = OWClusterProfiles()
    sammon = OWSammon()
    try:
        found = _finding(verdict, table_of_cells(request.cells))
        clustered = found.data
        print_finding(f"{verdict.name}: {found.sentence}", request.opened.notes + found.notes)
        described = _finding(profiles, clustered) if found.schema.having(Role.USE) else None
        pictures = {}
        if described and found.count > 1:
            for name, _, description, _ in described.profile_rows()[: found.count]:
                print(f"  {name}: {description}")
            lines = min(len(described.heatmap.titles), 14)
            pictures["profiles"] = _picture(profiles.view, 900, max(260, 60 + 27 * lines))
        if described and len(found.labels) > 2:
            try:
                pictures["map"] = _map(sammon, clustered[_mapped_rows(found)], described)
            except InputError as error:  # its few rows may read otherwise than all of them
                print(f"  The report has no map. {error}")
        verdict.controls.row_strip.activated.emit(0)
        pictures["image"] = _picture(verdict.view, 640, 480)
        _wait_for(verdict.sequel)
        solutions = [level.figures for level in verdict.solutions.levels[1:]]
        if solutions:
            pictures["solutions"] = _picture(verdict.solutions, 640, 100 + 42 * len(solutions))
        if not fits_a_sheet(request.opened):
            print("  The table is too large for a worksheet, so it is written as CSV.")
        for line in write_files(_report(request, found, described, pictures, solutions), folder):
            print(f"  {line}")
    except InputError as error:
        return [str(error)]
    finally:
        for widget in (verdict, profiles, sammon):
            widget.onDeleteWidget()
    return []


def _map(sammon: OWSammon, rows: Table, described: ProfileClustering) -> bytes:
    _finding(sammon, rows)
    sammon.attr_color = sammon.data.domain[described.variable.name]
    sammon.graph.point_width = 7
    sammon.graph.update_point_props()
    return _picture(sammon.graph.plot_widget, 760, 480)


def _mapped_rows(found: Illustrated) -> np.ndarray:
    """Some of the input's rows; of a unit, all or none."""
    cases = len(found.labels)
    drawn = np.random.default_rng(0).permutation(cases) < _MAPPED_ROWS
    return np.flatnonzero(found.items.for_original(drawn, False))


def _report(
    request: Request,
    found: Illustrated,
    described: ProfileClustering | None,
    pictures: dict[str, bytes],
    solutions: list[Figures],
) -> Report:
    """Nothing is `described` if no column is in use."""
    clusters = []
    if described:
        colours = [*cluster_colours(found.count), OUTLIER_COLOUR]
        stabilities = [*found.stability.tolist(), None]
        lines = zip(
            described.names,
            described.sizes.tolist(),
            described.descriptions,
            described.rules,
            strict=True,
        )
        clusters = [
            Cluster(*line, colours[value], stabilities[value])
            for line, value in zip(lines, described.values, strict=True)
        ]
    names = np.array([*found.names, OUTLIER_NAME], object)[found.labels]
    if found.empty is not None:
        names[found.empty] = ""
    assert found.schema is not None
    schema = found.schema
    certainty = found.judged.certainty
    in_file_order = {name: schema[name] for name in (*request.cells.fields, *schema.columns)}
    return Report(
        request.path,
        request.opened,
        replace(schema, columns=in_file_order),
        found.sentence,
        found.kind,
        request.opened.notes + found.notes,
        clusters,
        schema.for_rows(names, "").tolist(),
        schema.for_rows(certainty, np.nan),
        described.typical_rows()[0] if described else [],
        pictures,
        frame_of_units(schema, names, certainty.round(2)) if schema.noun == "unit" else None,
        solutions,
    )


def _finding(widget: Any, table: Table) -> Any:
    widget.set_data(table)
    widget.handleNewSignals()
    _wait_for(widget)
    if widget.outcome is None:
        raise InputError(" ".join(map(str, widget.Error.active)) or widget.finding)
    return widget.outcome


def _wait_for(worker: Any) -> None:
    while worker.task is not None:
        QApplication.processEvents()
        time.sleep(0.005)


def _picture(view: Any, width: int, height: int) -> bytes:
    view.setFixedSize(width, height)
    view.window().show()
    QApplication.processEvents()
    with tempfile.TemporaryDirectory() as folder:
        PngFormat.write(str(target := Path(folder, "picture.png")), view)
        return target.read_bytes()
