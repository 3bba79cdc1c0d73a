"""The dialog in which the user puts a rating's answers in order."""

from collections.abc import Sequence

from AnyQt.QtCore import Qt
from AnyQt.QtWidgets import (
    QAbstractItemView,
    QDialog,
    QDialogButtonBox,
    QHBoxLayout,
    QLabel,
    QListWidget,
    QListWidgetItem,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

_ADVICE = (
    "Drag the answers into order, with the lowest at the top. Untick any that is no point on the "
    "scale, such as “Don't know”. The order holds for all columns with these answers."
)


class LevelOrderDialog(QDialog):
    """Lists the `levels` of the scale, and then the `others`, which count as blank."""

    def __init__(self, parent: QWidget, levels: Sequence[str], others: Sequence[str]) -> None:
        super().__init__(parent, windowTitle="Order the Answers")
        self.list = QListWidget()
        self.list.setDragDropMode(QAbstractItemView.DragDropMode.InternalMove)
        for answer in (*levels, *others):
            item = QListWidgetItem(answer, self.list)
            item.setCheckState(
                Qt.CheckState.Checked if answer in levels else Qt.CheckState.Unchecked
            )
        self.list.setCurrentRow(0)
        self.up = QPushButton("Move Up", autoDefault=False)
        self.up.clicked.connect(lambda: self._move(-1))
        self.down = QPushButton("Move Down", autoDefault=False)
        self.down.clicked.connect(lambda: self._move(1))
        standard = QDialogButtonBox.StandardButton
        buttons = QDialogButtonBox(standard.Ok | standard.Cancel)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.ok = buttons.button(standard.Ok)
        self.list.itemChanged.connect(lambda: self.ok.setEnabled(len(self.levels()) > 1))

        moves = QVBoxLayout()
        moves.addWidget(self.up)
        moves.addWidget(self.down)
        moves.addStretch()
        middle = QHBoxLayout()
        middle.addWidget(self.list, 1)
        middle.addLayout(moves)
        layout = QVBoxLayout(self)
        layout.addWidget(QLabel(_ADVICE, wordWrap=True))
        layout.addLayout(middle)
        layout.addWidget(buttons)
        self.resize(440, 340)

    def levels(self) -> tuple[str, ...]:
        """The ticked answers, from the lowest."""
        items = map(self.list.item, range(self.list.count()))
        return tuple(item.text() for item in items if item.checkState() == Qt.CheckState.Checked)

    def _move(self, step: int) -> None:
        row = self.list.currentRow()
        if row >= 0 and 0 <= row + step < self.list.count():
            self.list.insertItem(row + step, self.list.takeItem(row))
            self.list.setCurrentRow(row + step)
