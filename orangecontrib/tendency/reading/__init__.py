"""From a file to a DataFrame, with what was assumed. Needs neither Orange nor Qt."""

from .files import SUFFIXES, Opened, open_table, read_table

__all__ = ["SUFFIXES", "Opened", "open_table", "read_table"]
