"""Orange3-Tendency: are there clusters, how many, and which rows belong where?"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from . import old_pickles
from .version import __version__

if TYPE_CHECKING:
    from .estimator import ClusterTendency
    from .reading import read_table

__all__ = ["ClusterTendency", "__version__", "old_pickles", "read_table"]

#: These are imported on first use: scikit-learn alone takes longer than the command's whole work.
_MODULES = {"ClusterTendency": "estimator", "read_table": "reading"}


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
