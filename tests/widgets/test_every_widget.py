"""What all widgets promise."""

import base64
import re
import threading
from html import escape
from xml.etree import ElementTree

import numpy as np
import pytest
from AnyQt.QtGui import QColor, QImage, QPalette
from AnyQt.QtWidgets import QApplication, QToolButton
from Orange.data import ContinuousVariable, DiscreteVariable, Domain, StringVariable, Table
from Orange.misc import DistMatrix
from orangewidget.io import SvgFormat

from ..planted import distances, separated
from .catalogue import (
    ALL,
    ON_DISTANCES,
    OWCDCS,
    OWClusterProfiles,
    OWClusterTendency,
    assert_same_outputs,
)
from .driving import table_of

every = pytest.mark.parametrize("kind", ALL, ids=lambda kind: kind.name)
on_distances = pytest.mark.parametrize("kind", ON_DISTANCES, ids=lambda kind: kind.name)
POINTS, CLASSES = separated([20, 20, 20], 4)
MATRIX = distances(POINTS)


def matrix_with(*changes):
    matrix = MATRIX.copy()
    for place, value in changes:
        matrix[place] = value
    return DistMatrix(matrix, table_of(POINTS, labels=[f"n{i}" for i in range(60)]))


@every
def test_answers_on_connection_and_empties_on_disconnection(stage, kind, iris):
    driver = stage(kind)
    assert driver.finding.startswith("Connect")
    driver.send("Data", iris)
    assert re.search(r"\d", driver.finding)
    assert np.array_equal(driver.output("Data").ids, iris.ids)
    assert np.array_equal(driver.output("Data").X, iris.X)
    assert escape(driver.finding) in driver.report()
    assert_same_outputs(driver, stage.reopened(driver))
    driver.send("Data", None)
    assert driver.finding.startswith("Connect")
    assert all(value is None for value in driver.outputs().values())
    assert "<img" not in driver.report()


@every
@pytest.mark.parametrize(
    "points",
    [np.empty((0, 2)), [[1, 2]], [[1, 2], [3, 5]], [[0], [1], [3]], np.ones((30, 2)), np.eye(20)]
    + [np.empty((5, 0)), np.full((6, 2), np.nan), [[0, 1], [np.inf, 2], [1, 1]]],
    ids=["none", "one", "two", "three", "equal", "equidistant", "columnless", "blank", "infinite"],
)
def test_degenerate_tables_give_a_result_or_a_message(stage, kind, points):
    driver = stage(kind, {"Data": table_of(points)})
    driver.widget.grab()
    assert driver.finding != "Working…"
    assert driver.finding in driver.report()
    if driver.error:
        assert all(value is None for value in driver.outputs().values())
    else:
        assert len(driver.output("Data")) == len(points)


@on_distances
@pytest.mark.parametrize("size", [0, 1, 2, 3, 20])
def test_tiny_and_flat_matrices(stage, kind, size):
    for matrix in (np.zeros((size, size)), 1 - np.eye(size, dtype=np.float32)):
        driver = stage(kind, {"Distances": DistMatrix(matrix)})
        driver.widget.grab()
        assert "empty" in driver.error if size == 0 else len(driver.output("Data")) == size


@on_distances
@pytest.mark.parametrize(
    ("value", "word"), [(np.nan, "missing"), (np.inf, "infinite"), (-3, "negative")]
)
def test_a_bad_distance_is_named_and_empties_the_outputs(stage, kind, value, word):
    driver = stage(kind, {"Distances": matrix_with()})
    driver.send("Distances", matrix_with(((2, 7), value), ((7, 2), value)))
    assert f"between row 3 (n2) and row 8 (n7) is {word}" in driver.error
    assert all(value is None for value in driver.outputs().values())
    assert not driver.send("Distances", matrix_with()).error


@on_distances
def test_suspect_matrices_get_warnings(stage, kind):
    driver = stage(kind, {"Distances": matrix_with(((2, 7), MATRIX[2, 7] + 1e-14))})
    assert not driver.warning
    assert "averaged" in driver.send("Distances", matrix_with(((2, 7), 1))).warning
    assert "averaged" in driver.report()
    assert list(driver.widget.Warning.active) == [driver.widget.Warning.asymmetric]
    driver.send("Distances", matrix_with((4, 0), ((slice(None), 4), 0)))
    assert "distance 0 from everything: row 5 (n4)" in driver.warning


@on_distances
def test_similarities_are_converted_by_one_click(stage, kind):
    driver = stage(kind, {"Distances": DistMatrix(100 - MATRIX)})
    assert "looks like similarities" in driver.error
    assert driver.widget.Error.similarities.is_shown()
    driver.press("Convert to Distances")
    assert not driver.error
    assert driver.finding == stage(kind, {"Distances": DistMatrix(MATRIX)}).finding
    assert "similarities converted" in stage.reopened(driver).report()


@on_distances
def test_distances_that_replace_similarities_are_not_converted(stage, kind):
    driver = stage(kind, {"Distances": DistMatrix(100 - MATRIX)})
    driver.press("Convert to Distances")
    driver.send("Distances", DistMatrix(MATRIX))
    assert "converted" not in driver.details
    assert driver.finding == stage(kind, {"Distances": DistMatrix(MATRIX)}).finding


@every
def test_signals_keep_the_ids_that_workflows_hold(kind):
    for direction in ("Inputs", "Outputs"):
        for signal in kind.get_signals(direction.lower()):
            assert getattr(getattr(kind, direction), signal.id) is signal


@every
def test_users_text_stays_text(stage, kind):
    odd = '<b>a&"b"</b> 数据 Ωж'
    groups = DiscreteVariable(odd + "g", [odd + str(i) for i in range(3)])
    features = [ContinuousVariable(f"{odd}{i}") for i in range(5)]
    domain = Domain(features, groups, [StringVariable(odd + "m")])
    values, names = np.c_[POINTS, np.ones(60)], np.full((60, 1), odd, object)
    driver = stage(kind, {"Data": Table.from_numpy(domain, values, CLASSES, names)})
    assert "<b>a&" not in driver.report()
    if kind.name not in ("coVAT", "Cluster Profiles"):  # the constant column is named
        assert odd in driver.details
    assert escape(odd) in driver.report()
    if hasattr(driver.widget, "panel"):
        assert escape(odd) in driver.tooltip(1, 2)


def widest_stroke(svg):
    """In pixels, as drawn by the programs that scale every stroke with its shape."""
    widths = [0]
    for group in svg.iterfind(".//{*}g[@transform]"):
        if group.get("stroke") != "none" and any(node.get("vector-effect") for node in group):
            matrix = group.get("transform").removeprefix("matrix(").split(",")[:4]
            widths.append(float(group.get("stroke-width")) * np.abs(np.array(matrix, float)).max())
    return max(widths)


@every
def test_exports_hold_the_picture(stage, kind, iris, tmp_path):
    driver = stage(kind, {"Data": iris})
    for picture in driver.widget.pictures().values():
        for writer in driver.widget.graph_writers:
            writer.write(str(tmp_path / f"picture{writer.EXTENSIONS[0]}"), picture)
        image = QImage(str(tmp_path / "picture.png"))
        grid = [(x, y) for x in range(0, image.width(), 3) for y in range(0, image.height(), 3)]
        assert len({image.pixel(x, y) for x, y in grid}) > 20
        svg = ElementTree.parse(tmp_path / "picture.svg")
        drawn = [node.tag.split("}")[1] for node in svg.iter()]
        assert widest_stroke(svg) < 20
        assert "image" in drawn if hasattr(driver.widget, "panel") else len(drawn) > 50
        assert (tmp_path / "picture.pdf").stat().st_size > 4000
    reported = re.search('base64,([^"]+)', driver.report())[1]
    assert QImage.fromData(base64.b64decode(reported)).width() > 300


@every
def test_fits_a_projector_and_follows_a_dark_theme(stage, kind, iris):
    driver = stage(kind, {"Data": iris})
    least = driver.widget.minimumSizeHint()
    assert least.width() <= 1000
    assert least.height() <= 640
    light = QApplication.palette()
    try:
        QApplication.setPalette(QPalette(QColor("#303030"), QColor("#303030")))
        driver.wait()
        for picture in driver.widget.pictures().values():
            assert picture.grab().toImage().pixelColor(3, 3).lightness() < 90
    finally:
        QApplication.setPalette(light)


@every
def test_a_replaced_input_never_reaches_the_outputs(stage, kind, iris):
    threads = threading.active_count()
    driver = stage(kind)
    driver.send("Data", table_of(np.random.default_rng(0).random((3000, 8))), wait=False)
    assert driver.widget.isInvalidated()
    assert driver.output("Data") is None
    assert len(driver.send("Data", iris).output("Data")) == 150
    driver.send("Data", table_of(np.random.default_rng(1).random((3000, 8))), wait=False).delete()
    assert threading.active_count() == threads


def saved_text(driver, path):
    widget = driver.widget
    SvgFormat.write(str(path), getattr(widget, widget.graph_name))
    return " ".join(" ".join(ElementTree.parse(path).getroot().itertext()).split())


@every
def test_save_image_has_the_sentence_and_the_key(stage, kind, iris, tmp_path):
    driver = stage(kind, {"Data": iris})
    text = saved_text(driver, tmp_path / "slide.svg")
    assert driver.finding in text
    assert ("C1" if kind.name == "CDCS" else "setosa") in text
    for writer in driver.widget.graph_writers:
        writer.write(str(path := tmp_path / f"slide{writer.EXTENSIONS[0]}"), driver.widget.slide)
        assert path.stat().st_size > 10_000


@pytest.mark.parametrize(
    ("kind", "words"),
    [(OWCDCS, "Most s-clusters"), (OWClusterProfiles, "Cluster Row"), (OWClusterTendency, "ADNC")],
)
def test_save_image_follows_the_tab(stage, kind, words, iris, tmp_path):
    driver = stage(kind, {"Data": iris})
    assert words not in saved_text(driver, tmp_path / "slide.svg")
    driver.widget.tabs.setCurrentIndex(2 if kind is OWClusterProfiles else 1)
    assert words in saved_text(driver.wait(), tmp_path / "slide.svg")


@every
def test_no_control_is_clipped_when_all_are_shown(stage, kind, zoo):
    driver = stage(kind, {"Data": zoo})
    for toggle in driver.widget.controlArea.findChildren(QToolButton):
        if toggle.isCheckable() and toggle.autoRaise():
            toggle.click()
    if kind is OWCDCS:
        driver.set("merge", "Transitive (published)")
    area = driver.wait().widget.controlArea
    assert area.minimumSizeHint().width() <= area.parent().width()
