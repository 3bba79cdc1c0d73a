import numpy as np
import pytest
from AnyQt.QtCore import QPointF
from Orange.data import Table
from scipy.spatial.distance import cdist, pdist, squareform
from sklearn.metrics import adjusted_rand_score

from orangecontrib.tendency.views.shading import MISSING
from orangecontrib.tendency.widgets.owcovat import METHODS, ORDERINGS, VIEWS, OWCoVAT

from ..planted import checkerboard, runs, separated
from .catalogue import assert_same_outputs
from .driving import table_of

VALUES, ROWS, COLUMNS = checkerboard([12, 12, 12], [8, 8], [[1, 0], [0, 1], [1, 1]])
BOARD = table_of(VALUES, ROWS)


def test_rows_and_columns_are_clustered_and_reordered(stage):
    driver = stage(OWCoVAT, {"Data": BOARD})
    assert driver.finding == "3 row clusters and 2 column clusters."
    assert adjusted_rand_score(driver.column("Cluster"), ROWS) == 1
    assert adjusted_rand_score(driver.column("Cluster", "Columns"), COLUMNS) == 1
    down, across = (driver.column("VAT position", name).argsort() for name in ("Data", "Columns"))
    assert np.array_equal(driver.output("Reordered Data").X, VALUES[np.ix_(down, across)])
    for name, points in (("Row", VALUES[down]), ("Column", VALUES.T[across])):
        ratios = squareform(np.asarray(driver.output(f"{name} Distances"))) / pdist(points)
        np.testing.assert_allclose(ratios, ratios[0])


def test_the_meaning_of_cells_decides_which_are_dark_and_missing_ones_stand_out(stage):
    values = VALUES.copy()
    values[0, 0] = np.nan
    driver = stage(OWCoVAT, {"Data": table_of(values)})

    def pixel(pick):
        shown = driver.output("Reordered Data").X
        return driver.cell(*np.unravel_index(pick(shown), shown.shape))

    assert driver.colour(pixel(np.nanargmax)).lightness() < 60
    assert driver.colour(pixel(lambda shown: np.isnan(shown).argmax())) == MISSING
    driver.hover(pixel(np.nanargmax))
    assert f"value: {np.nanmax(values):.4g}" in driver.widget.panel.toolTip()
    driver.set("meaning", "Distances (low = close)")
    assert driver.colour(pixel(np.nanargmax)).lightness() > 200


def test_a_dragged_rectangle_is_sent_as_a_sub_table(stage):
    driver = stage(OWCoVAT, {"Data": BOARD})
    chosen = driver.drag(driver.cell(3, 2), driver.cell(9, 4)).output("Selected Data")
    assert sorted(chosen.X.ravel()) == sorted(driver.output("Reordered Data").X[3:10, 2:5].ravel())
    assert_same_outputs(driver, stage.reopened(driver))
    assert driver.click(driver.cell(20, 10)).output("Selected Data").X.shape == (12, 8)


def test_the_row_cut_is_dragged(stage):
    driver = stage(OWCoVAT, {"Data": BOARD})
    box = driver.widget.panel.frame().profiles[0]
    driver.drag(driver.pixel(box.center()), driver.pixel(QPointF(box.left() + 1, box.center().y())))
    assert driver.finding == "1 row cluster and 2 column clusters."


@pytest.mark.parametrize("method", METHODS.values())
@pytest.mark.parametrize("ordering", ORDERINGS.values())
def test_all_four_views(stage, method, ordering):
    driver = stage(OWCoVAT, {"Data": BOARD}).set("improved", method).set("ordering", ordering)
    for view, shape in zip(VIEWS.values(), [(36, 16), (36, 36), (16, 16), (52, 52)], strict=True):
        driver.set("shown", view).drag(driver.cell(0, 0), driver.cell(13, 13))
        assert driver.widget.panel.content.image.shape == shape
        assert driver.column("Selected").any() or driver.column("Selected", "Columns").any()
        assert "distance" in driver.tooltip(1, 5) or view == "The table"


def test_two_tables_give_their_cross_distances(stage):
    points = separated([25, 25])[0]
    inputs = {"Data": table_of(points[:30]), "Second Data": table_of(points[30:])}
    driver = stage(OWCoVAT, inputs).set("metric_name", "Euclidean")
    image = driver.output("Image").image
    expected = cdist(points[:30][image.row_order], points[30:][image.column_order])
    np.testing.assert_allclose(image.matrix, expected)
    assert "same name" in driver.send("Second Data", Table("iris")).error


def test_brown_selected_keeps_gene_functions_together(stage):
    genes = Table("brown-selected")
    driver = stage(OWCoVAT, {"Data": genes})
    assert runs(driver.output("Reordered Data").Y) < 20  # shuffled rows would give about 100
    driver.set(driver.widget.cutters[0].count.spin, 3)
    assert adjusted_rand_score(driver.column("Cluster"), genes.Y) > 0.8


def test_the_caption_says_which_values_are_dark(stage, iris):
    driver = stage(OWCoVAT, {"Data": iris})
    caption = driver.widget.caption
    assert "high values" in caption.text
    assert "low values" in driver.set("meaning", "Distances (low = close)").widget.caption.text
    driver.set("shown", "Columns only")
    assert driver.widget.panel.content.axis_titles == ("Columns", "The same columns")
    driver.send("Data", None)
    assert not caption.text
