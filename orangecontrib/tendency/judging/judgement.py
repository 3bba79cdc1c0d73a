"""From prepared rows to their clusters and the sentence, for the estimator and the widget alike."""

from dataclasses import dataclass, replace
from typing import Generic

import numpy as np

from ..algorithms._core.labels import OUTLIER
from ..algorithms._core.probabilities import agreeing
from ..algorithms._core.progress import Progress, part
from ..algorithms._core.sampling import Plan
from ..algorithms._verdict import Analysis, Assessment
from ..algorithms._verdict.constants import FEWEST_ROWS, MAX_ROWS
from ..messages import Warnings
from ..notes import Notes, fact, plural
from ..wording.verdict import sentence
from .min_size import least_share, topped_up
from .rows import AnyRows, Rows
from .sampling import Sampling
from .verdict import search, with_count
from .work import Work

#: Up to this size, loading numba takes as long as its kernels save in a verdict.
_SMALL_ROWS = 3000


@dataclass(frozen=True)
class Settings:
    """Without a typed `count`, the `adopted` one holds as long as it is among the runners-up.

    `min_size` is the smallest cluster: a number of rows, or a share below 1.
    """

    sampling: Sampling
    count: int | None = None
    adopted: int | None = None
    mark_outliers: bool = True
    overlapping: bool = True
    min_size: float | None = None


@dataclass(frozen=True, eq=False)
class Judged(Generic[AnyRows]):
    """The `verdict` by the evidence, and the assessment `in_force`, of the rows of `source`.

    Those may be a sample. `labels` and `certainty` are for all rows: -1 and NaN for an outlier,
    and for a row with nothing to go by. With one cluster there is no `certainty`. `searched` has
    what other counts are made from.
    """

    source: AnyRows
    verdict: Assessment
    in_force: Assessment
    labels: np.ndarray
    certainty: np.ndarray
    sentence: str
    notes: Notes
    searched: tuple[AnyRows, Analysis]

    @property
    def segments(self) -> bool:
        """Whether its clusters only divide one population."""
        return self.verdict.kind == "none" and self.in_force.count > 1

    @property
    def probabilities(self) -> np.ndarray:
        """(n, count); NaN for a row with no cluster. Each row's own cluster is its likeliest."""
        found = agreeing(self.source.extend(self.in_force.probabilities), self.labels)
        found[self.labels == OUTLIER] = np.nan
        return found


def default_sampling(seed: int) -> Sampling:
    """That of a new widget."""
    return Sampling("auto", Plan.checked(MAX_ROWS, None, seed), MAX_ROWS)


def is_small_table(rows: int) -> bool:
    """Whether its verdict is not worth loading numba for. No kernel there reads every column."""
    return rows <= _SMALL_ROWS


def judge(
    work: Work, rows: AnyRows, settings: Settings, start: float, stop: float
) -> Judged[AnyRows]:
    """The verdict, and the clusters in force. Progress runs from `start` to `stop`."""
    least_share(rows, settings.min_size, settings.count)  # refuses before the work
    late = start + 0.9 * (stop - start)
    source, analysis = search(work, rows, settings.sampling, settings.overlapping, start, late)
    verdict = analysis.assessment()
    count = settings.count
    if count is None and settings.adopted in verdict.runners_up:
        count = settings.adopted

    def judge_more_columns(progress: Progress) -> Judged[AnyRows] | None:
        fuller = rows.with_unrelated(part(progress, 0, 0.1))
        afresh = replace(work, progress=progress, stages={})
        return None if fuller is None else judge(afresh, fuller, settings, 0.1, 1)

    too_few = (count or 0) > analysis.distinct
    if too_few and (
        found := work.stage("fuller", (analysis, settings), judge_more_columns, late, stop)
    ):
        said = _sentence(verdict, found.in_force, count, settings, found.source)
        return replace(found, verdict=verdict, sentence=said, searched=(source, analysis))
    return with_clusters(work, (source, analysis), count, settings, late, stop)


def with_clusters(
    work: Work,
    searched: tuple[AnyRows, Analysis],
    asked: int | None,
    settings: Settings,
    start: float,
    stop: float,
) -> Judged[AnyRows]:
    """The verdict's clusters, or as many as are `asked` for."""
    source, analysis = searched
    least = least_share(source, settings.min_size, asked)
    verdict = analysis.assessment()
    if least and verdict.division * least > 1:
        verdict = replace(verdict, division=int(1 / least) * (least <= 0.5))
    source, in_force = with_count(work, source, analysis, asked, start, stop, least)
    count = in_force.count
    outliers = in_force.outliers & settings.mark_outliers
    labels = np.where(outliers, OUTLIER, in_force.labels)
    labels = found = source.extend_labels(labels, settings.mark_outliers)
    certainty = source.extend(in_force.certainty).copy()
    if least:
        labels = topped_up(source, found, count, least)
        moved = np.flatnonzero(labels != found)
        certainty[moved] = source.extend(in_force.probabilities)[moved, labels[moved]]
    certainty[(labels == OUTLIER) | (count == 1)] = np.nan
    word = "segment" if verdict.kind == "none" else "cluster"
    notes = fact(source.describe(labels, count, word), count > 1) + source.notes
    unsampled = source.sample is None and len(source.space) > MAX_ROWS
    notes += fact(f"verdict from a sample of {MAX_ROWS:,}", unsampled)
    notes += fact("overlapping groups were not sought", not settings.overlapping)
    notes += Warnings.few_rows(FEWEST_ROWS, source.noun, when=len(source.space) < FEWEST_ROWS)
    notes += Warnings.fewer_clusters(
        f"There {'is' if count == 1 else 'are'} only {plural(count, f'different {source.noun}')}, "
        f"too few for {asked} clusters.",
        when=count < (asked or 0),
    )
    said = _sentence(verdict, in_force, asked, settings, source)
    return Judged(source, verdict, in_force, labels, certainty, said, notes, searched)


def _sentence(
    verdict: Assessment, in_force: Assessment, asked: int | None, settings: Settings, rows: Rows
) -> str:
    if asked is None and in_force.count == verdict.count:
        return sentence(verdict)
    size = settings.min_size or 0
    smallest = f"{100 * size:.3g}%" if size < 1 else plural(int(size), rows.counted)
    return sentence(verdict, in_force.count, smallest if size else "")
