"""The solutions, segments, smallest cluster and probabilities of Cluster Tendency."""

import threading

import numpy as np
import pytest
from AnyQt.QtWidgets import QApplication
from sklearn.metrics import adjusted_rand_score

from orangecontrib.tendency.algorithms import InputError
from orangecontrib.tendency.jobs import assess_table
from orangecontrib.tendency.judging import solution_tree

from ..planted import separated
from .catalogue import OWIVAT, OWClusterProfiles, OWClusterTendency, assert_same_outputs
from .driving import choose_solution, solved, table_of
from .test_offers import take_offer

POINTS, CLASSES = separated([70, 50, 12])
GROUPS = {"Data": table_of(POINTS)}
_rng = np.random.default_rng(0)
CONTINUUM = {"Data": table_of(_rng.normal(size=(160, 1)) + _rng.normal(0, 0.4, (160, 3)))}


def sizes(driver):
    return driver.column("Size", "Clusters").tolist()


def test_a_click_in_the_tree_gives_what_typing_does(stage):
    driver = solved(stage(OWClusterTendency, GROUPS, mark_outliers=False))
    tab = driver.widget.solutions
    levels = tab.levels
    assert [line.clusters for line in tab.tree.lines] == list(range(1, 11))
    assert (levels[2].figures.rank, tab.tree.in_force) == (0, 3)
    np.testing.assert_allclose(levels[2].flows.sum(axis=0), np.array([70, 50, 12]) / 132)
    choose_solution(driver, 5)
    assert (sizes(driver), tab.tree.in_force) == (levels[4].figures.sizes, 5)
    assert tab.levels is levels
    typed = stage(OWClusterTendency, GROUPS, mark_outliers=False, cluster_count=5)
    assert_same_outputs(driver, typed)
    assert "70; 50; 12" in driver.report()
    assert choose_solution(driver, 3).widget.cluster_count is None
    assert not driver.set("mark_outliers", True, wait=False).widget.solutions.levels
    assert not driver.send("Data", None).widget.solutions.levels


def test_the_outputs_do_not_wait_for_the_solutions(stage, monkeypatch):
    go_on = threading.Event()
    run = solution_tree.levels_of
    monkeypatch.setattr(solution_tree, "levels_of", lambda *a, **k: go_on.wait() and run(*a, **k))
    try:
        driver = stage(OWClusterTendency, GROUPS)
        QApplication.processEvents()
        assert not driver.widget.solutions.levels
        assert not driver.widget.isInvalidated()
        assert len(driver.output("Data")) == 132
        driver.send("Data", CONTINUUM["Data"], wait=False)
    finally:
        go_on.set()
    assert solved(driver).widget.solutions.levels[0].figures.sizes == [160]


def test_one_population_is_divided_by_a_click_and_labelled_so(stage):
    driver = stage(OWClusterTendency, CONTINUUM, mark_outliers=False)
    assert driver.finding.startswith("No ")
    assert np.isnan(driver.column("Certainty")).all()
    count = driver.widget.outcome.verdict.division
    assert len(sizes(take_offer(driver, segments=True))) == count > 1
    assert not driver.widget.answer.offers
    assert "segments of one population" in driver.details
    assert driver.widget.clusters.rows[0][0] == "Segment"
    assert set(driver.output("Clusters").get_column("Kind")) == {"Segment of one population"}
    assert driver.output("Data").domain["Cluster"].values[:2] == ("C1", "C2")
    profiles = stage(OWClusterProfiles, {"Data": driver.output("Data")})
    assert f"{count} segments of one population" in profiles.finding

    table = driver.widget.clusters
    driver.click(table.visualRect(table.model().index(1, 0)).center(), view=table)
    np.testing.assert_array_equal(driver.column("Selected"), driver.column("Cluster") == 1)


def test_natural_groups_are_not_called_segments(stage):
    driver = stage(OWClusterTendency, GROUPS, cluster_count=4)
    assert "segment" not in solved(driver).report()
    assert "segment" not in stage(OWClusterProfiles, {"Data": driver.output("Data")}).finding


def test_the_smallest_cluster_in_rows_and_as_a_share(stage):
    driver = stage(OWClusterTendency, GROUPS, cluster_count=3)
    control = driver.widget.smallest
    assert min(sizes(driver.set(control.spin, 20))) >= 20
    assert min(sizes(driver.set(control.unit, "%"))) >= 0.2 * 132
    assert driver.saved()["min_size"] == 0.2
    again = stage.reopened(driver)
    assert (again.widget.smallest.spin.value(), sizes(again)) == (20, sizes(driver))
    assert assess_table(GROUPS["Data"], 3, min_size=0.2).sizes.tolist() == sizes(driver)
    assert all(min(own.figures.sizes) >= 26 for own in solved(driver).widget.solutions.levels)
    assert driver.set(control.spin, 50).error
    assert driver.output("Data") is None
    assert min(sizes(driver.set(control.spin, 0))) <= 12
    with pytest.raises(InputError, match="smallest cluster"):
        assess_table(GROUPS["Data"], min_size=-1)


@pytest.mark.parametrize(("typed", "least", "expected"), [(4, 36, 4), (6, 50, 3)])
def test_vat_keeps_its_smallest_cluster_without_gaps(stage, typed, least, expected):
    driver = stage(OWIVAT, CONTINUUM, cut={"count": typed, "height": None, "min_size": least})
    found = driver.widget.outcome
    assert "groups of Cluster Tendency" in driver.details
    assert found.count == expected
    assert found.sizes.min() >= least
    assert ("Lower the smallest size" in driver.warning) == (expected < typed)


def test_each_row_has_a_probability_for_every_cluster(stage):
    driver = stage(OWClusterTendency, GROUPS, mark_outliers=False)
    chances = np.column_stack([driver.column(f"P(C{k})", "Probabilities") for k in (1, 2, 3)])
    np.testing.assert_allclose(chances.sum(axis=1), 1, atol=1e-5)
    np.testing.assert_array_equal(chances.argmax(axis=1), driver.column("Cluster"))
    assert adjusted_rand_score(chances.argmax(axis=1), CLASSES) == 1
