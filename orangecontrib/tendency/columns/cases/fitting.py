"""From rows to cases, by the columns that have the roles "weight" and "unit"."""

from dataclasses import replace

from ...messages import Errors, TableError
from ...notes import quoted
from ..choices import VARIANTS, Choices, Role
from ..schema import Schema
from .units import with_units
from .weights import with_weights


def with_cases(schema: Schema, choices: Choices) -> Schema:
    """If the weight or the unit cannot be used, that is among the `errors` of the result."""
    try:
        for role in VARIANTS:
            if len(names := [column.name for column in schema.having(role)]) > 1:
                raise Errors.several_holders(role, quoted(names))
        weight = schema.holder(Role.WEIGHT)
        found = with_weights(schema, weight) if weight else schema
        unit = found.holder(Role.UNIT)
        return with_units(found, unit, choices) if unit else found
    except TableError as error:
        return replace(schema, errors=(*schema.errors, error))
