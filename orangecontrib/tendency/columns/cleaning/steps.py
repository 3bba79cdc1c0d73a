"""The ways of cleaning cells, in their order."""

from collections.abc import Mapping

from ...algorithms._core.progress import Progress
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
    mended = mend(given, progress)
    if as_version_2:
        return mended
    for step in (read_limits, merge_spellings, fill_zeros):
        step(given.with_columns(list(mended.columns.values())), given, choices, mended)
    return mended
