"""From a file to a workbook and a report, through the widgets but with no window."""

import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np
from AnyQt.QtWidgets import QApplication
from Orange.data import Table
from orangewidget.io import PngFormat

from ..algorithms._core.errors import InputError
from ..tables.files import open_table
from ..views.canvas import cluster_colours
from ..widgets.owprofiles import OWClusterProfiles
from ..widgets.owsammon import OWSammon
from ..widgets.owtendency import OWClusterTendency
from . import workbook
from .headless import ANOTHER_FOLDER, print_finding
from .page import page

_MAPPED_ROWS = 2000


def write_report(path: Path, folder: Path, encoding: str | None) -> list[str]:
    """Print the verdict and write the files; returns the errors."""
    widgets = verdict, profiles, sammon = OWClusterTendency(), OWClusterProfiles(), OWSammon()
    try:
        opened = open_table(path, encoding)
        found = _finding(verdict, opened.table)
        notes, clustered = opened.notes + found.notes, found.data
        print_finding(f"{verdict.name}: {found.sentence}", notes)
        described = _finding(profiles, clustered)
        pictures = {}
        if found.count > 1:
            for name, _, description, _ in described.profile_rows()[: found.count]:
                print(f"  {name}: {description}")
            lines = min(len(described.heatmap.titles), 14)
            pictures["profiles"] = _picture(profiles.view, 900, max(260, 60 + 27 * lines))
        if len(clustered) > 2:
            rows = np.random.default_rng(0).permutation(len(clustered))[:_MAPPED_ROWS]
            _finding(sammon, clustered[np.sort(rows)])
            sammon.attr_color = sammon.data.domain[described.variable.name]
            sammon.graph.point_width = 7
            sammon.graph.update_point_props()
            pictures["map"] = _picture(sammon.graph.plot_widget, 760, 480)
        verdict.controls.row_strip.activated.emit(0)
        pictures["image"] = _picture(verdict.view, 640, 480)
    except InputError as error:
        return [str(error)]
    finally:
        for widget in widgets:
            widget.onDeleteWidget()

    colours = [colour.name() for colour in cluster_colours(found.count + found.has_outlier_value)]
    clustered_rows, summary = (
        workbook.clustered_rows(opened, found),
        workbook.profile_rows(described),
    )
    try:
        if workbook.fits_a_sheet(opened):
            written = [target := _target(folder, "clusters.xlsx", path)]
            workbook.write_workbook(target, clustered_rows, summary)
        else:
            print("  The table is too large for a worksheet, so it is written as CSV.")
            written = [_target(folder, f"{name}.csv", path) for name in ("clusters", "profiles")]
            for target, content in zip(written, (clustered_rows, summary), strict=True):
                workbook.write_csv(target, content)
        text = page(path.name, found, described, notes, colours, pictures, written[0].name)
        written.append(target := _target(folder, "report.html", path))
        target.write_text(text, "utf-8", "replace")
    except OSError as error:
        return [
            f"Cannot write {target} ({error.strerror}). Close it if it is open. {ANOTHER_FOLDER}"
        ]
    for target in written:
        print(f"  saved {target}")
    return []


def _finding(widget: Any, table: Table) -> Any:
    widget.set_data(table)
    widget.handleNewSignals()
    while widget.task is not None:
        QApplication.processEvents()
        time.sleep(0.005)
    if widget.outcome is None:
        raise InputError(" ".join(map(str, widget.Error.active)) or widget.finding)
    return widget.outcome


def _picture(view: Any, width: int, height: int) -> bytes:
    view.setFixedSize(width, height)
    view.window().show()
    QApplication.processEvents()
    with tempfile.TemporaryDirectory() as folder:
        PngFormat.write(str(target := Path(folder, "picture.png")), view)
        return target.read_bytes()


def _target(folder: Path, name: str, source: Path) -> Path:
    """Another name, if that one is the input's."""
    target = folder / name
    if target.exists() and target.samefile(source):
        return _target(folder, f"{target.stem}-result{target.suffix}", source)
    return target
