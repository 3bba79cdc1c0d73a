"""The controls that cut a VAT order into clusters."""

from collections.abc import Callable
from typing import Any

from AnyQt.QtCore import Qt
from AnyQt.QtWidgets import QSpinBox

from ...algorithms._vat.cuts import Cut
from ...jobs.cutting import CutSettings
from .count import CountControl
from .form import Form

#: A cut as it is saved. With neither a count nor a height, it is automatic.
AUTOMATIC = {"count": None, "height": None, "min_size": None}


class CutControl:
    """Edits the cut saved in the widget's `setting`. The widget's `linkage` completes it."""

    def __init__(self, form: Form, setting: str, label: str, callback: Callable[[], Any]) -> None:
        self._master, self._setting, self._callback = form.master, setting, callback
        self.count = CountControl(
            form,
            label,
            lambda count: self._change(count=count, height=None),
            "Type a number, or drag the dashed line in the picture.\n"
            "Automatic cuts at the clearest gap, if there is one.",
        )
        self.min_size = QSpinBox(
            minimum=0, maximum=10**7, keyboardTracking=False, suffix=" or more"
        )
        self.min_size.setAlignment(Qt.AlignmentFlag.AlignRight)
        self.min_size.setSpecialValueText("Automatic")
        self.min_size.setValue(self.saved["min_size"] or 0)
        self.min_size.valueChanged.connect(lambda size: self._change(min_size=size or None))
        form.add("Smallest size", self.min_size, "Smaller pieces are outliers, not clusters.")

    @property
    def saved(self) -> dict[str, Any]:
        return getattr(self._master, self._setting)

    def set_height(self, height: float | None) -> None:
        """A dragged height replaces the count. None drops the height, which suits only its data."""
        count = self.saved["count"] if height is None else None
        setattr(self._master, self._setting, {**self.saved, "count": count, "height": height})

    @property
    def settings(self) -> CutSettings:
        saved = self.saved
        return CutSettings(saved["count"], saved["height"], saved["min_size"], self._master.linkage)

    def show(self, cut: Cut) -> None:
        self.count.show(self.saved["count"] or max(1, len(cut.blocks)), self.settings.automatic)
        self.min_size.setSpecialValueText(f"Automatic ({cut.min_size:,})")

    def _change(self, **changes: Any) -> None:
        setattr(self._master, self._setting, {**self.saved, **changes})
        self._callback()
