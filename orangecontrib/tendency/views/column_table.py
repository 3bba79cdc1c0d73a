"""The table in the Columns editor: a line for each column. It stays quick with many thousands."""

from collections.abc import Callable, Sequence
from html import escape
from typing import Any, NamedTuple

from AnyQt.QtCore import QAbstractTableModel, QModelIndex, QRect, Qt, pyqtSignal
from AnyQt.QtGui import QFont, QFontMetrics, QPainter, QPalette
from AnyQt.QtWidgets import (
    QAbstractItemView,
    QApplication,
    QStyle,
    QStyledItemDelegate,
    QStyleOption,
    QTableView,
)

from .table import wrapped_height

NAME, ROLE, KIND, VALUES, REASON = range(5)
_HEADER = ("Column", "Role", "Kind", "Some values", "Reason")
_REASON_MEANS = (
    "<p>What was found in the column, and what was done to it.</p>"
    "<p>A column with few values, such as yes and no, would split any table by itself. So the "
    "Automatic distance counts it only as far as the other columns predict it. At a low "
    "percentage, it has little effect on the clusters.</p>"
)
#: A longer list gives each column two lines of text. Whole reasons would leave room for only eight.
_WHOLE_REASONS = 40
_MEASURED_LINES = 400  # measuring more would hold up the window
_ARROW = 10  # pixels


class Line(NamedTuple):
    """One column. `values` is called only when they are shown. What the user set is in bold."""

    name: str
    role: str
    kind: str
    values: Callable[[], str]
    reason: str
    used: bool
    role_chosen: bool
    kind_chosen: bool
    part: bool = False  # of the column above it


class _Model(QAbstractTableModel):
    def __init__(self) -> None:
        super().__init__()
        self.lines: list[Line] = []

    def rowCount(self, _parent: Any = None) -> int:
        return len(self.lines)

    def columnCount(self, _parent: Any = None) -> int:
        return len(_HEADER)

    def headerData(self, section: int, _orientation: Any, role: int) -> Any:
        if role == Qt.ItemDataRole.ToolTipRole and section == REASON:
            return _REASON_MEANS
        return _HEADER[section % len(_HEADER)] if role == Qt.ItemDataRole.DisplayRole else None

    def data(self, index: QModelIndex, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        line = self.lines[index.row()]
        column = index.column()
        roles = Qt.ItemDataRole
        if role in (roles.DisplayRole, roles.ToolTipRole):
            text = line.values() if column == VALUES else str(line[column])
            text = f"↳ {text}" if line.part and column == NAME else text
            return text if role == roles.DisplayRole else f"<p>{escape(text)}</p>"
        if role == roles.FontRole and {ROLE: line.role_chosen, KIND: line.kind_chosen}.get(column):
            font = QFont()
            font.setBold(True)
            return font
        if role == roles.ForegroundRole and not line.used:
            colour = QApplication.palette().color(QPalette.ColorRole.Text)
            colour.setAlphaF(0.62)
            return colour
        return None


class _MenuCell(QStyledItemDelegate):
    """Draws an arrow after the text, to show that a click opens a menu."""

    def paint(self, painter: Any, option: Any, index: QModelIndex) -> None:
        super().paint(painter, option, index)
        if index.column() == KIND and index.model().lines[index.row()].part:
            return
        arrow = QStyleOption()
        arrow.palette = QPalette(option.palette)
        if option.state & QStyle.StateFlag.State_Selected:
            for role in (QPalette.ColorRole.WindowText, QPalette.ColorRole.ButtonText):
                arrow.palette.setColor(role, option.palette.highlightedText().color())
        arrow.state = QStyle.StateFlag.State_Enabled
        metrics = QFontMetrics(index.data(Qt.ItemDataRole.FontRole) or option.font)
        left = option.rect.left() + metrics.horizontalAdvance(index.data()) + 7
        arrow.rect = QRect(left, option.rect.center().y() - 4, _ARROW, _ARROW)
        indicator = QStyle.PrimitiveElement.PE_IndicatorArrowDown
        QApplication.style().drawPrimitive(indicator, arrow, painter)


class _OneLine(QStyledItemDelegate):
    def initStyleOption(self, option: Any, index: QModelIndex) -> None:
        super().initStyleOption(option, index)
        option.features &= ~option.ViewItemFeature.WrapText


class ColumnTable(QTableView):
    """A click on a role or a kind emits `menu_wanted` with its cell.

    If that line is among the selected ones, they all stay selected. In a long list, a reason may be
    cut short; its tooltip has all of it, and so has the line once a search has shortened the list.
    """

    menu_wanted = pyqtSignal(QModelIndex)

    def __init__(self) -> None:
        super().__init__()
        self._model = _Model()
        self.setModel(self._model)
        for column, kind in ((ROLE, _MenuCell), (KIND, _MenuCell), (VALUES, _OneLine)):
            self.setItemDelegateForColumn(column, kind(self))
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QAbstractItemView.SelectionMode.ExtendedSelection)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.setTabKeyNavigation(False)
        self.setShowGrid(False)
        self.setAlternatingRowColors(True)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(2 * self.fontMetrics().height() + 6)
        top = self.horizontalHeader()
        top.setHighlightSections(False)
        top.setSectionsClickable(False)
        top.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)

    @property
    def lines(self) -> list[Line]:
        return self._model.lines

    def show_lines(self, lines: Sequence[Line]) -> None:
        """If the names are the same, the selection and the scroll position stay."""
        if [line.name for line in lines] == [line.name for line in self.lines]:
            self._model.lines = list(lines)
            self.viewport().update()
        else:
            self._model.beginResetModel()
            self._model.lines = list(lines)
            self._model.endResetModel()
            self.scrollToTop()
        self._fit()

    def selected_names(self) -> list[str]:
        spans = self.selectionModel().selection()
        rows = {row for span in spans for row in range(span.top(), span.bottom() + 1)}
        return [self.lines[row].name for row in sorted(rows)]

    def mousePressEvent(self, event: Any) -> None:
        index = self.indexAt(event.pos())
        plain = event.button() == Qt.MouseButton.LeftButton and (
            event.modifiers() == Qt.KeyboardModifier.NoModifier
        )
        if not (plain and index.column() in (ROLE, KIND)):
            super().mousePressEvent(event)
            return
        if not self.selectionModel().isSelected(index):
            self.selectRow(index.row())
        self.menu_wanted.emit(index)

    def paintEvent(self, event: Any) -> None:
        super().paintEvent(event)
        if not self.lines:
            painter = QPainter(self.viewport())
            text = "No column has that name, role or kind."
            painter.drawText(self.viewport().rect(), Qt.AlignmentFlag.AlignCenter, text)

    def resizeEvent(self, event: Any) -> None:
        super().resizeEvent(event)
        self._fit()

    def _fit(self) -> None:
        if not self.isVisible():
            return
        metrics = self.fontMetrics()
        # The scroll bar's room is always left, or its coming would change the wrapping.
        spare = self.width() - self.verticalScrollBar().sizeHint().width() - 4
        measured = self.lines[:_MEASURED_LINES]
        names = ["↳ " * line.part + line.name for line in measured]
        longest = max(map(metrics.horizontalAdvance, [_HEADER[NAME], *names]))
        bold = QFont(self.font())
        bold.setBold(True)
        role_width, kind_width = (
            QFontMetrics(bold).horizontalAdvance(longest_word) + _ARROW + 12
            for longest_word in ("describe", "identifier")
        )
        widths = [min(longest + 16, spare // 5), role_width, kind_width, spare // 6]
        for column, width in enumerate([*widths, max(60, spare - sum(widths))]):
            self.setColumnWidth(column, width)
        for row in range(len(measured)):
            height = self.verticalHeader().defaultSectionSize()  # even, so that nothing jumps
            if len(self.lines) <= _WHOLE_REASONS:
                height = wrapped_height(self, row, [NAME, REASON]) + 8
            self.setRowHeight(row, height)

    def showEvent(self, event: Any) -> None:
        super().showEvent(event)
        self._fit()
