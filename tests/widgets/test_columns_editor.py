"""The Columns editor, by the mouse; and choices that travel from widget to widget."""

import threading
from dataclasses import replace

import numpy as np
import pytest
from AnyQt.QtCore import QPoint
from AnyQt.QtTest import QTest
from Orange.data import Domain, Table

from orangecontrib.tendency import ClusterTendency
from orangecontrib.tendency.columns import Place, Storage, cells_of_frame
from orangecontrib.tendency.judging.work import Work
from orangecontrib.tendency.tables.conversion import table_of_cells
from orangecontrib.tendency.views.column_table import KIND, NAME, ROLE

from ..benchmarks.spreadsheets import frame_of
from ..customers import customers
from .catalogue import (
    ALL,
    ON_TABLES,
    OWVAT,
    OWClusterProfiles,
    OWClusterTendency,
    OWSammon,
    assert_same_outputs,
)
from .driving import CTRL, LEFT, NO_KEY, SHIFT

FRAME, _ = customers(150)
every = pytest.mark.parametrize("kind", ALL, ids=lambda kind: kind.name)


def as_table(frame):
    return table_of_cells(cells_of_frame(frame))


def click(driver, name, column=NAME, keys=NO_KEY):
    table = driver.widget.editor.table
    index = table.model().index([line.name for line in table.lines].index(name), column)
    table.scrollTo(index)
    QTest.mouseClick(table.viewport(), LEFT, keys, table.visualRect(index).center())


def pick(driver, menu, text):
    assert menu.isVisible()
    (action,) = (action for action in menu.actions() if action.text() == text)
    place = menu.actionGeometry(action).center()
    # Qt 6.8 ignores a click in a menu until the mouse has moved there, as a hand moves it.
    for distance in range(8, -1, -1):
        QTest.mouseMove(menu.windowHandle(), place - QPoint(distance, 0))
    QTest.mouseClick(menu, LEFT, NO_KEY, place)
    return driver.wait()


def set_role(driver, name, role):
    click(driver, name, ROLE)
    return pick(driver, driver.widget.editor.role_menu, role)


def roles(driver):
    return {line.name: line.role for line in driver.widget.editor.table.lines}


def editing(stage, kind, table, **settings):
    return stage(kind, {"Data": table}, **settings).press("Columns")


@every
def test_every_column_is_listed_and_named_if_it_is_not_used(stage, kind):
    driver = editing(stage, kind, as_table(FRAME))
    assert driver.widget.editor.isVisible()
    assert set(roles(driver)) == set(FRAME)
    assert all(line.reason and line.values() for line in driver.widget.editor.table.lines)
    for name in ("Customer", "Comment"):
        assert repr(name) in driver.details
        assert name in driver.report()


@pytest.mark.parametrize("kind", ON_TABLES, ids=lambda kind: kind.name)
def test_a_role_gives_what_a_table_without_the_column_gives_and_is_saved(stage, kind):
    driver = set_role(editing(stage, kind, as_table(FRAME)), "Age", "describe")
    assert "only describing, as you chose: 'Age'" in driver.details
    without = stage(kind, {"Data": as_table(FRAME.drop(columns="Age"))})
    name = "Sammon-x" if kind is OWSammon else "Cluster"
    np.testing.assert_array_equal(driver.column(name), without.column(name))
    assert_same_outputs(driver, stage.reopened(driver))
    assert set_role(driver, "Age", "As guessed").widget.column_choices == {}


def test_the_same_choices_give_the_estimators_labels(stage):
    driver = editing(stage, OWClusterTendency, as_table(FRAME), cluster_count=4)
    click(driver, "Churn")
    click(driver, "Gender", keys=CTRL)
    set_role(driver, "Churn", "describe")
    assert driver.widget.column_choices == dict.fromkeys(["Gender", "Churn"], {"role": "describe"})
    model = ClusterTendency(4, describe=["Churn", "Gender"]).fit(FRAME)
    np.testing.assert_array_equal(driver.widget.outcome.labels, model.labels_)
    assert [row[3] for row in driver.widget.clusters.rows[1:]] == list(model.profiles_.description)


def test_many_columns_by_a_search_and_by_a_range(stage):
    rng = np.random.default_rng(0)
    wide = frame_of(rng.normal(size=(60, 75)), "likes_").join(
        frame_of(rng.normal(size=(60, 75)), "q")
    )
    driver = editing(stage, OWVAT, as_table(wide))
    editor = driver.widget.editor
    QTest.keyClicks(editor.search, "LIKES")
    set_role(driver.press("Select All"), "likes_9", "ignore")
    assert "distance on 75 columns" in driver.details
    editor.search.clear()
    click(driver, "q11")
    click(driver, "q70", keys=SHIFT)
    place = editor.table.verticalScrollBar().value()
    set_role(driver, "q69", "describe")
    assert editor.counts.text() == "Use: 15, describe: 60, ignore: 75. Selected: 60."
    # The line under the sentence may grow, and Qt then keeps the clicked line in view.
    moved = editor.table.verticalScrollBar().value() - place
    assert abs(moved) < editor.table.rowHeight(0) < place
    assert "distance on 150 columns" in driver.press("Reset").details


def test_a_kind_that_cannot_be_is_named_and_can_be_taken_back(stage):
    driver = editing(stage, OWVAT, as_table(FRAME))
    click(driver, "Plan", KIND)
    pick(driver, driver.widget.editor.kind_menu, "number")
    assert "'Plan' cannot be of the kind “number”" in driver.error
    reopened = stage.reopened(driver).press("Columns")
    click(reopened, "Plan", KIND)
    assert not pick(reopened, reopened.widget.editor.kind_menu, "As guessed").error


def test_a_suspect_cell_is_kept_by_a_click(stage):
    frame = FRAME.copy()
    frame.loc[6, "Spend"] = 9000
    driver = editing(stage, OWClusterTendency, as_table(frame))
    assert "9000 in row 7 (K-1006) of 'Spend'" in driver.warning
    menu = driver.widget.editor.suspects_menu
    menu.popup(driver.widget.pos())
    assert not pick(driver, menu, "Spend: keep 9000 in row 7 (K-1006)").warning
    kept = ClusterTendency(keep=["Spend"]).fit(frame)
    np.testing.assert_array_equal(driver.column("Certainty"), kept.certainty_)
    assert not stage.reopened(driver).warning


def test_choices_outlast_a_column_less_but_not_another_table(stage, iris):
    driver = set_role(editing(stage, OWVAT, as_table(FRAME)), "Age", "ignore")
    assert roles(driver.send("Data", as_table(FRAME.drop(columns="Plan"))))["Age"] == "ignore"
    assert driver.send("Data", iris).widget.column_choices == {}


def test_a_meta_describes_and_can_be_used(stage):
    table = as_table(FRAME)
    moved = [table.domain["Age"], table.domain["Plan"]]
    features = [v for v in table.domain.attributes if v not in moved and v.name != "Churn"]
    table = table.transform(Domain(features, table.domain["Churn"], moved))
    driver = editing(stage, OWClusterTendency, table)
    assert {roles(driver)[name] for name in ("Age", "Plan", "Churn")} == {"describe"}
    assert "Age" in " ".join(driver.widget.outcome.descriptions)
    data = set_role(driver, "Age", "use").output("Data")
    assert "Age" in [field.name for field in driver.widget.outcome.source.measure.fields]
    labels = table.transform(data.domain).get_column("Cluster")
    np.testing.assert_array_equal(labels, data.get_column("Cluster"))


@every
def test_a_later_widget_starts_from_the_same_roles(stage, kind):
    first = set_role(editing(stage, OWClusterTendency, as_table(FRAME)), "Age", "ignore")
    settings = {"scaling": "standardize"} if kind is OWSammon else {}
    later = roles(editing(stage, kind, first.output("Data"), **settings))
    assert {name: later[name] for name in FRAME} == roles(first)
    assert later["Cluster"] == later["Certainty"] == later["Selected"] == "ignore"


def test_the_map_has_the_points_that_were_clustered_and_can_overrule(stage, tmp_path):
    table = as_table(FRAME)
    first = set_role(editing(stage, OWClusterTendency, table), "Age", "describe")
    assert table.attributes == {}
    stage(OWClusterProfiles, {"Data": first.output("Data")}).output("Data").save(
        path := str(tmp_path / "clustered.pkl")
    )
    sammon = editing(stage, OWSammon, Table(path))
    points = first.widget.outcome.source.points
    np.testing.assert_array_equal(sammon.widget.outcome.source.points, points)
    assert (
        set_role(sammon, "Age", "use").widget.outcome.source.points.shape[1] == points.shape[1] + 1
    )


def test_a_column_that_was_moved_since_starts_afresh_but_ours_stay_out(stage):
    data = set_role(editing(stage, OWVAT, as_table(FRAME)), "Age", "use").output("Data")
    age = data.domain["Age"]
    features = [v for v in data.domain.attributes if v is not age] + [data.domain["Cluster"]]
    later = roles(editing(stage, OWVAT, data.transform(Domain(features, None, [age]))))
    assert (later["Age"], later["Cluster"]) == ("describe", "ignore")


@pytest.mark.parametrize("kind", [k for k in ON_TABLES if k is not OWSammon], ids=lambda k: k.name)
def test_a_row_with_nothing_to_go_by_gets_no_cluster(stage, kind):
    frame = FRAME.copy()
    frame.loc[[5, 9], frame.columns.drop("Customer")] = np.nan
    table = as_table(frame)
    driver = stage(kind, {"Data": table})
    assert np.flatnonzero(np.isnan(driver.column("Cluster"))).tolist() == [5, 9]
    assert "No values to go by in row 6 (K-1005), row 10" in driver.warning
    assert np.isnan(table.transform(driver.output("Data").domain).get_column("Cluster")[5])


def test_a_workflow_of_version_2_keeps_its_columns_until_one_is_changed(stage):
    frame = FRAME.assign(Plan=FRAME.Plan.mask(FRAME.index < 3), Row=np.arange(150))
    old = {"__version__": 2, "column_choices": {"Age": False}, "metric_name": "euclidean"}
    cells = cells_of_frame(frame)
    text = replace(cells.fields["Plan"], storage=Storage.TEXT, place=Place.META)  # as File reads it
    table = table_of_cells(cells.with_columns([(text, cells.column("Plan"))]))
    driver = editing(stage, OWVAT, table, **old)
    assert [roles(driver)[name] for name in ("Age", "Plan", "Row")] == ["ignore", "describe", "use"]
    assert driver.output("Data").attributes == {}
    assert roles(stage.reopened(driver)) == roles(driver)
    set_role(driver, "Churn", "describe")
    assert [roles(driver)[name] for name in ("Age", "Plan", "Row")] == ["ignore", "use", "ignore"]


def test_a_long_list_is_compact_until_a_search_shortens_it(stage):
    ratings = np.random.default_rng(0).integers(1, 6, (60, 50))
    driver = editing(stage, OWVAT, as_table(frame_of(ratings, "q")))
    editor = driver.widget.editor
    two_lines = editor.table.verticalHeader().defaultSectionSize()
    assert editor.table.rowHeight(0) <= two_lines
    QTest.keyClicks(editor.search, "q1")
    assert editor.table.rowHeight(0) > two_lines


def test_a_link_invites_a_choice_until_one_is_made_here_or_upstream(stage):
    driver = stage(OWClusterTendency, {"Data": as_table(FRAME)})
    hint = driver.widget.answer.columns_hint
    assert hint.isVisible()
    hint.linkActivated.emit("columns")
    assert driver.widget.editor.isVisible()
    click(driver, "Age", ROLE)
    pick(driver, driver.widget.editor.role_menu, "describe")
    assert not driver.press("Back to Picture").widget.answer.columns_hint.isVisible()
    later = stage(OWClusterTendency, {"Data": driver.output("Data")})
    assert not later.widget.answer.columns_hint.isVisible()
    driver.press("Columns").press("Reset").press("Back to Picture")
    assert hint.isVisible()
    assert not driver.send("Data", None).widget.answer.columns_hint.isVisible()


def test_columns_can_be_chosen_before_the_first_answer(stage, monkeypatch):
    may_go_on = threading.Event()
    stage_of_work = Work.stage

    def held(work, name, *arguments):
        result = stage_of_work(work, name, *arguments)
        if name == "source":
            may_go_on.wait(120)
        return result

    monkeypatch.setattr(Work, "stage", held)
    driver = stage(OWClusterTendency).send("Data", as_table(FRAME), wait=False)
    try:
        while not driver.widget.answer.columns.isVisible() and driver.widget.task is not None:
            QTest.qWait(5)
        assert driver.finding == "Working…"
        driver.press("Columns", wait=False)
        click(driver, "Age", ROLE)
    finally:
        may_go_on.set()
    pick(driver, driver.widget.editor.role_menu, "describe")
    assert "only describing, as you chose: 'Age'" in driver.details
