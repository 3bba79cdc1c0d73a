"""The offers that hold whatever the method is."""

from dataclasses import replace

from ...notes import Notes
from ..schema import Schema
from .orders import offers_of_orders
from .units import offer_of_a_unit
from .weights import with_likely_weights


def with_offers(schema: Schema, batteries: list[list[str]]) -> Schema:
    """`batteries` are the groups of columns that share their answers."""
    offers = (*offer_of_a_unit(schema), *offers_of_orders(schema, batteries))
    return with_likely_weights(replace(schema, notes=schema.notes + Notes(offers=offers)))
