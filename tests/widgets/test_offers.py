"""Taking up offers and setting options by the mouse; and weights and units in every widget."""

import numpy as np
import pandas as pd
import pytest
from AnyQt.QtCore import Qt
from AnyQt.QtTest import QTest
from sklearn.metrics import adjusted_rand_score

from orangecontrib.tendency import ClusterTendency

from ..benchmarks.spreadsheets import rankings
from ..columns.helpers import CLASSES, GROUPS
from ..columns.test_cells import pivot
from ..surveys import GERMAN, curves, in_words, lists, orders, panel, ratings
from .catalogue import ALL, OWClusterProfiles, OWClusterTendency, OWCoVAT, assert_same_outputs
from .driving import LEFT
from .test_columns_editor import as_table, click, editing, pick, roles, set_role

ORDERS, _ = orders()
BY_CLIENT = {"column_choices": {"client id": {"role": "unit"}}}
every = pytest.mark.parametrize("kind", ALL, ids=lambda kind: kind.name)


def take_offer(driver, segments=False):
    """The one other way to read the table; or with `segments`, the one way to divide it."""
    offers = driver.widget.answer.offers
    (line,) = (own for own in offers if own.button.text().endswith("Segments") == segments)
    assert line.isVisible()
    QTest.mouseClick(line.button, LEFT)
    return driver.wait()


def option(driver, name, text):
    click(driver, name)
    menu = driver.widget.editor.options_menu
    menu.popup(driver.widget.pos())
    return pick(driver, menu, text)


def clusters(driver):
    return driver.column("Cluster").astype(float)


def test_one_click_clusters_the_customers(stage):
    driver = stage(OWClusterTendency, {"Data": as_table(ORDERS)})
    assert driver.output("Units") is None
    assert "clustered one by one" in driver.report()
    take_offer(driver)
    assert not driver.widget.answer.offers
    assert "75 units by 'client id'" in driver.details
    model = ClusterTendency(unit="client id").fit(ORDERS)
    assert (clusters(driver) == model.labels_).all()
    units = driver.output("Units")
    assert units.get_column("client id").tolist() == model.units_["client id"].tolist()
    np.testing.assert_allclose(units.get_column("total paid"), model.units_["total paid"])
    assert_same_outputs(driver, stage.reopened(driver).send("Data", as_table(ORDERS)))


def test_a_selection_has_all_rows_of_its_units(stage):
    driver = stage(OWClusterTendency, {"Data": as_table(ORDERS)}, **BY_CLIENT)
    table = driver.widget.clusters
    driver.click(table.visualRect(table.model().index(1, 0)).center(), view=table)
    assert len(driver.output("Selected Data")) == (clusters(driver) == 1).sum() > 25


@every
def test_the_unit_travels_with_the_data(stage, kind):
    first = stage(OWClusterTendency, {"Data": as_table(ORDERS)}, **BY_CLIENT)
    driver = stage(kind, {"Data": first.output("Data")})
    assert len(driver.widget.outcome.labels) == 75
    assert len(driver.output("Data")) == len(ORDERS)
    assert "summed up by how many rows, how much, how recently" in driver.report()


@every
def test_counts_and_listed_answers_work_in_every_widget(stage, kind):
    frame, groups = lists(";", 90)
    frame = frame.assign(n=np.arange(90) % 3, Cluster=[f"C{g + 1}" for g in groups]).dropna()
    driver = stage(kind, {"Data": as_table(frame)}, column_choices={"n": {"role": "weight"}})
    assert len(driver.widget.outcome.labels) == frame["n"].sum()
    assert len(driver.output("Data")) == len(frame)


def test_covat_compares_the_units_of_two_tables(stage):
    tables = {"Data": as_table(ORDERS), "Second Data": as_table(orders(30, 1)[0])}
    assert "75 rows × 30 rows" in stage(OWCoVAT, tables, **BY_CLIENT).details


def test_groups_that_differ_within_a_unit_are_refused(stage):
    table = as_table(ORDERS.assign(Cluster=np.resize(["C1", "C2"], len(ORDERS))))
    assert (
        "differs between the rows" in stage(OWClusterProfiles, {"Data": table}, **BY_CLIENT).error
    )


def test_new_rows_are_summed_up_unless_orange_would_split_them(stage):
    domain = stage(OWClusterTendency, {"Data": as_table(ORDERS)}, **BY_CLIENT).output("Data").domain
    frame, groups = orders(45, 3)
    found = as_table(frame).transform(domain).get_column("Cluster")
    assert adjusted_rand_score(groups, found) > 0.8
    with pytest.raises(ValueError, match="would split its units"):
        as_table(pd.concat([ORDERS] * 5)).transform(domain)


def test_a_summary_has_its_own_role_and_a_unit_its_type(stage):
    driver = editing(stage, OWClusterTendency, as_table(panel(level=8)[0]))
    set_role(driver, "town", "unit")
    set_role(driver, "trend of jobs", "describe")
    assert (roles(driver)["jobs"], roles(driver)["trend of jobs"]) == ("use", "describe")
    assert "trend of jobs" in [meta.name for meta in driver.output("Units").domain.metas]
    assert "typical jobs" in roles(option(driver, "town", "Unit: transactions"))
    assert roles(set_role(driver, "year", "unit"))["town"] != "unit"


def test_one_click_weights_the_rows(stage):
    weights = np.array([2.5, 1.5, 0.5])[CLASSES]
    driver = take_offer(stage(OWClusterTendency, {"Data": as_table(GROUPS.assign(wgt=weights))}))
    assert driver.output("Clusters").get_column("Size").tolist() == [200, 120, 40]
    profiles = stage(OWClusterProfiles, {"Data": driver.output("Data")})
    assert profiles.output("Profiles").get_column("Size").tolist() == [200, 120, 40]
    assert "200 (56%)" in profiles.report()


def test_one_click_compares_shapes(stage):
    frame, groups = curves()
    table = as_table(frame.assign(floor=np.linspace(1e5, 9e5, len(frame))))
    driver = take_offer(stage(OWClusterTendency, {"Data": table}))
    assert driver.widget.controls.metric_name.currentText() == "Pearson"
    assert adjusted_rand_score(groups, clusters(driver)) > 0.9


def test_the_answers_are_put_in_order_once(stage):
    digits, _ = ratings(5)
    digits.iloc[:3, 2] = np.nan
    words = in_words(digits, GERMAN).fillna("weiß nicht")
    driver = take_offer(stage(OWClusterTendency, {"Data": as_table(words)}))
    dialog = driver.widget.editor.options_menu.dialog
    (unknown,) = dialog.list.findItems("weiß nicht", Qt.MatchFlag.MatchExactly)
    unknown.setCheckState(Qt.CheckState.Unchecked)
    for place, answer in enumerate(GERMAN):
        (item,) = dialog.list.findItems(answer, Qt.MatchFlag.MatchExactly)
        QTest.mouseClick(
            dialog.list.viewport(), LEFT, pos=dialog.list.visualItemRect(item).center()
        )
        for _ in range(dialog.list.currentRow() - place):
            QTest.mouseClick(dialog.up, LEFT)
    QTest.mouseClick(dialog.ok, LEFT)
    expected = stage(OWClusterTendency, {"Data": as_table(digits)})
    assert (clusters(driver.wait()) == clusters(expected)).all()
    assert_same_outputs(driver, stage.reopened(driver).send("Data", as_table(words)))


def test_blanks_as_zero_can_be_turned_off_and_on(stage):
    frame, _ = pivot(0, lambda rng, shape: rng.lognormal(3, 0.5, shape))
    driver = editing(stage, OWClusterTendency, as_table(frame))
    assert "filled from similar rows" in option(driver, "item 0", "Blank Means 0").details
    assert "filled from similar rows" not in option(driver, "item 0", "Blank Means 0").details


def test_a_period_is_typed(stage):
    driver = editing(stage, OWClusterTendency, as_table(GROUPS.assign(wk=np.arange(240) % 52)))
    dialog = option(driver, "wk", "Wraps Round After…").widget.editor.options_menu.dialog
    dialog.setDoubleValue(52)
    dialog.accept()
    assert "wrap round after 52" in driver.wait().report()


def test_an_old_workflow_keeps_its_verdict_until_it_is_tested_again(stage):
    table = as_table(rankings(np.random.default_rng(0), 200))
    driver = stage(OWClusterTendency, {"Data": table}, __version__=2)
    assert driver.widget.outcome.count > 1
    assert "method has changed since this workflow was saved" in driver.report()
    assert stage.reopened(driver).send("Data", table).finding == driver.finding
    assert take_offer(driver).finding.startswith("No evidence of clusters")
    assert stage.reopened(driver).send("Data", table).finding == driver.finding
