"""The ways of cleaning cells, in their order."""

from collections.abc import Mapping

from ...algorithms._core.progress import Progress, part, report
from ..cells import Cells
from ..choices import Choice
from ..text_cells import Mended, mend
from .limits import read_limits
from .spellings import merge_spellings
from .zeros import fill_zeros


def clean(
    given: Cells, choices: Mapping[str, Choice], as_version_2: bool, progress: Progress = None
) -> Mended:
    """`choices` has one for every column. Format version 2 only read numbers and ticks."""
    mended = mend(given, part(progress, 0, 0.5))
    if as_version_2:
        return mended
    steps = (read_limits, merge_spellings, fill_zeros)
    for done, step in enumerate(steps):
        report(progress, 0.5 + 0.5 * done / len(steps))
        step(given.with_columns(list(mended.columns.values())), given, choices, mended)
    return mended
