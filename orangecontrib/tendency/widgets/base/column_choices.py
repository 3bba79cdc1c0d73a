"""A widget's choices about columns: saving them, and the editor that takes the picture's place."""

from typing import Any

from AnyQt.QtWidgets import QStackedWidget, QVBoxLayout, QWidget
from Orange.data import Table
from Orange.widgets.settings import Setting

from ...columns import Choice, Choices, Role, Schema
from ...jobs.inputs import columns_key
from ...notes import Offer
from ..controls.columns_editor import ColumnsEditor


def migrate_column_choices(settings: dict[str, Any], version: int | None) -> None:
    """Up to format version 2, a column was either used or not, and no rows were held out."""
    if version in (1, 2):
        old = settings.get("column_choices", {})
        roles = {name: "use" if used else "ignore" for name, used in old.items()}
        settings["column_choices"] = {name: {"role": role} for name, role in roles.items()}
        settings["columns_as_version_2"] = True
        settings["verdict_as_version_2"] = True


class ColumnChoicesMixin:
    """The widget puts its pictures into `picture_area`, and provides `answer` and `recompute`."""

    column_choices = Setting({}, schema_only=True)  # by name, the literal of a `Choice`
    only_chosen_columns = Setting(False, schema_only=True)
    columns_as_version_2 = Setting(False, schema_only=True)  # until the user changes a column
    columns_key = Setting(None, schema_only=True)  # the columns that those were chosen among

    hints_at_columns = False

    answer: Any
    recompute: Any

    def __init__(self) -> None:
        self._parts: set[str] = set()  # their names, in the latest schema
        self.editor = ColumnsEditor()
        self.editor.changed.connect(self._choose_columns)
        self.picture_area = QWidget()
        QVBoxLayout(self.picture_area).setContentsMargins(0, 0, 0, 0)
        self.pages = QStackedWidget()
        self.pages.addWidget(self.picture_area)
        self.pages.addWidget(self.editor)
        self.answer.columns.toggled.connect(self._turn_page)
        self.answer.offer_taken.connect(self.take_up)

    @property
    def choices(self) -> Choices:
        columns = {name: Choice.of_literal(saved) for name, saved in self.column_choices.items()}
        return Choices(columns, self.only_chosen_columns, as_version_2=self.columns_as_version_2)

    def list_columns(self, schema: Schema | None) -> None:
        self.editor.show_schema(schema, self.choices)
        if schema:
            self._parts = schema.columns.keys() - schema.given.fields.keys()
        self.answer.columns.setVisible(bool(schema))
        self._turn_page()

    def can_take_up(self, offer: Offer) -> bool:
        """Only a widget with a choice of distance can compare shapes."""
        return bool(self.editor.schema) and offer.action != "shapes"

    def take_up(self, offer: Offer) -> None:
        self.editor.take_up(offer)

    def check_column_choices(self, data: Table) -> None:
        """They hold for another table if it has at least half of the columns that they name."""
        key = columns_key(data)
        if self.columns_key not in (None, key):
            self.columns_as_version_2 = False
            named = self.column_choices.keys() - self._parts
            if 2 * sum(name in data.domain for name in named) < len(named):
                self.column_choices = {}
                self.only_chosen_columns = False
        self.columns_key = key

    def _turn_page(self) -> None:
        editing = self.answer.columns.isChecked() and bool(self.editor.schema)
        self.pages.setCurrentWidget(self.editor if editing else self.picture_area)
        self.answer.columns_hint.setVisible(not editing and self._needs_hint())

    def _needs_hint(self) -> bool:
        """Whether there are columns to choose among, and nothing was chosen here or upstream."""
        schema = self.editor.schema
        if not self.hints_at_columns or not schema or self.choices != Choices():
            return False
        if any(column.role_chosen for column in schema):
            return False
        return len(schema.having(Role.USE)) > 2

    def _choose_columns(self, choices: Choices) -> None:
        self.column_choices = {name: choice.literal() for name, choice in choices.columns.items()}
        self.only_chosen_columns = choices.only_chosen
        self.columns_as_version_2 = False
        self.list_columns(self.editor.schema)
        self.recompute()
