"""The Cluster Tendency widget."""

from dataclasses import dataclass

import numpy as np
from AnyQt.QtWidgets import QAbstractItemView, QListWidget
from Orange.data import Table
from Orange.widgets.settings import Setting
from Orange.widgets.widget import Output

from ..algorithms.blocks import dark_blocks
from ..algorithms.cuts import Blocks
from ..algorithms.images import IvatImage, even_positions
from ..algorithms.ordering import ivat
from ..algorithms.spaces import PointSpace
from ..algorithms.spectral import adnc
from ..algorithms.verdict import MAX_ROWS, Assessment, assess_space
from ..algorithms.verdict.choosing import FEWEST_ROWS
from ..algorithms.verdict.opinions import density_paths, gathered, hopkins
from ..algorithms.work import Progress, part
from ..tables import evidence, outputs
from ..tables.evidence import Opinion
from ..tables.notes import Notes, fact, plural, warning
from ..tables.outputs import Column, OrderedImage
from ..tables.source import Source
from ..views.matrix_painter import Scene
from ..views.table import TextTable
from . import icon_path
from .common import image
from .common.background import Job, Work
from .common.controls import Form
from .common.cutting import describe_clusters
from .common.ordering import whole

_ADNC_ROWS = 2000  # a second opinion is not worth a longer wait


@dataclass(frozen=True, eq=False)
class Judged:
    """`blocks` are those of the reading in force, which need not be the verdict."""

    picture: OrderedImage
    verdict: Assessment
    opinions: list[Opinion]
    blocks: Blocks
    notes: Notes

    @property
    def count(self) -> int:
        return len(self.blocks)

    @property
    def labels(self) -> np.ndarray:
        return self.blocks.labels(self.picture.row_order)


class OWClusterTendency(image.DistancesWidget):
    name = "Cluster Tendency"
    description = "Are there clusters, and how many? A tested verdict that can also be 'none'."
    icon = icon_path("ClusterTendency")
    priority = 5
    keywords = "cluster tendency, verdict, number of clusters, hopkins, clusterability, test"

    class Outputs(image.DistancesWidget.Outputs):
        evidence = Output("Evidence", Table)

    adopted = Setting(None, schema_only=True)  # the count of a runner-up
    mark_outliers = Setting(True)
    sample_size = Setting(MAX_ROWS)

    row_limit = MAX_ROWS

    def add_panels(self) -> None:
        super().add_panels()
        self.table = TextTable(["Method", "Says", "How to read it"], snug=True)
        self.table.setSelectionMode(QAbstractItemView.SelectionMode.NoSelection)
        self.table.hide()
        self.mainArea.layout().addWidget(self.table)

    def add_controls(self) -> None:
        form = Form(self, "Clusters")
        self.add_metric_control(form)
        self.readings = form.add("", QListWidget(), "Click another reading to use it instead.")
        self.readings.setFixedHeight(4 * self.fontMetrics().height() + 22)
        self.readings.hide()
        self.readings.itemClicked.connect(self._adopt)
        self.readings.itemActivated.connect(self._adopt)
        form.check(
            "Set outliers apart",
            "mark_outliers",
            self.recompute,
            "Rows far from the rest of their cluster get the value Outlier.",
        )

    def job(self) -> Job | None:
        if (given := self.given()) is None:
            return None
        sampling, adopted, mark = self.sampling(), self.adopted, self.mark_outliers

        def job(work: Work) -> Judged:
            source = sampling.apply(work, given.source(work, 0.03), 0.03, 0.15)
            stored = work.stage("matrix", source, lambda p: whole(source.space, p), 0.15, 0.2)
            verdict = work.stage(
                "verdict", stored, lambda p: assess_space(stored, progress=p), 0.2, 0.8
            )
            paths, opinions = work.stage(
                "others", verdict, lambda p: _others(source, stored.values, verdict, p), 0.8, 1
            )
            reading = next((a for a in verdict.alternatives if a.count == adopted), verdict)
            strays = verdict.outliers & mark
            rows = len(stored)
            notes = source.notes + fact(
                f"verdict from a sample of {MAX_ROWS:,}", source.sample is None and rows > MAX_ROWS
            )
            notes += warning(
                f"With fewer than {FEWEST_ROWS} {source.items.noun}s, no pattern can be told "
                "from chance. iVAT still shows the gaps.",
                rows < FEWEST_ROWS,
            )
            shown = gathered(paths, reading.labels, strays)
            picture = OrderedImage(shown, "Cluster Tendency", source)
            sizes = np.bincount(reading.labels)
            starts = np.cumsum(sizes) - sizes
            blocks = Blocks(starts, starts + np.bincount(reading.labels[~strays]), rows)
            return Judged(picture, verdict, opinions, blocks, notes)

        return job

    def present(self) -> None:
        super().present()
        self.readings.clear()
        self.table.setVisible(self.outcome is not None)
        self.readings.setVisible(self.outcome is not None and bool(self.outcome.verdict.runners_up))
        if self.outcome is None:
            return
        verdict = self.outcome.verdict
        roles = [
            "the verdict",
            *("broader groups" if a.nested else "runner-up" for a in verdict.alternatives),
        ]
        counts = [verdict.count, *verdict.runners_up]
        for count, role in zip(counts, roles, strict=True):
            self.readings.addItem(
                f"{plural(count, 'cluster') if count > 1 else 'No clusters'} ({role})"
            )
        self.readings.setCurrentRow(counts.index(self.outcome.count))
        self.adopted = self.adopted if self.adopted in verdict.runners_up else None
        self.table.show_rows([(o.method, o.says, o.reading) for o in self.outcome.opinions])

    def decorate(self, scene: Scene) -> None:
        found, source = self.outcome, self.outcome.picture.rows
        scene.sides[0].blocks = found.blocks if found.count > 1 else None
        scene.quantity = "path distance"
        sentence = evidence.sentence(found.verdict)
        if found.count != found.verdict.count:
            chosen = plural(found.count, "cluster")
            sentence = f"Using {chosen}, as you chose. The verdict: {sentence.lower()}"
        sizes = describe_clusters(source.extend(found.labels), found.count, source.items.noun)
        self.announce(sentence, fact(sizes, found.count > 1) + found.notes)

    def columns(self) -> list[Column]:
        return [outputs.clusters(self.outcome.labels, self.outcome.count)]

    def send_outputs(self, picture: OrderedImage) -> None:
        super().send_outputs(picture)
        self.Outputs.evidence.send(evidence.evidence_table(self.outcome.opinions))

    def send_report(self) -> None:
        super().send_report()
        if self.outcome is not None:
            self.report_rows("What each method says", self.table.rows)

    def _adopt(self) -> None:
        self.adopted = [None, *self.outcome.verdict.runners_up][self.readings.currentRow()]
        self.recompute()


def _others(
    source: Source, matrix: np.ndarray, verdict: Assessment, progress: Progress
) -> tuple[IvatImage, list[Opinion]]:
    plain = ivat(matrix, validate=False, progress=part(progress, 0, 0.1))
    blocks = dark_blocks(plain, progress=part(progress, 0.1, 0.2)).count
    rows = plain.order[even_positions(len(matrix), _ADNC_ROWS)]
    clearest = adnc(
        matrix[np.ix_(rows, rows)], validate=False, progress=part(progress, 0.2, 0.7)
    ).count
    space = source.space
    clumping = hopkins(space.points) if isinstance(space, PointSpace) and len(space) >= 10 else None
    paths = density_paths(matrix, part(progress, 0.7, 1))
    return paths, evidence.opinions(verdict, blocks, clearest, clumping)
