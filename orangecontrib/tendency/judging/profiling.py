"""The profiles of a table's clusters: by the columns in use, and by those that only describe."""

from dataclasses import dataclass, replace

import numpy as np

from ..algorithms._core.progress import Progress, part
from ..algorithms._profiles.columns import ColumnReader
from ..algorithms._profiles.profiles import Profiles, cluster_profiles
from ..algorithms._profiles.traits import Trait
from ..columns import Cause, Column, Field, Role, Schema
from ..columns.cells import Cells
from ..wording.profiles import description, rule_text


@dataclass(frozen=True, eq=False)
class Profiled:
    """What sets each cluster apart.

    Attributes
    ----------
    fields, reader : the columns that the figures refer to, and their cells.
    used : how many of them, the first, are in use. Only those give traits, rules and typical rows.
    found : the profiles, with the effects of all the columns.
    others : for each cluster, its traits in the describing columns.
    """

    fields: tuple[Field, ...]
    reader: ColumnReader
    used: int
    found: Profiles
    others: list[list[Trait]]

    def descriptions(self) -> list[str]:
        total = self.reader.shape[0]
        pairs = zip(self.found.profiles, self.others, strict=True)
        return [description(own, others, self.fields, total) for own, others in pairs]

    def rules(self) -> list[str]:
        return [rule_text(own.rule, self.fields) for own in self.found.profiles]


def profile(
    schema: Schema, labels: np.ndarray, rules: bool = True, progress: Progress = None
) -> Profiled:
    """`labels` are for the rows of `schema.cells`.

    The columns that the user set to describe are compared apart from the other describing ones,
    which could otherwise crowd them out.
    """
    describing = schema.having(Role.DESCRIBE)
    asked = [column for column in describing if column.cause is Cause.USER]
    rest = [column for column in describing if column.cause is not Cause.USER]
    columns = schema.having(Role.USE)
    used = len(columns)
    found = _compared(schema.cells, columns, labels, rules, part(progress, 0, 0.8))
    others: list[list[Trait]] = [[] for _ in found.profiles]
    for group in filter(None, (asked, rest)):
        more = _compared(schema.cells, group, labels, False, part(progress, 0.8, 1))
        for traits, own in zip(others, more.profiles, strict=True):
            traits += [replace(trait, column=trait.column + len(columns)) for trait in own.traits]
        effects = np.hstack([found.effects, more.effects])
        found = Profiles(found.profiles, effects, found.leads + more.leads)
        columns += group
    reader = ColumnReader(schema.matrix(columns), _codes(columns))
    return Profiled(tuple(column.field for column in columns), reader, used, found, others)


def describe(
    schema: Schema, labels: np.ndarray, count: int, progress: Progress = None
) -> list[str]:
    """A description of each of `count` clusters."""
    texts = profile(schema, labels, False, progress).descriptions()
    return texts + ["No rows."] * (count - len(texts))


def _compared(
    cells: Cells, columns: list[Column], labels: np.ndarray, rules: bool, progress: Progress
) -> Profiles:
    return cluster_profiles(
        cells.matrix([column.name for column in columns]),
        labels,
        categorical=[place for place, column in enumerate(columns) if column.field.coded],
        missing_codes=_codes(columns),
        rules=rules,
        progress=progress,
    )


def _codes(columns: list[Column]) -> dict[int, tuple[float, ...]]:
    return {place: column.codes for place, column in enumerate(columns) if column.suspects}
