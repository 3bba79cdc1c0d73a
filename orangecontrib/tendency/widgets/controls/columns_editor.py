"""The Columns editor, which all widgets that take Data share."""

from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from AnyQt.QtCore import QModelIndex, pyqtSignal
from AnyQt.QtGui import QPalette
from AnyQt.QtWidgets import (
    QHBoxLayout,
    QLabel,
    QLineEdit,
    QMenu,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from ...columns import KINDS, Choice, Choices, Column, Role, Schema
from ...columns.choices import NO_CHOICE, ROLE_MEANINGS, VARIANTS
from ...columns.schema import Suspect
from ...notes import Offer, plural
from ...views.column_table import KIND, ROLE, ColumnTable, Line
from .column_options import ColumnOptions

AS_GUESSED = "As guessed"

_HOW_TO_CHOOSE = "Click a role to change it: “use” forms clusters, “describe” only compares them."
_MOST_SUSPECTS = 40  # in the menu
#: By an offer's action, what it changes in the choices of its columns.
_OFFERED: dict[str, dict[str, Any]] = {
    "unit": {"role": Role.UNIT},
    "weight": {"role": Role.WEIGHT},
    "blank_is_zero": {"blank_is_zero": True},
    "ordered": {"kind": "ordered"},
}


class ColumnsEditor(QWidget):
    """Lists a schema. Any change emits `changed` with the new `Choices`; it computes nothing."""

    changed = pyqtSignal(object)

    def __init__(self) -> None:
        super().__init__()
        self.schema: Schema | None = None
        self._choices = Choices()
        self._lines: list[Line] = []
        self.search = QLineEdit(
            placeholderText="Search names, roles and kinds", clearButtonEnabled=True
        )
        _show_placeholder(self.search)
        self.search.textChanged.connect(self._filter)
        self.table = ColumnTable()
        self.table.menu_wanted.connect(self._open_menu)
        self.table.selectionModel().selectionChanged.connect(self._show_counts)
        self.counts = QLabel(wordWrap=True)

        roles = {str(role): meaning for role, meaning in ROLE_MEANINGS.items()}
        kinds = {name: KINDS[name].meaning for name in sorted(KINDS)}
        self.role_menu = self._menu(roles, partial(self._set, "role"))
        self.kind_menu = self._menu(kinds, partial(self._set, "kind"))
        self.options_menu = ColumnOptions(self)
        self.options_menu.chosen.connect(self._change)
        self.options_menu.aboutToShow.connect(self._list_options)
        self.suspects_menu = QMenu(self)
        self.suspects_menu.aboutToShow.connect(self._list_suspects)
        self.role_button = _button("Role", "Set the role of the selected columns.", self.role_menu)
        self.kind_button = _button("Kind", "Set the kind of the selected columns.", self.kind_menu)
        self.options_button = _button(
            "Options", "Say how the selected columns are to be read.", self.options_menu
        )
        self.suspects_button = _button("", "Keep a value that is real.", self.suspects_menu)
        self.reset_button = _button("Reset", "Forget all that you set here.")
        self.reset_button.clicked.connect(lambda: self.changed.emit(Choices()))
        self.all_button = _button("Select All", "Select the columns that the search shows.")
        self.all_button.clicked.connect(self.table.selectAll)

        top = QHBoxLayout()
        top.addWidget(self.search, 1)
        for button in (self.all_button, self.role_button, self.kind_button, self.options_button):
            button.setMinimumWidth(60)  # or, in a large font, the window could not be made narrow
            top.addWidget(button)
        bottom = QHBoxLayout()
        bottom.addWidget(self.counts, 1)
        bottom.addWidget(self.suspects_button)
        bottom.addWidget(self.reset_button)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addLayout(top)
        layout.addWidget(self.table, 1)
        layout.addLayout(bottom)

    def show_schema(self, schema: Schema | None, choices: Choices) -> None:
        """`choices` show at once, also while `schema` is still that of the last result."""
        self.schema = schema
        self._choices = choices
        self._lines = [self._line(schema, each) for each in schema.with_parts()] if schema else []
        suspects = len(self._suspects())
        self.suspects_button.setText(plural(suspects, "Suspect Value"))
        self.suspects_button.setVisible(bool(suspects))
        self.reset_button.setEnabled(choices != Choices())
        self._filter()

    def take_up(self, offer: Offer) -> None:
        assert self.schema is not None
        names = list(offer.names)
        if offer.action == "levels":
            self.options_menu.ask_for_order(self.schema, names)
        elif offer.action == "shapes":
            others = [
                column.name for column in self.schema if column.used and column.name not in names
            ]
            self._change(others, {"role": Role.DESCRIBE})
        else:
            self._change(names, _OFFERED[offer.action])

    def _line(self, schema: Schema, column: Column) -> Line:
        choice = self._choices.of(column.name)
        waiting = choice.role and choice.role != column.choice.role
        role = choice.role if waiting else str(column.role)
        return Line(
            name=column.name,
            role=role,
            kind=choice.kind or column.kind.name,
            values=lambda: ", ".join(
                " ".join(text[:40].split()) for text in schema.examples(column.name)
            ),
            reason=column.reason,
            used=role not in (Role.DESCRIBE, Role.IGNORE),
            role_chosen=bool(choice.role) or column.role_chosen,
            kind_chosen=bool(choice.kind or column.choice.kind),
            part=bool(column.parent),
        )

    def _filter(self) -> None:
        sought = self.search.text().strip().casefold()
        self.table.show_lines(
            [
                line
                for line in self._lines
                if sought in line.name.casefold() or sought in (line.role, line.kind)
            ]
        )
        self._show_counts()

    def _show_counts(self) -> None:
        roles = Counter(line.role for line in self._lines if not line.part)
        selected = len(self.table.selected_names())
        counts = ", ".join(
            f"{role}: {roles[role]:,}" for role in Role if roles[role] or role not in VARIANTS
        )
        hint = f"Selected: {selected:,}." if selected else _HOW_TO_CHOOSE
        self.counts.setText(f"{counts.capitalize()}. {hint}")
        inputs = len(self._selected_inputs())
        self.role_button.setEnabled(bool(selected))
        self.kind_button.setEnabled(bool(inputs))
        self.options_button.setEnabled(bool(inputs))
        for action in self.role_menu.actions():
            action.setEnabled(action.text() not in VARIANTS or selected == inputs == 1)

    def _selected_inputs(self) -> list[str]:
        """Of a part, only the role can be set."""
        parts = {line.name for line in self._lines if line.part}
        return [name for name in self.table.selected_names() if name not in parts]

    def _list_options(self) -> None:
        if self.schema is not None:
            self.options_menu.fill(self.schema, self._selected_inputs())

    def _menu(self, meanings: Mapping[str, str], choose: Callable[[str], None]) -> QMenu:
        menu = QMenu(self, toolTipsVisible=True)
        for name, meaning in meanings.items():
            action = menu.addAction(name)
            action.setToolTip(meaning)
            action.triggered.connect(lambda _, name=name: choose(name))
        menu.addSeparator()
        menu.addAction(AS_GUESSED).triggered.connect(lambda: choose(""))
        return menu

    def _open_menu(self, index: QModelIndex) -> None:
        menu = {ROLE: self.role_menu, KIND: self.kind_menu}[index.column()]
        if menu is self.kind_menu and not self._selected_inputs():
            return
        corner = self.table.visualRect(index).bottomLeft()
        menu.popup(self.table.viewport().mapToGlobal(corner))

    def _set(self, what: str, value: Any) -> None:
        if what == "role":
            self._change(self.table.selected_names(), {"role": value, "variant": ""})
        else:
            self._change(self._selected_inputs(), {"kind": value, "levels": (), "period": 0})

    def _change(self, names: list[str], changes: Mapping[str, Any]) -> None:
        """A new weight or unit takes the place of the old one."""
        changed = {}
        if (role := changes.get("role")) in VARIANTS:
            holders = {name: own for name, own in self._choices.columns.items() if own.role == role}
            changed = {name: replace(own, role="", variant="") for name, own in holders.items()}
        self._emit(changed | {name: replace(self._choices.of(name), **changes) for name in names})

    def _emit(self, changes: Mapping[str, Choice]) -> None:
        columns = {**self._choices.columns, **changes}
        chosen = {name: choice for name, choice in columns.items() if choice != NO_CHOICE}
        self.changed.emit(Choices(chosen, self._choices.only_chosen))

    def _suspects(self) -> list[tuple[Column, Suspect]]:
        columns = [column for column in self.schema or () if column.role is not Role.IGNORE]
        return [(column, suspect) for column in columns for suspect in column.suspects]

    def _list_suspects(self) -> None:
        """Those of the selected columns come first, since a long list is cut."""
        selected = set(self.table.selected_names())
        suspects = sorted(self._suspects(), key=lambda pair: pair[0].name not in selected)
        self.suspects_menu.clear()
        for column, suspect in suspects[:_MOST_SUSPECTS]:
            text = f"{column.name}: keep {suspect.text}"
            action = self.suspects_menu.addAction(text.replace("&", "&&"))
            action.setCheckable(True)
            action.setChecked(suspect.kept)
            action.toggled.connect(partial(self._keep, column, suspect.value))
        if len(suspects) > _MOST_SUSPECTS:
            self.suspects_menu.addAction("Select a column to see its own").setEnabled(False)

    def _keep(self, column: Column, value: float, keep: bool) -> None:
        kept = {suspect.value for suspect in column.suspects if suspect.kept} - {value}
        values = tuple(sorted(map(float, kept | {value} if keep else kept)))
        self._emit({column.name: replace(self._choices.of(column.name), kept=values)})


def _show_placeholder(box: QLineEdit) -> None:
    """Orange's dark theme leaves it black."""
    palette = box.palette()
    colour = palette.color(QPalette.ColorRole.Text)
    colour.setAlphaF(0.55)
    palette.setColor(QPalette.ColorRole.PlaceholderText, colour)
    box.setPalette(palette)


def _button(text: str, tooltip: str, menu: QMenu | None = None) -> QPushButton:
    button = QPushButton(text, autoDefault=False, toolTip=tooltip)
    if menu is not None:
        button.setMenu(menu)
    return button
