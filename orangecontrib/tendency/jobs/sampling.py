"""Whether a job works on all rows or on a sample."""

from typing import NamedTuple

from ..algorithms._core.sampling import Plan
from ..tables.source import Source
from .work import Work


class Sampling(NamedTuple):
    """The mode "auto" samples above `limit` rows, "sample" always, and "all" never."""

    mode: str
    plan: Plan
    limit: int

    def applies_to(self, rows: int) -> bool:
        wanted = self.mode == "sample" or (self.mode == "auto" and rows > self.limit)
        return wanted and rows > self.plan.size

    def apply(
        self, work: Work, source: Source, start: float, stop: float, name: str = "sample"
    ) -> Source:
        """`source`, or its sample if one is called for."""
        if not self.applies_to(len(source.space)):
            return source
        plan = self.plan
        return work.stage(name, (source, plan), lambda p: source.sampled(plan, p), start, stop)
