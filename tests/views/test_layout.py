"""Where the parts of the pictures lie."""

import itertools

import numpy as np
import pytest
from AnyQt.QtCore import QRectF
from AnyQt.QtGui import QFontMetricsF

from orangecontrib.tendency.views.canvas import Canvas
from orangecontrib.tendency.views.caption import Caption
from orangecontrib.tendency.views.matrix_painter import Frame, Scene
from orangecontrib.tendency.views.pictures import Gallery
from orangecontrib.tendency.views.shading import DEFAULT_PALETTE, Shading
from orangecontrib.tendency.views.side import Side, Window

from ..widgets.driving import application


def side(size):
    return Side(size, str, label=lambda position: f"Item {position}", joins=np.ones(size))


@pytest.mark.parametrize("room", [QRectF(0, 0, 600, 330), QRectF(0, 0, 1200, 900)])
@pytest.mark.parametrize("titles", [None, ("Rows", "Columns")])
@pytest.mark.parametrize("shape", [(12, 12), (12, 20), (5000, 8)])
def test_the_parts_of_a_matrix_fit_and_do_not_overlap(room, titles, shape):
    font = QFontMetricsF(application().font())
    rows = side(shape[0])
    columns = rows if shape[0] == shape[1] else side(shape[1])
    scene = Scene(None, (rows, columns), Shading(), axis_titles=titles)
    frame = Frame.of(scene, [Window(size, 0, size) for size in shape], room, font, titled=False)

    title = font.height() if titles else 0
    picture = frame.area.adjusted(0, 0, frame.labels[0] + title, frame.labels[1] + title)
    parts = [picture, frame.legend, *(box for box in frame.profiles if box is not None)]
    assert all(room.contains(part) for part in parts)
    assert not any(first.intersects(second) for first, second in itertools.combinations(parts, 2))
    assert (frame.area.width() == frame.area.height()) == scene.square


@pytest.mark.parametrize("count", [1, 10, 30])
def test_thumbnails_lie_side_by_side_after_the_name_of_their_axis(count):
    application()
    gallery = Gallery()
    gallery.resize(700, 76)
    gallery.show_thumbnails([np.eye(4)] * count, DEFAULT_PALETTE, 1, 1)
    boxes = [gallery.box(number) for number in range(1, count + 1)]
    assert boxes[0].left() > gallery.metrics().horizontalAdvance("Clusters (k):")
    assert all(left.right() < right.left() for left, right in itertools.pairwise(boxes))
    assert all(gallery.rect().contains(box) for box in boxes)


def test_a_caption_is_drawn_until_it_is_emptied():
    application()
    canvas = Canvas((300, 60))
    caption = Caption()
    canvas.ci.addItem(caption, 0, 0)
    blank = canvas.grab().toImage()
    caption.show_text("Rows < columns")
    assert canvas.grab().toImage() != blank
    assert "Rows &lt; columns" in caption.toolTip()
    caption.show_text("")
    assert canvas.grab().toImage() == blank
