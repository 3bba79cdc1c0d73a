"""From the estimator's parameters, or the command's flags, to `Choices`."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from typing import Any

from ..messages import OptionError, check_name
from .choices import Choice, Choices, Role
from .kinds.registry import KINDS

#: A column's name or several. Anything that is not text is taken by its `str`.
Names = Any


def choices_of(
    names: Collection[str],
    use: Names = None,
    describe: Names = None,
    ignore: Names = None,
    kinds: Mapping[Any, str] | None = None,
    keep: Names = None,
) -> Choices:
    """For a table with these `names`; `ClusterTendency` explains the rest.

    Examples
    --------
    >>> choices_of(["Age", "Churn"], describe="Churn").of("Churn").literal()
    {'role': 'describe'}
    """
    chosen: dict[str, dict[str, Any]] = defaultdict(dict)
    for role, listed in ((Role.USE, use), (Role.DESCRIBE, describe), (Role.IGNORE, ignore)):
        for name in _checked(listed, names):
            if (other := chosen[name].setdefault("role", role)) is not role:
                raise OptionError(f"{name!r} is under both {other} and {role}. Give it one role.")
    if use is not None and not _checked(use, names):
        raise OptionError("No column is named under use. Name some, or leave it out.")
    if not isinstance(kinds, Mapping | None):
        raise OptionError("Give the kinds by column, such as {'Region': 'category'}.")
    for name, kind in (kinds or {}).items():
        check_name(str(name), names, "column")
        check_name(str(kind), KINDS, "kind")
        chosen[str(name)]["kind"] = kind
    for name in _checked(keep, names):
        chosen[name]["kept"] = True
    columns = {name: Choice(**own) for name, own in chosen.items()}
    return Choices(columns, only_chosen=use is not None)


def _checked(listed: Names, names: Collection[str]) -> list[str]:
    if listed is None:
        return []
    several = isinstance(listed, Iterable) and not isinstance(listed, str)
    found = [str(name) for name in (listed if several else [listed])]
    for name in found:
        check_name(name, names, "column")
    return found
