import pickle
import re

import numpy as np
import pytest
from AnyQt.QtCore import QPoint, QPointF
from Orange.data import DiscreteVariable, Domain, Table
from orangewidget.io import PngFormat
from sklearn.metrics import adjusted_rand_score

from orangecontrib.tendency.widgets.owcdcs import MERGES, OWCDCS, PANELS

from ..planted import latent_classes
from .catalogue import assert_same_outputs
from .driving import CTRL, SHIFT, table_of

CODES, CLASSES = latent_classes(300, 12, [3, 2, 1], fidelity=0.85)


def survey(codes):
    features = [
        DiscreteVariable(f"q{i}", [f"a{v}" for v in range(column.max() + 1)])
        for i, column in enumerate(codes.T)
    ]
    return Table.from_numpy(Domain(features), np.where(codes < 0, np.nan, codes))


def count(driver):
    return len(set(driver.column("Cluster")))


def test_planted_classes_come_with_true_profiles(stage):
    driver = stage(OWCDCS, {"Data": survey(CODES)})
    labels = driver.column("Cluster")
    assert adjusted_rand_score(labels, CLASSES) > 0.97
    assert np.array_equal(driver.column("Size", "Profiles"), np.bincount(labels.astype(int)))
    name, value = re.match(
        r"q(\d+) is [a-z ]+ a(\d)", driver.widget.table.item(0, 2).text()
    ).groups()
    has = CODES[:, int(name)] == int(value)
    shares = f"({has[labels == 0].mean():.0%} against {has[labels != 0].mean():.0%})"
    assert f"a{value} {shares}" in driver.report()
    assert driver.column("Confidence").mean() > 0.95


def test_clicking_profiles_selects_their_rows(stage):
    driver = stage(OWCDCS, {"Data": survey(CODES)})
    table = driver.widget.table
    for row, keys in ((0, ()), (2, (CTRL,))):
        driver.click(table.visualItemRect(table.item(row, 1)).center(), *keys, view=table)
    assert set(driver.column("Cluster", "Selected Data")) == {0, 2}
    assert_same_outputs(driver, stage.reopened(driver))


def test_dragging_the_cut_changes_the_count_and_reuses_the_tree(stage):
    driver = stage(OWCDCS, {"Data": survey(CODES)})
    curve, tree = driver.widget.curve, driver.widget.outcome.clusters.hierarchy
    edges = np.log10(driver.widget.outcome.curve.edges)

    def pixel(x):
        return curve.mapFromScene(curve.counts.vb.mapViewToScene(QPointF(x, 20)))

    driver.drag(pixel(curve.lines[0].value()), pixel(edges[1:3].mean()), view=curve)
    assert count(driver) == 2
    assert driver.widget.outcome.clusters.hierarchy is tree


def test_the_lines_rotate_explain_lock_and_hide(stage, zoo):
    driver = stage(OWCDCS, {"Data": zoo}, page=1)
    left, right = driver.widget.panels
    before, middle = right.vertices(), driver.pixel(left.rect().center(), left)
    driver.drag(middle, middle + QPoint(40, 20))
    assert not np.allclose(right.vertices(), before)
    driver.hover(driver.pixel(QPointF(*left.vertices()[0, 0]), left))
    assert left.bundle.columns[left.bundle.lines.columns[0]] in left.toolTip()
    for title in PANELS.values():
        assert driver.set("right_panel", title).widget.panels[1].bundle.title.startswith(title)
        driver.widget.grab()

    driver.set("right_panel", "All clusters").set("left_locked", True)
    locked, lines = count(driver), len(right.bundle.sizes)
    driver.set(driver.widget.counter.spin, 2).set("smallest", 3)
    assert (len(left.bundle.names), len(right.bundle.names)) == (locked, 2)
    assert right.bundle.sizes.min() >= 3
    assert len(right.bundle.sizes) < lines
    assert len(driver.output("Data")) == len(zoo)


def test_the_published_thresholds_merge_more_as_they_loosen(stage, zoo):
    driver = stage(OWCDCS, {"Data": zoo}).set("merge", MERGES["transitive"])
    counts = [count(driver.set("merge_exceptions", e)) for e in (0, 1, 3, 8)]
    assert counts == sorted(counts, reverse=True)
    assert counts[0] > counts[-1]
    assert "NZP" in driver.set("stability", True).details


def test_half_of_zoo_labels_the_rest_even_with_an_unseen_value(stage, zoo):
    clustered = stage(OWCDCS, {"Data": zoo[::2]}).output("Data")
    legs = zoo.domain["legs"]
    wider = DiscreteVariable("legs", (*legs.values, "100"))
    values = zoo.X.copy()
    values[1, zoo.domain.index(legs)] = len(legs.values)
    later = Table.from_numpy(
        Domain([wider if v is legs else v for v in zoo.domain.attributes]), values
    )
    labels = later.transform(pickle.loads(pickle.dumps(clustered.domain))).get_column("Cluster")
    assert np.array_equal(labels[::2], clustered.get_column("Cluster"))
    assert not np.isnan(labels.astype(float)).any()
    assert adjusted_rand_score(labels[1::2], zoo.Y[1::2]) > 0.6


def test_constant_and_id_columns_are_set_aside_by_name(stage):
    plain = stage(OWCDCS, {"Data": survey(CODES)})
    driver = stage(OWCDCS, {"Data": survey(np.c_[CODES, np.zeros(300, int), np.arange(300)])})
    assert "left out as constant: 'q12'" in driver.details
    assert "left out as identifier: 'q13'" in driver.details
    assert np.array_equal(driver.column("Cluster"), plain.column("Cluster"))


def test_numeric_columns_are_binned_or_ignored_and_the_class_is_unused(stage, iris):
    heart = Table("heart_disease")
    driver = stage(OWCDCS, {"Data": heart})
    assert "cut into ranges: 'age'" in driver.details
    classless = stage(OWCDCS, {"Data": heart.transform(Domain(heart.domain.attributes))})
    assert np.array_equal(driver.column("Cluster"), classless.column("Cluster"))
    assert "left out by this method: 'age'" in driver.set("bin_numeric", False).details
    assert "Tick 'Use numeric columns'" in driver.send("Data", iris).error


def test_six_clusters_of_three_distinct_rows_are_three(stage):
    driver = stage(OWCDCS, {"Data": survey(np.repeat([[0] * 4, [1] * 4, [2] * 4], 5, axis=0))})
    assert count(driver.set(driver.widget.counter.spin, 6)) == 3
    assert "not 6" in driver.warning


def test_the_lines_are_exported_whole_before_their_tab_is_opened(stage, tmp_path):
    widget = stage(OWCDCS, {"Data": survey(CODES)}).widget
    PngFormat.write(str(tmp_path / "lines.png"), widget.view)
    assert widget.view.ci.size().toSize() == widget.view.size()


def test_the_order_of_the_rows_changes_nothing(stage, zoo):
    order = np.random.default_rng(0).permutation(len(zoo))
    first, second = (stage(OWCDCS, {"Data": table}) for table in (zoo, zoo[order]))
    assert first.finding == second.finding
    assert np.array_equal(first.column("Cluster")[order], second.column("Cluster"))


def test_numbers_whose_short_names_collide(stage):
    table = table_of(np.c_[CODES, 20240101 + (CLASSES == 0)])
    profiles = stage(OWCDCS, {"Data": table}).output("Profiles")
    assert profiles.domain["x13"].values == ("20240101", "20240102")


def test_the_sliders_show_thresholds_that_give_the_count(stage, zoo):
    driver = stage(OWCDCS, {"Data": zoo}).set("merge", MERGES["transitive"])
    widget = driver.widget
    shown = widget.controls.merge_percent.value() / 100, widget.controls.merge_exceptions.value()
    assert widget.threshold_label.text().startswith("In force")
    assert widget.outcome.clusters.hierarchy.count_at(*shown) == count(driver)
    assert "e lowered to 0" in driver.send("Data", survey(CODES[:, :3])).details


def test_the_lines_move_up_and_down_with_shift(stage, zoo):
    driver = stage(OWCDCS, {"Data": zoo}, page=1)
    left, right = driver.widget.panels
    before, middle = right.vertices(), driver.pixel(left.rect().center(), left)
    driver.drag(middle, middle + QPoint(0, -30), SHIFT)
    np.testing.assert_allclose(right.vertices(), before - [0, 30])


@pytest.mark.parametrize("seed", range(3))
def test_baskets_are_found_and_noise_in_indicators_is_not(stage, seed):
    rng = np.random.default_rng(seed)
    groups = rng.integers(3, size=400)
    baskets = rng.random((400, 45)) < np.where(np.arange(45) // 15 == groups[:, None], 0.3, 0.03)
    driver = stage(OWCDCS, {"Data": table_of(baskets)})
    assert adjusted_rand_score(driver.column("Cluster"), groups) > 0.8
    spread = np.eye(4)[rng.integers(4, size=(400, 6))].reshape(400, -1)
    assert driver.send("Data", table_of(spread)).finding.startswith("No")


def test_the_lines_can_keep_the_columns_in_the_order_of_the_table(stage):
    driver = stage(OWCDCS, {"Data": survey(CODES)}, page=1)
    panel = driver.widget.panels[0]
    rearranged = panel.bundle.lines
    assert "run together" in driver.widget.caption.text
    driver.set("rearranged", False)
    plain = panel.bundle.lines
    assert plain.columns.tolist() == list(range(12)) != rearranged.columns.tolist()
    assert np.array_equal(plain.shares[:, rearranged.columns], rearranged.shares)
    assert np.array_equal(plain.values[:, rearranged.columns], rearranged.values)
