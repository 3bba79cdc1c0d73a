"""What a row is: one case, several, or a part of one."""

from .fitting import with_cases

__all__ = ["with_cases"]
