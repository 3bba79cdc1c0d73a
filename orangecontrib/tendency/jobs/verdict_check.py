"""The verdict of Cluster Tendency, for the methods that find clusters even in noise."""

from ..algorithms._verdict import assess_space
from ..tables.messages import Warnings
from ..tables.notes import Notes
from ..tables.source import Source
from .work import Work


def check_evidence(work: Work, source: Source, count: int, start: float) -> Notes:
    """A warning if the verdict finds nothing behind `count`."""
    if count < 2:
        return Notes()
    found = work.stage(
        "verdict", source, lambda p: assess_space(source.space, progress=p).count, start, 1
    )
    return Warnings.no_evidence(when=found == 1)
