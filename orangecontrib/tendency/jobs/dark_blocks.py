"""The job of the Dark Block Counter: the blocks of an image, which it makes if it gets none."""

from dataclasses import asdict, dataclass, replace

import numpy as np
from Orange.data import Table

from ..algorithms._core.labels import OUTLIER
from ..algorithms._dark_blocks.extraction import (
    DEFAULT_RESOLUTION,
    DEFAULT_SHARE,
    DarkBlocks,
    dark_blocks,
)
from ..judging.sampling import Sampling
from ..judging.work import Work
from ..notes import fact, plural
from ..tables import outputs
from ..tables.outputs import OrderedImage
from .clustering import ImageClustering
from .inputs import Given
from .numbering import block_numbers, renumbered
from .ordering import ordered_image
from .verdict_check import TESTING, VerdictCheck, check_verdict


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
    from_top: bool = False  # see `block_numbers`


@dataclass(frozen=True, eq=False, kw_only=True)
class BlockClustering(ImageClustering):
    """`found` has the blocks, and every stage of the image processing."""

    found: DarkBlocks
    block_numbers: np.ndarray

    def blocks_table(self) -> Table:
        start, stop, left, right, contrast = np.transpose(self.found.blocks)
        edges = {"Start": start + 1, "End": stop, "Size": stop - start}
        if self.picture.columns is not None:
            edges |= {"First column": left + 1, "Last column": right}
        columns = [outputs.number(name, values, 0) for name, values in edges.items()]
        names = [outputs.clusters(self.block_numbers, self.count, names=self.names)]
        columns.append(outputs.number("Contrast", contrast, 3))
        return outputs.new_table("Blocks", columns, names)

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
        source = given.source(work, 0.2)
        source, paths, notes = ordered_image(work, source, settings.sampling, True, 0.6)
        picture = OrderedImage(paths, "iVAT", source)
    else:
        source = picture.rows
        notes = fact("Data and Distances ignored", given is not None)
    image = picture.image
    options = settings.extraction
    found = work.stage(
        "blocks",
        (image, options),
        lambda p: dark_blocks(image, **asdict(options), progress=p),
        0.6,
        0.7,
    )
    notes = fact(f"image from {picture.title}") + source.notes + notes
    labels = source.extend_labels(np.where(found.outliers, OUTLIER, found.labels))
    counted = BlockClustering(
        items=source.items,
        labels=labels,
        count=found.count,
        sentence=TESTING,
        notes=notes,
        after=outputs.sample_marks(source),
        source=source,
        sets_apart=True,
        pending=True,
        picture=picture,
        blocks=None,
        block_numbers=np.arange(found.count),
        found=found,
    )

    def numbered(check: VerdictCheck | None) -> BlockClustering:
        numbers = block_numbers(labels, found.count, source, check, settings.from_top)
        return replace(counted, labels=renumbered(labels, numbers), block_numbers=numbers)

    check = check_verdict(work.previewing(lambda: numbered(None)), source, 0.7)
    result = numbered(check)
    sentence = _sentence(result, check, options.min_share)
    return replace(result, sentence=sentence, notes=notes + check.notes, pending=False)


def _sentence(result: BlockClustering, check: VerdictCheck, min_share: float) -> str:
    if result.count == 1:
        return check.none_seen("No separation shows in this image")
    blocks = plural(result.count, "dark block")
    seen = f"the image has {blocks}"
    if result.picture.columns is None:
        claim = result.source.describe(result.labels, result.count, "dark block") + "."
        min_size = min_share * len(result.labels)
        return check.qualified(claim, seen, result.count, result.labels, min_size)
    claim = f"{blocks}, each a group of rows with its columns."
    # Rows may lie in several blocks of a rectangle, so only "none" is a disagreement.
    count = result.count if check.verdict.count == 1 else check.verdict.count
    return check.qualified(claim, seen, count, result.labels)
