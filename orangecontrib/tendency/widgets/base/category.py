"""What Orange needs to know about the toolbox category, and where the icons are."""

import sys
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[2]


def icon_path(name: str) -> str:
    """An icon's path relative to `widgets`. Installing moves icons/ from the top into ours."""
    return f"{'..' if (_PACKAGE / 'icons').is_dir() else '../../..'}/icons/{name}.svg"


NAME = "Cluster Tendency"
DESCRIPTION = "Are there clusters, how many, and which rows belong where?"
ICON = icon_path("Category")
BACKGROUND = "#b8d8d0"
PRIORITY = 20

# Installing builds the help, so a checkout uses that of its installed copy.
WIDGET_HELP_PATH = tuple(
    (str(Path(root, "tendency", "help", "index.html")), None)
    for root in sys.modules["orangecontrib"].__path__
)
