"""Cluster tendency for scripts: arrays in, named results out. Needs neither Qt nor Orange.

Labels are integers from 0, in the input's row order. Inputs are never modified. Bad input raises
`InputError`, a ValueError. Long calls take `progress`, which is called with the share done and
cancels by returning True. Randomness takes a `seed`, fixed by default.
"""

from ._cdcs.cdcs import cdcs
from ._core.checks import check_distances, similarities_to_distances
from ._core.errors import InputError, InputWarning, SimilarityError, TooLargeError
from ._core.progress import Cancelled
from ._dark_blocks.extraction import dark_blocks
from ._profiles.profiles import cluster_profiles
from ._sammon.sammon import sammon
from ._specvat.cluster_count import adnc
from ._specvat.specvat import specvat
from ._specvat.visual_clustering import visual_clustering
from ._vat.covat import coivat, covat, scovat
from ._vat.from_points import ivat_from_points
from ._vat.order import ivat, vat, vat_order
from ._vat.svat import clusivat, svat
from ._verdict import assess

__all__ = [
    "Cancelled",
    "InputError",
    "InputWarning",
    "SimilarityError",
    "TooLargeError",
    "adnc",
    "assess",
    "cdcs",
    "check_distances",
    "clusivat",
    "cluster_profiles",
    "coivat",
    "covat",
    "dark_blocks",
    "ivat",
    "ivat_from_points",
    "sammon",
    "scovat",
    "similarities_to_distances",
    "specvat",
    "svat",
    "vat",
    "vat_order",
    "visual_clustering",
]
