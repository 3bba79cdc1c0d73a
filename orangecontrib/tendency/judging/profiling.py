"""The profiles of a table's clusters: by the columns in use, and by those that only describe."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ..algorithms._core.progress import Progress, part
from ..algorithms._profiles.columns import ColumnReader
from ..algorithms._profiles.profiles import Profile, Profiles, cluster_profiles
from ..algorithms._profiles.traits import Trait
from ..columns import Cause, Column, Field, Role, Schema
from ..wording.profiles import description, rule_text
from .weighting import distinct_rows, effective_size, repeated_rows

#: Weighted rows are repeated to this many, so that rounding their weights changes no figure.
_REPEATED_ROWS = 20_000
_MOST_CELLS = 5_000_000


@dataclass(frozen=True, eq=False)
class Profiled:
    """What sets each cluster apart.

    Attributes
    ----------
    fields, reader, labels : the columns that the figures refer to, their cells, and the cluster of
        each row. Weighted rows are repeated in them.
    rows : their number in the table.
    used : how many of them, the first, are in use. Only those give traits, rules and typical rows.
    found : the profiles, with the effects of all the columns.
    others : for each cluster, its traits in the describing columns.
    """

    fields: tuple[Field, ...]
    reader: ColumnReader
    labels: np.ndarray
    rows: int
    used: int
    found: Profiles
    others: list[list[Trait]]

    def descriptions(self) -> list[str]:
        pairs = zip(self.found.profiles, self.others, strict=True)
        return [description(own, others, self.fields, self.rows) for own, others in pairs]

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
    rows = _by_weight(schema.weights, labels, len(schema.columns))
    compare = partial(_compared if rows is None else partial(_weighted, rows), schema, labels)
    found = compare(columns, rules, part(progress, 0, 0.8))
    others: list[list[Trait]] = [[] for _ in found.profiles]
    for group in filter(None, (asked, rest)):
        more = compare(group, False, part(progress, 0.8, 1))
        for traits, own in zip(others, more.profiles, strict=True):
            traits += [replace(trait, column=trait.column + len(columns)) for trait in own.traits]
        effects = np.hstack([found.effects, more.effects])
        found = Profiles(found.profiles, effects, found.leads + more.leads)
        columns += group
    total = len(labels)
    if rows is not None:
        schema = schema.take(rows)
        labels = labels[rows]
    reader = ColumnReader(schema.matrix(columns), _codes(columns))
    fields = tuple(column.field for column in columns)
    return Profiled(fields, reader, labels, total, used, found, others)


def describe(
    schema: Schema, labels: np.ndarray, count: int, progress: Progress = None
) -> list[str]:
    """A description of each of `count` clusters."""
    texts = profile(schema, labels, False, progress).descriptions()
    return texts + ["No rows."] * (count - len(texts))


def _by_weight(weights: np.ndarray | None, labels: np.ndarray, columns: int) -> np.ndarray | None:
    """The rows, each repeated by its weight. Every cluster has one at least."""
    if weights is None:
        return None
    size = np.clip(_MOST_CELLS // columns, len(labels), max(len(labels), _REPEATED_ROWS))
    return _with_every_cluster(repeated_rows(weights, size), labels)


def _with_every_cluster(rows: np.ndarray, labels: np.ndarray) -> np.ndarray:
    present, firsts = np.unique(labels, return_index=True)
    return np.r_[rows, firsts[~np.isin(present, labels[rows])]]


def _weighted(
    rows: np.ndarray,
    schema: Schema,
    labels: np.ndarray,
    columns: list[Column],
    rules: bool,
    progress: Progress,
) -> Profiles:
    """Figures come from the repeated `rows`. Those are no evidence, so a trait must also show in
    as many different rows as the weights are worth.
    """
    assert schema.weights is not None
    few = distinct_rows(schema.weights, effective_size(schema.weights), 0)
    few = _with_every_cluster(few, labels)
    real = _compared(schema.take(few), labels[few], columns, False, part(progress, 0, 0.2)).effects
    found = _compared(schema.take(rows), labels[rows], columns, rules, part(progress, 0.2, 1))
    profiles = []
    for number, own in enumerate(found.profiles):
        traits = tuple(trait for trait in own.traits if real[number, trait.column])
        size = int(np.count_nonzero(labels == number))
        profiles.append(Profile(size, traits, own.rule if traits else None, rows[own.typical]))
    return Profiles(tuple(profiles), found.effects * (real > 0), found.leads)


def _compared(
    schema: Schema, labels: np.ndarray, columns: list[Column], rules: bool, progress: Progress
) -> Profiles:
    return cluster_profiles(
        schema.matrix(columns),
        labels,
        categorical=[place for place, column in enumerate(columns) if column.field.coded],
        missing_codes=_codes(columns),
        rules=rules,
        progress=progress,
    )


def _codes(columns: list[Column]) -> dict[int, tuple[float, ...]]:
    return {place: column.codes for place, column in enumerate(columns) if column.suspects}
