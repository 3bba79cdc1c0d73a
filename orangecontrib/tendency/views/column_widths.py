"""Sharing a table's width among columns whose text can wrap."""

from collections.abc import Sequence

from AnyQt.QtGui import QFontMetrics, QFontMetricsF


def widened(widths: Sequence[int], wanted: Sequence[int], room: int) -> list[int]:
    """Each width grows toward the `wanted` one by an equal part of what is left of the `room`.

    Examples
    --------
    >>> widened([10, 10, 10], [12, 90, 90], 52)
    [12, 20, 20]
    """
    result = list(widths)
    lacking = [max(0, want - width) for width, want in zip(widths, wanted, strict=True)]
    for done, column in enumerate(sorted(range(len(result)), key=lacking.__getitem__)):
        part = max(0, room - sum(result)) // (len(result) - done)
        result[column] += min(lacking[column], part)
    return result


def in_two_lines(text: str, metrics: QFontMetrics | QFontMetricsF) -> list[str]:
    """Broken at the space that makes it narrowest. A single word stays one line."""
    words = text.split()
    ways = [[" ".join(words[:cut]), " ".join(words[cut:])] for cut in range(1, len(words))]
    return min(ways, key=lambda lines: max(map(metrics.horizontalAdvance, lines)), default=[text])
