"""What our widgets put into Orange's Report window."""

import re

import pytest

from .catalogue import ALL, OWIVAT, OWSammon


def pictures(driver):
    return re.findall(r'base64,([^"]+)', driver.report())


def test_a_zoomed_image_is_reported_whole_and_stays_zoomed(stage, iris):
    driver = stage(OWIVAT, {"Data": iris})
    whole = pictures(driver)
    zoomed = driver.press("Zoom In").widget.panel.frame().windows
    assert pictures(driver) == whole
    assert driver.widget.panel.frame().windows == zoomed


def test_a_zoomed_map_is_reported_whole_and_stays_zoomed(stage, iris):
    driver = stage(OWSammon, {"Data": iris})
    whole = pictures(driver)
    box = driver.widget.graph.view_box
    box.scaleBy((0.2, 0.2))
    width = box.viewRect().width()
    assert pictures(driver) == whole
    assert box.viewRect().width() == pytest.approx(width)


@pytest.mark.parametrize("kind", ALL, ids=lambda kind: kind.name)
def test_the_rules_that_wrap_text_come_before_every_table_and_picture(stage, iris, kind):
    before, after = stage(kind, {"Data": iris}).report().split('<span class="tendency">')
    assert "white-space: normal" in before
    assert not re.search("<img|<table", before)
    assert "<img" in after
