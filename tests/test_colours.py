"""The colours of clusters, by their perceived differences."""

import numpy as np
from matplotlib.colors import to_rgb
from Orange.widgets.utils.colorpalettes import DefaultRGBColors
from skimage.color import deltaE_ciede2000, lab2lch, rgb2lab

from orangecontrib.tendency.wording.colours import OUTLIER_COLOUR, cluster_colours


def lab(colours):
    return rgb2lab(np.array([to_rgb(colour) for colour in colours]))


def differences(first, second):
    return deltaE_ciede2000(*np.broadcast_arrays(first[:, None], second[None]))


def test_a_colour_depends_on_the_number_alone():
    many = cluster_colours(100)
    assert all(cluster_colours(count) == many[:count] for count in range(100))
    assert len({*many, OUTLIER_COLOUR}) == 101


def test_they_differ_from_each_other_from_a_class_and_from_both_backgrounds():
    own = lab([*cluster_colours(10), OUTLIER_COLOUR])
    assert differences(own, own)[np.triu_indices(11, 1)].min() > 18
    assert differences(own, rgb2lab(DefaultRGBColors.palette[:5] / 255)).min() > 18
    assert differences(own, lab(["white", "#232629"])).min() > 20


def test_none_of_the_first_five_is_a_shade_of_another():
    hues = np.degrees(lab2lch(lab(cluster_colours(5)))[:, 2])
    around = np.sort(hues)
    assert np.diff(around, append=around[0] + 360).min() > 45
