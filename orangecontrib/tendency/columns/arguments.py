"""From the estimator's parameters, or the command's flags, to `Choices`."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from typing import Any

from ..messages import OptionError, check_name
from .choices import VARIANTS, Choice, Choices, Role
from .kinds.registry import KINDS

#: A column's name or several. Anything that is not text is taken by its `str`.
Names = Any
#: Those of `choices_of`, which are also the names of the estimator's parameters and of the flags.
ARGUMENTS = (
    *("use", "describe", "ignore", "kinds", "keep", "blank_is_zero", "as_typed"),
    *("weight", "weight_type", "unit", "unit_type"),
)


def choices_of(
    names: Collection[str],
    use: Names = None,
    describe: Names = None,
    ignore: Names = None,
    kinds: Mapping[Any, Any] | None = None,
    keep: Names = None,
    *,
    blank_is_zero: Names = None,
    as_typed: Names = None,
    weight: Any = None,
    weight_type: str | None = None,
    unit: Any = None,
    unit_type: str | None = None,
) -> Choices:
    """For a table with these `names`; `ClusterTendency` explains the rest.

    Examples
    --------
    >>> choices_of(["Age", "Churn"], describe="Churn").of("Churn").literal()
    {'role': 'describe'}
    """
    chosen: dict[str, dict[str, Any]] = defaultdict(dict)
    for role, listed in zip(Role, (use, describe, ignore, weight, unit), strict=True):
        for name in _checked(listed, names):
            if (other := chosen[name].setdefault("role", role)) is not role:
                raise OptionError(f"{name!r} is under both {other} and {role}. Give it one role.")
    if use is not None and not _checked(use, names):
        raise OptionError("No column is named under use. Name some, or leave it out.")
    if not isinstance(kinds, Mapping | None):
        raise OptionError("Give the kinds by column, such as {'Region': 'category'}.")
    for name, kind in (kinds or {}).items():
        check_name(str(name), names, "column")
        chosen[str(name)] |= _kind(kind)
    for key, listed in {"kept": keep, "blank_is_zero": blank_is_zero, "as_typed": as_typed}.items():
        for name in _checked(names if listed is True else listed, names):
            chosen[name][key] = True
    for role, holder, variant in ((Role.WEIGHT, weight, weight_type), (Role.UNIT, unit, unit_type)):
        if len(holders := _checked(holder, names)) > 1:
            raise OptionError(f"Only one column can be the {role}.")
        if variant is not None:
            check_name(str(variant), VARIANTS[role], f"type of {role}")
            if not holders:
                raise OptionError(f"A type of {role} is given, but no {role}. Name its column.")
            chosen[holders[0]]["variant"] = variant
    columns = {name: Choice(**own) for name, own in chosen.items()}
    return Choices(columns, only_chosen=use is not None)


def _kind(kind: Any) -> dict[str, Any]:
    """From a kind's name, ``cyclic:24``, ``low<mid<high``, or a list of levels."""
    if isinstance(kind, str) and "<" in kind:
        kind = [level.strip() for level in re.split(r"(?<=[^<\s])\s*<", kind)]
    if isinstance(kind, Iterable) and not isinstance(kind, str):
        levels = tuple(map(str, kind))
        if len(set(levels)) < max(2, len(levels)):
            raise OptionError(f"An order needs two or more different levels, not {list(levels)}.")
        return {"kind": "ordered", "levels": levels}
    name, colon, period = str(kind).partition(":")
    check_name(name, KINDS, "kind")
    if colon and not (name == "cyclic" and re.fullmatch(r"\d+(\.\d+)?", period) and float(period)):
        raise OptionError(f"Only cyclic takes a number, its period, as in cyclic:24; not {kind!r}.")
    return {"kind": name, "period": float(period or 0)}


def _checked(listed: Names, names: Collection[str]) -> list[str]:
    if listed is None or listed is False:
        return []
    several = isinstance(listed, Iterable) and not isinstance(listed, str)
    found = [str(name) for name in (listed if several else [listed])]
    for name in found:
        check_name(name, names, "column")
    return found
