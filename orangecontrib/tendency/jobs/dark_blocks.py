"""The job of the Dark Block Counter: the blocks of an image, which it makes if it gets none."""

from dataclasses import asdict, dataclass

import numpy as np
from Orange.data import Table

from ..algorithms._dark_blocks.extraction import (
    DEFAULT_RESOLUTION,
    DEFAULT_SHARE,
    DarkBlocks,
    dark_blocks,
)
from ..algorithms._vat.cuts import OUTLIER
from ..tables import outputs
from ..tables.notes import describe_clusters, fact, plural
from ..tables.outputs import OrderedImage
from .clustering import ImageClustering
from .inputs import Given
from .ordering import ordered
from .sampling import Sampling
from .verdict_check import check_evidence
from .work import Work


@dataclass(frozen=True)
class Extraction:
    """The keywords of `dark_blocks`."""

    min_share: float = DEFAULT_SHARE
    threshold: str = "nested"
    smoothing: float = 1.0
    resolution: int = DEFAULT_RESOLUTION


@dataclass(frozen=True)
class Settings:
    sampling: Sampling
    extraction: Extraction = Extraction()


@dataclass(frozen=True, eq=False, kw_only=True)
class BlockClustering(ImageClustering):
    found: DarkBlocks

    def blocks_table(self) -> Table:
        start, stop, left, right, contrast = np.transpose(self.found.blocks)
        edges = {"Start": start + 1, "End": stop, "Size": stop - start}
        if self.picture.columns is not None:
            edges |= {"First column": left + 1, "Last column": right}
        columns = [outputs.number(name, values, 0) for name, values in edges.items()]
        names = [outputs.clusters(np.arange(self.count), self.count)]
        return outputs.new_table(
            "Blocks", [*columns, outputs.number("Contrast", contrast, 3)], names
        )

    def signal_table(self) -> Table:
        found = self.found
        steps = np.arange(len(found.projection))
        stages = {
            "Step": steps,
            "Projection": found.projection,
            "Smoothed": found.smoothed,
            "Derivative": found.derivative,
        }
        columns = [outputs.number(name, values) for name, values in stages.items()]
        peaks = [outputs.flag("Peak", np.isin(steps, found.peaks))]
        return outputs.new_table("Signal", columns, peaks)


def run(
    work: Work, given: Given | None, picture: OrderedImage | None, settings: Settings
) -> BlockClustering:
    """A `picture` comes before the `given` inputs."""
    if picture is None:
        assert given is not None
        source, made, notes = ordered(work, given.source(work, 0.2), settings.sampling, True, 0.6)
        picture = OrderedImage(made, "iVAT", source)
    else:
        source, notes = picture.rows, fact("Data and Distances ignored", given is not None)
    image, options = picture.image, settings.extraction
    found = work.stage(
        "blocks",
        (image, options),
        lambda p: dark_blocks(image, **asdict(options), progress=p),
        0.6,
        0.7,
    )
    notes = fact(f"image from {picture.title}") + source.notes + notes
    if picture.columns is None:
        notes += check_evidence(work, source, found.count, 0.7)
    labels = source.extend(np.where(found.outliers, OUTLIER, found.labels))
    return BlockClustering(
        items=source.items,
        labels=labels,
        count=found.count,
        sentence=_sentence(picture, labels, found.count),
        notes=notes,
        after=outputs.sample_marks(source),
        picture=picture,
        blocks=None,
        found=found,
    )


def _sentence(picture: OrderedImage, labels: np.ndarray, count: int) -> str:
    if count == 1:
        return "One block: this image shows no separation."
    if picture.columns is None:
        return describe_clusters(labels, count, picture.rows.items.noun, "dark block") + "."
    return f"{plural(count, 'dark block')}, each a group of rows with its columns."
