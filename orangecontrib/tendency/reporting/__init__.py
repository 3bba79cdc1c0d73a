"""From a result to the workbook and the HTML page. Needs neither Orange nor Qt."""

from .command import Command
from .files import check_results, write_files
from .new_rows import NewTable
from .report import Report

__all__ = ["Command", "NewTable", "Report", "check_results", "write_files"]
