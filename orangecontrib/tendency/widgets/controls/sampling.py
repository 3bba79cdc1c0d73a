"""The one control for tables too large to work on whole."""

from collections.abc import Callable
from typing import Any

from Orange.widgets.settings import Setting

from ...algorithms._core.sampling import DEFAULT_PROTOTYPES, DEFAULT_SIZE, Plan
from ...judging.sampling import Sampling
from .form import Form

MODES = {"auto": "Sample when needed", "sample": "Always sample", "all": "Always use all rows"}


class SamplingMixin:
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
