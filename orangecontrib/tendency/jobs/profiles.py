"""The job of Cluster Profiles: what sets apart the groups in one column of a table."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from Orange.data import DiscreteVariable, Domain, Table, Variable
from Orange.data.util import get_unique_names_duplicates
from Orange.preprocess.discretize import Discretizer
from Orange.preprocess.transformation import Lookup

from ..algorithms._core.errors import InputError
from ..algorithms._core.progress import Progress, part
from ..algorithms._profiles.pictures import Distribution, Heatmap, Wording, distribution, heatmap
from ..columns import Cause, Field, Role, Schema
from ..columns.schema import Cases
from ..judging.profiling import Profiled, profile
from ..judging.work import Work
from ..messages import Errors
from ..notes import fact, joined, plural
from ..tables import outputs
from ..tables.cluster_names import Sketch, sketches
from ..tables.conversion import DIVISION
from ..tables.items import Items
from ..tables.outputs import Column
from ..wording.columns import left_out, suspect_notes, table_notes
from ..wording.profiles import amount
from ..wording.sizes import CLUSTER_NAME, OUTLIER_NAME, size_with_share
from ..wording.solutions import SEGMENTS, kinds_of_segments
from .clustering import Clustering
from .inputs import Given

MOST_GROUPS = 200

_TYPICAL_COLUMNS, _MOST_NUMBERED = 12, 50
_GROUP_WORDS = re.compile("cluster|segment|group|label|class", re.IGNORECASE)


@dataclass(frozen=True, eq=False, kw_only=True)
class ProfileClustering(Clustering):
    """The groups of `variable` that have rows; rows with no group are labelled -1.

    Attributes
    ----------
    values : the place of each group among the values of `variable`.
    given_names : what the user calls each, or else its value.
    descriptions, rules : for each group, in words.
    profiled : the figures behind them, of the rows that are in a group.
    compared : the schema, in which the columns that form the descriptions are those in use.
    passed_on : the same before this widget had its say, which is what travels with the data.
    """

    variable: DiscreteVariable
    values: np.ndarray
    given_names: tuple[str, ...]
    descriptions: list[str]
    rules: list[str]
    profiled: Profiled
    compared: Schema
    passed_on: Schema
    heatmap: Heatmap
    sketches: list[Sketch]

    @property
    def schema(self) -> Schema:
        return self.compared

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

    def profile_rows(self) -> list[tuple[str, str, str, str]]:
        """Each group's name, size, description and rule."""
        sizes = [size_with_share(size, self.total) for size in self.sizes]
        return list(zip(self.names, sizes, self.descriptions, self.rules, strict=True))

    def profiles_table(self) -> Table:
        rules = [profile.rule for profile in self.profiled.found.profiles]
        figures = [
            outputs.number("Size", self.sizes, 0),
            outputs.number("Coverage", [rule.coverage if rule else np.nan for rule in rules], 2),
            outputs.number("Precision", [rule.precision if rule else np.nan for rule in rules], 2),
        ]
        texts = {CLUSTER_NAME: self.names, "Description": self.descriptions, "Rule": self.rules}
        if self.segments:
            texts["Kind"] = kinds_of_segments([self.variable.values[v] for v in self.values])
        return outputs.new_table("Profiles", figures, [outputs.text(*t) for t in texts.items()])

    def typical_rows(self, each: int = 3) -> tuple[list[list[str]], list[int]]:
        """A table with a header, of the most telling columns; and the group of each line."""
        items = self.items
        profiled = self.profiled
        effects = profiled.found.effects[:, : profiled.used].max(axis=0)
        grouped = np.flatnonzero(self.labels >= 0)
        ranked = np.argsort(-effects, kind="stable")[: np.count_nonzero(effects) or None]
        shown = [*filter(None, [items.default_label()])]
        shown += [items.table.domain[profiled.fields[j].name] for j in ranked[:_TYPICAL_COLUMNS]]
        lines, groups = [[CLUSTER_NAME, "Row", *(variable.name for variable in shown)]], []
        for number, (name, found) in enumerate(
            zip(self.names, profiled.found.profiles, strict=True)
        ):
            for row in list(dict.fromkeys(grouped[found.typical].tolist()))[:each]:
                lines.append([name, f"{items.number(row)}", *(items.text(row, v) for v in shown)])
                groups.append(number)
        return lines, groups

    def distribution(self, column: int) -> Distribution:
        field = self.profiled.fields[column]
        return distribution(
            self.profiled.reader[column],
            self.profiled.labels,
            self.count,
            field.name,
            _wording(field),
        )

    def _renamed(self) -> Items:
        """The input with the groups' names in their column, which still labels new rows."""
        table, names, old = self.items.original, self._all_names, self.variable
        if names == list(old.values) or table.domain[old.name] is not old:
            return self.items
        new = DiscreteVariable(old.name, names, Lookup(old, np.arange(len(names))))
        new.attributes = {key: value for key, value in old.attributes.items() if key != "colors"}
        if isinstance(colours := old.attributes.get("colors"), dict):
            pairs = zip(old.values, names, strict=True)
            new.attributes["colors"] = {n: colours[value] for value, n in pairs if value in colours}
        parts = table.domain.attributes, table.domain.class_vars, table.domain.metas
        renamed = table.transform(table.domain)
        renamed.domain = Domain(*([new if v is old else v for v in part] for part in parts))
        return replace(self.items, given=renamed)


def group_columns(table: Table) -> list[Variable]:
    """The columns that can hold groups, the likeliest first: the latest Cluster, then the class."""
    domain = table.domain
    columns = (*domain.class_vars, *domain.metas[::-1], *domain.attributes)
    found = [v for v in columns if v.is_discrete or _numbers_groups(table, v)]
    ranks = {
        v: (
            not (v.is_discrete and v in domain.metas and _is_cluster(v)),
            not _is_cluster(v),
            not (v in domain.class_vars or _GROUP_WORDS.search(v.name)),
            v.name.split(" (")[0] in ("Selected", "Sampled"),
        )
        for v in found
    }
    return sorted(found, key=ranks.__getitem__)


def _is_cluster(variable: Variable) -> bool:
    return variable.name.split(" (")[0].casefold() == CLUSTER_NAME.casefold()


def _holds_segments(variable: Variable) -> bool:
    return bool(variable.attributes.get(DIVISION))


def _numbers_groups(table: Table, variable: Variable) -> bool:
    """Other programs export their clusters as 0, 1, 2."""
    if not (variable.is_continuous and _GROUP_WORDS.search(variable.name)):
        return False
    values = np.unique(table.get_column(variable).astype(float))
    return len(values) <= _MOST_NUMBERED and not np.nansum(values % 1)


def _with_categories(table: Table, numbered: Variable) -> Table:
    values = np.unique(table.get_column(numbered).astype(float))
    values = values[~np.isnan(values)]
    codes = Discretizer(numbered, ((values[1:] + values[:-1]) / 2).tolist())
    made = DiscreteVariable(numbered.name, [f"{value:.0f}" for value in values], codes)
    parts = table.domain.attributes, table.domain.class_vars, table.domain.metas
    return table.transform(Domain(*([made if v is numbered else v for v in p] for p in parts)))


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

    References
    ----------
    See `algorithms.cluster_profiles`.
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
    if not (offered := group_columns(table)):
        raise Errors.no_groups()
    variable = next((v for v in offered if v.name == column), offered[0])
    if variable.is_continuous:
        table = _with_categories(table, variable)
        variable = table.domain[variable.name]
    found = given._replace(data=table).read(work, 0.1, key=variable.name)
    items = found.items
    codes = table.get_column(variable).astype(float)
    codes = codes if items.rows is None else codes[items.rows]
    if items.cases is not None:
        codes = _for_cases(codes, items.cases, variable.name)
    known = ~np.isnan(codes)
    values, own = np.unique(codes[known].astype(np.intp), return_inverse=True)
    if not len(values):
        raise Errors.empty_groups(variable.name)
    if len(values) > MOST_GROUPS:
        raise Errors.too_many_groups(variable.name, len(values), MOST_GROUPS)
    labels = np.full(len(codes), -1)
    labels[known] = own
    schema = _without_groups(found.schema.check(), variable.name)
    if not schema.having(Role.USE):
        raise Errors.no_features()

    grouped = schema if known.all() else schema.take(np.flatnonzero(known))
    profiled = profile(grouped, own, True, part(work.progress, 0.1, 0.9))
    descriptions = profiled.descriptions()
    rules = profiled.rules()
    real = np.array([variable.values[value] != OUTLIER_NAME for value in values])
    for number in np.flatnonzero(~real):
        descriptions[number] = "Rows that lie far from every cluster."
        rules[number] = "No rule."
    fields = profiled.fields
    notes = table_notes(schema) + left_out(schema, variable.name)
    notes += fact(
        f"{plural(int((~known).sum()), schema.noun)} in no group left out", not known.all()
    )
    notes += suspect_notes([schema[field.name] for field in fields])
    names = [field.name for field in fields]
    return ProfileClustering(
        items=items,
        labels=labels,
        count=len(values),
        sentence=_sentence(variable, profiled, real),
        notes=notes + fact("figures are medians or shares, against all other rows"),
        segments=_holds_segments(variable),
        variable=variable,
        values=values,
        given_names=tuple(variable.values[value] for value in values),
        descriptions=descriptions,
        rules=rules,
        profiled=profiled,
        compared=schema,
        passed_on=found.schema,
        heatmap=heatmap(
            profiled.found, profiled.reader, profiled.labels, names, list(map(_wording, fields))
        ),
        sketches=sketches(items.table, labels, len(values), variable.name),
    )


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


def _wording(field: Field) -> Wording:
    return field.levels if field.coded else partial(amount, field)


def _sentence(variable: Variable, profiled: Profiled, real: np.ndarray) -> str:
    """It calls them groups: whether they are clusters is for the widget before to say."""
    groups = f"the {plural(int(real.sum()), 'group')} in '{variable.name}'"
    if _holds_segments(variable):
        groups = f"the {real.sum()} {SEGMENTS} in '{variable.name}'"
    if real.sum() < 2:
        return f"Nothing to compare: '{variable.name}' has only one group."
    numbers = np.flatnonzero(real)
    named = {trait.column for k in numbers for trait in profiled.found.profiles[k].traits}
    named = named or {trait.column for k in numbers for trait in profiled.others[k]}
    if not named:
        return f"No column sets {groups} apart by more than chance."
    effects = profiled.found.effects[real].mean(axis=0)
    best = [profiled.fields[j].name for j in sorted(named, key=lambda j: -effects[j])[:3]]
    return f"{groups[0].upper()}{groups[1:]} differ most in {joined(best)}."
