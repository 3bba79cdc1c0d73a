"""The Automatic distance: an ordered list of small fitted steps turns rows into points."""

from .preparation import STEPS, Preparation, prepare

__all__ = ["STEPS", "Preparation", "prepare"]
