"""What each column is and is for, and the fitted steps that turn rows into numbers.

Needs neither Orange nor Qt. doc/architecture.md shows how the parts fit together.
"""

from .cells import Cells
from .choices import Choice, Choices, Role
from .fields import Field, Place, Storage
from .fitting import fit_schema
from .frames import cells_of_array, cells_of_frame
from .kinds.registry import KINDS
from .measure import Measure, Measured
from .schema import Cause, Column, Schema

__all__ = [
    "KINDS",
    "Cause",
    "Cells",
    "Choice",
    "Choices",
    "Column",
    "Field",
    "Measure",
    "Measured",
    "Place",
    "Role",
    "Schema",
    "Storage",
    "cells_of_array",
    "cells_of_frame",
    "fit_schema",
]
