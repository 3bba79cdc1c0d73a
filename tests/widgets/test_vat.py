"""VAT and iVAT, and with them the matrix view that the other widgets share."""

import numpy as np
import pytest
from AnyQt.QtCore import QEvent, QObject, QPoint, QPointF
from AnyQt.QtTest import QTest
from Orange.data import Table
from Orange.distance import Euclidean
from Orange.misc import DistMatrix
from Orange.widgets.unsupervised.owdistancemap import OWDistanceMap
from Orange.widgets.unsupervised.owhierarchicalclustering import OWHierarchicalClustering
from orangewidget.utils.signals import LazyValue
from scipy.cluster.hierarchy import cophenet, linkage
from scipy.spatial.distance import squareform
from sklearn.metrics import adjusted_rand_score

from orangecontrib.tendency.widgets.owivat import OWIVAT
from orangecontrib.tendency.widgets.owvat import OWVAT

from ..planted import distances, separated
from .driving import CTRL, RIGHT, SHIFT, table_of

POINTS, CLASSES = separated([20, 20, 20])
THREE = table_of(POINTS, CLASSES)
NORMALIZED = {"metric_name": "euclidean-normalized"}


def selected_positions(driver):
    if driver.output("Selected Data") is None:
        return []
    return sorted(driver.column("VAT position", "Selected Data") - 1)


@pytest.mark.parametrize("kind", [OWVAT, OWIVAT])
def test_iris_gives_setosa_and_the_rest_from_data_and_from_distances(stage, kind, iris):
    direct = stage(kind, {"Data": iris}, **NORMALIZED)
    given = stage(kind, {"Distances": Euclidean(iris, normalize=True)})
    assert direct.finding == given.finding == "2 clusters of 100 and 50 rows."
    assert adjusted_rand_score(direct.column("Cluster"), iris.Y == 0) == 1
    assert np.array_equal(direct.output("Data").ids, iris.ids)
    np.testing.assert_allclose(
        *(np.sort(d.column("Join distance")) for d in (direct, given)), 0, 1e-6
    )


def test_distances_output_is_lazy_and_keeps_each_row_with_its_item(stage, iris):
    driver = stage(OWVAT, {"Data": iris}, **NORMALIZED)
    assert LazyValue.is_lazy(driver.raw("Distances"))
    assert "matrix" not in vars(driver.output("Image").image)
    matrix = driver.output("Distances")
    np.testing.assert_allclose(matrix, Euclidean(matrix.row_items, normalize=True), atol=1e-6)
    assert np.array_equal(iris.ids[driver.column("VAT position").argsort()], matrix.row_items.ids)
    for kind in (OWDistanceMap, OWHierarchicalClustering):
        assert not stage(kind, {"Distances": matrix}).error


def test_ivat_sends_single_linkage_cophenetic_distances(stage):
    driver = stage(OWIVAT, {"Distances": DistMatrix(distances(POINTS))})
    order = driver.column("VAT position").argsort()
    expected = squareform(cophenet(linkage(POINTS, "single")))
    np.testing.assert_allclose(driver.output("Distances"), expected[np.ix_(order, order)])


def test_close_is_dark_and_contrast_and_palette_apply(stage):
    driver = stage(OWIVAT, {"Data": THREE})
    inside, between = driver.cell(5, 12), driver.cell(5, 50)
    before = driver.colour(inside).lightness()
    assert before < 80 < 170 < driver.colour(between).lightness()
    driver.widget.gradient.setThresholds(0, 0.1)
    assert driver.colour(inside).lightness() > before + 20
    driver.widget.gradient.setCurrentIndex(0)
    driver.widget.gradient.activated.emit(0)
    assert driver.colour(inside).saturation() > 50


def test_clicking_and_dragging_select(stage):
    driver = stage(OWVAT, {"Data": THREE})
    assert selected_positions(driver.click(driver.cell(5, 12))) == [*range(20)]
    driver.click(driver.cell(45, 50), SHIFT)
    assert selected_positions(driver) == [*range(20), *range(40, 60)]
    assert selected_positions(driver.click(driver.cell(5, 12), CTRL)) == [*range(40, 60)]
    assert selected_positions(driver.drag(driver.cell(15, 15), driver.cell(24, 24))) == [
        *range(15, 25)
    ]
    assert driver.column("Selected").sum() == 10
    assert selected_positions(driver.click(driver.cell(5, 50))) == []


def test_dragging_the_cut_equals_scipy_at_that_height(stage):
    driver = stage(OWVAT, {"Distances": DistMatrix(distances(POINTS))})
    driver.set(driver.widget.cutter.min_size, 1)
    box = driver.widget.panel.frame().profiles[1]
    driver.drag(
        driver.pixel(box.center()), driver.pixel(QPointF(box.center().x(), box.bottom() - 5))
    )
    above = (linkage(POINTS, "single")[:, 2] > driver.widget.cut["height"]).sum()
    assert len(set(driver.column("Cluster"))) == above + 1 > 3
    assert np.array_equal(stage.reopened(driver).column("Cluster"), driver.column("Cluster"))


def test_outliers_do_not_use_up_a_typed_count(stage):
    driver = stage(OWVAT, {"Data": table_of([*POINTS, [90, 90], [-90, 80]])}, **NORMALIZED)
    driver.set(driver.widget.cutter.count.spin, 2).set(driver.widget.cutter.count.spin, 3)
    assert driver.finding == "3 clusters of 20, 20 and 20 rows, and 2 outliers."
    assert [str(row["Cluster"]) for row in driver.output("Data")[-2:]] == ["Outlier"] * 2


def test_six_clusters_of_three_distinct_rows_are_three(stage):
    driver = stage(OWVAT, {"Data": table_of(np.repeat([[0], [5], [9]], 4, axis=0))})
    driver.set(driver.widget.cutter.count.spin, 6)
    assert driver.finding.startswith("3 clusters")
    assert "not 6" in driver.warning


def test_zooming_reaches_single_cells_and_panning_moves(stage, zoo):
    driver = stage(OWVAT, {"Data": zoo})
    panel = driver.widget.panel
    assert panel.frame().labels == (0, 0)
    driver.wheel(driver.cell(50, 50), 8)
    before = panel.frame().windows[0]
    assert 50 in before.visible
    assert panel.frame().labels[0] > 0
    driver.drag(start := driver.cell(50, 50), start + QPoint(0, 100), button=RIGHT)
    assert panel.frame().windows[0].low < before.low - 2
    driver.wheel(driver.cell(48, 48), 40)
    assert len(panel.frame().windows[0].visible) <= 3
    assert len(driver.press("Fit").widget.panel.frame().windows[0].visible) == len(zoo)


def test_hover_names_both_rows_and_their_distance(stage):
    driver = stage(OWVAT, {"Data": table_of([[0], [1], [7]], labels=["Ann", "Bo", "Cy"])})
    text = driver.set("metric_name", "Euclidean").tooltip(0, 2)
    assert all(part in text for part in ("Ann", "Cy", "distance: 7"))


def test_a_numeric_label_with_gaps_is_shown(stage):
    driver = stage(OWVAT, {"Data": table_of([[0, 1.5], [1, np.nan], [7, 2.5]])})
    label = driver.set("row_label", "x2").widget.panel.content.sides[0].label
    assert sorted(map(label, range(3))) == ["1.5", "2.5", "?"]


def test_columns_of_iris_are_named_and_sent(stage, iris):
    driver = stage(OWVAT, {"Distances": Euclidean(iris, axis=0)})
    names = [v.name for v in driver.output("Distances").row_items.domain.attributes]
    assert names[0] in driver.tooltip(0, 3)
    driver.drag(driver.cell(0, 0), driver.cell(1, 1))
    chosen = driver.output("Selected Data")
    assert {v.name for v in chosen.domain.attributes} == set(names[:2])
    assert len(chosen) == 150


def test_a_subset_is_marked_without_recomputing(stage, iris):
    driver = stage(OWVAT, {"Data": iris})
    outcome = driver.widget.outcome
    driver.send("Data Subset", iris[:50], wait=False)
    assert driver.widget.outcome is outcome
    marked = driver.widget.panel.content.sides[0].subset
    assert np.array_equal(marked, outcome.picture.row_order < 50)


def test_labels_settle_after_a_resize(stage):
    class Counter(QObject):
        paints = 0

        def eventFilter(self, _watched, event):
            self.paints += event.type() == QEvent.Type.Paint
            return False

    names = [f"item number {i}" for i in range(250)]
    driver = stage(OWVAT, {"Data": table_of(separated([125, 125])[0], labels=names)})
    driver.widget.view.viewport().installEventFilter(counter := Counter())
    driver.widget.resize(900, 600)
    QTest.qWait(150)
    settled = counter.paints
    QTest.qWait(150)
    assert counter.paints == settled > 0


def test_the_reordering_replays_from_the_original_order(stage):
    driver = stage(OWVAT, {"Data": THREE})
    widget, sent = driver.widget, driver.raw("Data")
    order = widget.outcome.picture.row_order

    def shown():
        return order[widget.panel.content.at(np.arange(60))].tolist()

    driver.set("original_order", True)
    assert shown() == [*range(60)]
    driver.press("Step").press("Step").press("Step").press("Back")
    assert shown() == [*order[:2], *sorted(order[2:])]
    assert driver.finding.startswith("Step 2: add the nearest")
    driver.set("placed", 58).press("Play")
    while widget.play_button.text() == "Pause":
        QTest.qWait(20)
    assert shown() == order.tolist()
    assert driver.raw("Data") is sent


def test_it_says_whether_it_normalised(stage):
    driver = stage(OWVAT, {"Data": table_of(POINTS * [1000, 1])}, **NORMALIZED)
    assert ", normalized" in driver.details
    assert not driver.warning
    driver.set("metric_name", "Euclidean")
    assert "not normalized" in driver.report()
    assert "'x1' varies so much more" in driver.warning


def test_missing_values_an_empty_row_and_mixed_columns_are_clustered_with_a_note(stage):
    table = Table("heart_disease").copy()
    with table.unlocked():
        table.X[4] = np.nan
    driver = stage(OWVAT, {"Data": table}, **NORMALIZED)
    assert "missing values estimated" in driver.details
    assert "row 5" in driver.warning
    assert np.flatnonzero(np.isnan(driver.column("Cluster").astype(float))).tolist() == [4]


def test_an_unlabelled_matrix_gives_a_table_of_row_numbers(stage):
    driver = stage(OWIVAT, {"Distances": DistMatrix(distances(POINTS))})
    assert list(driver.output("Data").get_column("Row")) == [str(n) for n in range(1, 61)]
    assert adjusted_rand_score(driver.column("Cluster"), CLASSES) == 1


def test_sending_waits_when_it_is_not_automatic(stage):
    driver = stage(OWVAT, {"Data": THREE}, auto_commit=False)
    assert driver.output("Data") is not None
    assert selected_positions(driver.click(driver.cell(5, 12))) == []
    assert selected_positions(driver.press("Send Selection")) == [*range(20)]


def test_a_selection_is_dropped_with_its_data(stage, iris):
    driver = stage(OWVAT, {"Data": THREE})
    driver.click(driver.cell(5, 12))
    assert selected_positions(stage.reopened(driver)) == [*range(20)]
    assert selected_positions(driver.send("Data", iris)) == []


@pytest.mark.parametrize("kind", [OWVAT, OWIVAT])
def test_a_typed_count_parts_touching_groups_unless_the_cut_is_pure(stage, kind):
    classes = np.arange(240) % 3
    points = np.random.default_rng(0).normal(size=(240, 6)) + 2.2 * np.eye(3).repeat(2, 1)[classes]
    driver = stage(kind, {"Data": table_of(points)})
    driver.set(driver.widget.cutter.count.spin, 3)
    assert adjusted_rand_score(driver.column("Cluster"), classes) > 0.85
    pure = driver.set("linkage", True).column("Cluster")
    assert adjusted_rand_score(pure, classes) < 0.7
    old = {"__version__": 1, "metric_name": "automatic", "cut": driver.saved()["cut"]}
    assert adjusted_rand_score(stage(kind, driver.inputs, **old).column("Cluster"), pure) == 1


def test_a_subset_of_other_data_gets_a_warning(stage, iris):
    driver = stage(OWVAT, {"Data": THREE, "Data Subset": iris[:5]})
    assert "No row of Data Subset" in driver.warning
    assert not driver.send("Data Subset", THREE[:5]).warning
