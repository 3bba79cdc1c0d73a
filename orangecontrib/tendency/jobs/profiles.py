"""The job of Cluster Profiles: what sets apart the groups in one column of a table."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from Orange.data import DiscreteVariable, Domain, Table
from Orange.data.util import get_unique_names_duplicates
from Orange.preprocess.transformation import Lookup

from ..algorithms._core.errors import InputError
from ..algorithms._core.progress import Progress, part
from ..columns import Cause, Choices, Role, Schema
from ..columns.schema import Cases
from ..judging.comparison_table import ComparisonTable
from ..judging.crossing import Crossed, cross, crossable
from ..judging.profiling import Profiled, profile
from ..judging.typical_rows import typical_rows
from ..judging.work import Work
from ..messages import Errors
from ..notes import fact, joined, plural
from ..tables import outputs
from ..tables.attachments import VERDICT, attached
from ..tables.cluster_names import Sketch, sketches
from ..tables.group_columns import group_columns, holds_segments, with_categories
from ..tables.items import Items
from ..tables.outputs import Column
from ..wording.columns import left_out, suspect_notes, table_notes
from ..wording.numbers import in_a_sentence
from ..wording.profiles import FIGURES_COMPARE, MEMBERS
from ..wording.sizes import CLUSTER_NAME, OUTLIER_NAME, size_with_share
from ..wording.solutions import SEGMENTS, kinds_of_segments
from .clustering import Clustering
from .inputs import Given
from .tendency import Illustrated

MOST_GROUPS = 200

_MOST_NAMED = 3  # columns, in the sentence
_TO_GET_GROUPS = "type a number of clusters in the widget before, or choose another column"


@dataclass(frozen=True, eq=False, kw_only=True)
class ProfileClustering(Clustering):
    """The groups of `variable` that have rows; rows with no group are labelled -1.

    Attributes
    ----------
    values : the place of each group among the values of `variable`.
    given_names : what the user calls each, or else its value.
    profiled : their descriptions and the comparison. Any outliers are the last group.
    compared : the schema, in which the columns that form the descriptions are those in use.
    passed_on : the same before this widget had its say, which is what travels with the data.
    verdict : what Cluster Tendency found, if these are its clusters of the same rows.
    choices : what the user decided about columns in this widget.
    """

    variable: DiscreteVariable
    values: np.ndarray
    given_names: tuple[str, ...]
    profiled: Profiled
    compared: Schema
    passed_on: Schema
    verdict: Illustrated | None
    choices: Choices
    sketches: list[Sketch]

    @property
    def schema(self) -> Schema:
        return self.compared

    @property
    def descriptions(self) -> list[str]:
        """Each group in one text: what sets it apart, and who is in it."""
        return [own.whole for own in self.profiled.described]

    @property
    def rules(self) -> list[str]:
        return [own.rule for own in self.profiled.described]

    @cached_property
    def comparison(self) -> ComparisonTable:
        return ComparisonTable(self.profiled.comparison, self.names)

    @property
    def names(self) -> list[str]:
        return [self._all_names[value] for value in self.values]

    @property
    def _all_names(self) -> list[str]:
        names = list(self.variable.values)
        for value, name in zip(self.values, self.given_names, strict=True):
            names[value] = name
        return get_unique_names_duplicates(names)

    def named(self, names: Sequence[str | None]) -> "ProfileClustering":
        """With these names; None keeps a group's value."""
        own = (name or self.variable.values[v] for name, v in zip(names, self.values, strict=True))
        return replace(self, given_names=tuple(own))

    def annotated(self, *more: Column) -> Table:
        return outputs.annotated(self._renamed(), more, self.passed_on)

    def selected(self, chosen: np.ndarray, *more: Column) -> Table | None:
        return outputs.selected(self._renamed(), more, chosen, self.passed_on)

    def profile_rows(self) -> list[tuple[str, ...]]:
        """Each group's name, size, description with any caution, members and rule."""
        lines: list[tuple[str, ...]] = []
        for name, size, own in zip(self.names, self.sizes, self.profiled.described, strict=True):
            description = "\n".join(filter(None, [own.description, own.caution]))
            lines.append(
                (name, size_with_share(size, self.total), description, own.members, own.rule)
            )
        return lines

    def profiles_table(self) -> Table:
        described = self.profiled.described
        rules = [own.rule for own in self.profiled.profiles[: self.profiled.comparison.clusters]]
        rules += [None] * (self.count - len(rules))
        figures = [
            outputs.number("Size", self.sizes, 0),
            outputs.number("Coverage", [rule.coverage if rule else np.nan for rule in rules], 2),
            outputs.number("Precision", [rule.precision if rule else np.nan for rule in rules], 2),
        ]
        texts = {
            CLUSTER_NAME: self.names,
            "Description": [own.description for own in described],
            "Rule": self.rules,
            MEMBERS: [own.members for own in described],
            "Caution": [own.caution for own in described],
        }
        if self.segments:
            texts["Kind"] = kinds_of_segments([self.variable.values[v] for v in self.values])
        return outputs.new_table("Profiles", figures, [outputs.text(*t) for t in texts.items()])

    def comparison_table(self) -> Table:
        frame = self.comparison.frame()
        numbers = frame.select_dtypes(float)
        figures = [outputs.number(name, numbers[name], 3) for name in numbers]
        texts = [outputs.text(name, frame[name]) for name in frame if name not in numbers]
        return outputs.new_table("Comparison", figures, texts)

    def crossed(self, name: str | None = None) -> Crossed | None:
        """Against that column, or else the likeliest; None if there is nothing to compare."""
        columns = [c for c in crossable(self.compared) if c.name != self.variable.name]
        if not columns or self.profiled.comparison.clusters < 2:
            return None
        return cross(self.profiled, next((c for c in columns if c.name == name), columns[0]))

    def cross_table(self, crossed: Crossed) -> Table:
        """Without the totals, which a later widget would count again."""
        names = get_unique_names_duplicates([CLUSTER_NAME, *crossed.values])
        pairs = zip(names[1:], crossed.found.counts.T, strict=True)
        figures = [outputs.number(value, counts, 0) for value, counts in pairs]
        clusters = outputs.text(names[0], self.names[: len(crossed.found.counts)])
        return outputs.new_table(f"Clusters by {crossed.column.name}", figures, [clusters])

    def typical_rows(self) -> tuple[list[list[str]], list[int]]:
        """A table with a header, of the most telling columns; and the group of each line."""
        return typical_rows(self.profiled, self.names)

    def _renamed(self) -> Items:
        """The input with the groups' names in their column, which still labels new rows."""
        table = self.items.original
        names = self._all_names
        old = self.variable
        if names == list(old.values) or table.domain[old.name] is not old:
            return self.items
        new = DiscreteVariable(old.name, names, Lookup(old, np.arange(len(names))))
        new.attributes = {key: value for key, value in old.attributes.items() if key != "colors"}
        colours = old.attributes.get("colors")
        if isinstance(colours, dict):
            pairs = zip(old.values, names, strict=True)
            new.attributes["colors"] = {n: colours[value] for value, n in pairs if value in colours}
        parts = table.domain.attributes, table.domain.class_vars, table.domain.metas
        renamed = table.transform(table.domain)
        renamed.domain = Domain(*([new if v is old else v for v in part] for part in parts))
        return replace(self.items, given=renamed)


def profile_clusters(
    table: Table, column: str | None = None, *, progress: Progress = None
) -> ProfileClustering:
    """What the Cluster Profiles widget says about a table.

    Parameters
    ----------
    table : an Orange Table. Its other columns describe the groups, and it is not changed.
    column : the categorical column that holds the groups; by default Cluster, or else the class.
    progress : called with the share done; cancels by returning True.

    Returns
    -------
    ProfileClustering
        Each group's `names`, `sizes`, `descriptions` and `rules`; `profiles_table` has them all.
        `comparison_table` has every column against every group.

    References
    ----------
    See `algorithms.cluster_profiles`.

    Examples
    --------
    >>> profile_clusters(Table("iris")).rules[0]
    'petal width ≤ 0.8: covers 100%, right 100%'
    """
    if not isinstance(table, Table):
        raise InputError(f"This takes an Orange Table, not a {type(table).__name__}.")
    if column is not None and column not in [v.name for v in group_columns(table)]:
        raise InputError(f"The table has no categorical column {column!r}. Check the name.")
    return run(Work(progress), Given(None, table, "", False, False), column)


def run(work: Work, given: Given, column: str | None) -> ProfileClustering:
    table = given.data
    if not len(table):
        raise Errors.no_rows()
    offered = group_columns(table)
    if not offered:
        raise Errors.no_groups()
    variable = next((v for v in offered if v.name == column), offered[0])
    if variable.is_continuous:
        table = with_categories(table, variable)
        variable = table.domain[variable.name]
    found = given._replace(data=table).read(work, 0.1, key=variable.name)
    items = found.items
    codes = table.get_column(variable).astype(float)
    codes = codes if items.rows is None else codes[items.rows]
    if items.cases is not None:
        codes = _for_cases(codes, items.cases, variable.name)
    values, labels = _numbered(codes, variable)
    schema = _without_groups(found.schema.check(), variable.name)
    if not schema.having(Role.USE):
        raise Errors.no_features()
    has_outliers = variable.values[values[-1]] == OUTLIER_NAME and len(values) > 1
    clusters = len(values) - has_outliers
    with_outliers = np.where(labels < clusters, labels, -1)
    verdict = _verdict_behind(table, with_outliers)
    if verdict is not None and verdict.schema is not None:
        schema = _as_upstream(schema, verdict.schema)

    ungrouped = labels < 0
    profiled = profile(
        schema, with_outliers, clusters, ungrouped, True, part(work.progress, 0.1, 0.9)
    )
    notes = table_notes(schema) + left_out(schema, variable.name)
    outside = int(ungrouped.sum())
    notes += fact(f"{plural(outside, schema.noun)} in no group left out", outside)
    notes += suspect_notes(profiled.comparison.columns)
    notes = fact(_TO_GET_GROUPS, clusters < 2) + notes
    return ProfileClustering(
        items=items,
        labels=labels,
        count=len(values),
        sentence=_sentence(variable, profiled, given.choices.as_version_2),
        notes=notes + fact(FIGURES_COMPARE),
        segments=holds_segments(variable),
        variable=variable,
        values=values,
        given_names=tuple(variable.values[value] for value in values),
        profiled=profiled,
        compared=schema,
        passed_on=found.schema,
        verdict=verdict,
        choices=given.choices,
        sketches=sketches(items.table, labels, len(values), variable.name),
    )


def _numbered(codes: np.ndarray, variable: DiscreteVariable) -> tuple[np.ndarray, np.ndarray]:
    """The values that have rows, with Outlier last; and each row's place among them, or -1."""
    known = ~np.isnan(codes)
    present = np.unique(codes[known].astype(np.intp)).tolist()
    if not present:
        raise Errors.empty_groups(variable.name)
    if len(present) > MOST_GROUPS:
        raise Errors.too_many_groups(variable.name, len(present), MOST_GROUPS)
    values = np.array(sorted(present, key=lambda value: variable.values[value] == OUTLIER_NAME))
    places = np.zeros(len(variable.values), np.intp)
    places[values] = np.arange(len(values))
    labels = np.full(len(codes), -1)
    labels[known] = places[codes[known].astype(np.intp)]
    return values, labels


def _verdict_behind(table: Table, labels: np.ndarray) -> Illustrated | None:
    found = attached(table, VERDICT)
    if found is None or not np.array_equal(table.ids, found.items.original.ids):
        return None
    return found if np.array_equal(labels, found.labels) else None


def _as_upstream(schema: Schema, upstream: Schema) -> Schema:
    """The cells that formed the clusters count as they did there: a typo stays blank.

    A column that formed them gets no p-value, even if it is set to describe here.
    """
    revised = []
    for column in upstream.having(Role.USE):
        own = schema.columns.get(column.name)
        if own is not None and own.field == column.field:
            suspects = [
                s._replace(kept=s.kept or own.choice.keeps(s.value)) for s in column.suspects
            ]
            choice = replace(own.choice, derived=not own.used)
            revised.append(own.changed(suspects=tuple(suspects), choice=choice))
    return schema.revised(revised)


def _without_groups(schema: Schema, name: str) -> Schema:
    if name not in schema.columns:  # it was named by a title
        return schema
    columns = [schema[name], *schema.parts(name)]
    why = "It holds the groups."
    return schema.revised(column.left_out(Cause.METHOD, why, Role.IGNORE) for column in columns)


def _for_cases(codes: np.ndarray, cases: Cases, name: str) -> np.ndarray:
    own = codes[cases.first_rows]
    if not np.array_equal(
        cases.for_rows(own, np.nan), np.where(cases.of_rows < 0, np.nan, codes), True
    ):
        raise Errors.groups_within_units(name)
    return own


def _sentence(variable: DiscreteVariable, profiled: Profiled, as_version_2: bool) -> str:
    """It calls them groups: whether they are clusters is for the widget before to say."""
    found = profiled.comparison
    if found.clusters < 2:
        return f"Nothing to compare: '{variable.name}' has only one group."
    word = SEGMENTS if holds_segments(variable) else "groups"
    groups = f"the {found.clusters} {word} in '{variable.name}'"
    traits = [trait for own in profiled.profiles[: found.clusters] for trait in own.traits]
    named = {profiled.searched[trait.column].name for trait in traits if trait.beyond_chance}
    tested = found.plan.column[found.differs.any(axis=0)].tolist()
    named = named or {found.columns[place].name for place in tested}
    if not named:
        return f"No column sets {groups} apart by more than chance."
    ranked = [found.columns[place].name for place in found.ranking]
    if as_version_2 and traits:  # it had no comparison to agree with
        by_traits = np.argsort(-profiled.trait_effects, kind="stable")
        ranked = list(dict.fromkeys([*(profiled.searched[n].name for n in by_traits), *ranked]))
    best = [in_a_sentence(name) for name in ranked if name in named][:_MOST_NAMED]
    return f"{groups[0].upper()}{groups[1:]} differ most in {joined(best)}."
