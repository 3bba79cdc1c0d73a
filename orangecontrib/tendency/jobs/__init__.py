"""From a widget's inputs and settings to its result and sentence, without Qt."""

from .clustering import Clustering
from .profiles import profile_clusters
from .tendency import Judgement, assess_table

__all__ = ["Clustering", "Judgement", "assess_table", "profile_clusters"]
