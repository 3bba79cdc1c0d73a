"""Pictures from the real Canvas.

    xvfb-run -s "-screen 0 1280x720x24" python -m tools.screenshots

By default it writes the manual's pictures; that of the report needs Chromium. With
``--tour FOLDER`` it saves the whole screen for every lesson and each of our widgets in it, with
their exports, to look through before a release.
"""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
import time
import traceback
from pathlib import Path
from typing import Any

ROOT = Path(__file__).parent.parent
IMAGES = ROOT / "doc" / "images"
LESSONS = sorted((ROOT / "orangecontrib" / "tendency" / "workflows").glob("*.ows"))
#: The lesson in which each widget sits for its page.
PORTRAITS = {
    "VAT": 1,
    "iVAT": 1,
    "Cluster Tendency": 10,
    "Cluster Profiles": 10,
    "SpecVAT": 3,
    "Dark Block Counter": 5,
    "coVAT": 6,
    "Sammon Map": 7,
    "CDCS": 8,
}
#: The steps of the tutorial that have a picture.
TUTORIAL_PICTURES = ("file", "columns", "3-clusters", "names", "profiles")
#: Made up, in the manner of a statistics office.
_PUBLISHED = """Table 4. Districts by population and income

District;Population;;Income;Jobless
;2020;2024;(euros);(%)
NORTH
Altbrück;12.480;12.910;31.200;4,1
Birkenau;8.305;8.120;28.750;5,6
Erlenfeld;940;1.015;26.400;..
Föhrenthal;21.660;22.340;34.980;3,2
Grünmoos;5.090;4.870;24.310;7,4
SOUTH
Hochwiesen;15.220;16.080;36.150;2,9
Kaltbach;3.410;3.290;23.870;8,1
Lindenhöhe;9.775;10.120;30.640;4,4
Mühlgrund;720;690;22.950;6,8
Rotfels;18.030;18.560;33.420;3,7
Total;95.630;97.995;;

Source: made-up figures
"""
# Keeps the Canvas from contacting servers, and its dialogs from covering the screen.
_SETTINGS = """[startup]
check-updates=false
show-splash-screen=false
[notifications]
check-notifications=false
[reporting]
send-statistics=false
permission-requested=true
[application-style]
style-name=fusion
palette={palette}
"""


def use_fresh_profile(folder: Path, dark: bool = False) -> dict[str, str]:
    """The environment for a Canvas that keeps its settings in `folder`."""
    (folder / "biolab.si").mkdir()
    (folder / "biolab.si" / "Orange.ini").write_text(_SETTINGS.format(palette="breeze-dark" * dark))
    return {f"XDG_{kind}_HOME": str(folder) for kind in ("CONFIG", "DATA", "CACHE")}


def wait_for_solutions(widget: Any) -> None:
    from AnyQt.QtWidgets import QApplication

    while hasattr(widget, "sequel") and widget.sequel.task is not None:
        QApplication.processEvents()
        time.sleep(0.02)


def visit(window: Any, number: int, tour: Path | None) -> None:
    from AnyQt.QtTest import QTest

    from orangecontrib.tendency.launch.workflow import settle

    window.open_example_scheme(str(LESSONS[number - 1]))
    window.move(0, 0)
    window.show()
    scheme = window.current_document().scheme()
    settle(scheme)
    QTest.qWait(400)
    if tour:
        window.screen().grabWindow(0).save(str(tour / f"{number}.png"))
    if tour and number == 2:  # it asks for this beside VAT
        scheme.widget_for_node(scheme.nodes[0]).show()
    for node in scheme.nodes:
        name = node.description.name
        if name not in PORTRAITS or not (tour or PORTRAITS[name] == number):
            continue
        widget, stem = scheme.widget_for_node(node), name.lower().replace(" ", "-")
        widget.show()
        if not tour:
            widget.resize(1160, 660)
        wait_for_solutions(widget)
        QTest.qWait(500)
        if tour:
            window.screen().grabWindow(0).save(str(tour / f"{number}-{stem}.png"))
            for writer in widget.graph_writers:
                target = tour / f"export-{number}-{stem}{writer.EXTENSIONS[0]}"
                writer.write(str(target), widget.slide)
        else:
            widget.grab().save(str(IMAGES / f"{stem}.png"))
        if name == "Cluster Tendency" and widget.answer.columns.isVisible():
            widget.answer.columns.click()
            QTest.qWait(300)
            target = tour / f"{number}-columns.png" if tour else IMAGES / "columns.png"
            widget.grab().save(str(target))
        if name == "Cluster Tendency" and widget.answer.offers and not tour:
            widget.answer.offers[-1].button.click()  # so that Cluster Profiles has groups to show
            settle(scheme)
        if name == "CDCS":
            widget.tabs.setCurrentIndex(1)
            QTest.qWait(300)
            widget.grab().save(str((tour or IMAGES) / "cdcs-lines.png"))
        widget.hide()
    scheme.widget_for_node(scheme.nodes[0]).hide()
    window.current_document().setModified(False)


def visit_tables(window: Any, folder: Path, tour: Path | None) -> None:
    """What no lesson shows: the Spreadsheet widget, the offer of units, and overlapping groups."""
    from sklearn.datasets import load_iris

    from orangecontrib.tendency.launch import ows
    from tests.surveys import orders

    (districts := folder / "districts.csv").write_text(_PUBLISHED, "cp1252")
    orders()[0].to_csv(sales := folder / "orders.csv", index=False)
    load_iris(as_frame=True).data.to_csv(iris := folder / "iris.csv", index=False)
    verdict = ows.Node("Cluster Tendency", 1.5, 0, (0, "Data", "Data"))
    for name, table, more in (
        ("spreadsheet", districts, []),
        ("units", sales, [verdict]),
        ("solutions", iris, [verdict]),
    ):
        source = ows.Node("Spreadsheet", 0, 0, settings={"path": str(table)})
        ows.write(workflow := folder / f"{name}.ows", "", "", [source, *more])
        visit_last_widget(window.create_new_window(), workflow, tour)


def visit_last_widget(window: Any, workflow: Path, tour: Path | None) -> None:
    """The picture is named as the workflow is."""
    from AnyQt.QtTest import QTest

    from orangecontrib.tendency.launch.workflow import settle

    window.open_example_scheme(str(workflow))
    window.show()
    scheme = window.current_document().scheme()
    settle(scheme)
    widget = scheme.widget_for_node(scheme.nodes[-1])
    widget.show()
    wait_for_solutions(widget)
    QTest.qWait(500)
    picture = window.screen().grabWindow(0) if tour else widget.grab()
    picture.save(str((tour or IMAGES) / f"{workflow.stem}.png"))
    widget.hide()
    window.current_document().setModified(False)


def visit_tutorial(window: Any, folder: Path, images: Path) -> None:
    from AnyQt.QtTest import QTest
    from AnyQt.QtWidgets import QToolButton
    from orangecanvas.gui.toolbox import ToolBox

    from . import tutorial

    tutorial.write_workflow(workflow := folder / "tutorial.ows")
    window.open_example_scheme(str(workflow))
    window.show()
    toolbox = window.findChild(ToolBox)
    for number in range(toolbox.count()):
        tab = toolbox.tabButton(number)
        if tab.isChecked() != (tab.text() == "Cluster Tendency"):
            QToolButton.click(tab)
    window.resize(860, 720)
    QTest.qWait(500)
    window.grab().copy(0, 0, 860, 520).save(str(images / "tutorial-canvas.png"))
    for step, widget in tutorial.steps(window.current_document().scheme(), folder):
        QTest.qWait(400)
        if step in TUTORIAL_PICTURES:
            widget.grab().save(str(images / f"tutorial-{step}.png"))
    window.current_document().setModified(False)
    photograph_page((folder / tutorial.WORKBOOK).with_suffix(".html"), images / "report.png")


def photograph_page(page: Path, picture: Path) -> None:
    """The first screen, in Chromium."""
    browser = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "chrome"))), "")
    if not browser:
        sys.exit(f"{picture.name} was not retaken. Install Chromium, and run this again.")
    flags = [
        *("--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"),
        *("--disable-background-networking", "--disable-component-update", "--hide-scrollbars"),
        f"--user-data-dir={page.parent / 'browser'}",
        "--window-size=1100,720",
        f"--screenshot={picture.resolve()}",
    ]
    flags += ["--no-sandbox"] * (os.geteuid() == 0)
    subprocess.run([browser, *flags, page.as_uri()], check=True, capture_output=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tour", type=Path, metavar="FOLDER")
    parser.add_argument("--dark", action="store_true")
    parser.add_argument("--lessons", type=int, nargs="*", default=range(1, len(LESSONS) + 1))
    parser.add_argument("--tutorial", action="store_true", help="only the tutorial's pictures")
    options = parser.parse_args()
    if options.tour:
        options.tour.mkdir(parents=True, exist_ok=True)

    with tempfile.TemporaryDirectory() as profile:
        os.environ.update(use_fresh_profile(Path(profile), options.dark), QT_QPA_PLATFORM="xcb")
        from AnyQt.QtCore import QTimer
        from Orange.canvas.__main__ import OMain

        class Photographer(OMain):
            def show_welcome_screen(self, _parent: Any) -> None:
                QTimer.singleShot(0, self.visit_all)

            def visit_all(self) -> None:
                sys.excepthook, sys.stderr = fail, sys.__stderr__
                window = self.window
                if options.tutorial or not options.tour:
                    visit_tutorial(window, Path(profile), options.tour or IMAGES)
                if not options.tutorial:
                    self.visit_lessons(window)
                self.application.exit()

            def visit_lessons(self, window: Any) -> None:
                for number in options.lessons:
                    if options.tour or number in PORTRAITS.values():
                        window, earlier = window.create_new_window(), window
                        earlier.hide()
                        visit(window, number, options.tour)
                visit_tables(window, Path(profile), options.tour)

        Photographer().run(["orange"])


def fail(*error: Any) -> None:
    traceback.print_exception(*error)
    os._exit(1)


if __name__ == "__main__":
    main()
