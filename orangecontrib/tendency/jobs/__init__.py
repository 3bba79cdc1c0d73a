"""From a widget's inputs and settings to its result and sentence, without Qt."""

from .tendency import Judgement, assess_table

__all__ = ["Judgement", "assess_table"]
