"""The colours of clusters as the views take them."""

from AnyQt.QtGui import QColor

from ...jobs.clustering import Clustering
from ...views.side import Clusters
from ...wording.colours import OUTLIER_COLOUR, cluster_colours


def qt_colours(count: int) -> list[QColor]:
    return [QColor(colour) for colour in cluster_colours(count)]


def named_clusters(found: Clustering) -> Clusters:
    """In the order of their blocks, if they are such."""
    numbers = range(found.count) if found.block_numbers is None else found.block_numbers
    names = found.names
    colours = qt_colours(found.count)
    return Clusters(
        [names[number] for number in numbers],
        [*(colours[number] for number in numbers), QColor(OUTLIER_COLOUR)],
    )
