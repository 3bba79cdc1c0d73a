"""A cluster's rule in words."""

from collections.abc import Callable

import numpy as np

from ..algorithms._profiles.rules import Condition, Rule
from .numbers import NumberFormat, in_a_sentence, percent

NO_RULE = "No short rule sets it apart."


def rule_text(rule: Rule | None, format_of: Callable[[int], NumberFormat]) -> str:
    """``Age ≤ 30 and Region is North or East: covers 92%, right 88%``."""
    if rule is None:
        return NO_RULE
    ways = [
        " and ".join(_condition(condition, format_of(condition.column)) for condition in conditions)
        for conditions in filter(None, (rule.conditions, rule.alternative))
    ]
    figures = f"covers {percent(rule.coverage)}, right {percent(rule.precision)}"
    return f"{'; or else '.join(ways)}: {figures}"


def _condition(condition: Condition, numbers: NumberFormat) -> str:
    field = numbers.field
    name = in_a_sentence(field.name)
    if condition.relation in ("blank", "given"):
        return f"{name} is {condition.relation}"
    if field.coded:
        values = np.atleast_1d(condition.value).astype(int)
        verb = "is not" if condition.relation == "!=" else "is"
        return f"{name} {verb} {' or '.join(in_a_sentence(field.levels[v]) for v in values)}"
    above = condition.relation == ">"
    value = condition.value
    if field.levels:  # a threshold lies between two answers
        value = float(np.floor(value))
    (limit,) = numbers.exactly(value)
    if field.period:
        start = numbers.text(field.start)
        span = f"after {limit} and before {start}" if above else f"from {start} to {limit}"
        return f"{name} is {span}"
    return f"{name} {'>' if above else '≤'} {in_a_sentence(limit) if field.levels else limit}"
