"""One name for each column, from a header of several lines."""

from collections import Counter
from collections.abc import Sequence


def joined_names(lines: Sequence[Sequence[str]], main: int) -> list[str]:
    """The lines down to `main` always count. Those below, such as units, only tell names apart.

    >>> joined_names([["", "Men", "", "Women", ""], ["Town", "2020", "2021", "2020", "2021"]], 1)
    ['Town', 'Men 2020', 'Men 2021', 'Women 2020', 'Women 2021']
    >>> joined_names([["", "Height", "Rank", "Rank"], ["Town", "(cm)", "2020", "2021"]], 0)
    ['Town', 'Height', 'Rank 2020', 'Rank 2021']
    """
    columns = list(zip(*_spread(lines), strict=True))
    names = [_joined(parts[: main + 1]) for parts in columns]
    for depth in range(main + 2, len(lines) + 1):
        counts = Counter(names)
        names = [
            name if name and counts[name] == 1 else _joined(parts[:depth])
            for name, parts in zip(names, columns, strict=True)
        ]
    return names


def _spread(lines: Sequence[Sequence[str]]) -> list[list[str]]:
    """A name over several columns is written in the first. This repeats it in the others."""
    spread = [list(line) for line in lines]
    for depth, line in enumerate(spread[:-1]):
        parted = [any(parts) for parts in zip(*lines[depth + 1 :], strict=True)]
        for place in range(1, len(line)):
            starts_anew = any(above[place] for above in lines[: depth + 1])
            if not starts_anew and parted[place - 1] and parted[place]:
                line[place] = line[place - 1]
    return spread


def _joined(parts: Sequence[str]) -> str:
    return " ".join(dict.fromkeys(" ".join(part.split()) for part in parts if part))
