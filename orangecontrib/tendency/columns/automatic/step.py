"""What a step of the Automatic distance is, and what the steps tell each other while fitting."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from ...algorithms._core.progress import Progress
from ..choices import Role
from ..scaling import Scaled
from ..schema import Cause, Column, Schema


class Part(NamedTuple):
    """One column, or several that are one thing together, with the scale of its coordinates."""

    names: tuple[str, ...]
    scaled: Scaled
    words: bool = False


@dataclass(eq=False)
class Draft:
    """The table while the steps are being fitted.

    Attributes
    ----------
    schema : as it was before the first step.
    inputs : the names of the columns that the first step gets.
    values : the rows as the latest step left them.
    columns : by name, what the steps have made of those columns so far.
    pinned : the names of the columns that no step may leave out.
    totals : the rows that are lines of totals.
    parts, sources : by number, what is still in use; and for each coordinate, its part's number.
    related : the parts with few values that the other columns predict.
    structureless : whether all parts have few values, and none is related.
    blank : which coordinates were blank, once they have been filled.
    inapplicable : the parts that do not apply to some group of rows.
    """

    schema: Schema
    inputs: list[str]
    values: Any
    columns: dict[str, Column]
    pinned: Collection[str]
    totals: tuple[int, ...] = ()
    parts: dict[int, Part] = field(default_factory=dict)
    sources: np.ndarray = field(default_factory=lambda: np.empty(0, np.intp))
    related: set[int] = field(default_factory=set)
    structureless: bool = False
    blank: np.ndarray = field(default_factory=lambda: np.empty((0, 0), bool))
    inapplicable: tuple[int, ...] = ()

    def columns_of(self, number: int) -> Iterator[Column]:
        return (self.columns[name] for name in self.parts[number].names)

    def name_of(self, number: int) -> str:
        return self.parts[number].names[0]

    def is_pinned(self, number: int) -> bool:
        return any(name in self.pinned for name in self.parts[number].names)

    def revise(self, number: int, **changes: Any) -> None:
        for column in self.columns_of(number):
            self.columns[column.name] = column.changed(**changes)

    def add_treatment(self, number: int, sentence: str) -> None:
        for column in self.columns_of(number):
            treatment = f"{column.treatment} {sentence}".strip()
            self.columns[column.name] = column.changed(treatment=treatment)

    def leave_out(self, number: int, cause: Cause, why: str, role: Role = Role.DESCRIBE) -> None:
        for column in self.columns_of(number):
            self.columns[column.name] = column.left_out(cause, why, role)
        del self.parts[number]
        self.related.discard(number)


class Step:
    """The rows that are clustered and new rows go through the same `transform`."""

    def fit(self, draft: Draft, progress: Progress) -> None:
        """Learn from `draft.values`, and note in the draft what was decided."""
        raise NotImplementedError

    def transform(self, values: Any, progress: Progress = None) -> Any:
        """The next step's input. Coordinates may be changed in place, but not a table's cells."""
        return values


class LeaveOut(Step):
    """A step that only leaves parts out. A subclass says which, in `choose`."""

    kept: np.ndarray

    def choose(self, draft: Draft) -> None:
        """Call `draft.leave_out` for each."""
        raise NotImplementedError

    def fit(self, draft: Draft, progress: Progress) -> None:
        self.choose(draft)
        self.kept = np.isin(draft.sources, list(draft.parts))
        draft.sources = draft.sources[self.kept]

    def transform(self, values: Any, progress: Progress = None) -> Any:
        return values if self.kept.all() else values[:, self.kept]
