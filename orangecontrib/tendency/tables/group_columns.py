"""The columns of a table that can hold groups, whichever program found those."""

import re

import numpy as np
from Orange.data import DiscreteVariable, Domain, Table, Variable
from Orange.preprocess.discretize import Discretizer

from ..wording.sizes import CLUSTER_NAME
from .conversion import DIVISION

_MOST_NUMBERED = 50
_GROUP_WORDS = re.compile("cluster|segment|group|label|class", re.IGNORECASE)


def group_columns(table: Table) -> list[Variable]:
    """The columns that can hold groups, the likeliest first: the latest Cluster, then the class."""
    domain = table.domain
    columns = (*domain.class_vars, *domain.metas[::-1], *domain.attributes)
    found = [v for v in columns if v.is_discrete or _numbers_groups(table, v)]
    ranks = {
        v: (
            not (v.is_discrete and v in domain.metas and is_cluster(v)),
            not is_cluster(v),
            not (v in domain.class_vars or _GROUP_WORDS.search(v.name)),
            v.name.split(" (")[0] in ("Selected", "Sampled"),
        )
        for v in found
    }
    return sorted(found, key=ranks.__getitem__)


def is_cluster(variable: Variable) -> bool:
    return variable.name.split(" (")[0].casefold() == CLUSTER_NAME.casefold()


def holds_segments(variable: Variable) -> bool:
    return bool(variable.attributes.get(DIVISION))


def _numbers_groups(table: Table, variable: Variable) -> bool:
    """Other programs export their clusters as 0, 1, 2."""
    if not (variable.is_continuous and _GROUP_WORDS.search(variable.name)):
        return False
    values = np.unique(table.get_column(variable).astype(float))
    return len(values) <= _MOST_NUMBERED and not np.nansum(values % 1)


def with_categories(table: Table, numbered: Variable) -> Table:
    """With a column of numbered groups as a category."""
    values = np.unique(table.get_column(numbered).astype(float))
    values = values[~np.isnan(values)]
    codes = Discretizer(numbered, ((values[1:] + values[:-1]) / 2).tolist())
    made = DiscreteVariable(numbered.name, [f"{value:.0f}" for value in values], codes)
    parts = table.domain.attributes, table.domain.class_vars, table.domain.metas
    return table.transform(Domain(*([made if v is numbered else v for v in p] for p in parts)))
