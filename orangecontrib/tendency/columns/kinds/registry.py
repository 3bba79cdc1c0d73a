"""All kinds. They are found by their modules, so that a new one needs no entry in a list."""

import pkgutil
from collections.abc import Iterable
from importlib import import_module

from .. import kinds
from ..summary import Summary
from .base import Kind

_MODULES = [
    import_module(f"{kinds.__name__}.{module.name}")
    for module in pkgutil.iter_modules(kinds.__path__)
    if module.name not in ("base", "registry")
]

#: By name, in the order in which they are asked.
KINDS: dict[str, Kind] = {
    module.KIND.name: module.KIND for module in sorted(_MODULES, key=lambda m: m.KIND.rank)
}


def guess_kind(column: Summary, among: Iterable[str] = KINDS) -> tuple[Kind, str]:
    """The first kind that recognises the column, with its evidence. One always does."""
    return next((KINDS[name], found) for name in among if (found := KINDS[name].recognise(column)))
