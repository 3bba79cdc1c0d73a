"""Keeps alive the module paths that saved models and tables of earlier versions refer to.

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
    "tables.automatic": {},
    "tables.automatic.fitted": {
        "AutomaticMeasure": "tables.old_formats",
        "FittedBlock": "tables.old_formats",
    },
    "tables.automatic.scaling": {
        "CategoryScale": "columns.scaling",
        "NumberScale": "columns.scaling",
    },
    "tables.automatic.word_counts": {"WordScale": "columns.automatic.word_counts"},
    "tables.categories": {
        "ClusterTransform": "tables.cluster_column",
        "Coder": "tables.old_formats",
        "JoinedIndicators": "tables.old_formats",
    },
    "tables.euclidean": {"Encoder": "tables.old_formats"},
    "tables.fitted_metrics": {
        "OrangeMetric": "tables.old_formats",
        "ProfileMetric": "tables.old_formats",
        "SparseMetric": "tables.old_formats",
        "_hamming": "columns.plain.pairwise",
        "_one_less_dot": "columns.plain.pairwise",
        "_pairwise": "columns.plain.pairwise",
    },
    "tables.metrics": {"DISTANCES": "columns.distances"},  # which `assess_table` referred to
}


class _OldModule(ModuleType):
    """Imports a class only when a pickle asks for it, so that `algorithms` needs no Orange."""

    def __getattr__(self, name: str) -> Any:
        classes = _MOVED[self.__name__.removeprefix(f"{__package__}.")]
        if name not in classes:
            raise AttributeError(name)
        return getattr(import_module(f"{__package__}.{classes[name]}"), name)


sys.modules.update({f"{__package__}.{old}": _OldModule(f"{__package__}.{old}") for old in _MOVED})
