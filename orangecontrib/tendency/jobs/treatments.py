"""`Judgement.treatments`: the schema in the form that scripts for earlier versions read."""

from dataclasses import dataclass
from enum import Enum
from typing import NamedTuple

from ..columns import Column, Schema


class Role(Enum):
    """What a column was taken for. The schema calls this its kind."""

    MEASUREMENT = "measurement"
    AMOUNT = "skewed amount"
    STEPS = "repeated values"
    FLAG = "yes/no"
    CATEGORY = "category"
    INDICATOR = "part of a category"
    WORD_COUNT = "word or item count"
    IDENTIFIER = "identifier"
    DATE = "date"
    CONSTANT = "constant or empty"


class SuspectCell(NamedTuple):
    row: int
    column: str
    value: float


@dataclass(frozen=True)
class Treatment:
    """One feature. `Column` explains the fields; its `group` is `category` here."""

    name: str
    role: Role
    used: bool
    chosen: bool
    unrelated: bool
    codes: tuple[float, ...]
    suspects: tuple[SuspectCell, ...]
    blanks: int
    category: tuple[str, ...]
    remark: str
    restates: str


def treatments(schema: Schema) -> tuple[Treatment, ...]:
    return tuple(
        Treatment(
            name=column.name,
            role=_role(column),
            used=column.used,
            chosen=column.role_chosen,
            unrelated=column.unrelated,
            codes=column.codes,
            suspects=tuple(
                SuspectCell(suspect.row, column.name, suspect.value)
                for suspect in column.suspects
                if suspect.row is not None and not suspect.kept
            ),
            blanks=column.blanks,
            category=column.group,
            remark=column.remark,
            restates=column.partner,
        )
        for column in schema.in_working_order()
        if column.feature or column.used
    )


def _role(column: Column) -> Role:
    if column.group:
        return Role.INDICATOR
    if column.counted:
        return Role.WORD_COUNT
    if column.kind.name in ("flag", "category", "identifier", "date", "constant"):
        return Role[column.kind.name.upper()]
    if column.stepped:
        return Role.STEPS
    return Role.AMOUNT if column.kind.name == "amount" else Role.MEASUREMENT
