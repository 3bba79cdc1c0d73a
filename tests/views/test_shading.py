"""From numbers to colours."""

import numpy as np
import pytest
from AnyQt.QtGui import QColor
from Orange.data import ContinuousVariable, DiscreteVariable

from orangecontrib.tendency.views.shading import MISSING, PALETTES, Shading, Strip, to_qimage


@pytest.mark.parametrize("palette", PALETTES)
def test_low_is_dark_and_values_beyond_the_range_take_its_ends(palette):
    below, low, high, above, blank = Shading(palette, 2, 6).colours(np.array([0, 2, 6, 9, np.nan]))
    assert (below, above) == (low, high)
    assert sum(QColor(int(low)).getRgb()) < sum(QColor(int(high)).getRgb())
    assert blank == MISSING.rgb()


def test_an_image_of_equal_cells_is_dark():
    colours = Shading(low=3, high=3).colours(np.full((2, 2), 3.0))
    assert (colours == Shading().colours(np.zeros(1))).all()


def test_rows_run_down_the_picture_and_columns_across():
    cells = np.ones((2, 3))
    cells[0, 2] = 0
    image = to_qimage(Shading().colours(cells))
    assert (image.width(), image.height()) == (3, 2)
    assert image.pixelColor(2, 0).lightness() < 60 < 200 < image.pixelColor(0, 1).lightness()


def test_the_key_of_a_strip_has_the_colours_that_are_drawn():
    strip = Strip.of(DiscreteVariable("Plan", ["a", "b", "c"]), np.array([2, 0, np.nan]))
    key = {text: colour.rgb() for text, colour in strip.key}
    assert list(key) == ["a", "c", "missing"]
    assert strip.colours.tolist() == [key["c"], key["a"], key["missing"]]


def test_a_constant_column_has_one_entry_in_its_key():
    assert len(Strip.of(ContinuousVariable("Age"), np.full(4, 30.0)).key) == 1
