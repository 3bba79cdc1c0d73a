"""Keeps alive the module paths that saved models and tables of format version 1 refer to.

Save Model and Save Data pickle the `compute_value` of our columns by module path. When such a
class moves, add its old place here.
"""

import sys
from importlib import import_module
from types import ModuleType
from typing import Any

#: Old module, and for each class that it held the present one.
_MOVED = {
    "algorithms.categorical.bayes": {"NaiveBayes": "algorithms._cdcs.naive_bayes"},
    "algorithms.categorical.coding": {"Coding": "algorithms._cdcs.coding"},
    "algorithms.categorical.hierarchy": {"Labeller": "algorithms._cdcs.hierarchy"},
    "tables.mapping": {
        "MapTransform": "tables.sammon_columns",
        "MapColumn": "tables.sammon_columns",
    },
}


class _OldModule(ModuleType):
    """Imports a class only when a pickle asks for it, so that `algorithms` needs no Orange."""

    def __getattr__(self, name: str) -> Any:
        classes = _MOVED[self.__name__.removeprefix(f"{__package__}.")]
        if name not in classes:
            raise AttributeError(name)
        return getattr(import_module(f"{__package__}.{classes[name]}"), name)


sys.modules.update({f"{__package__}.{old}": _OldModule(f"{__package__}.{old}") for old in _MOVED})
