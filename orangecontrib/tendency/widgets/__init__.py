"""The widgets of the Cluster Tendency category."""

from .base.category import BACKGROUND, DESCRIPTION, ICON, NAME, PRIORITY, WIDGET_HELP_PATH

__all__ = ["BACKGROUND", "DESCRIPTION", "ICON", "NAME", "PRIORITY", "WIDGET_HELP_PATH"]
