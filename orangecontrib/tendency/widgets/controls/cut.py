"""The controls that cut a VAT order into clusters, and the words for what they give."""

from collections.abc import Callable
from typing import Any

from AnyQt.QtCore import Qt
from AnyQt.QtWidgets import QCheckBox, QSpinBox
from Orange.widgets import gui

from ...algorithms._vat.cuts import Cut, JoinTree
from ...tables.notes import Notes, plural, warning
from .form import Form, set_quietly

#: A cut as it is saved. With neither a count nor a height, it is automatic.
AUTOMATIC = {"count": None, "height": None, "min_size": None}


class CountControl:
    """A number to type, beside a box that leaves it to the widget. That calls back with None."""

    def __init__(
        self, form: Form, label: str, callback: Callable[[int | None], Any], tooltip: str = ""
    ) -> None:
        self.spin = QSpinBox(minimum=1, maximum=999, keyboardTracking=False)
        self.spin.setAlignment(Qt.AlignmentFlag.AlignRight)
        self.automatic = QCheckBox("Automatic", checked=True)
        self.spin.valueChanged.connect(callback)
        self.automatic.clicked.connect(lambda on: callback(None if on else self.spin.value()))
        self.row = gui.hBox(None)
        self.row.layout().addWidget(self.spin, 1)
        self.row.layout().addWidget(self.automatic)
        form.add(label, self.row, tooltip)

    def show(self, count: int, automatic: bool) -> None:
        set_quietly(self.spin, count)
        self.automatic.setChecked(automatic)


class CutControl:
    """Edits the cut saved in the widget's `setting`."""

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

    def cut(self, tree: JoinTree) -> Cut:
        """Apply the saved cut, and show its outcome in the controls."""
        count, height = self.saved["count"], self.saved["height"]
        cut = tree.cut(count, height=height, min_size=self.saved["min_size"])
        self.count.show(count or max(1, len(cut.blocks)), count is None and height is None)
        self.min_size.setSpecialValueText(f"Automatic ({cut.min_size:,})")
        return cut

    def notes(self, cut: Cut, noun: str) -> Notes:
        asked, found = self.saved["count"] or 0, len(cut.blocks)
        notes = warning(
            f"The {noun}s form only {plural(found, 'cluster')} of at least "
            f"{plural(cut.min_size, noun)}, not {asked}. Equal {noun}s always stay together."
            + " Lower the smallest size to get more."
            * (cut.min_size > 1),
            found < asked,
        )
        return notes + warning(
            f"Several gaps between {noun}s are equally wide, so this is one of several equally "
            "good cuts. Try another number of clusters.",
            cut.tied,
        )

    def _change(self, **changes: Any) -> None:
        setattr(self._master, self._setting, {**self.saved, **changes})
        self._callback()
