"""The New Data of Cluster Tendency: further rows, with the clusters that were found."""

from dataclasses import dataclass

from Orange.data import Table

from ..algorithms._core.errors import InputError
from ..algorithms._core.progress import Progress
from ..judging.new_rows import Labeller, NewRows
from ..messages import Errors, Warnings
from ..notes import Notes
from ..tables import outputs
from ..tables.items import Items
from ..tables.new_rows import cells_to_match
from ..wording.new_rows import UNLIKE_NAME, new_rows_sentence
from .clustering import Clustering


@dataclass(frozen=True, eq=False)
class NewData:
    """The new `items`, and what was `found` for each; None if the `notes` say why nothing was."""

    items: Items
    found: NewRows | None
    notes: Notes

    def sentence(self, clustering: Clustering) -> str:
        if self.found is None:
            return f"New Data was not used. {' '.join(self.notes.warnings)}"
        return new_rows_sentence(self.found.labels, self.found.unlike, clustering.names)

    def table(self, clustering: Clustering) -> Table | None:
        """The rows as they came, with Cluster, Certainty and the flag."""
        found = self.found
        if found is None:
            return None
        flags = found.unlike.astype(float)
        flags[~found.known] = float("nan")
        columns = [
            clustering.cluster_column(found.labels, ~found.known),
            outputs.number("Certainty", found.certainty, 2),
            outputs.flag(UNLIKE_NAME, flags),
        ]
        return outputs.annotated(self.items, columns, clustering.schema)


def label(labeller: Labeller | None, table: Table, progress: Progress = None) -> NewData:
    """Label the rows of `table`, or say why not. Clusters from distances have no `labeller`."""
    try:
        if labeller is None:
            raise Errors.new_rows_by_distances()
        measure = labeller.measure
        fields = []
        if measure is not None:
            fields = [field for field in measure.fields if field.name not in measure.unused]
        cells, rows = cells_to_match(table, fields)
        found = labeller(cells, progress)
    except InputError as error:
        return NewData(Items(table), None, Warnings.new_rows_refused(error))
    items = Items(table) if rows is None else Items(table[rows], given=table, rows=rows)
    return NewData(items, found, Notes(causes=found.notes.causes))
