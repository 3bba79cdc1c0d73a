import numpy as np
from AnyQt.QtWidgets import QApplication
from Orange.misc import DistMatrix
from sklearn.metrics import adjusted_rand_score

from orangecontrib.tendency.jobs import assess_table
from orangecontrib.tendency.jobs.inputs import fingerprint
from orangecontrib.tendency.widgets.owtendency import OWClusterTendency

from ..benchmarks.spreadsheets import as_table, frame_of
from ..planted import distances, separated
from .catalogue import assert_same_outputs
from .driving import choose_solution, table_of

POINTS, CLASSES = separated([60, 50, 40])


def test_clear_clusters_with_the_other_methods_beside_them(stage):
    driver = stage(OWClusterTendency, {"Data": table_of(POINTS)}, mark_outliers=False)
    assert driver.finding == "3 clear clusters."
    assert adjusted_rand_score(driver.column("Cluster"), CLASSES) == 1
    *counts, hopkins = driver.column("Value", "Evidence")
    assert counts == [3, 3, 3]
    assert hopkins > 0.75
    assert len(driver.click(driver.cell(70, 90)).output("Selected Data")) == 50


def test_noise_has_no_clusters_though_adnc_counts_some(stage):
    noise = distances(np.random.default_rng(0).random((300, 2)))
    driver = stage(OWClusterTendency, {"Distances": DistMatrix(noise)})
    assert driver.finding.startswith("No evidence of clusters")
    valleys, _, adnc = driver.column("Value", "Evidence")  # and no Hopkins without features
    assert valleys == 1 < adnc


def test_a_runner_up_is_adopted_by_a_click(stage):
    corners = np.repeat([[0, 0], [12, 0], [90, 0], [102, 0]], 40, axis=0)
    points = corners + np.random.default_rng(0).normal(size=corners.shape)
    driver = stage(OWClusterTendency, {"Data": table_of(points)}, metric_name="euclidean")
    assert driver.finding == "4 clear clusters, which fall into 2 groups."
    choose_solution(driver, 2)
    assert adjusted_rand_score(driver.column("Cluster"), corners[:, 0] > 50) > 0.9
    assert driver.finding.startswith("Using 2 clusters")
    assert_same_outputs(driver, stage.reopened(driver))
    assert_same_outputs(
        driver, stage(OWClusterTendency, driver.inputs, metric_name="euclidean", adopted=2)
    )


def test_a_far_row_is_an_outlier_unless_asked_otherwise(stage):
    driver = stage(OWClusterTendency, {"Data": table_of([*POINTS, [60, 60]])})
    assert str(driver.output("Data")[-1]["Cluster"]) == "Outlier"
    assert (
        "Outlier" not in driver.set("mark_outliers", False).output("Data").domain["Cluster"].values
    )


def click_row(driver, view, row):
    index = view.model().index(row, 0)
    return driver.click(view.visualRect(index).center(), view=view)


def spreadsheet():
    rng = np.random.default_rng(0)
    frame = frame_of(POINTS + 60).assign(sex=rng.choice(["F", "M"], 150), id=np.arange(150))
    frame.loc[4, "m1"] *= 100
    return as_table(frame)


def test_it_gives_what_the_public_function_does(stage):
    driver, found = stage(OWClusterTendency, {"Data": spreadsheet()}), assess_table(spreadsheet())
    assert driver.finding == found.sentence == "3 clear clusters."
    for name in ("Cluster", "Certainty"):
        np.testing.assert_array_equal(driver.column(name), found.data.get_column(name))
    np.testing.assert_array_equal(driver.column("Stability", "Clusters"), found.stability)
    np.testing.assert_array_equal(driver.output("Data").X, spreadsheet().X)


def test_the_roles_are_listed_and_a_click_opens_the_editor(stage):
    driver = stage(OWClusterTendency, {"Data": spreadsheet()})
    roles = driver.widget.roles
    assert roles.rows[1:] == [("use (2)", "m1, m2"), ("describe (1)", "sex"), ("ignore (1)", "id")]
    assert "in row 5 of 'm1'" in driver.warning
    for words in ("Taken for an identifier", "from chance", "in row 5 lies far", "Firm ("):
        assert words in driver.report()
    assert click_row(driver, roles, 0).widget.editor.isVisible()


def test_a_count_is_typed_and_given_back(stage):
    driver = stage(OWClusterTendency, {"Data": table_of(POINTS)}, mark_outliers=False)
    driver.set(driver.widget.counter.spin, 4)
    assert driver.finding == "Using 4 clusters, as you chose. The verdict: 3 clear clusters."
    assert (driver.widget.cluster_count, driver.column("Cluster").max()) == (4, 3)
    firm = [row[2].startswith("Firm") for row in driver.widget.clusters.rows[1:]]
    whole = [size in (60, 50, 40) for size in driver.column("Size", "Clusters")]
    assert firm == whole
    assert sum(whole) == 2
    assert_same_outputs(driver, stage.reopened(driver))
    driver.set(driver.widget.counter.automatic, True)
    assert (driver.finding, driver.widget.cluster_count) == ("3 clear clusters.", None)


def test_a_click_on_a_clusters_line_selects_it(stage):
    driver = stage(OWClusterTendency, {"Data": table_of(POINTS)}, mark_outliers=False)
    assert len(click_row(driver, driver.widget.clusters, 2).output("Selected Data")) == 40


def test_version_1_keeps_its_distance_and_its_runner_up(stage):
    assert stage(OWClusterTendency).widget.metric_name == "automatic"
    old = {"__version__": 1, "metric_name": "manhattan", "adopted": 2}
    driver = stage(OWClusterTendency, {"Data": table_of(POINTS)}, **old)
    assert "Manhattan distance" in driver.details
    assert driver.finding.startswith("Using 2 clusters")
    assert stage(OWClusterTendency, __version__=1).widget.metric_name == "euclidean-normalized"


def test_version_1_seeks_overlapping_groups_only_when_asked(stage):
    points = np.random.default_rng(0).normal(size=(400, 6)) + 1.1 * np.repeat([0, 1], 200)[:, None]
    driver = stage(
        OWClusterTendency, {"Data": table_of(points)}, __version__=1, metric_name="automatic"
    )
    assert driver.finding.startswith("No evidence")
    assert "overlapping groups were not sought" in driver.details
    assert "2 overlapping clusters" in driver.set("overlapping", True).finding


def test_a_selection_of_version_1_comes_back_or_is_said_to_be_lost(stage):
    inputs = {"Data": table_of(POINTS)}
    before = stage(OWClusterTendency, inputs, metric_name="euclidean")
    old = before.click(before.cell(5, 10)).saved() | {"__version__": 1}
    driver = stage(OWClusterTendency, inputs, **old)
    np.testing.assert_array_equal(driver.column("Selected"), before.column("Selected"))
    assert not driver.warning
    driver = stage(OWClusterTendency, inputs, **old | {"order_key": 1})
    assert "Select the rows again" in driver.warning


def test_a_selection_saved_in_the_order_of_path_distances_keeps_its_rows(stage):
    points = np.random.default_rng(0).normal(size=(300, 8)) + 1.4 * np.repeat([0, 1], 150)[:, None]
    inputs = {"Data": table_of(points)}
    found = stage(OWClusterTendency, inputs).widget.outcome
    earlier = found.drawn.path_order
    assert not np.array_equal(earlier, found.picture.row_order)
    driver = stage(OWClusterTendency, inputs, selection=[(5, 25)], order_key=fingerprint(earlier))
    assert set(np.flatnonzero(driver.column("Selected"))) == set(earlier[5:25])


def test_all_clusters_stay_in_sight_when_their_table_gets_narrower(stage, iris):
    widget = stage(OWClusterTendency, {"Data": iris}).widget
    widget.resize(1100, 1000)  # the table gets half of the height at most
    for sizes in ([700, 50], [420, 400]):
        widget.splitter.parent().setSizes(sizes)
        for _ in range(3):
            QApplication.processEvents()
        assert widget.clusters.height() == widget.clusters.full_height()
