"""Columns that have the same answers, as the questions of a survey do, and so one scale."""

from collections.abc import Mapping
from dataclasses import replace

from .cells import Cells
from .choices import Choice
from .constants import MOST_POINTS
from .fields import spelling


def batteries(cells: Cells) -> list[list[str]]:
    """The names of columns with few values, in groups. Each shares most answers with its first."""
    short = [f for f in cells.fields.values() if f.coded and 2 <= len(f.levels) <= MOST_POINTS]
    groups: dict[frozenset[str], list[str]] = {}
    homes: dict[frozenset[str], frozenset[str]] = {}
    for field in sorted(short, key=lambda field: -len(field.levels)):
        own = frozenset(map(spelling, field.levels))
        if own not in homes:
            alike = (first for first in groups if len(own & first) > 2 * len(own - first))
            homes[own] = next(alike, own)
        groups.setdefault(homes[own], []).append(field.name)
    places = {name: place for place, name in enumerate(cells.fields)}
    return [sorted(names, key=places.__getitem__) for names in groups.values()]


def answers_of(cells: Cells, names: list[str]) -> tuple[str, ...]:
    """All that occur in these columns, each in one spelling."""
    levels = (level for name in names for level in cells.fields[name].levels)
    return tuple({spelling(level): level for level in levels}.values())


def with_shared_orders(cells: Cells, choices: Mapping[str, Choice]) -> dict[str, Choice]:
    """An order that the user gave one column holds for all that have much the same answers."""
    shared = dict(choices)
    for name, given in choices.items():
        if not given.levels:
            continue
        points = set(map(spelling, given.levels))
        own_answers = set(map(spelling, cells.fields[name].levels))
        for other, field in cells.fields.items():
            if field.coded and not shared[other].kind and len(field.levels) <= MOST_POINTS:
                own = set(map(spelling, field.levels))
                if len(own & points) > max(1, 2 * len(own - points - own_answers)):
                    shared[other] = replace(shared[other], kind=given.kind, levels=given.levels)
    return shared
