"""The colour of each cluster, in every widget, output and file."""

import colorsys

OUTLIER_COLOUR = "#8c8c8c"

#: They lie far (CIEDE2000) from each other, from the grey of outliers, and from the colours that
#: Orange gives the first values of a class. All are of middle lightness, to show on white and on
#: dark grey. The first five differ in hue, and the first six also to an eye that lacks green cones.
_FIRST = (
    *("#5460cc", "#30c084", "#b8286f", "#8a6424", "#04727e", "#f09cc0", "#147c08"),
    *("#a8a8fc", "#9c9c3c", "#cc9c84", "#a86cb4", "#54a8a8", "#905448", "#0c84c0"),
    *("#cc6c18", "#f05478", "#00846c", "#e490fc", "#b48400", "#6c7848"),
)
_GOLDEN_TURN = 0.381966


def cluster_colours(count: int) -> list[str]:
    """CSS colours for C1, C2, …; a cluster's colour depends on its number alone.

    Examples
    --------
    >>> cluster_colours(2)
    ['#5460cc', '#30c084']
    """
    return [_FIRST[n] if n < len(_FIRST) else _further(n) for n in range(count)]


def _further(number: int) -> str:
    """So many cannot all be told apart, but neighbours can."""
    lightness = (0.42, 0.52, 0.62)[number % 3]
    channels = colorsys.hls_to_rgb(number * _GOLDEN_TURN % 1, lightness, 0.45)
    return "#" + "".join(f"{round(255 * channel):02x}" for channel in channels)
