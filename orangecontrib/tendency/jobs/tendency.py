"""The job of Cluster Tendency: the verdict, its picture, and other methods' opinions."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np
from Orange.data import Table

from ..algorithms._core.checks import check_choice, check_count
from ..algorithms._core.errors import InputError
from ..algorithms._core.labels import OUTLIER
from ..algorithms._core.progress import Progress, part
from ..algorithms._core.sampling import Plan
from ..algorithms._core.spaces import PointSpace
from ..algorithms._dark_blocks.extraction import dark_blocks
from ..algorithms._specvat.cluster_count import adnc
from ..algorithms._vat.cuts import Blocks
from ..algorithms._vat.images import IvatImage, even_positions
from ..algorithms._vat.order import ivat
from ..algorithms._verdict import Assessment
from ..algorithms._verdict.constants import FEWEST_ROWS, MAX_ROWS, MODEL_ROWS
from ..algorithms._verdict.opinions import density_paths, gathered, hopkins
from ..judging.work import Work
from ..messages import Warnings
from ..notes import describe_clusters, fact, plural
from ..tables import outputs
from ..tables.automatic import Treatment
from ..tables.metrics import AUTOMATIC, DISTANCES
from ..tables.outputs import OrderedImage
from ..tables.profiling import describe
from ..tables.source import Source
from . import verdict_text
from .clustering import Clustering, ImageClustering, fields_of
from .inputs import Given
from .ordering import whole
from .sampling import Sampling, require_room
from .verdict import search, with_count


@dataclass(frozen=True)
class Settings:
    """Without a typed `count`, the `adopted` one holds as long as it is among the runners-up."""

    sampling: Sampling
    count: int | None = None
    adopted: int | None = None
    mark_outliers: bool = True
    overlapping: bool = True


@dataclass(frozen=True, eq=False, kw_only=True)
class Judgement(Clustering):
    """What Cluster Tendency finds. Its clusters are numbered from the largest.

    Attributes
    ----------
    kind, confidence : as in `assess`.
    certainty : (n,) the chance that the row belongs to its cluster.
    stability : (count,) how much of each cluster is found again in other samples.
    treatments : how each column was treated.
    verdict, reading : the `Assessment` by the evidence, and the one in force, of the rows of
        `source`, which may be a sample.
    """

    source: Source
    verdict: Assessment
    reading: Assessment

    @property
    def kind(self) -> str:
        return self.verdict.kind

    @property
    def confidence(self) -> str:
        return self.verdict.confidence

    @property
    def stability(self) -> np.ndarray:
        return self.reading.stability

    @property
    def certainty(self) -> np.ndarray:
        return self.source.extend(self.reading.certainty)

    @property
    def treatments(self) -> tuple[Treatment, ...]:
        return self.source.treatments


@dataclass(frozen=True, eq=False, kw_only=True)
class Illustrated(Judgement, ImageClustering):
    """A judgement with its picture, a description of each cluster, and other methods' opinions."""

    descriptions: list[str]
    opinions: list[verdict_text.Opinion]


def assess_table(
    table: Table,
    count: int | None = None,
    *,
    distance: str = AUTOMATIC,
    columns: Mapping[str, bool] | None = None,
    mark_outliers: bool = True,
    overlapping: bool = True,
    trust_columns: bool = False,
    seed: int = 0,
    progress: Progress = None,
) -> Judgement:
    """What the Cluster Tendency widget says about a table.

    Parameters
    ----------
    table : an Orange Table. Its features are used, and it is not changed.
    count : gives exactly this many clusters, or as many as there are different rows.
    distance : "automatic", or another of ``tables.metrics.DISTANCES``.
    columns : features to use (True) or leave out (False), by name.
    mark_outliers : gives rows far from the rest of their cluster the label -1.
    overlapping : False seeks only the clusters that gaps or valleys part.
    trust_columns : goes on even if the table looks like a misread file.
    seed : draws the sample of a table with more than 5,000 rows.
    progress : called with the share done; cancels by returning True.

    Returns
    -------
    Judgement
        The `sentence`, `labels` (-1 for an outlier), `notes`, and `data` with its clusters.

    References
    ----------
    The method is this package's own: see "How the verdict is reached" in the manual.
    """
    if not isinstance(table, Table):
        raise InputError(
            f"This takes an Orange Table, not a {type(table).__name__}. Convert a DataFrame with "
            "Orange.data.table_from_frame, or pass distances to assess."
        )
    check_choice(distance, "The distance", list(DISTANCES))
    count = None if count is None else check_count(count, "The number of clusters")
    if unknown := set(columns or ()) - {
        v.name for v in (*table.domain.attributes, *table.domain.metas)
    }:
        raise InputError(f"The table has no feature {min(unknown)!r}. Check the name in columns.")
    given = Given(None, table, distance, False, trust_columns, tuple((columns or {}).items()))
    sampling = Sampling("auto", Plan.checked(MAX_ROWS, None, seed), MAX_ROWS)
    return judge(
        Work(progress), given, Settings(sampling, count, None, mark_outliers, overlapping), 1
    )


def judge(work: Work, given: Given, settings: Settings, stop: float) -> Judgement:
    """The verdict, and the clusters in force. Progress ends at `stop`."""
    full = given.source(work, 0.05 * stop)
    source, analysis = search(
        work, full, settings.sampling, settings.overlapping, 0.05 * stop, 0.9 * stop
    )
    verdict, count = analysis.assessment(), settings.count
    if count is None and settings.adopted in verdict.runners_up:
        count = settings.adopted
    if (count or 0) > analysis.distinct and (fuller := _with_unrelated(given, source)):
        found = work.stage(
            "fuller", (analysis, settings), lambda p: judge(Work(p), fuller, settings, 1), 0, stop
        )
        return _judgement(found.source, verdict, found.reading, count, settings)
    source, reading = with_count(work, source, analysis, count, 0.9 * stop, stop)
    return _judgement(source, verdict, reading, count, settings)


def run(work: Work, given: Given, settings: Settings) -> Illustrated:
    """The widget's job."""
    rows = settings.sampling.rows_used(given.rows)
    require_room(given.matrix_bytes(rows) + 8 * rows**2, rows)  # for the picture
    judgement = judge(work, given, settings, 0.85)
    source, reading = judgement.source, judgement.reading
    paths, dark, clearest, clumping = work.stage(
        "others", source.space, partial(_others, source), 0.85, 0.97
    )
    outliers = reading.outliers & settings.mark_outliers
    picture = OrderedImage(gathered(paths, reading.labels, outliers), "Cluster Tendency", source)
    sizes = np.bincount(reading.labels, minlength=reading.count)
    starts, kept = np.cumsum(sizes) - sizes, np.bincount(reading.labels, ~outliers, reading.count)
    blocks = Blocks(starts, starts + kept.astype(np.intp), len(outliers))
    opinions = verdict_text.opinions(judgement.verdict, dark, clearest, clumping)
    descriptions = work.stage(
        "profiles", (reading, settings.mark_outliers), partial(_describe, judgement), 0.97, 1
    )
    return Illustrated(
        **fields_of(judgement),
        picture=picture,
        blocks=blocks,
        descriptions=descriptions,
        opinions=opinions,
    )


def _describe(found: Judgement, progress: Progress) -> list[str]:
    """By the columns in use; for Distances, by any that the rows have."""
    table = found.items.table
    names = [t.name for t in found.treatments if t.used or t.unrelated]
    names = names if found.treatments else [feature.name for feature in table.domain.attributes]
    if found.count < 2 or not names:
        return [""] * found.count
    return describe(table, found.labels, found.count, names, progress)


def _judgement(
    source: Source, verdict: Assessment, reading: Assessment, asked: int | None, settings: Settings
) -> Judgement:
    outliers = reading.outliers & settings.mark_outliers
    labels = source.extend(np.where(outliers, OUTLIER, reading.labels))
    certainty = outputs.number("Certainty", np.where(outliers, np.nan, reading.certainty), 2)
    count, noun = reading.count, source.items.noun
    notes = fact(describe_clusters(labels, count, noun), count > 1) + source.notes
    unsampled = source.sample is None and len(source.space) > MAX_ROWS
    notes += fact(f"verdict from a sample of {MAX_ROWS:,}", unsampled)
    notes += fact("overlapping groups were not sought", not settings.overlapping)
    notes += Warnings.few_rows(FEWEST_ROWS, noun, when=len(source.space) < FEWEST_ROWS)
    notes += Warnings.fewer_clusters(
        f"There {'is' if count == 1 else 'are'} only {plural(count, f'different {noun}')}, "
        f"too few for {asked} clusters.",
        when=count < (asked or 0),
    )
    return Judgement(
        items=source.items,
        labels=labels,
        count=count,
        sentence=verdict_text.sentence(verdict, asked and count),
        notes=notes,
        after=outputs.extended(source, certainty) + outputs.sample_marks(source),
        source=source,
        sets_apart=settings.mark_outliers,
        verdict=verdict,
        reading=reading,
    )


def _with_unrelated(given: Given, source: Source) -> Given | None:
    """The same input with the unrelated columns too, which may tell more rows apart."""
    more = tuple((t.name, True) for t in source.treatments if t.unrelated and not t.used)
    return given._replace(choices=given.choices + more) if more else None


def _others(source: Source, progress: Progress) -> tuple[IvatImage, int, int, float | None]:
    """The picture; the counts of dark blocks and of ADNC; and the Hopkins statistic."""
    space = source.space
    matrix = whole(space, part(progress, 0, 0.2)).values
    plain = ivat(matrix, validate=False, progress=part(progress, 0.2, 0.3))
    blocks = dark_blocks(plain, progress=part(progress, 0.3, 0.4)).count
    rows = plain.order[even_positions(len(matrix), MODEL_ROWS)]  # an opinion is not worth a wait
    clearest = adnc(matrix[np.ix_(rows, rows)], validate=False, progress=part(progress, 0.4, 0.7))
    clumping = hopkins(space.points) if isinstance(space, PointSpace) and len(space) >= 10 else None
    return density_paths(matrix, part(progress, 0.7, 1)), blocks, clearest.count, clumping
