"""The one control for tables too large to work on whole."""

from collections.abc import Callable
from typing import Any, NamedTuple

from Orange.widgets.settings import Setting

from ...algorithms.sampling import DEFAULT_PROTOTYPES, DEFAULT_SIZE, Plan
from ...tables.source import Source
from .background import Work
from .controls import Form

MODES = {"auto": "Sample when needed", "sample": "Always sample", "all": "Always use all rows"}


class Sampling(NamedTuple):
    """The control's state, for a job to take along."""

    mode: str
    plan: Plan
    limit: int

    def applies_to(self, rows: int) -> bool:
        wanted = self.mode == "sample" or (self.mode == "auto" and rows > self.limit)
        return wanted and rows > self.plan.size

    def apply(self, work: Work, source: Source, start: float, stop: float) -> Source:
        """`source`, or its sample if one is called for."""
        if not self.applies_to(len(source.space)):
            return source
        plan = self.plan
        return work.stage("sample", (source, plan), lambda p: source.sampled(plan, p), start, stop)


class LargeTables:
    """Settings and controls for sampling; `row_limit` is the most rows taken whole by default."""

    sampling_mode = Setting("auto")
    sample_size = Setting(DEFAULT_SIZE)
    prototypes = Setting(DEFAULT_PROTOTYPES)
    sample_seed = Setting(0)

    row_limit = 20_000

    def add_sampling_controls(self, callback: Callable[[], Any]) -> None:
        form = Form(self, "Large tables", folded=True)
        form.choice(
            "Rows",
            "sampling_mode",
            MODES,
            callback,
            f"A sample is needed above {self.row_limit:,} rows. Results extend to all rows.",
        )
        form.spin("Sample size", "sample_size", 20, self.row_limit, callback, step=100)
        form.spin(
            "Prototypes",
            "prototypes",
            1,
            500,
            callback,
            "Rows spread as far apart as possible; each one's surroundings are sampled.\n"
            "Use more than the number of clusters you expect.",
        )
        form.spin("Seed", "sample_seed", 0, 9999, callback, "Another seed draws another sample.")

    def sampling(self) -> Sampling:
        plan = Plan.checked(self.sample_size, self.prototypes, self.sample_seed)
        return Sampling(self.sampling_mode, plan, self.row_limit)
