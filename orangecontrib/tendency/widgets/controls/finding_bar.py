"""The bold sentence above every picture."""

from collections.abc import Sequence

from AnyQt.QtCore import Qt, pyqtSignal
from AnyQt.QtGui import QPalette
from AnyQt.QtWidgets import (
    QFrame,
    QHBoxLayout,
    QLabel,
    QPushButton,
    QSizePolicy,
    QVBoxLayout,
    QWidget,
)

from ...notes import Offer

WORKING = "Working…"

_CHOOSE_COLUMNS = (
    "Should some columns, such as age or an outcome, only describe the clusters? "
    '<a href="columns" style="color: {}">Choose which form them</a>'
)


class OfferLine(QFrame):
    """Another way to read the table, with the button that chooses it."""

    def __init__(self, offer: Offer) -> None:
        super().__init__()
        self.setObjectName("offer")
        self.setStyleSheet("#offer { background: rgba(255, 190, 0, 22%); border-radius: 4px; }")
        self.label = QLabel(offer.text, wordWrap=True, textFormat=Qt.TextFormat.PlainText)
        self.button = QPushButton(offer.button.replace("&", "&&"), autoDefault=False)
        row = QHBoxLayout(self)
        row.setContentsMargins(6, 2, 4, 2)
        row.addWidget(self.label, 1)
        row.addWidget(self.button)


class FindingBar(QWidget):
    """What was found, what was done to the data, and buttons to mend or reread the input."""

    offer_taken = pyqtSignal(object)

    def __init__(self) -> None:
        super().__init__()
        self.offers: list[OfferLine] = []
        self.sentence, self.details = QLabel(), QLabel()
        self.new_rows = QLabel(visible=False)
        self.remedy = QPushButton(autoDefault=False, visible=False)
        self.columns = QPushButton("Columns", autoDefault=False, checkable=True, visible=False)
        self.columns.setToolTip("See what each column was taken for, and change it.")
        self.columns.toggled.connect(
            lambda editing: self.columns.setText("Back to Picture" if editing else "Columns")
        )
        texts = QVBoxLayout()
        row = QHBoxLayout()
        for label in (self.sentence, self.details, self.new_rows):
            label.setTextFormat(Qt.TextFormat.PlainText)
            label.setWordWrap(True)
            label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
            label.setMinimumWidth(200)
            texts.addWidget(label)
        self.columns_hint = QLabel(wordWrap=True, visible=False)
        self.columns_hint.setText(_CHOOSE_COLUMNS.format(_link_colour(self.palette())))
        self.columns_hint.setTextFormat(Qt.TextFormat.RichText)
        self.columns_hint.linkActivated.connect(lambda: self.columns.setChecked(True))
        texts.addWidget(self.columns_hint)
        font = self.sentence.font()
        font.setBold(True)
        font.setPointSizeF(font.pointSizeF() * 1.15)
        self.sentence.setFont(font)
        font = self.new_rows.font()
        font.setBold(True)
        self.new_rows.setFont(font)
        texts.setSpacing(1)
        self._lines = QVBoxLayout(self)
        self._lines.setContentsMargins(4, 0, 4, 2)
        self._lines.setSpacing(3)
        self._lines.addLayout(row)
        row.addLayout(texts, 1)
        row.addWidget(self.remedy)
        row.addWidget(self.columns, 0, Qt.AlignmentFlag.AlignTop)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Preferred)

    def say_of_new_rows(self, text: str) -> None:
        self.new_rows.setText(text)
        self.new_rows.setVisible(bool(text))

    def say(
        self, sentence: str, details: str = "", remedy: str = "", offers: Sequence[Offer] = ()
    ) -> None:
        # Hold the height meanwhile, or the picture below would jump at every move of a slider.
        self.setMinimumHeight(self.height() if sentence == WORKING and self.isVisible() else 0)
        self.sentence.setText(sentence)
        self.details.setText(details)
        self.remedy.setText(remedy)
        self.remedy.setVisible(bool(remedy))
        for line in self.offers:
            line.hide()
            line.deleteLater()
        self.offers = [OfferLine(offer) for offer in offers]
        for line, offer in zip(self.offers, offers, strict=True):
            line.button.clicked.connect(lambda _, offer=offer: self.offer_taken.emit(offer))
            self._lines.addWidget(line)
            line.show()


def _link_colour(palette: QPalette) -> str:
    """That of Orange's dark theme is too dim to read."""
    colour = palette.link().color()
    is_dark = palette.window().color().lightness() < 128
    return (colour.lighter(170) if is_dark else colour).name()
