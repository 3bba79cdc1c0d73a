"""The widgets, and comparing what two of them send."""

import numpy as np
from Orange.data import Table

from orangecontrib.tendency.widgets.owcdcs import OWCDCS
from orangecontrib.tendency.widgets.owcovat import OWCoVAT
from orangecontrib.tendency.widgets.owdarkblocks import OWDarkBlockCounter
from orangecontrib.tendency.widgets.owivat import OWIVAT
from orangecontrib.tendency.widgets.owprofiles import OWClusterProfiles
from orangecontrib.tendency.widgets.owsammon import OWSammon
from orangecontrib.tendency.widgets.owspecvat import OWSpecVAT
from orangecontrib.tendency.widgets.owspreadsheet import OWSpreadsheet
from orangecontrib.tendency.widgets.owtendency import OWClusterTendency
from orangecontrib.tendency.widgets.owvat import OWVAT

ON_DISTANCES = [OWVAT, OWIVAT, OWSpecVAT, OWDarkBlockCounter, OWSammon, OWClusterTendency]
ON_TABLES = [*ON_DISTANCES, OWCoVAT, OWCDCS]
CLUSTERING = [kind for kind in ON_TABLES if kind is not OWSammon]
ALL = [*ON_TABLES, OWClusterProfiles]  # that take an input
WITH_PAGES = [*ALL, OWSpreadsheet]


def _content(value):
    if isinstance(value, Table):
        columns = (*value.domain.variables, *value.domain.metas)
        return {v.name: value.get_column(v).astype(str if v.is_string else float) for v in columns}
    return value.image.overview(50) if hasattr(value, "image") else value


def assert_same_outputs(first, second):
    theirs = second.outputs()
    for name, value in first.outputs().items():
        np.testing.assert_equal(_content(value), _content(theirs[name]), name)
