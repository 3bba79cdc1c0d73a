"""The Spreadsheet widget, by its controls and the mouse."""

import shutil

import numpy as np
import pandas as pd
import pytest
from AnyQt.QtCore import QMimeData, QPoint, QPointF, Qt, QUrl
from AnyQt.QtGui import QDragEnterEvent, QDropEvent
from AnyQt.QtTest import QTest
from AnyQt.QtWidgets import QApplication, QFileDialog

from orangecontrib.tendency import ClusterTendency, read_table
from orangecontrib.tendency.launch import ows
from orangecontrib.tendency.launch.workflow import Workflow
from orangecontrib.tendency.tables.items import Items
from orangecontrib.tendency.widgets.owspreadsheet import OWSpreadsheet
from orangecontrib.tendency.widgets.owtendency import OWClusterTendency

from ..planted import separated
from ..reading.saving import as_text, frame_of, measurements, save_xlsx
from ..reading.test_limits import large_workbook
from .driving import LEFT, NO_KEY, SHIFT

ROWS = measurements()
NAMES, *CASES = ROWS
PUBLISHED = [["<b>Places</b>"], [], NAMES, ["NORTH"], *CASES, ["Total", 1, 2, 3], ["Source: us"]]


@pytest.fixture
def path(tmp_path):
    (target := tmp_path / "places.csv").write_text(as_text(PUBLISHED), newline="")
    return target


def opened(stage, path):
    driver = stage(OWSpreadsheet)
    driver.widget.open_file(path)
    return driver.wait()


def type_in(driver, setting, text):
    edit = getattr(driver.widget.controls, setting)
    edit.selectAll()
    QTest.keyClicks(edit, text)
    QTest.keyClick(edit, Qt.Key.Key_Return)
    return driver.wait()


def click_row(driver, number, keys=NO_KEY):
    view = driver.widget.view
    QTest.mouseClick(
        view.viewport(), LEFT, keys, view.visualRect(view.model().index(number - 1, 0)).center()
    )
    QTest.keyRelease(view, Qt.Key.Key_F35)


def names(driver):
    domain = driver.output("Data").domain
    return {variable.name for variable in (*domain.variables, *domain.metas)}


def test_it_shows_and_reports_what_it_assumed(stage, path, monkeypatch):
    driver = stage(OWSpreadsheet)
    assert (driver.finding, driver.output("Data")) == ("Open a file, or drop one here.", None)
    monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *_: (str(path), ""))
    driver.press("Open…")
    assert driver.finding == "40 rows and 5 columns."
    assert driver.output("Data").get_column("area").tolist() == [row[2] for row in CASES]
    assert "set aside as totals: line 45" in driver.details
    assert "set aside as totals: line 45" in driver.report()
    model = driver.widget.view.model()
    beside = [model.headerData(row, Qt.Orientation.Vertical) for row in (2, 3, 4, 44)]
    assert beside == ["3  names", "4  heading", "5", "45  total"]
    assert driver.widget.controls.delimiter.currentText() == "Automatic: Comma"
    assert driver.widget.minimumSizeHint().height() < 650


def test_rows_are_chosen_by_the_mouse_or_typed_and_saved(stage, path):
    driver = opened(stage, path)
    click_row(driver, 6)
    click_row(driver, 9, SHIFT)
    assert driver.press("Use as Data").output("Data").get_column("people").tolist() == [
        row[1] for row in CASES[1:5]
    ]
    click_row(driver, 5)
    assert CASES[0][0] in names(driver.press("Use as Names"))
    assert names(stage.reopened(driver)) == names(driver)
    assert len(type_in(driver, "rows", "40-").output("Data")) == 5
    assert len(driver.set("all_rows", True).output("Data")) == 7
    assert "no range of rows" in type_in(driver, "rows", "x").error
    assert driver.output("Data") is None
    assert driver.widget.view.model().rowCount() == len(PUBLISHED)
    assert (len(driver.press("Undo My Corrections").output("Data")), driver.error) == (40, "")


def test_the_delimiter_the_decimal_mark_and_the_encoding(stage, tmp_path):
    lines = ["teža;x", *(f"{i};{i}.125" for i in range(1, 20))]
    (path := tmp_path / "a.txt").write_text("\n".join(lines), "cp1250")
    driver = opened(stage, path)
    assert "--" not in driver.details
    assert names(driver.set("encoding", "Cyrillic (cp1251)")) == {"teћa", "x"}
    assert driver.set("decimal", "Comma (1,5)").column("x")[0] == 1125
    assert driver.set("delimiter", "Tab").finding == "19 rows and 1 column."


def test_sheets_reloading_and_a_file_that_goes(stage, tmp_path):
    with pd.ExcelWriter(path := tmp_path / "a.xlsx") as book:
        frame_of(ROWS).to_excel(book, sheet_name="All", index=False)
        frame_of(ROWS[:13]).to_excel(book, sheet_name="Some", index=False)
    driver = opened(stage, path)
    assert not driver.widget.controls.delimiter.isVisible()
    assert len(driver.set("sheet", "Some").output("Data")) == 12
    save_xlsx(path, ROWS[:21])
    assert "no sheet 'Some'" in driver.press("Reload").error
    assert len(driver.set("sheet", "Automatic").output("Data")) == 20
    path.unlink()
    assert "There is no file" in driver.press("Reload").error
    assert driver.output("Data") is None


def test_a_dropped_file_replaces_the_last_one_and_its_corrections(stage, path):
    driver = type_in(opened(stage, path), "rows", "5-9")
    frame_of(ROWS).to_parquet(other := path.with_suffix(".parquet"))
    content = QMimeData()
    content.setUrls([QUrl.fromLocalFile(str(other))])
    how = Qt.DropAction.CopyAction, content, LEFT, NO_KEY
    for event in (QDragEnterEvent(QPoint(9, 9), *how), QDropEvent(QPointF(9, 9), *how)):
        QApplication.sendEvent(driver.widget, event)
    assert driver.wait().finding == "40 rows and 5 columns."


def test_only_the_last_of_two_files_is_sent(stage, path):
    driver = stage(OWSpreadsheet)
    path.with_name("long.csv").write_text(as_text([NAMES, *CASES * 500]))
    driver.widget.open_file(path.with_name("long.csv"))
    driver.widget.open_file(path)
    assert len(driver.wait().output("Data")) == 40


@pytest.mark.usefixtures("stage")
def test_a_workflow_finds_its_file_after_both_have_moved(path, tmp_path_factory):
    def run(workflow_path, saved_as=None):
        workflow = Workflow(workflow_path)
        try:
            ((_, widget),) = workflow.spreadsheets()
            if saved_as:
                workflow.scheme.set_runtime_env("basedir", str(saved_as.parent))
                workflow.scheme.sync_node_properties()
                with saved_as.open("wb") as stream:
                    workflow.scheme.save_to(stream)
            return widget.finding
        finally:
            workflow.close()

    first = tmp_path_factory.mktemp("first") / "w.ows"
    ows.write(first, "", "", [ows.Node("Spreadsheet", 0, 0, settings={"path": str(path)})])
    (path.parent / "flows").mkdir()
    run(first, path.parent / "flows" / "w.ows")
    moved = shutil.copytree(path.parent, first.parent / "moved")
    path.write_text(as_text(ROWS[:12]))
    assert run(moved / "flows" / "w.ows") == "40 rows and 5 columns."


@pytest.mark.parametrize(
    ("column", "cell", "naming"),
    [
        ("who", "Ann {}".format, "row 34 (Ann 30)"),
        ("when", lambda i: f"{1 + i % 28} May {1990 + i}", "row 34"),
        ("comment", "fine {}".format, "row 34"),
        ("shop", lambda i: f"Shop {i % 45}", "row 34"),
    ],
)
def test_messages_number_rows_as_the_spreadsheet_does(stage, tmp_path, column, cell, naming):
    points = (separated([30, 25, 20], 4)[0] + 50).round(2)
    points[30, 0] = 1e5
    rows = [[cell(i), *row] for i, row in enumerate(points.tolist())]
    save_xlsx(path := tmp_path / "a.xlsx", [["Title"], [column, *"abcd"], *rows[:9], [], *rows[9:]])
    table = opened(stage, path).output("Data")
    shuffled = table[np.arange(74, 3, -1)]
    assert Items(shuffled).name(44) == naming
    assert f"in {naming} of 'a'" in stage(OWClusterTendency, {"Data": shuffled}).warning
    assert f"in {naming} of 'a'" in " ".join(ClusterTendency().fit(read_table(path)).warnings_)


def test_a_file_past_a_limit_is_refused_with_the_remedy(stage, tmp_path):
    widget = opened(stage, large_workbook(tmp_path)).widget
    assert "Save the table alone" in str(widget.Error.unreadable)


def test_the_example_needs_no_file_of_ones_own(stage):
    table = stage(OWSpreadsheet).press("Open Example").output("Data")
    assert (table.name, len(table) > 100) == ("cafe-survey", True)
