"""Reading cells as they were meant, before any kind is guessed."""

from .steps import clean

__all__ = ["clean"]
