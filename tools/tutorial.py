"""Follows doc/tutorial.md with the mouse, for its pictures and for its test."""

import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from AnyQt.QtCore import QPoint, Qt
from AnyQt.QtTest import QTest
from AnyQt.QtWidgets import QAbstractButton, QApplication, QLineEdit

from orangecontrib.tendency.launch import ows
from orangecontrib.tendency.launch.workflow import settle
from orangecontrib.tendency.views.column_table import NAME, ROLE

NAMES = ("Commuters", "Laptop workers", "Friends", "Coffee lovers")
WORKBOOK = "cafe-survey-clusters.xlsx"

_LEFT = Qt.MouseButton.LeftButton
_NO_KEY = Qt.KeyboardModifier.NoModifier


def write_workflow(path: Path) -> None:
    """The three widgets, linked, with no file open."""
    nodes = [
        ows.Node("Spreadsheet", 0.2, 1),
        ows.Node("Cluster Tendency", 1.7, 1, (0, "Data", "Data")),
        ows.Node("Cluster Profiles", 3.2, 1, (1, "Data", "Data")),
    ]
    ows.write(path, "", "", nodes)


def steps(scheme: Any, folder: Path) -> Iterator[tuple[str, Any]]:
    """After each step, its name and the widget to look at. The files are saved in `folder`."""
    spreadsheet, tendency, profiles = map(scheme.widget_for_node, scheme.nodes)

    def wait() -> None:
        settle(scheme)
        while tendency.sequel.task is not None or profiles.saver.task is not None:
            QApplication.processEvents()
            time.sleep(0.02)
        QTest.qWait(100)

    spreadsheet.show()
    buttons = {button.text(): button for button in spreadsheet.findChildren(QAbstractButton)}
    QTest.mouseClick(buttons["Open Example"], _LEFT)
    wait()
    yield "file", spreadsheet
    spreadsheet.hide()

    tendency.show()
    wait()
    yield "first-answer", tendency

    QTest.mouseClick(tendency.answer.columns, _LEFT)
    _describe(tendency.editor, "Age", "Recommends")
    wait()
    tendency.editor.table.scrollToBottom()
    yield "columns", tendency

    QTest.mouseClick(tendency.answer.columns, _LEFT)
    for count in (3, 5, 4):
        wait()
        _choose(tendency.solutions, count)
        wait()
        yield f"{count}-clusters", tendency

    for row, name in enumerate(NAMES):
        _name(tendency.clusters, row, name)
        wait()
    tendency.clusters.scrollToTop()
    yield "names", tendency
    tendency.hide()

    profiles.show()
    wait()
    yield "profiles", profiles

    profiles.save_to(folder / WORKBOOK)
    wait()
    profiles.hide()


def _middle(table: Any, row: int, column: int) -> QPoint:
    cell = table.model().index(row, column)
    table.scrollTo(cell)
    return table.visualRect(cell).center()


def _describe(editor: Any, first: str, last: str) -> None:
    table = editor.table
    names = [line.name for line in table.lines]
    QTest.qWait(100)
    for name, key in ((first, _NO_KEY), (last, Qt.KeyboardModifier.ShiftModifier)):
        QTest.mouseClick(table.viewport(), _LEFT, key, _middle(table, names.index(name), NAME))
    QTest.mouseClick(table.viewport(), _LEFT, _NO_KEY, _middle(table, names.index(last), ROLE))
    menu = editor.role_menu
    action = next(action for action in menu.actions() if action.text() == "describe")
    place = menu.actionGeometry(action).center()
    for distance in range(8, -1, -1):  # Qt 6.8 ignores a click in a menu until the mouse has moved
        QTest.mouseMove(menu.windowHandle(), place - QPoint(distance, 0))
    QTest.mouseClick(menu, _LEFT, _NO_KEY, place)


def _choose(solutions: Any, count: int) -> None:
    tree = solutions.tree
    place = solutions.mapFromScene(tree.mapToScene(tree.box(count).center()))
    QTest.mouseClick(solutions.viewport(), _LEFT, _NO_KEY, place)


def _name(table: Any, row: int, name: str) -> None:
    QTest.mouseClick(table.viewport(), _LEFT, _NO_KEY, _middle(table, row, 0))
    QTest.mouseDClick(table.viewport(), _LEFT, _NO_KEY, _middle(table, row, 0))
    box = next(box for box in table.findChildren(QLineEdit) if box.isVisible())
    QTest.keyClicks(box, name)
    QTest.keyClick(box, Qt.Key.Key_Return)
