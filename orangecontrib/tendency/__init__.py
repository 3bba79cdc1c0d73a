"""Orange3-Tendency: are there clusters, how many, and which rows belong where?"""

from . import old_pickles
from .estimator import ClusterTendency
from .reading import read_table

__all__ = ["ClusterTendency", "old_pickles", "read_table"]
