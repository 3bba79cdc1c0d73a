"""Selections as a few stretches of an order, which stay small in a workflow file."""

from typing import Any

import numpy as np
from AnyQt.QtCore import Qt

Spans = list[tuple[int, int]]


def as_mask(spans: Spans, size: int) -> np.ndarray:
    mask = np.zeros(size, bool)
    for start, stop in spans:
        mask[start:stop] = True
    return mask


def as_spans(mask: np.ndarray) -> Spans:
    edges = np.flatnonzero(np.diff(mask, prepend=False, append=False)).tolist()
    return list(zip(edges[::2], edges[1::2], strict=True))


def updated(
    spans: Spans, span: tuple[int, int] | None, size: int, keys: Any, clicked: bool
) -> Spans:
    """After picking `span`, or nothing."""
    return combined(spans, as_mask([] if span is None else [span], size), keys, clicked)


def combined(spans: Spans, picked: np.ndarray, keys: Any, clicked: bool) -> Spans:
    """Shift adds the `picked` positions, Alt removes them, Ctrl adds them; Ctrl-click toggles."""
    modifier = Qt.KeyboardModifier
    extend = keys & (modifier.ShiftModifier | modifier.ControlModifier | modifier.AltModifier)
    mask = as_mask(spans if extend else [], len(picked))
    toggled = clicked and keys & modifier.ControlModifier and mask[picked].all()
    mask[picked] = not (toggled or keys & modifier.AltModifier)
    return as_spans(mask)
