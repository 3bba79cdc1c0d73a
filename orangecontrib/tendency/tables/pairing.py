"""Which row of a table each row of a matrix is, when both are connected."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import count
from typing import Any

import numpy as np
from Orange.data import Table, Variable

from ..algorithms._core.checks import listing
from ..columns.names import named_like_a_key
from ..messages import Warnings
from ..notes import Notes, fact
from .headings import cell_texts
from .items import Items

_MOST_SHARED = 200  # columns
_CELLS = "their cells"


def labels_of(given: Any) -> list[str] | None:
    """The names along one side of a matrix, if it has any."""
    if isinstance(given, Table):
        label = Items(given).default_label()
        return None if label is None else [text.strip() for text in cell_texts(given, label)]
    return None if given is None else [str(getattr(item, "name", item)).strip() for item in given]


def pair(own: Items, data: Table) -> tuple[np.ndarray | None, Items, Notes]:
    """The rows of the matrix to take, if not all as they stand; their items; and what to say.

    Rows are matched by id, then by name or content, and by position if there is nothing else.
    """
    ids = own.table.ids.tolist()
    if len(ids) == len(data) and np.array_equal(ids, data.ids):
        return None, Items(data), Notes()
    how = "ids"
    places = _places(ids, data.ids.tolist())
    rivals: list[str] = []
    names = None if own.numbered else labels_of(own.table)
    if (places < 0).all() and not own.numbered:
        options = _by_content(own.table, names, data)
        label = own.default_label()
        ranks = {name: _rank(name, found, label) for name, found in options.items()}
        best = max(ranks, key=ranks.__getitem__, default="")
        # Labels 1, 2, 3 also occur among any counts, so most rows must match.
        if best and 2 * (options[best] >= 0).sum() > min(len(own), len(data)):
            how = best
            places = options[best]
            rivals = [n for n in ranks if ranks[n] == ranks[best] and (options[n] != places).any()]
    if (places < 0).all():
        if len(data) != len(own):
            return None, own, Warnings.data_ignored()
        named = bool(names) and (Items(data).default_label() is not None or _counts_rows(names))
        notes = fact("rows of Data paired with the distances by position")
        return None, Items(data), notes + Warnings.paired_by_position(when=named)

    matched = np.flatnonzero(places >= 0)
    order = matched[np.argsort(places[matched])]
    rows = places[order]
    notes = fact(f"rows of Data matched with the distances by {how}")
    notes += Warnings.two_pairings(how, listing(rivals), when=rivals)
    theirs = Items(data)
    for side, items, lone in (
        ("Data", theirs, np.setdiff1d(np.arange(len(data)), rows)),
        ("Distances", own, np.flatnonzero(places < 0)),
    ):
        more = f" and {len(lone) - 5:,} more" * (len(lone) > 5)
        named_rows = listing([items.name(row) for row in lone[:5].tolist()]) + more
        notes += Warnings.unmatched_rows(side, named_rows, when=len(lone))
    items = theirs if len(rows) == len(data) else Items(data[rows], given=data, rows=rows)
    return None if np.array_equal(order, np.arange(len(own))) else order, items, notes


def _by_content(own: Table, names: list[str] | None, data: Table) -> dict[str, np.ndarray]:
    """The places of its rows in `data`: by their `names`, and by the columns that both have."""
    columns = [*data.domain.metas, *data.domain.variables]
    options = {}
    for column in columns if names else ():
        # Any ranking holds the numbers 1 to n too.
        if not (column.is_continuous and _counts_rows(names)) or named_like_a_key(column.name):
            options[repr(column.name)] = _places(names or [], [*cell_texts(data, column)])
    shared = [c.name for c in columns if c.name in own.domain][:_MOST_SHARED]
    texts = [[cell_texts(t, t.domain[name]) for name in shared] for t in (own, data)]
    for name, ours, theirs in zip(shared, *texts, strict=True):
        if own.domain[name] in own.domain.metas and not own.domain[name].is_string:
            options[repr(name)] = _places([*ours], [*theirs])
    if own.domain.attributes and all(f.name in data.domain for f in own.domain.attributes):
        # Equal rows are told apart by their turn; their distances are the same
        options[_CELLS] = _places(*(_with_turns(zip(*cells, strict=True)) for cells in texts))
    return options


def _counts_rows(names: list[str] | None) -> bool:
    numbers = {int(name) if name.isdecimal() else -2 for name in names or ()}
    return bool(numbers) and min(numbers) in (0, 1) and max(numbers) - min(numbers) < len(numbers)


def _rank(how: str, places: np.ndarray, label: Variable | None) -> tuple[int, bool, bool, bool]:
    """The most matches first; then the cells, the labels' own column, and one named like a key."""
    name = how.strip("'\"")
    key = named_like_a_key(name) or "name" in name.casefold()
    return int((places >= 0).sum()), how == _CELLS, label is not None and name == label.name, key


def _with_turns(rows: Iterable[tuple[str, ...]]) -> list[tuple[tuple[str, ...], int]]:
    seen: dict[tuple[str, ...], Iterator[int]] = defaultdict(count)
    return [(row, next(seen[row])) for row in rows]


def _places(keys: Sequence[Any], among: Sequence[Any]) -> np.ndarray:
    """The place of each key, or -1. Repeated keys match nothing, unless all are in one order."""
    if list(keys) == list(among) and len(set(keys)) > len(keys) / 2:
        return np.arange(len(keys))

    def unique(values: Sequence[Any]) -> dict[Any, int]:
        found: dict[Any, int] = {}
        for place, value in enumerate(values):
            value = value.strip().casefold() if isinstance(value, str) else value
            value = (
                int(value) if isinstance(value, str) and value.isdecimal() else value
            )  # 007 is 7
            found[value] = -1 if value in found or value == "" else place
        return found

    theirs = unique(among)
    places = np.full(len(keys), -1)
    for key, place in unique(keys).items():
        if place >= 0:
            places[place] = theirs.get(key, -1)
    return places
