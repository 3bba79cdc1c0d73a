"""A list of named things, each with a tick and a remark. It stays quick with many thousands."""

from collections.abc import Sequence
from html import escape
from typing import Any

from AnyQt.QtCore import QAbstractTableModel, QModelIndex, Qt, pyqtSignal
from AnyQt.QtWidgets import QAbstractItemView, QTableView

from .canvas import MUTED
from .table import wrapped_height

Row = tuple[str, bool, str]
_WRAPPED_ROWS = 300  # measuring more would hold up the window


class _Model(QAbstractTableModel):
    def __init__(self, header: Sequence[str]) -> None:
        super().__init__()
        self.header, self.rows = header, list[Row]()

    def rowCount(self, _parent: Any = None) -> int:
        return len(self.rows)

    def columnCount(self, _parent: Any = None) -> int:
        return 2

    def headerData(self, section: int, _orientation: Any, role: int) -> Any:
        return self.header[section % 2] if role == Qt.ItemDataRole.DisplayRole else None

    def data(self, index: QModelIndex, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        (name, ticked, remark), roles = self.rows[index.row()], Qt.ItemDataRole
        if role == roles.DisplayRole:
            return remark if index.column() else name
        if role == roles.CheckStateRole and not index.column():
            return Qt.CheckState.Checked if ticked else Qt.CheckState.Unchecked
        if role == roles.ToolTipRole:
            return f"<b>{escape(name)}</b><br>{escape(remark)}"
        if role == roles.ForegroundRole and not ticked:
            return MUTED
        return None


class Checklist(QTableView):
    """A click or the space bar on a row turns its tick, and emits `toggled` with the new state."""

    toggled = pyqtSignal(str, bool)

    def __init__(self, header: Sequence[str]) -> None:
        super().__init__()
        self._model = _Model(header)
        self.setModel(self._model)
        self.setSelectionMode(QAbstractItemView.SelectionMode.NoSelection)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.setShowGrid(False)
        self.setAlternatingRowColors(True)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(2 * self.fontMetrics().height() + 6)
        top = self.horizontalHeader()
        top.setHighlightSections(False)
        top.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
        top.sectionResized.connect(lambda section: None if section else self._wrap())
        self.clicked.connect(self._toggle)

    @property
    def rows(self) -> list[Row]:
        return self._model.rows

    def show_rows(self, rows: Sequence[Row]) -> None:
        """Keeps the scroll position if the names are the same."""
        same = [row[0] for row in rows] == [row[0] for row in self.rows]
        place = self.verticalScrollBar().value()
        self._model.beginResetModel()
        self._model.rows = list(rows)
        self._model.endResetModel()
        self.setColumnWidth(0, min(self.sizeHintForColumn(0) + 8, 9 * self.fontMetrics().height()))
        self._wrap()
        self.updateGeometries()
        self.verticalScrollBar().setValue(place * same)

    def resizeEvent(self, event: Any) -> None:
        super().resizeEvent(event)
        self._wrap()

    def keyPressEvent(self, event: Any) -> None:
        if event.key() == Qt.Key.Key_Space and self.currentIndex().isValid():
            self._toggle(self.currentIndex())
        else:
            super().keyPressEvent(event)

    def _toggle(self, index: QModelIndex) -> None:
        name, ticked, remark = self.rows[index.row()]
        self.rows[index.row()] = name, not ticked, remark
        self.viewport().update()
        self.toggled.emit(name, not ticked)

    def _wrap(self) -> None:
        # The scroll bar's room is always left, or its coming would change the wrapping.
        spare = self.width() - self.verticalScrollBar().sizeHint().width() - 4
        self.setColumnWidth(1, max(60, spare - self.columnWidth(0)))
        if len(self.rows) <= _WRAPPED_ROWS:
            for row in range(len(self.rows)):
                self.setRowHeight(row, wrapped_height(self, row, [1]) + 6)
