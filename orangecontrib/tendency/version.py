"""The version, in its only place. The build reads this file without importing the package."""

__version__ = "2.0.0"
