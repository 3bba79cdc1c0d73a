"""Whether a job works on all rows or on a sample."""

from typing import NamedTuple

from ..algorithms._core.memory import require_memory
from ..algorithms._core.sampling import Plan
from .rows import AnyRows
from .work import Work

ALWAYS_SAMPLE = "Under Large tables, choose Always sample."


class Sampling(NamedTuple):
    """The mode "auto" samples above `limit` rows, "sample" always, and "all" never."""

    mode: str
    plan: Plan
    limit: int

    def applies_to(self, rows: int) -> bool:
        wanted = self.mode == "sample" or (self.mode == "auto" and rows > self.limit)
        return wanted and rows > self.plan.size

    def rows_used(self, rows: int) -> int:
        """At most."""
        return min(rows, self.plan.size + self.plan.prototypes) if self.applies_to(rows) else rows

    def apply(
        self, work: Work, source: AnyRows, start: float, stop: float, name: str = "sample"
    ) -> AnyRows:
        """`source`, or its sample if one is called for."""
        if not self.applies_to(len(source.space)):
            return source
        plan = self.plan
        return work.stage(name, (source, plan), lambda p: source.sampled(plan, p), start, stop)


def require_room(size: float, rows: int) -> None:
    """Refuse a job that will need `size` bytes for `rows`, before it starts."""
    require_memory(size, f"Comparing {rows:,} rows", ALWAYS_SAMPLE)
