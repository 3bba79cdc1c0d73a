"""All kinds. They are found by their modules, so that a new one needs no entry in a list."""

import pkgutil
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


def guess_kind(column: Summary) -> tuple[Kind, str]:
    """The first kind that recognises the column, with its evidence. One always does."""
    return next((kind, found) for kind in KINDS.values() if (found := kind.recognise(column)))
