"""What was done to the data on its way, to be shown and reported."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Notes:
    """`facts` are short phrases for the line under the answer; `warnings` are whole sentences."""

    facts: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    def __add__(self, other: "Notes") -> "Notes":
        return Notes(self.facts + other.facts, self.warnings + other.warnings)


def fact(text: str, when: object = True) -> Notes:
    """Notes with this one fact, or with none unless `when`."""
    return Notes(facts=(text,) if when else ())


def warning(text: str, when: object = True) -> Notes:
    """Notes with this one warning, or with none unless `when`."""
    return Notes(warnings=(text,) if when else ())


def plural(count: int, noun: str) -> str:
    """``1 row``, ``2,000 rows``."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def joined(parts: list[str]) -> str:
    """``a, b and c``."""
    return " and ".join(filter(None, [", ".join(parts[:-1]), *parts[-1:]]))
