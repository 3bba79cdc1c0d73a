"""Profiles of given labels, with the estimator's arguments for the columns."""

import numpy as np

from orangecontrib.tendency.columns import cells_of_frame, fit_schema
from orangecontrib.tendency.columns.arguments import choices_of
from orangecontrib.tendency.judging.comparison_table import ComparisonTable
from orangecontrib.tendency.judging.profiling import profile
from orangecontrib.tendency.wording.sizes import cluster_names


def profiled(frame, labels, rules=True, **arguments):
    cells = cells_of_frame(frame)
    schema = fit_schema(cells, choices_of(cells.fields, **arguments))
    return profile(schema, np.asarray(labels), int(max(labels)) + 1, None, rules)


def table_of(found):
    count = found.comparison.clusters
    names = [*cluster_names(count), "Outlier"][: len(found.described)]
    return ComparisonTable(found.comparison, names)
