"""What was done to the data on its way, to be shown and reported."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from .algorithms._core.checks import listing


class Offer(NamedTuple):
    """Another plausible way to read the table, which is one click or one flag away.

    Attributes
    ----------
    text : what suggests it, in whole sentences.
    button : what a click on it does.
    action : "unit", "weight", "blank_is_zero", "ordered", "levels", "shapes" or "divide".
    names : the columns that it concerns; for "divide", the number of segments.
    """

    text: str
    button: str
    action: str
    names: tuple[str, ...]


@dataclass(frozen=True)
class Notes:
    """`facts` are short phrases for the line under the sentence.

    `causes` pairs the name of each warning in `messages.Warnings` with its text.
    """

    facts: tuple[str, ...] = ()
    causes: tuple[tuple[str, str], ...] = ()
    offers: tuple[Offer, ...] = ()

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
        return Notes(
            self.facts + other.facts, self.causes + other.causes, self.offers + other.offers
        )


def fact(text: str, when: object = True) -> Notes:
    """Notes with this one fact, or with none unless `when`."""
    return Notes(facts=(text,) if when else ())


def plural(count: int, noun: str) -> str:
    """``1 row``, ``2,000 rows``."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def quoted(names: Iterable[str], most: int = 3) -> str:
    """``'a', 'b', 'c' and 4 more``."""
    return listing([repr(name) for name in names], most)


def joined(parts: list[str]) -> str:
    """``a, b and c``."""
    return " and ".join(filter(None, [", ".join(parts[:-1]), *parts[-1:]]))
