"""The sentence above every picture, and the life cycle that leads to it."""

from collections.abc import Iterable
from html import escape
from typing import Any

from AnyQt.QtCore import QSize, Qt
from AnyQt.QtWidgets import QHBoxLayout, QLabel, QPushButton, QSizePolicy, QVBoxLayout, QWidget
from Orange.widgets.settings import Setting
from Orange.widgets.widget import Msg, OWWidget

from ...algorithms._core.errors import InputError, SimilarityError
from ...jobs.work import Job
from ...tables.audit import MisreadError
from ...tables.notes import Notes
from .background import COMPILING, Background

#: Orange's Matplotlib writers drop images without a word, so they are not offered.
IMAGE_WRITERS = [w for w in OWWidget.graph_writers if "matplotlib" not in w.__name__.lower()]

_WORKING = "Working…"


class Errors(OWWidget.Error):
    unusable = Msg("{}")


class Warnings(OWWidget.Warning):
    doubtful = Msg("{}")


class Informations(OWWidget.Information):
    compiling = Msg(COMPILING)


class AnswerBar(QWidget):
    """What was found, what was done to the data, and a button if one click can mend the input."""

    def __init__(self) -> None:
        super().__init__()
        self.sentence, self.details = QLabel(), QLabel()
        self.remedy = QPushButton(autoDefault=False, visible=False)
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
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Preferred)

    def say(self, sentence: str, details: str = "", remedy: str = "") -> None:
        # Hold the height meanwhile, or the picture below would jump at every move of a slider.
        self.setMinimumHeight(self.height() if sentence == _WORKING and self.isVisible() else 0)
        self.sentence.setText(sentence)
        self.details.setText(details)
        self.remedy.setText(remedy)
        self.remedy.setVisible(bool(remedy))


class Answering(Background):
    """Input or setting → `job` in the background → `outcome` → `present` and `commit`.

    A widget provides `job`, `present` and a deferred `commit`, and its message groups derive from
    `Errors`, `Warnings` and `Informations`. While a job runs, `outcome` is None.
    """

    convert_similarities = Setting(False, schema_only=True)
    trust_columns = Setting(False, schema_only=True)

    invitation = "Connect Distances or Data."

    def __init__(self) -> None:
        Background.__init__(self)
        self.outcome: Any = None
        self.notes = Notes()
        self.answer = AnswerBar()
        self.answer.remedy.clicked.connect(self._apply_remedy)
        self.answer.say(self.invitation)
        self._remedy = ""
        self._inputs_changed = self._must_send = False

    def job(self) -> Job | None:
        """The work for the current inputs and settings; None if nothing is connected."""
        raise NotImplementedError

    def present(self) -> None:
        """Show `outcome`, or nothing if there is none, and `announce` it."""
        raise NotImplementedError

    @property
    def finding(self) -> str:
        """The sentence on display."""
        return self.answer.sentence.text()

    def pictures(self) -> dict[str, Any]:
        """What there is to export, by a word to tell them apart."""
        return {"": self.view}

    def open_at(self, width: int, height: int) -> None:
        """Set the window's first size; left alone, Qt holds it to two thirds of a projector."""
        room = self.screen().availableGeometry()
        self.resize(QSize(width, height).boundedTo(room.size() - QSize(40, 50)))
        if self.height() > room.height() - 150:  # Qt would push the title bar off the screen
            self.move(room.center().x() - self.width() // 2, room.top() + 5)

    def set_input(self, name: str, value: Any) -> None:
        setattr(self, name, value)
        self._inputs_changed = True

    def take_inputs(self) -> bool:
        """Start afresh if an input has changed since the last call; says whether one has."""
        changed, self._inputs_changed = self._inputs_changed, False
        if changed:
            self.forget_stages()
            self._must_send = True
            self.recompute()
        return changed

    def recompute(self) -> None:
        """Drop the result and compute it again; stages that are still good are reused."""
        self.cancel()
        self.outcome = None
        self.Error.unusable.clear()
        self.announce(_WORKING)
        self.present()
        if (job := self.job()) is None:
            self.announce(self.invitation)
            self.send_result()
        else:
            self.run(job)

    def succeeded(self, result: Any) -> None:
        self.outcome = result
        self.present()
        self.send_result()

    def failed(self, error: Exception) -> None:
        self.present()
        self._must_send = True
        self.send_result()
        if isinstance(error, MemoryError):
            error = InputError("There is not enough memory. Close other programs, or use a sample.")
        if not isinstance(error, InputError):
            self.announce("Something went wrong.")
            raise error
        self._remedy, button = {
            SimilarityError: ("convert_similarities", "Convert to Distances"),
            MisreadError: ("trust_columns", "Use the Columns as They Are"),
        }.get(type(error), ("", ""))
        self.Error.unusable(str(error))
        self.answer.say("This input cannot be used as it is.", str(error), button)

    def send_result(self) -> None:
        """New input is always passed on; other changes wait for Send if that is not automatic."""
        must, self._must_send = self._must_send, False
        (self.commit.now if must else self.commit.deferred)()

    def announce(self, sentence: str, notes: Notes | None = None) -> None:
        self.notes = notes or Notes()
        facts = " · ".join(self.notes.facts)
        self.answer.say(sentence, facts[:1].upper() + facts[1:])
        self.Warning.doubtful("\n".join(self.notes.warnings), shown=bool(self.notes.warnings))

    def release(self) -> None:
        """Stop the work and let go of its results, before the widget is deleted."""
        self.shutdown()
        self.forget_stages()
        self.outcome = None

    def report_answer(self, settings: Iterable[tuple[str, Any]] = ()) -> None:
        """The sentence, everything done to the data, and these settings, all as plain text."""
        self.report_paragraph(f"<b>{escape(self.finding)}</b>")
        for text in filter(None, (self.answer.details.text(), *self.notes.warnings)):
            self.report_paragraph(escape(text))
        if self.outcome is not None:
            self.report_items([(name, escape(str(value))) for name, value in settings if value])

    def report_rows(self, title: str, rows: Iterable[Iterable[str]]) -> None:
        """A table whose first row is its header."""
        cells = [[escape(cell).replace("\n", "<br>") for cell in row] for row in rows]
        self.report_table(title, cells, header_rows=1)

    def _connect_signals(self, state: Any) -> None:
        super()._connect_signals(state)
        state.status_changed.connect(self._show_status)

    def _disconnect_signals(self, state: Any) -> None:
        super()._disconnect_signals(state)
        state.status_changed.disconnect(self._show_status)
        self._show_status("")

    def _show_status(self, status: str) -> None:
        """Orange shows a status only under the icon on the canvas; put it in the window too."""
        self.Information.compiling(shown=status == COMPILING)

    def _apply_remedy(self) -> None:
        setattr(self, self._remedy, True)
        self._must_send = True
        self.recompute()
