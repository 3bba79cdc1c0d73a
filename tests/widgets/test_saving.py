"""Save Workbook and Report writes what the command writes."""

import html
import pickle
import re
import shlex
import time

import pandas as pd
import pytest
from AnyQt.QtCore import Qt
from AnyQt.QtTest import QTest
from AnyQt.QtWidgets import QApplication, QFileDialog, QMessageBox
from Orange.data import Table
from Orange.distance import Euclidean

from orangecontrib.tendency.jobs import spreadsheet
from orangecontrib.tendency.judging.rows import Rows
from orangecontrib.tendency.judging.work import Work
from orangecontrib.tendency.reading import ReadOptions

from ..benchmarks.spreadsheets import as_table
from ..customers import customers
from ..launch.running import python
from .catalogue import OWClusterProfiles, OWClusterTendency

FRAME, SEGMENTS = customers()
FRAME.loc[7, "Age"] = 344
CHOICES = {"Churn": {"role": "describe"}, "Plan": {"role": "use"}}


def read(frame, path):
    frame.to_csv(path, index=False, sep=";", decimal=",", float_format="%.2f")
    return spreadsheet.run(Work(), path, ReadOptions()).table


@pytest.fixture
def save(monkeypatch):
    def by_a_click(driver, target):
        monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(target), ""))
        QTest.mouseClick(driver.widget.save_button, Qt.MouseButton.LeftButton)
        while driver.widget.saver.task is not None:
            QApplication.processEvents()
            time.sleep(0.002)
        return driver.widget.saved_line.text()

    return by_a_click


def contents(workbook, page):
    sheets = {title: own.to_csv() for title, own in pd.read_excel(workbook, None).items()}
    return sheets, page.read_text("utf-8").replace(workbook.name, "the workbook")


def test_both_widgets_write_what_the_command_in_the_report_writes(
    stage, save, tmp_path, monkeypatch
):
    inputs = {
        "Data": read(FRAME, tmp_path / "our customers.csv"),
        "New Data": read(customers(20, 1)[0], tmp_path / "new.csv"),
    }
    verdict = stage(OWClusterTendency, inputs, column_choices=CHOICES, cluster_count=4)
    verdict.widget.clusters.item(0, 0).setText("Big spenders")
    profiles = stage(OWClusterProfiles, {"Data": verdict.wait().output("Data")})
    monkeypatch.setattr(Rows, "of_schema", None)  # nothing is prepared again
    assert "Saved" in save(verdict, tmp_path / "first.xlsx")
    assert "Saved" in save(profiles, tmp_path / "second")
    first = contents(tmp_path / "first.xlsx", tmp_path / "first.html")
    assert first == contents(tmp_path / "second.xlsx", tmp_path / "second.html")
    assert "Big spenders" in first[0]["New rows"]

    command = html.unescape(re.search("<pre>(.*)</pre>", first[1])[1])
    python(*shlex.split(command)[1:], cwd=tmp_path)
    assert first == contents(tmp_path / "results/clusters.xlsx", tmp_path / "results/report.html")
    ages = pd.read_excel(tmp_path / "second.xlsx", "Comparison").set_index("Column").loc["Age"]
    assert ages["Total"] == pytest.approx(FRAME["Age"].drop(7).mean())


def test_names_from_cluster_profiles_are_on_every_sheet(stage, save, iris, tmp_path):
    verdict = stage(OWClusterTendency, {"Data": iris}, cluster_count=3)
    profiles = stage(OWClusterProfiles, {"Data": verdict.output("Data")})
    for row, name in enumerate(["=Red", "Green", "Total"]):
        profiles.widget.table.item(row, 0).setText(name)
    save(profiles, tmp_path / "iris.xlsx")
    sheets, page = contents(tmp_path / "iris.xlsx", tmp_path / "iris.html")
    for title in ("Clusters", "Profiles", "Comparison", "Cross table"):
        assert "=Red" in sheets[title]
    assert not re.search(r"\bC[123]\b", re.sub('src="[^"]*"', "", page) + str(sheets))
    assert "did not come straight from the Spreadsheet widget" in page
    rows = pd.read_excel(tmp_path / "iris.xlsx")
    assert (rows.iloc[:, :4].to_numpy() == iris.X).all()


def test_after_a_filter_or_another_method_no_verdict_is_claimed(stage, save, tmp_path):
    table = read(FRAME, tmp_path / "table.csv")
    clustered = stage(OWClusterTendency, {"Data": table}).output("Data")
    others = as_table(FRAME.assign(Cluster=[f"k{n}" for n in SEGMENTS]))
    for given in (clustered[:200], others, pickle.loads(pickle.dumps(clustered))):
        (target := tmp_path / "result.xlsx").unlink(missing_ok=True)
        target.with_suffix(".html").unlink(missing_ok=True)
        save(stage(OWClusterProfiles, {"Data": given}), target)
        rows = pd.read_excel(target)
        assert list(rows["Cluster"]) == [str(row["Cluster"]) for row in given]
        assert list(rows["Customer"]) == list(FRAME["Customer"][: len(given)])
        assert "nothing here shows them to be natural" in target.with_suffix(".html").read_text(
            "utf-8"
        )


def test_changed_cells_are_not_replaced_by_the_files(stage, save, tmp_path):
    table = read(FRAME, tmp_path / "table.csv").copy()
    with table.unlocked():
        table.X[:, table.domain.index("Spend")] *= 2
    save(stage(OWClusterTendency, {"Data": table}), tmp_path / "result.xlsx")
    assert pd.read_excel(tmp_path / "result.xlsx")["Spend"].tolist() == list(2 * FRAME["Spend"])


@pytest.mark.parametrize("with_rows", [True, False])
def test_clusters_of_distances(stage, save, iris, tmp_path, with_rows):
    distances = Euclidean(iris)
    distances.row_items = distances.col_items = iris if with_rows else None
    driver = stage(OWClusterTendency, {"Distances": distances})
    save(driver, tmp_path / "result.xlsx")
    assert pd.read_excel(tmp_path / "result.xlsx")["Cluster"].nunique() >= 2
    assert "<pre>" not in (tmp_path / "result.html").read_text("utf-8")


def test_nothing_is_replaced_unasked_and_a_failure_is_shown(stage, save, tmp_path, monkeypatch):
    driver = stage(OWClusterTendency)
    assert not driver.widget.save_button.isEnabled()
    driver.send("Data", Table("iris"))
    (tmp_path / "mine.html").write_text("my own page")
    monkeypatch.setattr(QMessageBox, "question", lambda *_: QMessageBox.StandardButton.No)
    assert save(driver, tmp_path / "mine.xlsx") == ""
    assert [path.name for path in tmp_path.iterdir()] == ["mine.html"]
    assert "Nothing was saved" in save(driver, tmp_path / "mine.html" / "result.xlsx")
