"""Orange3-Tendency: are there clusters, how many, and which rows belong where?"""

from . import old_pickles

__all__ = ["old_pickles"]
