"""A cluster has one number, name and colour, whichever widget shows it."""

import numpy as np
import pytest
from AnyQt.QtCore import Qt, qInstallMessageHandler
from AnyQt.QtTest import QTest
from AnyQt.QtWidgets import QApplication, QLineEdit
from Orange.data import DiscreteVariable
from Orange.distance import Euclidean
from Orange.misc import DistMatrix

from orangecontrib.tendency.wording.colours import cluster_colours
from orangecontrib.tendency.wording.sizes import with_names

from ..planted import separated
from .catalogue import CLUSTERING, OWCDCS, OWVAT, OWClusterProfiles, OWClusterTendency, OWSammon
from .driving import LEFT, NO_KEY, table_of

POINTS, CLASSES = separated([40, 70, 55], 4, gap=25)
TABLE = table_of(POINTS)


def name(driver, number, text, column=0):
    table = driver.widget.clusters
    place = table.visualItemRect(table.item(number, column)).center()
    QTest.mouseClick(table.viewport(), LEFT, NO_KEY, place)
    QTest.mouseDClick(table.viewport(), LEFT, NO_KEY, place)
    (editor,) = (edit for edit in table.findChildren(QLineEdit) if edit.isVisible())
    QTest.keyClick(editor, Qt.Key.Key_Delete)
    QTest.keyClicks(editor, text)
    QTest.keyClick(editor, Qt.Key.Key_Return)
    return driver.wait()


def values(driver, output="Data"):
    return driver.output(output).domain["Cluster"].values


def test_a_name_reaches_the_picture_the_outputs_the_report_and_later_widgets(stage):
    driver = stage(OWClusterTendency, {"Data": TABLE, "New Data": TABLE[:60]})
    name(name(driver, 1, " Town  <b> "), 2, "Country", column=3)
    names = ("C1", "Town <b>", "Country")
    assert values(driver) == values(driver, "New Data") == names
    assert tuple(driver.output("Clusters").get_column("Cluster")) == names
    assert "P(Country)" in driver.output("Probabilities").domain
    assert tuple(driver.widget.panel.content.sides[0].clusters.names) == names
    assert "in Country" in driver.widget.answer.new_rows.text()
    assert "Town &lt;b&gt;" in driver.report()
    profiles = stage(OWClusterProfiles, {"Data": driver.output("Data")})
    assert tuple(profiles.widget.outcome.names) == names
    palette = profiles.output("Data").domain["Cluster"].palette
    assert [palette[number].name() for number in range(3)] == cluster_colours(3)
    assert values(stage.reopened(driver)) == names
    assert values(name(driver, 1, "")) == ("C1", "C2", "Country")


def test_a_name_follows_its_rows_and_passes_to_no_others(stage, iris):
    driver = name(stage(OWClusterTendency, {"Data": TABLE}), 2, "Smallest")
    fewer = np.flatnonzero((CLASSES == 0) | (np.arange(len(TABLE)) % 2 == 0))[::-1]
    assert values(driver.send("Data", TABLE[fewer]))[:3] == ("Smallest", "C2", "C3")
    assert "Smallest" not in values(driver.send("Data", iris))


def test_clusters_of_bare_distances_and_of_equal_size_keep_their_own_names(stage):
    points = separated([30, 30, 30], 3, gap=25)[0]
    bare = DistMatrix(np.asarray(Euclidean(table_of(points))))
    driver = name(stage(OWClusterTendency, {"Distances": bare}), 2, "Last")
    assert values(driver) == ("C1", "C2", "Last")


def test_names_stay_apart_from_each_other_and_from_outliers(stage):
    driver = stage(OWClusterTendency, {"Data": TABLE})
    name(name(name(driver, 0, "Same"), 1, "Same"), 2, "Outlier")
    assert values(driver) == ("Same", "Same (1)", "Outlier (1)")


def test_the_sentence_uses_the_names():
    said = with_names("C1 and C10 stand apart.", ["C10", *"BCDEFGHI", r"A\1"])
    assert said == r"C10 and A\1 stand apart."


def test_chained_widgets_have_one_selected_column(stage):
    table = TABLE
    for kind in (OWClusterTendency, OWClusterProfiles, OWSammon, OWVAT):
        table = stage(kind, {"Data": table}).output("Data")
        assert [v.name for v in table.domain.metas if "Selected" in v.name] == ["Selected"]


@pytest.mark.parametrize("to_metas", [False, True])
def test_a_users_column_called_selected_is_kept(stage, to_metas):
    own = DiscreteVariable("Selected", ("No", "Yes"))
    table = TABLE.add_column(own, (CLASSES == 1) * 1.0, to_metas)
    assert stage(OWVAT, {"Data": table}).column("Selected").sum() == 70


@pytest.mark.parametrize("sizes", [(40, 70, 55), (50, 50, 50)])
def test_widgets_that_find_the_same_groups_number_them_alike(stage, sizes):
    table = table_of(separated(list(sizes), 6, gap=25)[0])
    expected = stage(OWClusterTendency, {"Data": table}).column("Cluster")
    for kind in CLUSTERING:
        driver = stage(kind, {"Data": table}, **({"count": 3} if kind is OWCDCS else {}))
        assert np.mean(driver.column("Cluster") == expected) > 0.95, kind.name
        again = table.transform(driver.output("Data").domain).get_column("Cluster")
        assert np.array_equal(again, driver.column("Cluster")), kind.name


def test_a_later_widget_takes_the_names_of_the_groups_that_it_finds_again(stage):
    named = name(stage(OWClusterTendency, {"Data": TABLE}), 1, "Town").output("Data")
    for kind, settings in ((OWVAT, {}), (OWCDCS, {"count": 3}), (OWClusterTendency, {})):
        later = stage(kind, {"Data": named}, **settings).output("Data")
        assert later.domain["Cluster (1)"].values == ("C1", "Town", "C3")
    assert stage(OWClusterTendency, {"Data": named}, cluster_count=1).widget.outcome.names == ["C1"]


def test_a_block_is_drawn_under_the_name_and_colour_of_its_rows(stage):
    driver = stage(OWVAT, {"Data": TABLE})
    side = driver.widget.panel.content.sides[0]
    data = driver.output("Data")
    firsts = driver.widget.outcome.picture.row_order[side.blocks.starts]
    assert side.clusters.names == [str(data[row]["Cluster"]) for row in firsts]
    palette = data.domain["Cluster"].palette
    assert side.clusters.colours[:3] == [palette[int(data[row]["Cluster"])] for row in firsts]


def test_a_workflow_of_version_2_still_numbers_blocks_from_the_top(stage):
    driver = stage(OWVAT, {"Data": TABLE}, __version__=2)
    for each in (driver, stage.reopened(driver)):
        from_top = each.column("Cluster")[np.argsort(each.column("VAT position"))]
        assert (np.diff(from_top) >= 0).all()


def test_a_map_takes_the_colours_and_the_columns_of_a_clustering(stage):
    table = table_of(POINTS, CLASSES % 2)
    choices = {"x1": {"role": "ignore"}, "x2": {"role": "describe"}}
    clustered = stage(OWClusterTendency, {"Data": table}, column_choices=choices).output("Data")
    driver = stage(OWSammon, {"Data": table}).send("Data", clustered)
    assert driver.widget.attr_color.name == "Cluster"
    for scaling in ("Automatic", "Standardize"):
        columns = driver.set("scaling", scaling).widget.outcome.column_rows()
        assert [column for column, used, _ in columns if used] == ["x3", "x4"]
    assert stage.reopened(driver.set("attr_color", "class")).widget.attr_color.name == "class"


def test_a_double_click_selects_nothing_and_long_descriptions_are_shortened(stage, iris):
    driver = stage(OWClusterTendency, {"Data": iris}, cluster_count=4).wait()
    table = driver.widget.clusters
    assert table.item(0, 3).text().endswith("…")
    assert "% against " in table.item(0, 3).toolTip()
    shortened = table.full_height()
    table.show_instead(3, driver.widget.outcome.descriptions)
    assert shortened < 0.7 * table.full_height()
    place = table.visualItemRect(table.item(1, 0)).center()
    QTest.mouseClick(table.viewport(), Qt.MouseButton.LeftButton, pos=place)
    assert driver.output("Selected Data") is not None
    QTest.mouseDClick(table.viewport(), Qt.MouseButton.LeftButton, pos=place)
    assert driver.output("Selected Data") is None


def test_naming_leaves_no_complaint_from_qt(stage):
    driver = stage(OWClusterTendency, {"Data": TABLE})
    driver.widget.activateWindow()
    QApplication.processEvents()
    logged = []
    earlier = qInstallMessageHandler(lambda _kind, _context, text: logged.append(text))
    try:
        name(driver, 0, "Town")
        QTest.qWait(50)  # the editor is deleted only in an event loop
    finally:
        qInstallMessageHandler(earlier)
    assert values(driver)[0] == "Town"
    assert not [text for text in logged if "editor" in text]
