"""The profile of each cluster."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._core.errors import InputError
from .._core.memory import require_memory
from .._core.progress import Progress, in_chunks, part, report, rows_per_chunk, spans
from .choosing import chosen
from .columns import ColumnReader
from .rules import Rule, find_rule
from .traits import ColumnTraits, Trait, compare

#: In a smaller cluster, even a large difference may fail the test against chance.
FEW_ROWS = 50

_THREADED_ROWS = 10_000  # in shorter columns, threads only wait for the interpreter
_RULE_COLUMNS = 10
_MARKED_CLUSTERS = 6
_TYPICAL_COLUMNS = 12
_TYPICAL_ROWS = 5


@dataclass(frozen=True, eq=False)
class Profile:
    """What sets one cluster apart.

    Attributes
    ----------
    size : its number of rows.
    traits : the few that matter, the strongest first, of which none restates another.
    rule : None if no short one does much better than guessing, or rules were not asked for.
    typical : up to five of its rows, the most typical first.
    """

    size: int
    traits: tuple[Trait, ...]
    rule: Rule | None
    typical: np.ndarray


@dataclass(frozen=True, eq=False)
class Profiles:
    """The result of `cluster_profiles`.

    Attributes
    ----------
    profiles : one for each cluster.
    effects : (clusters, columns) each trait's size, from 0 to 1; 0 where it may be chance.
    leads : for each column, how far each cluster lies above (to 1) or below (to -1) the other
        rows: (clusters, 1) for numbers, and (clusters, values) for categories.
    """

    profiles: tuple[Profile, ...]
    effects: np.ndarray
    leads: tuple[np.ndarray, ...]


def cluster_profiles(
    values: Any,
    labels: Any,
    *,
    categorical: Sequence[int] = (),
    missing_codes: Mapping[int, Sequence[float]] | None = None,
    rules: bool = True,
    alternatives: bool = False,
    small_clusters: bool = False,
    among: int = 0,
    progress: Progress = None,
) -> Profiles:
    """Find what sets each cluster apart from the other rows, in time that is linear in the cells.

    A column that differs only by chance is no trait, however many columns there are. There are no
    p-values, since clusters are mostly made from these same columns.

    Parameters
    ----------
    values : (n, d) dense or sparse array; NaN for missing cells.
    labels : (n,) clusters from 0; -1 for a row in none, which counts among the other rows.
    categorical : the columns that hold codes of categories, from 0.
    missing_codes : for some columns, further values that mean "missing".
    rules : False skips the rules and the typical rows.
    alternatives : lets a rule say "A or B": a condition may name several categories, and the rule
        may have an `alternative`.
    small_clusters : names the traits of a cluster of under 50 rows even where chance could give
        them. Each says whether it is `beyond_chance`.
    among : if these columns were picked as the most telling of more, the number of those.
    progress : called with the share done; cancels by returning True.

    Returns
    -------
    Profiles
        `profiles`, each with its `traits`, `rule` and `typical` rows; and the `effects`.

    References
    ----------
    The method is this package's own: see "Cluster profiles" under Methods in the manual.

    Examples
    --------
    >>> values = np.c_[np.random.default_rng(0).random(60), np.repeat([1, 9], 30)]
    >>> first = cluster_profiles(values, np.repeat([0, 1], 30)).profiles[0]
    >>> [(trait.column, trait.kind) for trait in first.traits], first.rule.conditions
    ([(1, 'lower')], (Condition(column=1, relation='<=', value=5.0),))
    """
    reader = ColumnReader(values, {c: tuple(v) for c, v in (missing_codes or {}).items()})
    n, d = reader.shape
    given = np.asarray(labels)
    if given.shape != (n,) or given.dtype.kind not in "iu" or given.min() < -1:
        raise InputError(f"The labels must be {n:,} whole numbers, from 0 or -1 for no cluster.")
    count = int(given.max()) + 1
    coded = np.isin(np.arange(d), categorical)
    require_memory(400 * (count + 1) * (d + 1), f"Describing {count:,} clusters", "Merge some.")
    for column in np.flatnonzero(coded).tolist():
        cells = reader.stored(column)[1]
        if ((cells < 0) | (cells % 1 > 0) | (cells > n + 10**5)).any():
            raise InputError(f"Column {column} is categorical: number its values from 0.")
    if not count:
        return Profiles((), np.empty((0, d)), ())
    groups = np.where(given < 0, count, given).astype(np.intp)
    sizes = np.bincount(groups, minlength=count + 1)

    def compare_columns(start: int, stop: int) -> list[ColumnTraits]:
        return [compare(reader, j, groups, sizes, coded[j], among or d) for j in range(start, stop)]

    step = min(50, rows_per_chunk(8 * n))
    if n < _THREADED_ROWS:
        chunks = [compare_columns(*span) for span in spans(d, step, part(progress, 0, 0.6))]
    else:
        chunks = in_chunks(compare_columns, d, step, part(progress, 0, 0.6))
    compared = [column for chunk in chunks for column in chunk]
    seen = [[column.traits[number] for column in compared] for number in range(count)]
    tested = [[t if t and t.beyond_chance else None for t in traits] for traits in seen]
    effects = _effects(tested)
    is_small = (sizes[:-1] < FEW_ROWS) & small_clusters
    eligible = [seen[k] if is_small[k] else tested[k] for k in range(count)]
    # A cluster with no mark of its own is told by lacking those of the largest others.
    strengths = _effects(eligible)
    largest = np.argsort(-sizes[:-1], kind="stable")[:_MARKED_CLUSTERS]
    marks = [int(strengths[k].argmax()) for k in largest if strengths[k].any()]
    profiles = []
    for number, own in enumerate(strengths):
        report(progress, 0.6 + 0.4 * number / count)
        members = groups == number
        traits = chosen(eligible[number], reader, members)
        ranked = np.argsort(-own, kind="stable")[: np.count_nonzero(own > 0)].tolist()
        rule = None
        typical = np.empty(0, np.intp)
        if rules:
            useful = [*ranked[:_RULE_COLUMNS], *marks] if traits else []
            rule = find_rule(reader, useful, coded, members, alternatives)
            telling = ranked[:_TYPICAL_COLUMNS] or range(min(d, _TYPICAL_COLUMNS))
            typical = _typical_rows(reader, telling, coded, members)
        profiles.append(Profile(int(sizes[number]), traits, rule, typical))
    report(progress, 1)
    return Profiles(tuple(profiles), effects, tuple(column.leads for column in compared))


def _effects(traits: list[list[Trait | None]]) -> np.ndarray:
    return np.array([[trait.effect if trait else 0.0 for trait in own] for own in traits])


def _typical_rows(
    reader: ColumnReader, columns: Sequence[int], categorical: np.ndarray, members: np.ndarray
) -> np.ndarray:
    """The rows nearest to the cluster's medians and commonest values."""
    rows = np.flatnonzero(members)
    apart = np.zeros(len(rows))
    for column in columns:
        own = reader.cells(column, rows)
        known = own[~np.isnan(own)]
        if not len(known):
            continue
        if categorical[column]:
            apart += 2 * (own != np.bincount(known.astype(np.intp)).argmax())
        else:
            gaps = np.abs(own - np.median(known))
            apart += np.nan_to_num(np.minimum(gaps / (np.nanmean(gaps) or 1), 3), nan=3)
    return rows[np.argsort(apart, kind="stable")[:_TYPICAL_ROWS]]
