"""From numbers to colours: the cells of an image, and the strip of a column."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from AnyQt.QtGui import QColor, QImage
from Orange.data import Variable
from Orange.widgets.utils.colorpalettes import ContinuousPalettes

MISSING = QColor("#c2548c")

#: Orange's palettes that run from dark to light.
PALETTES = tuple(name for name in ContinuousPalettes if name.startswith("linear"))
DEFAULT_PALETTE = "linear_grey_10_95_c0"


class Shading(NamedTuple):
    """Values up to `low` take the palette's darkest colour, and from `high` its lightest."""

    palette: str = DEFAULT_PALETTE
    low: float = 0
    high: float = 1

    def colours(self, values: np.ndarray) -> np.ndarray:
        """A packed colour for each value."""
        table = np.append(
            packed(ContinuousPalettes[self.palette].palette), np.uint32(MISSING.rgb())
        )
        top = len(table) - 2
        levels = (values - self.low) * (top / (self.high - self.low or 1))
        np.clip(levels, 0, top, out=levels)
        levels[np.isnan(levels)] = top + 1
        return table.take(levels.astype(np.intp))


@dataclass(frozen=True, eq=False)
class Strip:
    """A column's packed `colours` at each position, with the entries of its key."""

    name: str
    colours: np.ndarray
    key: tuple[tuple[str, QColor], ...]

    @classmethod
    def of(cls, variable: Variable, values: np.ndarray) -> "Strip":
        palette, known = variable.palette, values[~np.isnan(values)]
        if variable.is_discrete:
            colours = palette.values_to_colors(values)
            key = [
                (variable.values[i], palette[i]) for i in np.unique(known).astype(int)[:40].tolist()
            ]
        else:
            low, high = (known.min(), known.max()) if len(known) else (0, 1)
            colours = palette.values_to_colors(values, low, max(high, np.nextafter(low, np.inf)))
            key = [
                (variable.str_val(value), palette.value_to_qcolor(value, low, high))
                for value in np.unique(np.linspace(low, high, 3))[::-1]
            ]
        if len(known) < len(values):
            key.append(("missing", QColor(*palette.nan_color)))
        return cls(variable.name, packed(colours), tuple(key))


def packed(rgb: np.ndarray) -> np.ndarray:
    """(…, 3) colour channels as opaque 32-bit colours."""
    channels = np.asarray(rgb).astype(np.uint32)
    return np.uint32(0xFF000000) | channels[..., 0] << 16 | channels[..., 1] << 8 | channels[..., 2]


def to_qimage(colours: np.ndarray) -> QImage:
    """A 2-D array of packed colours as an image that owns its memory."""
    height, width = colours.shape
    return QImage(colours.tobytes(), width, height, 4 * width, QImage.Format.Format_ARGB32).copy()
