"""The Automatic distance: each column is recognised for what it is, and prepared accordingly."""

from .preparation import Prepared, prepare
from .treatment import Role, SuspectCell, Treatment

__all__ = ["Prepared", "Role", "SuspectCell", "Treatment", "prepare"]
