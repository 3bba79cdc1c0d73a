"""The types and roles that Orange writes above a table's columns, or into their names."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from .plain_cells import MISSING_CELLS
from .texts import Texts

_TYPES = {
    **dict.fromkeys(("continuous", "c", "numeric", "n"), "number"),
    **dict.fromkeys(("discrete", "d", "categorical"), "category"),
    **dict.fromkeys(("string", "s", "text"), "text"),
    **dict.fromkeys(("time", "t"), "time"),
}
_FLAGS = {
    **dict.fromkeys(("class", "c"), "class"),
    **dict.fromkeys(("meta", "m", "weight", "w", "ignore", "i"), "meta"),
}
_FLAGGED_NAME = re.compile(r"([cimw][CNDST]?|[CNDST][cimw]?)#(\S.*)")  # but "C#" is a name


class Declared(NamedTuple):
    """What a file says about a column.

    `type` is "number", "category", "text" or "time", and `place` is "class" or "meta".
    Either is "" where the file is silent.
    """

    name: str
    type: str = ""
    place: str = ""
    levels: tuple[str, ...] = ()


def from_three_lines(lines: Sequence[Sequence[str]], below: Texts) -> list[Declared]:
    """The columns, if these lines are Orange's names, types and roles for the rows `below`."""
    if len(lines) < 3:
        return []
    names, types, flags = lines[:3]
    typed = all(not cell or cell in _TYPES or " " in cell for cell in types)
    flagged = all(word in _FLAGS or "=" in word for cell in flags for word in _words(cell))
    titles = not all(names) and sum(map(bool, types)) < len(types) - 1
    if not (typed and flagged and names[0] and any([*types, *flags])) or titles:
        return []
    for place, kind in enumerate(types):
        if " " in kind and not set(below[:, place]) <= {*_words(kind), *MISSING_CELLS}:
            return []  # no list of values, but a name or a unit
    return [
        Declared(
            name,
            _TYPES.get(kind, "category" if kind else ""),
            next((_FLAGS[word] for word in _words(flag) if word in _FLAGS), ""),
            tuple(_words(kind)) if " " in kind else (),
        )
        for name, kind, flag in zip(names, types, flags, strict=True)
    ]


def from_name(name: str) -> Declared:
    """``cD#species`` is a category, and the class."""
    if not (found := _FLAGGED_NAME.fullmatch(name)):
        return Declared(name)
    kind = next((_TYPES[letter.lower()] for letter in found[1] if letter.isupper()), "")
    place = next((_FLAGS[letter] for letter in found[1] if letter.islower()), "")
    return Declared(found[2], kind, place)


def _words(cell: str) -> list[str]:
    return [word.replace("\\ ", " ") for word in re.split(r"(?<!\\) ", cell) if word]
