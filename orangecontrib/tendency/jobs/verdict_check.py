"""A second opinion for the widgets whose own method finds clusters even in noise."""

from ..algorithms._verdict import assess_space
from ..tables.notes import Notes, warning
from ..tables.source import Source
from .work import Work


def doubt(work: Work, source: Source, count: int, start: float) -> Notes:
    """A warning if the test of the Cluster Tendency widget finds nothing behind `count`."""
    if count < 2:
        return Notes()
    found = work.stage(
        "doubt", source, lambda p: assess_space(source.space, progress=p).count, start, 1
    )
    return warning(
        "A statistical test finds no evidence of clusters in this data: these blocks may be "
        "chance. See the Cluster Tendency widget.",
        found == 1,
    )
