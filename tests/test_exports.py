"""Everything that scripts import has help. Its examples run as doctests of their modules."""

import inspect
import re

import pytest

from orangecontrib import tendency
from orangecontrib.tendency import ClusterTendency, algorithms, jobs

EXPORTS = [
    getattr(package, name) for package in (tendency, algorithms, jobs) for name in package.__all__
]
FUNCTIONS = [export for export in EXPORTS if inspect.isfunction(export)]
CLASSES = [export for export in EXPORTS if inspect.isclass(export)]
METHODS = [ClusterTendency.fit, ClusterTendency.predict, ClusterTendency.predict_proba]


def for_each(exports):
    return pytest.mark.parametrize("export", exports, ids=lambda export: export.__name__)


def section(export, title):
    """The text under a heading of its docstring; empty if there is none."""
    _, *parts = re.split(r"^(\w+)\n-{3,}\n", inspect.cleandoc(export.__doc__), flags=re.M)
    return dict(zip(parts[::2], parts[1::2], strict=True)).get(title, "")


def names_in(text):
    """The names before the colons in lines such as "p, e : ..."."""
    lists = re.findall(r"^([\w, ]+) : ", text, re.M)
    return set(re.findall(r"\w+", " ".join(lists)))


@for_each([*FUNCTIONS, *METHODS, ClusterTendency])
def test_help_describes_every_parameter(export):
    parameters = set(inspect.signature(export).parameters) - {"self"}
    assert names_in(section(export, "Parameters")) == parameters


@for_each([*FUNCTIONS, *METHODS])
def test_help_says_what_is_returned(export):
    assert section(export, "Returns").strip()


@for_each([jobs.Clustering, jobs.Judgement])
def test_help_describes_every_field_of_a_result(export):
    described = set()
    for kind in export.__mro__[:-1]:
        described |= names_in(section(kind, "Attributes"))
    assert set(inspect.signature(export).parameters) <= described


@for_each([*FUNCTIONS, *CLASSES])
def test_help_has_an_example(export):
    assert ">>> " in section(export, "Examples")
