"""The job of SpecVAT: an image for each count, the clearest of them, and its blocks."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from Orange.data import Table

from ..algorithms._core.errors import TooLargeError
from ..algorithms._core.progress import Progress, part
from ..algorithms._specvat.cluster_count import Sweep, adnc
from ..algorithms._specvat.embedding import MAX_ROWS
from ..algorithms._specvat.goodness import Goodness, goodness_of
from ..algorithms._specvat.specvat import SpecVatImage
from ..algorithms._specvat.triangle import triangle_bytes
from ..algorithms._specvat.visual_clustering import visual_clustering
from ..algorithms._vat.cuts import Blocks
from ..algorithms._vat.images import even_positions
from ..judging.sampling import ALWAYS_SAMPLE, Sampling, require_room
from ..judging.work import Work
from ..messages import Warnings
from ..notes import Notes, fact, plural
from ..tables import outputs
from ..tables.outputs import OrderedImage
from ..tables.source import Source
from .clustering import ImageClustering
from .inputs import Given
from .numbering import block_numbers, renumbered
from .ordering import stored_matrix
from .verdict_check import TESTING, VerdictCheck, check_verdict

MOST_IMAGES = 30
_PLAIN_ROWS = 1000  # enough for a histogram
_THUMBNAIL_SIDE = 100  # cells


@dataclass(frozen=True)
class Settings:
    sampling: Sampling
    count: int | None = None
    max_count: int = 10
    neighbors: int = 7
    criterion: str = "corrected"
    from_top: bool = False  # see `block_numbers`


@dataclass(frozen=True, eq=False)
class Images:
    """The `image` on show, with the best `boundaries` of its blocks, and the others' thumbnails."""

    picture: OrderedImage
    image: SpecVatImage
    boundaries: np.ndarray
    sweep: Sweep
    thumbnails: list[np.ndarray]
    plain: Goodness  # of the VAT image
    notes: Notes
    automatic: bool
    from_top: bool
    check: VerdictCheck | None = None  # until it is done

    @property
    def plain_goodness(self) -> float:
        return self.sweep.value_of(self.plain)

    def clustering(self, moved: Sequence[int] | None = None) -> "SpecVatClustering":
        """`moved` are boundaries set by hand. Each block keeps its number under the mouse."""
        source = self.picture.rows
        order = self.image.order
        best = Blocks.between(self.boundaries, len(order))
        blocks = best if moved is None else Blocks.between(np.array(moved), len(order))
        best_labels = source.extend_labels(best.labels(order))
        numbers = block_numbers(best_labels, len(blocks), source, self.check, self.from_top)
        labels = renumbered(source.extend_labels(blocks.labels(order)), numbers)
        notes = self.notes + (self.check.notes if self.check else Notes())
        axes = [outputs.number(f"Spectral {k}", x) for k, x in enumerate(self.image.embedding.T, 1)]
        return SpecVatClustering(
            items=source.items,
            labels=labels,
            count=len(blocks),
            sentence=self._sentence(labels, len(blocks)),
            notes=notes + fact("boundaries moved by hand", moved is not None),
            after=outputs.extended(source, *axes) + outputs.sample_marks(source),
            source=source,
            pending=self.check is None,
            picture=self.picture,
            blocks=blocks,
            block_numbers=numbers,
            images=self,
        )

    def _sentence(self, labels: np.ndarray, count: int) -> str:
        if self.check is None:
            return TESTING
        text = self.picture.rows.describe(labels, count)
        claim = f"The clearest image shows {text}."
        if count != self.sweep.count:
            claim = f"{text}; the clearest image has {self.sweep.count}."
        if not self.automatic:
            return self.check.chosen(claim)
        if count == 1:
            return self.check.none_seen("No image has more than one block")
        seen = f"the clearest image has {plural(count, 'block')}"
        return self.check.qualified(claim, seen, count, labels)

    def goodness_table(self) -> Table:
        measures = self.sweep.measures
        counts = np.arange(1, len(measures) + 1)
        columns = [
            outputs.number("k", counts, 0),
            outputs.number("Two-tonedness", [m.separability for m in measures], 4),
            outputs.number("Between-class variance", [m.between for m in measures], 4),
            outputs.number("Threshold", [m.threshold for m in measures], 3),
        ]
        marks = [outputs.flag("Clearest", counts == self.sweep.count)]
        return outputs.new_table("Goodness", columns, marks)


@dataclass(frozen=True, eq=False, kw_only=True)
class SpecVatClustering(ImageClustering):
    images: Images


def run(work: Work, given: Given, settings: Settings) -> SpecVatClustering:
    asked = settings.count
    rows = settings.sampling.rows_used(given.rows)
    if rows > MAX_ROWS:
        raise TooLargeError(f"SpecVAT takes up to {MAX_ROWS:,} rows, not {rows:,}. {ALWAYS_SAMPLE}")
    need = given.matrix_bytes(rows) + triangle_bytes(rows)
    work.stage("room", rows, lambda _: require_room(need, rows), 0, 0)
    source = given.source(work, 0.05)
    source = settings.sampling.apply(work, source, 0.05, 0.2)
    most = max(settings.max_count, min(asked or 0, MOST_IMAGES))
    key = source, most, settings.neighbors
    swept = work.stage("sweep", key, partial(_sweep, *key), 0.2, 0.6)
    images, thumbnails = work.stage("gallery", swept, partial(_gallery, swept), 0.6, 0.7)
    plain = work.stage("plain", source, partial(_plain_goodness, source), 0.7, 0.7)
    sweep = swept.judged_by(settings.criterion)
    count = min(asked or sweep.count, len(images))
    shown = images[count - 1]
    split = work.stage(
        "split", shown, lambda p: visual_clustering(shown, count, progress=p), 0.7, 0.75
    )
    notes = source.notes
    notes += Warnings.fewer_clusters(
        f"This data allows at most {plural(count, 'cluster')} here, not {asked}.",
        when=count < (asked or 0),
    )
    notes += Warnings.last_image(count, when=asked is None and count == settings.max_count)
    made = Images(
        picture=OrderedImage(shown, "SpecVAT", source),
        image=shown,
        boundaries=split.boundaries,
        sweep=sweep,
        thumbnails=thumbnails,
        plain=plain,
        notes=notes,
        automatic=asked is None,
        from_top=settings.from_top,
    )
    check = check_verdict(work.previewing(made.clustering), source, 0.75)
    return replace(made, check=check).clustering()


def _sweep(source: Source, most: int, neighbors: int, progress: Progress) -> Sweep:
    matrix = stored_matrix(source.space, part(progress, 0, 0.1)).values
    return adnc(matrix, most, neighbors=neighbors, validate=False, progress=part(progress, 0.1, 1))


def _plain_goodness(source: Source, _progress: Progress) -> Goodness:
    """That of the plain VAT image, to compare the others with."""
    rows = even_positions(len(source.space), _PLAIN_ROWS)
    return goodness_of(source.space.block(rows, rows))


def _gallery(sweep: Sweep, progress: Progress) -> tuple[list[SpecVatImage], list[np.ndarray]]:
    """The image for each count, and its thumbnail."""
    most = len(sweep.measures)
    images = [sweep.image(k + 1, part(progress, k / most, (k + 1) / most)) for k in range(most)]
    return images, [each.overview(_THUMBNAIL_SIDE) for each in images]
