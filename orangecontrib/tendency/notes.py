"""What was done to the data on its way, to be shown and reported."""

from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class Notes:
    """`facts` are short phrases for the line under the sentence.

    `causes` pairs the name of each warning in `messages.Warnings` with its text.
    """

    facts: tuple[str, ...] = ()
    causes: tuple[tuple[str, str], ...] = ()

    @property
    def warnings(self) -> tuple[str, ...]:
        """Whole sentences."""
        return tuple(text for _, text in self.causes)

    @property
    def details(self) -> str:
        """The facts as one line."""
        line = " · ".join(self.facts)
        return line[:1].upper() + line[1:]

    def __add__(self, other: "Notes") -> "Notes":
        return Notes(self.facts + other.facts, self.causes + other.causes)


def fact(text: str, when: object = True) -> Notes:
    """Notes with this one fact, or with none unless `when`."""
    return Notes(facts=(text,) if when else ())


def plural(count: int, noun: str) -> str:
    """``1 row``, ``2,000 rows``."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def joined(parts: list[str]) -> str:
    """``a, b and c``."""
    return " and ".join(filter(None, [", ".join(parts[:-1]), *parts[-1:]]))


def describe_clusters(labels: np.ndarray, count: int, noun: str, word: str = "cluster") -> str:
    """``2 clusters of 50 and 98 rows, and 2 outliers``."""
    sizes = np.bincount(labels + 1, minlength=count + 1).tolist()
    outliers, sizes = sizes[0], sizes[1:]
    text = plural(count, word)
    if count > 6:
        same = min(sizes) == max(sizes)
        text += f" of {'' if same else f'{min(sizes):,} to '}{plural(max(sizes), noun)}"
    elif count:
        text += f" of {joined([*(f'{size:,}' for size in sizes[:-1]), plural(sizes[-1], noun)])}"
    return text + (f", and {plural(outliers, 'outlier')}" if outliers else "")
