"""From a result to the workbook and the HTML page. Needs neither Orange nor Qt."""

from .files import check_results, write_files
from .report import Cluster, Report

__all__ = ["Cluster", "Report", "check_results", "write_files"]
