"""The colours of clusters as the views take them."""

from AnyQt.QtGui import QColor

from ...jobs.clustering import Clustering
from ...views.side import Clusters
from ...wording.colours import OUTLIER_COLOUR, cluster_colours


def qt_colours(count: int) -> list[QColor]:
    return [QColor(colour) for colour in cluster_colours(count)]


def named_clusters(found: Clustering) -> Clusters:
    return Clusters(found.names, [*qt_colours(found.count), QColor(OUTLIER_COLOUR)])
