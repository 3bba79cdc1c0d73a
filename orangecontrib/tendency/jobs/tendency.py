"""The job of Cluster Tendency: the verdict, its picture, and other methods' opinions."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple, Self

import numpy as np
from Orange.data import Table

from ..algorithms._core.assignment import Assignment
from ..algorithms._core.checks import check_choice, check_count
from ..algorithms._core.compiler import small_input
from ..algorithms._core.errors import InputError
from ..algorithms._core.progress import Progress, part
from ..algorithms._core.spaces import MatrixSpace, PointSpace
from ..algorithms._dark_blocks.extraction import dark_blocks
from ..algorithms._specvat.cluster_count import adnc
from ..algorithms._vat.images import IvatImage, even_positions
from ..algorithms._vat.order import ivat
from ..algorithms._verdict import Assessment
from ..algorithms._verdict.constants import MODEL_ROWS
from ..algorithms._verdict.opinions import density_paths, hopkins
from ..columns import Choice, Choices, Role
from ..columns.distances import AUTOMATIC, DISTANCES
from ..judging.judgement import Judged, Settings, default_sampling, judge
from ..judging.min_size import checked_size
from ..judging.new_rows import Labeller
from ..judging.profiling import profile
from ..judging.sampling import require_room
from ..judging.verdict_picture import VerdictPicture, verdict_picture
from ..judging.work import Work
from ..messages import check_name
from ..tables import outputs
from ..tables.attachments import VERDICT, attach
from ..tables.cluster_column import ProbabilityColumn
from ..tables.cluster_names import Sketch, sketches
from ..tables.outputs import Column, OrderedImage
from ..tables.source import Source, read
from ..wording.profiles import Described
from ..wording.sizes import with_names
from ..wording.solutions import (
    kinds_of_segments,
    notes_on_division,
)
from ..wording.verdict import Opinion, firmness, opinions
from .clustering import Clustering, ImageClustering, fields_of
from .inputs import Given, fingerprint, is_small
from .new_data import NewData, label
from .ordering import stored_matrix
from .treatments import Treatment, treatments

_HOPKINS_ROWS = 10  # it probes a tenth of the rows


class _Others(NamedTuple):
    """What is shown beside the verdict: the path distances of its picture, and other opinions."""

    paths: IvatImage
    dark_blocks: int
    adnc: int
    hopkins: float | None


@dataclass(frozen=True, eq=False, kw_only=True)
class Judgement(Clustering):
    """What Cluster Tendency finds. Its clusters are numbered from the largest.

    Attributes
    ----------
    kind, confidence : as in `assess`.
    certainty : (n,) the chance that the row belongs to its cluster, or an outlier to the nearest;
        NaN if there is only one cluster.
    probabilities : (n, count) that chance for every cluster; NaN for a row in none.
    stability : (count,) how much of each cluster is found again in other samples.
    schema : the kind, role and reason of every column. `treatments` has those of the features.
    verdict, in_force : the `Assessment` by the evidence, and the one with the count in force, of
        the rows of `source`, which may be a sample.
    for_new_rows : labels the rows of another table; None for Distances.
    judged : the result as the estimator has it too, from which these are taken.

    Examples
    --------
    >>> judgement = assess_table(Table("iris"), 3)
    >>> judgement.in_force.count, judgement.probabilities.shape
    (3, (150, 3))
    >>> judgement.data.domain["Cluster"].values[:3]
    ('C1', 'C2', 'C3')
    """

    source: Source
    judged: Judged
    for_new_rows: Labeller | None

    def named(self, names: Sequence[str | None]) -> Self:
        renamed = super().named(names)
        return replace(renamed, sentence=with_names(self.judged.sentence, renamed.names))

    @property
    def assignment(self) -> Assignment:
        assert self.for_new_rows is not None
        return self.for_new_rows.assignment

    def columns(self) -> list[Column]:
        certainty = self.probability_column("Certainty", self.judged.certainty)
        return [*super().columns(), certainty, *outputs.sample_marks(self.source)]

    def probability_column(self, name: str, values: np.ndarray, of: int | None = None) -> Column:
        """For the cluster `of`, or else for each row's own. Apply Domain can compute it."""
        clusters = self.labeller
        return outputs.number(name, values, 2, clusters and ProbabilityColumn(clusters, of))

    @property
    def verdict(self) -> Assessment:
        return self.judged.verdict

    @property
    def in_force(self) -> Assessment:
        return self.judged.in_force

    reading = in_force  # its earlier name, which scripts may use

    @property
    def kind(self) -> str:
        return self.verdict.kind

    @property
    def confidence(self) -> str:
        return self.verdict.confidence

    @property
    def stability(self) -> np.ndarray:
        return self.in_force.stability

    @property
    def certainty(self) -> np.ndarray:
        judged = self.judged
        if self.count == 1:
            return judged.certainty
        for_nearest = self.source.extend(self.in_force.certainty)
        return np.where(self.labels < 0, for_nearest, judged.certainty)

    @property
    def probabilities(self) -> np.ndarray:
        return self.judged.probabilities

    @property
    def treatments(self) -> tuple[Treatment, ...]:
        return () if self.schema is None else treatments(self.schema)


@dataclass(frozen=True, eq=False, kw_only=True)
class Illustrated(Judgement, ImageClustering):
    """A judgement with its picture, a description of each cluster, and other methods' opinions.

    `sketches` recognise its clusters for their names. `new_data` is None if none is connected.
    """

    given: Given
    as_version_2: bool
    drawn: VerdictPicture
    settings: Settings
    described: Sequence[Described]
    opinions: list[Opinion]
    sketches: list[Sketch]
    new_data: NewData | None

    @property
    def descriptions(self) -> list[str]:
        return [own.whole for own in self.described]

    def annotated(self, *more: Column) -> Table:
        """Cluster Profiles needs the verdict to save a whole report."""
        return attach(super().annotated(*more), VERDICT, self)

    def clusters_table(self) -> Table:
        figures = [
            outputs.number("Size", self.sizes, 0),
            outputs.number("Stability", self.stability, 2),
        ]
        texts = {
            "Cluster": self.names,
            "How firm": [firmness(value) for value in self.stability],
            "Description": self.descriptions,
        }
        if self.segments:
            texts["Kind"] = kinds_of_segments(self.names)
        return outputs.new_table(
            "Clusters", figures, [outputs.text(*text) for text in texts.items()]
        )

    def probabilities_table(self) -> Table:
        """The input with its clusters, and a column such as P(C1) for each."""
        probabilities = self.probabilities
        columns = [
            self.probability_column(f"P({name})", probabilities[:, number], number)
            for number, name in enumerate(self.names)
        ]
        return self.annotated(*columns)

    def evidence_table(self) -> Table:
        methods, values, says, advice = zip(*self.opinions, strict=True)
        texts = {"Method": methods, "Says": says, "How to read it": advice}
        metas = [outputs.text(name, column) for name, column in texts.items()]
        return outputs.new_table("Evidence", [outputs.number("Value", values)], metas)


def assess_table(
    table: Table,
    count: int | None = None,
    *,
    distance: str = AUTOMATIC,
    columns: Mapping[str, bool] | None = None,
    min_size: float | None = None,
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
    distance : "automatic", or another of ``columns.distances.DISTANCES``.
    columns : by name, the columns to use (True) or to ignore (False).
    min_size : the smallest cluster, as a number of rows or as a share below 1.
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

    Examples
    --------
    >>> assess_table(Table("iris"), 3).count
    3
    """
    if not isinstance(table, Table):
        raise InputError(
            f"This takes an Orange Table, not a {type(table).__name__}. Give a DataFrame to "
            "ClusterTendency, and distances to assess."
        )
    check_choice(distance, "The distance", list(DISTANCES))
    if count is not None:
        count = check_count(count, "The number of clusters")
    names = [variable.name for variable in (*table.domain.variables, *table.domain.metas)]
    chosen = {}
    for name, used in (columns or {}).items():
        check_name(name, names, "column")
        chosen[name] = Choice(Role.USE if used else Role.IGNORE)
    given = Given(
        distances=None,
        data=table,
        metric=distance,
        convert=False,
        trusted=trust_columns,
        choices=Choices(chosen),
    )
    settings = Settings(
        sampling=default_sampling(seed),
        count=count,
        mark_outliers=mark_outliers,
        overlapping=overlapping,
        min_size=checked_size(min_size),
    )
    with small_input(is_small(table)):
        return _judge(Work(progress), given, settings, 1)


def run(work: Work, given: Given, settings: Settings, new: Table | None = None) -> Illustrated:
    """The widget's job. The `new` rows have no say in the clusters."""
    rows = settings.sampling.rows_used(given.rows)
    require_room(given.matrix_bytes(rows) + 8 * rows**2, rows)  # for the picture
    judgement = _judge(work, given, settings, 0.85)
    source = judgement.source
    verdict = judgement.verdict
    space = source.space
    distances = work.stage("distances", space, partial(stored_matrix, space), 0.85, 0.87)
    others = work.stage("others", space, partial(_others, source, distances), 0.87, 0.97)
    drawn = verdict_picture(
        distances, others.paths, verdict, judgement.in_force, settings.mark_outliers
    )
    described = work.stage(
        f"profiles of {judgement.count}",
        (fingerprint(judgement.labels), source.schema),
        partial(_describe, judgement),
        0.97,
        0.99,
    )
    last = part(work.progress, 0.99, 1)
    return Illustrated(
        **fields_of(judgement),
        picture=OrderedImage(drawn.image, "Cluster Tendency", source),
        blocks=drawn.blocks,
        given=given,
        as_version_2=work.as_version_2 or given.choices.as_version_2,
        drawn=drawn,
        settings=settings,
        described=described,
        opinions=opinions(verdict, others.dark_blocks, others.adnc, others.hopkins),
        sketches=sketches(source.items.table, judgement.labels, judgement.count, ""),
        new_data=None if new is None else label(judgement.for_new_rows, new, last),
    )


def _judge(work: Work, given: Given, settings: Settings, stop: float) -> Judgement:
    """The judgement alone, without its picture. It takes the progress up to `stop`."""
    start = 0.05 * stop
    judged = judge(work, given.source(work, start), settings, start, stop)
    source = judged.source
    labeller = None if source.schema is None else Labeller.of(judged, settings.mark_outliers)
    return Judgement(
        items=source.items,
        labels=judged.labels,
        count=judged.in_force.count,
        sentence=judged.sentence,
        notes=judged.notes + notes_on_division(judged.verdict, judged.segments, settings.count),
        source=source,
        sets_apart=settings.mark_outliers,
        segments=judged.segments,
        judged=judged,
        for_new_rows=labeller,
    )


def _describe(judgement: Judgement, progress: Progress) -> Sequence[Described]:
    """Each cluster in words; for Distances, by any features that the rows have."""
    if judgement.count < 2:
        return [Described("")] * judgement.count
    schema = judgement.schema or read(judgement.items.table, trusted=True).schema
    if not schema.having(Role.USE):
        return [Described("")] * judgement.count
    profiled = profile(schema, judgement.labels, judgement.count, judgement.empty, False, progress)
    return profiled.described[: judgement.count]


def _others(source: Source, distances: MatrixSpace, progress: Progress) -> _Others:
    space = source.space
    matrix = distances.values
    plain = ivat(matrix, validate=False, progress=part(progress, 0, 0.3))
    blocks = dark_blocks(plain, progress=part(progress, 0.3, 0.4)).count
    rows = plain.order[even_positions(len(matrix), MODEL_ROWS)]  # an opinion is not worth a wait
    clearest = adnc(matrix[np.ix_(rows, rows)], validate=False, progress=part(progress, 0.4, 0.7))
    clumping = None
    if isinstance(space, PointSpace) and len(space) >= _HOPKINS_ROWS:
        clumping = hopkins(space.points)
    paths = density_paths(matrix, part(progress, 0.7, 1))
    return _Others(paths, blocks, clearest.count, clumping)
