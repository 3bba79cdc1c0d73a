"""The verdict of Cluster Tendency. doc/verdict.md describes its stages."""

from .analysis import Analysis
from .assessment import analyse, assess, assess_space
from .result import Alternative, Assessment

__all__ = ["Alternative", "Analysis", "Assessment", "analyse", "assess", "assess_space"]
