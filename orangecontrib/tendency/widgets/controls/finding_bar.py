"""The bold sentence above every picture."""

from AnyQt.QtCore import Qt
from AnyQt.QtWidgets import QHBoxLayout, QLabel, QPushButton, QSizePolicy, QVBoxLayout, QWidget

WORKING = "Working…"


class FindingBar(QWidget):
    """What was found, what was done to the data, and a button if one click can mend the input."""

    def __init__(self) -> None:
        super().__init__()
        self.sentence, self.details = QLabel(), QLabel()
        self.remedy = QPushButton(autoDefault=False, visible=False)
        self.columns = QPushButton("Columns", autoDefault=False, checkable=True, visible=False)
        self.columns.setToolTip("See what each column was taken for, and change it.")
        self.columns.toggled.connect(
            lambda editing: self.columns.setText("Back to Picture" if editing else "Columns")
        )
        texts, row = QVBoxLayout(), QHBoxLayout(self)
        for label in (self.sentence, self.details):
            label.setTextFormat(Qt.TextFormat.PlainText)
            label.setWordWrap(True)
            label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
            label.setMinimumWidth(200)
            texts.addWidget(label)
        font = self.sentence.font()
        font.setBold(True)
        font.setPointSizeF(font.pointSizeF() * 1.15)
        self.sentence.setFont(font)
        texts.setSpacing(1)
        row.setContentsMargins(4, 0, 4, 2)
        row.addLayout(texts, 1)
        row.addWidget(self.remedy)
        row.addWidget(self.columns, 0, Qt.AlignmentFlag.AlignTop)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Preferred)

    def say(self, sentence: str, details: str = "", remedy: str = "") -> None:
        # Hold the height meanwhile, or the picture below would jump at every move of a slider.
        self.setMinimumHeight(self.height() if sentence == WORKING and self.isVisible() else 0)
        self.sentence.setText(sentence)
        self.details.setText(details)
        self.remedy.setText(remedy)
        self.remedy.setVisible(bool(remedy))
