"""Columns that are made from an input column and take its place, such as one for each answer."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from .cells import Cells, Filled
from .choices import Choice, Choices, Role
from .fields import Field
from .kinds.registry import guess_kind
from .schema import Cause, Column, Schema
from .summary import Summary

#: What we compute ourselves is no identifier, no date and no code.
_KINDS = ("constant", "flag", "ordered", "category", "amount", "number")
_AS_IT_IS = Choice(kept=True)


def with_parts(schema: Schema, choices: Choices) -> Schema:
    """With the parts that the columns' kinds ask for."""
    parts = []
    filled: list[Filled] = []
    for column in schema:
        if not column.field.coded or column.role not in (Role.USE, Role.DESCRIBE):
            continue
        cells = schema.cells.column(column.name)
        for field in column.kind.parts(
            Summary.of(column.field, cells, column.choice), column.choice
        ):
            field = with_free_name(field, schema.cells)
            values = field.read(column.field, cells).values
            filled.append((field, values))
            parts.append(part_of(column, field, values, chosen_for(field.name, schema, choices)))
    return replace(including(schema, parts), cells=schema.cells.with_columns(filled))


def part_of(parent: Column, field: Field, values: np.ndarray, choice: Choice) -> Column:
    """It has its parent's role, unless `choice` gives it its own."""
    part = Column(
        field,
        parent.kind,
        parent.role,
        "",
        choice,
        feature=parent.feature,
        cause=parent.cause,
        why=parent.why,
        parent=parent.parent or parent.name,
    )
    part = described(part, values)
    if part.role_chosen and choice.role == Role.USE:
        return replace(part.taken_in(""), why="Used by your choice.")
    if part.role_chosen:
        return part.left_out(Cause.USER, "Its role was set by you.", Role(choice.role))
    if part.kind.role is not Role.USE:
        return part.left_out(Cause.KIND, part.kind.why_not, part.kind.role)
    if choice.guess and not parent.role_chosen:
        why = f"An earlier widget left it out. {choice.guess}"
        return part.left_out(Cause.UPSTREAM, why, Role(choice.role))
    return replace(part, why="") if part.used else part


def described(column: Column, values: np.ndarray) -> Column:
    """With what these new `values` show. A kind that the user set, or that reads cells, stays."""
    summary = Summary.of(column.field, values, column.choice if column.suspects else _AS_IT_IS)
    column = replace(column, stepped=summary.stepped, blanks=summary.blanks)
    settled = column.overruled or column.kind.name not in _KINDS or column.field.levels
    if column.evidence and settled:
        return column
    kinds = [name for name in _KINDS if name != "ordered" or not column.field.coded]
    kind, evidence = guess_kind(summary, kinds)
    return replace(column, kind=kind, evidence=evidence)


def including(schema: Schema, parts: Iterable[Column]) -> Schema:
    """With each of the `parts` after its parent, whose place they take."""
    own: dict[str, list[Column]] = {}
    for part in parts:
        own.setdefault(part.parent, []).append(part)
    columns = {}
    for name, column in schema.columns.items():
        # The unit is the parent of its count of rows, and still names the units.
        replaced = name in own and column.role is not Role.UNIT
        columns[name] = replace(column, has_parts=True) if replaced else column
        columns |= {part.name: part for part in own.get(name, ())}
    return replace(schema, columns=columns)


def chosen_for(name: str, schema: Schema, choices: Choices) -> Choice:
    """Of a part, only the role can be chosen."""
    choice = choices.of(name).over(schema.given.upstream.get(name, Choice()))
    if choice.role in (Role.WEIGHT, Role.UNIT):
        return Choice()
    return Choice(choice.role, guess=choice.guess, tested=choice.tested)


def with_free_name(field: Field, cells: Cells) -> Field:
    while field.name in cells.fields:
        field = replace(field, name=f"{field.name}*")
    return field
