"""From a file to a DataFrame, with what was assumed. Needs neither Orange nor Qt."""

from .files import SUFFIXES, check_suffix, load_grid, open_table, read_table
from .opened import Opened
from .options import ReadOptions

__all__ = [
    "SUFFIXES",
    "Opened",
    "ReadOptions",
    "check_suffix",
    "load_grid",
    "open_table",
    "read_table",
]
