"""The names that the user gives to clusters: saving them, and finding their clusters again."""

from collections.abc import Sequence
from copy import deepcopy

from Orange.widgets.settings import Setting

from ...tables.cluster_names import Sketch, recognised

_MOST_NAMES = 200  # that are remembered, with those of earlier inputs


class NamesMixin:
    """A name belongs to a cluster's rows, and not to its number. See `Clustering.named`."""

    names = Setting([], schema_only=True)  # pairs of a cluster's sketch and its name

    def names_for(self, sketches: Sequence[Sketch]) -> list[str | None]:
        """The user's name for each of these clusters; None where there is none."""
        return [None if place is None else self.names[place][1] for place in self._places(sketches)]

    def remember_name(self, sketches: Sequence[Sketch], number: int, typed: str) -> None:
        """For the cluster with this `number`. Blank text takes its name away."""
        old = self._places(sketches)[number]
        names = [pair for place, pair in enumerate(self.names) if place != old]
        if name := " ".join(typed.split()):
            # Orange pickles settings that hold one list twice, so each name has its own sketch.
            names.append((deepcopy(sketches[number]), name))
        self.names = names[-_MOST_NAMES:]

    def _places(self, sketches: Sequence[Sketch]) -> list[int | None]:
        return recognised(sketches, [sketch for sketch, _ in self.names])
