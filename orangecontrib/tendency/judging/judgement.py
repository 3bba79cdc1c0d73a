"""From prepared rows to their clusters and the sentence, for the estimator and the widget alike."""

from dataclasses import dataclass
from typing import Generic

import numpy as np

from ..algorithms._core.labels import OUTLIER
from ..algorithms._core.progress import Progress, part
from ..algorithms._core.sampling import Plan
from ..algorithms._verdict import Assessment
from ..algorithms._verdict.constants import FEWEST_ROWS, MAX_ROWS
from ..messages import Warnings
from ..notes import Notes, fact, plural
from ..wording.verdict import sentence
from .rows import AnyRows
from .sampling import Sampling
from .verdict import search, with_count
from .work import Work

#: Up to this size NumPy is nearly as quick as the kernels, which take ten seconds to compile.
SMALL_ROWS = 800
_SMALL_CELLS = 50_000


@dataclass(frozen=True)
class Settings:
    """Without a typed `count`, the `adopted` one holds as long as it is among the runners-up."""

    sampling: Sampling
    count: int | None = None
    adopted: int | None = None
    mark_outliers: bool = True
    overlapping: bool = True


@dataclass(frozen=True, eq=False)
class Judged(Generic[AnyRows]):
    """The `verdict` by the evidence, and the assessment `in_force`, of the rows of `source`.

    Those may be a sample. `labels` and `certainty` are for all rows: -1 and NaN for an outlier,
    and for a row with nothing to go by.
    """

    source: AnyRows
    verdict: Assessment
    in_force: Assessment
    labels: np.ndarray
    certainty: np.ndarray
    sentence: str
    notes: Notes


def default_sampling(seed: int) -> Sampling:
    """That of a new widget."""
    return Sampling("auto", Plan.checked(MAX_ROWS, None, seed), MAX_ROWS)


def is_small_table(rows: int, columns: int) -> bool:
    """Whether it is not worth compiling for."""
    return max(rows, columns) <= SMALL_ROWS and rows * columns <= _SMALL_CELLS


def judge(
    work: Work, rows: AnyRows, settings: Settings, start: float, stop: float
) -> Judged[AnyRows]:
    """The verdict, and the clusters in force. Progress runs from `start` to `stop`."""
    late = start + 0.9 * (stop - start)
    source, analysis = search(work, rows, settings.sampling, settings.overlapping, start, late)
    verdict = analysis.assessment()
    count = settings.count
    if count is None and settings.adopted in verdict.runners_up:
        count = settings.adopted

    def judge_more_columns(progress: Progress) -> Judged[AnyRows] | None:
        fuller = rows.with_unrelated(part(progress, 0, 0.1))
        return None if fuller is None else judge(Work(progress), fuller, settings, 0.1, 1)

    too_few = (count or 0) > analysis.distinct
    if too_few and (
        found := work.stage("fuller", (analysis, settings), judge_more_columns, late, stop)
    ):
        return _judged(found.source, verdict, found.in_force, count, settings)
    source, in_force = with_count(work, source, analysis, count, late, stop)
    return _judged(source, verdict, in_force, count, settings)


def _judged(
    source: AnyRows,
    verdict: Assessment,
    in_force: Assessment,
    asked: int | None,
    settings: Settings,
) -> Judged[AnyRows]:
    outliers = in_force.outliers & settings.mark_outliers
    labels = np.where(outliers, OUTLIER, in_force.labels)
    labels = source.extend_labels(labels, settings.mark_outliers)
    certainty = np.where(labels == OUTLIER, np.nan, source.extend(in_force.certainty))
    count = in_force.count
    notes = fact(source.describe(labels, count), count > 1) + source.notes
    unsampled = source.sample is None and len(source.space) > MAX_ROWS
    notes += fact(f"verdict from a sample of {MAX_ROWS:,}", unsampled)
    notes += fact("overlapping groups were not sought", not settings.overlapping)
    notes += Warnings.few_rows(FEWEST_ROWS, source.noun, when=len(source.space) < FEWEST_ROWS)
    notes += Warnings.fewer_clusters(
        f"There {'is' if count == 1 else 'are'} only {plural(count, f'different {source.noun}')}, "
        f"too few for {asked} clusters.",
        when=count < (asked or 0),
    )
    said = sentence(verdict, asked and count)
    return Judged(source, verdict, in_force, labels, certainty, said, notes)
