"""Signs that a table might better be read in another way. Each gives an `Offer`."""

from .shapes import offer_of_shapes
from .table import with_offers

__all__ = ["offer_of_shapes", "with_offers"]
