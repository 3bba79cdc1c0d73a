"""The distances of Orange's Distances widget, for tables too large for its matrix and new rows."""

from .fitting import METRICS, measure_plainly, standardise

__all__ = ["METRICS", "measure_plainly", "standardise"]
