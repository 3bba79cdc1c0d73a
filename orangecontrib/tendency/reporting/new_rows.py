"""New rows with their clusters, for the sheet New rows and the page."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..judging.new_rows import NewRows
from ..notes import Notes
from ..reading import Opened
from ..wording.new_rows import UNLIKE_NAME, new_rows_sentence
from ..wording.sizes import CLUSTER_NAME, OUTLIER_NAME


class NewTable(NamedTuple):
    """New rows as they came, and what was `found` for them. `path` is its file, if known."""

    name: str
    opened: Opened
    found: NewRows
    path: Path | None = None

    @property
    def notes(self) -> Notes:
        return (self.opened.notes if self.path else Notes()) + self.found.notes

    def sentence(self, names: Sequence[str]) -> str:
        """`names` are those of the clusters."""
        return new_rows_sentence(self.found.labels, self.found.unlike, names)

    def columns(self, names: Sequence[str]) -> dict[str, np.ndarray]:
        """What stands beside the rows; blank for one with nothing to go by."""
        found = self.found
        clusters = np.array([*names, OUTLIER_NAME], object)[found.labels]
        unlike = np.array(["No", "Yes"], object)[found.unlike.astype(np.intp)]
        return {
            CLUSTER_NAME: np.where(found.known, clusters, ""),
            "Certainty": found.certainty.round(2),
            UNLIKE_NAME: np.where(found.known, unlike, ""),
        }
