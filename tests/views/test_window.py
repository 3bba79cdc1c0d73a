"""The part of an axis that is in view, and its pixels."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from orangecontrib.tendency.views.side import Window

sizes = st.integers(1, 100_000)
moves = st.lists(st.tuples(st.floats(0.1, 50), st.floats(0, 1), st.floats(-900, 900)), max_size=6)


def moved(size, steps):
    window = Window(size, 0, size, origin=30, length=400)
    for factor, share, pixels in steps:
        window = window.zoomed(factor, window.exact(30 + 400 * share)).panned(pixels)
    return window


@given(sizes, moves)
def test_zooming_and_panning_never_leave_the_image(size, steps):
    window = moved(size, steps)
    assert 0 <= window.low < window.high <= size + 1e-6
    assert set(window.samples(400)) <= set(window.visible)
    assert window.position(-1000) == window.visible[0]
    assert window.position(5000) == window.visible[-1]


@given(sizes, moves, st.floats(30, 430))
def test_pixels_and_positions_convert_both_ways(size, steps, pixel):
    window = moved(size, steps)
    assert window.pixel(window.exact(pixel)) == pytest.approx(pixel)


def test_zooming_keeps_the_place_under_the_pointer():
    window = Window(1000, 0, 1000, origin=30, length=400)
    closer = window.zoomed(4, around=600)
    assert closer.pixel(600) == window.pixel(600)
    assert closer.cell == 4 * window.cell


@given(st.integers(0, 59_999))
def test_a_single_spike_shows_among_many_rows(position):
    joins = np.zeros(60_000)
    joins[position] = 1
    (pixel,) = np.flatnonzero(Window(60_000, 0, 60_000).peaks(joins, 300))
    assert pixel == position // 200
