"""Cluster tendency for scripts: arrays in, named results out. Needs neither Qt nor Orange.

Labels are integers from 0, in the input's row order. Inputs are never modified. Bad input raises
`InputError`, a ValueError. Long calls take `progress`, which is called with the share done and
cancels by returning True. Randomness takes a `seed`, fixed by default.
"""

from ._verdict import assess
from .blocks import dark_blocks
from .categorical import cdcs
from .checks import check_distances, similarities_to_distances
from .errors import InputError, InputWarning, SimilarityError, TooLargeError
from .mapping import sammon
from .ordering import ivat, vat, vat_order
from .partition import visual_clustering
from .rectangular import coivat, covat, scovat
from .scalable import clusivat, svat
from .spanning import ivat_from_points
from .spectral import adnc, specvat
from .work import Cancelled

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
