"""The profile of each cluster."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np

from .._core.errors import InputError
from .._core.memory import require_memory
from .._core.progress import Progress, in_chunks, part, report, rows_per_chunk, spans
from .columns import ColumnReader
from .rules import Rule, find_rule
from .traits import Comparison, Trait, compare

MOST_TRAITS = 4

_LEAST_EFFECT = 0.15
_BESIDE_THE_BEST = 0.6  # a trait is named if it has this share of the largest effect
_THREADED_ROWS = 10_000  # in shorter columns, threads only wait for the interpreter
_RULE_COLUMNS, _MARKED_CLUSTERS = 10, 6
_TYPICAL_COLUMNS, _TYPICAL_ROWS = 12, 5


@dataclass(frozen=True, eq=False)
class Profile:
    """What sets one cluster apart.

    Attributes
    ----------
    size : its number of rows.
    traits : the few that matter, the strongest first; none if it differs only by chance.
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
    (n, d), given = reader.shape, np.asarray(labels)
    if given.shape != (n,) or given.dtype.kind not in "iu" or given.min() < -1:
        raise InputError(f"The labels must be {n:,} whole numbers, from 0 or -1 for no cluster.")
    count, coded = int(given.max()) + 1, np.isin(np.arange(d), categorical)
    require_memory(400 * (count + 1) * (d + 1), f"Describing {count:,} clusters", "Merge some.")
    for column in np.flatnonzero(coded).tolist():
        cells = reader.stored(column)[1]
        if ((cells < 0) | (cells % 1 > 0) | (cells > n + 10**5)).any():
            raise InputError(f"Column {column} is categorical: number its values from 0.")
    if not count:
        return Profiles((), np.empty((0, d)), ())
    groups = np.where(given < 0, count, given).astype(np.intp)
    sizes = np.bincount(groups, minlength=count + 1)

    def compare_columns(start: int, stop: int) -> list[Comparison]:
        return [compare(reader, j, groups, sizes, coded[j]) for j in range(start, stop)]

    step, first = min(50, rows_per_chunk(8 * n)), part(progress, 0, 0.6)
    if n < _THREADED_ROWS:
        chunks = [compare_columns(*span) for span in spans(d, step, first)]
    else:
        chunks = in_chunks(compare_columns, d, step, first)
    compared = [comparison for chunk in chunks for comparison in chunk]
    effects = np.array([[t.effect if t else 0 for t in c.traits] for c in compared])
    effects = effects.reshape(d, count).T
    column_of = lru_cache(3 * _TYPICAL_COLUMNS)(reader.__getitem__)
    # A cluster with no mark of its own is told by lacking those of the largest others.
    largest = np.argsort(-sizes[:-1], kind="stable")[:_MARKED_CLUSTERS]
    marks = [int(effects[k].argmax()) for k in largest if effects[k].any()]
    profiles = []
    for number in range(count):
        report(progress, 0.6 + 0.4 * number / count)
        members, own = groups == number, effects[number]
        ranked = np.argsort(-own, kind="stable")[: np.count_nonzero(own)].tolist()
        least = max(_LEAST_EFFECT, _BESIDE_THE_BEST * own.max(initial=0))
        named = [compared[j].traits[number] for j in ranked[:MOST_TRAITS] if own[j] >= least]
        traits = tuple(
            trait if coded[trait.column] else _with_medians(trait, column_of(trait.column), members)
            for trait in filter(None, named)
        )
        rule, typical = None, np.empty(0, np.intp)
        if rules:
            useful = {j: column_of(j) for j in (*ranked[:_RULE_COLUMNS], *marks) if traits}
            rule = find_rule(useful, coded, members)
            telling = ranked[:_TYPICAL_COLUMNS] or range(min(d, _TYPICAL_COLUMNS))
            typical = _typical_rows({j: column_of(j) for j in telling}, coded, members)
        profiles.append(Profile(int(sizes[number]), traits, rule, typical))
    report(progress, 1)
    return Profiles(tuple(profiles), effects, tuple(comparison.leads for comparison in compared))


def _with_medians(trait: Trait, cells: np.ndarray, members: np.ndarray) -> Trait:
    if trait.kind == "blank":
        return trait
    known = ~np.isnan(cells)
    own, others = (float(np.median(cells[known & side])) for side in (members, ~members))
    if trait.kind == "between":
        inside = cells[members & (cells > trait.values[0]) & (cells <= trait.values[1])]
        low, high, rest = float(inside.min()), float(inside.max()), cells[known & ~members]
        share = float(np.mean((rest >= low) & (rest <= high)))
        trait = replace(trait, values=(low, high), other_share=share, effect=trait.share - share)
    elif trait.kind == "lower" and cells[known].min() == trait.values[1]:
        trait = replace(trait, values=(trait.values[1],) * 2)
    return replace(trait, median=own, other_median=others)


def _typical_rows(
    columns: dict[int, np.ndarray], categorical: np.ndarray, members: np.ndarray
) -> np.ndarray:
    """The rows nearest to the cluster's medians and commonest values."""
    rows = np.flatnonzero(members)
    apart = np.zeros(len(rows))
    for column, cells in columns.items():
        own = cells[rows]
        if not len(known := own[~np.isnan(own)]):
            continue
        if categorical[column]:
            apart += 2 * (own != np.bincount(known.astype(np.intp)).argmax())
        else:
            gaps = np.abs(own - np.median(known))
            apart += np.nan_to_num(np.minimum(gaps / (np.nanmean(gaps) or 1), 3), nan=3)
    return rows[np.argsort(apart, kind="stable")[:_TYPICAL_ROWS]]
