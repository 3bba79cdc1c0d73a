"""The life cycle of every widget: from inputs and settings to a job, a finding and outputs."""

from collections.abc import Iterable
from html import escape
from typing import Any

from AnyQt.QtCore import QSize
from Orange.data import Table
from Orange.widgets.settings import Setting
from Orange.widgets.widget import OWWidget

from ... import messages
from ...algorithms._core.errors import InputError
from ...jobs.clustering import Clustering
from ...jobs.inputs import COLUMNS_STAGE, Given, content_key, is_small
from ...judging.work import Job
from ...notes import Notes, Offer
from ...views.slide import Part, Slide
from ...wording.columns import column_table
from ..controls.finding_bar import WORKING, FindingBar
from .apply_domain import ApplyDomainWatch
from .background import Background
from .column_choices import ColumnChoicesMixin
from .messages import names_in
from .report_window import STYLE, roomy

#: Orange's Matplotlib writers drop images without a word, so they are not offered.
IMAGE_WRITERS = [w for w in OWWidget.graph_writers if "matplotlib" not in w.__name__.lower()]

#: For an error that one click can mend: the setting to turn on, and the button's text.
_REMEDIES = {
    messages.Errors.similarities.name: ("convert_similarities", "Convert to Distances"),
    **{
        name: ("trust_columns", "Use the Columns as They Are")
        for name, message in vars(messages.Errors).items()
        if isinstance(message, messages.MisreadMessage)
    },
}

_NEW_VERDICT = Offer(
    "The method has changed since this workflow was saved, so the clusters may differ. The old "
    "one took some single populations for clusters. Parts of it apply until you test again.",
    "Test Again",
    "new_verdict",
    (),
)
_REPORTED_COLUMNS = 200  # more are listed together, by their treatment


class JobMixin(Background, ColumnChoicesMixin):
    """Input or setting → `job`, on a thread → `outcome`, a `Clustering` → `present` and `commit`.

    A widget provides `job`, `present` and a deferred `commit`, and its message groups derive from
    `Errors`, `Warnings` and `Informations`. While a job runs, `outcome` is None or `pending`.
    """

    convert_similarities = Setting(False, schema_only=True)
    trust_columns = Setting(False, schema_only=True)
    choices_key = Setting(None, schema_only=True)  # the input that those two were chosen for

    invitation = "Connect Distances or Data."
    has_a_verdict = True

    def __init__(self) -> None:
        Background.__init__(self)
        self.outcome: Any = None
        self.notes = Notes()
        self.answer = FindingBar()
        self.answer.remedy.clicked.connect(self._apply_remedy)
        self.answer.say(self.invitation)
        ColumnChoicesMixin.__init__(self)
        self._watch = ApplyDomainWatch(self)
        self._remedy = ""
        self._inputs_changed = self._must_send = False

    def add_finding_bar(self) -> None:
        self.mainArea.layout().addWidget(self.answer)
        self.mainArea.layout().addWidget(self.pages, 1)

    def main_inputs(self) -> tuple[Any, Table | None]:
        """Distances and Data."""
        return getattr(self, "distances", None), self.data

    def given(self, metric: str = "") -> Given | None:
        """The inputs for a job, or None if there are none."""
        distances, data = self.main_inputs()
        if distances is None and data is None:
            return None
        return Given(
            distances, data, metric, self.convert_similarities, self.trust_columns, self.choices
        )

    def has_small_input(self) -> bool:
        return all(map(is_small, self.main_inputs()))

    def forget_choices(self) -> None:
        """Drop what was chosen for the previous input alone."""
        self.convert_similarities = self.trust_columns = False
        self.verdict_as_version_2 = False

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

    @property
    def slide(self) -> Slide:
        """What Save Image and Copy write."""
        parts = [] if self.outcome is None else self.slide_parts()
        return Slide(self.finding, self.answer.details.text(), parts)

    def slide_parts(self) -> list[Part]:
        return [[self.view]]

    def open_at(self, width: int, height: int) -> None:
        """Set the window's first size; left alone, Qt holds it to two thirds of a projector."""
        room = self.screen().availableGeometry()
        # The control area keeps its first width, so leave room for a scroll bar and late controls.
        scroller = self.controlArea.parent().parent()
        spare = scroller.verticalScrollBar().sizeHint().width() + 8
        scroller.setMinimumWidth(self.controlArea.sizeHint().width() + spare)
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
            self._check_choices()
            self.list_columns(None)
            self.forget_stages()
            self._must_send = True
            self.recompute()
        return changed

    def recompute(self) -> None:
        """Drop the result and compute it again; stages that are still good are reused."""
        self.cancel()
        self.outcome = None
        for name in names_in(messages.Errors):
            getattr(self.Error, name).clear()
        self.announce(WORKING)
        self.present()
        if (job := self.job()) is None:
            self.announce(self.invitation)
            self.send_result()
        else:
            self.run(job)

    def succeeded(self, result: Clustering) -> None:
        self.outcome = result
        self.list_columns(result.schema)
        self.present()
        if not result.pending:
            self.send_result()

    def on_partial_result(self, result: Any) -> None:
        """The picture, while the verdict is still being reached."""
        self.succeeded(result)

    def failed(self, error: Exception) -> None:
        self.outcome = None
        self.present()
        self._must_send = True
        self.send_result()
        if isinstance(error, MemoryError):
            error = messages.Errors.out_of_memory()
        if not isinstance(error, InputError):
            self.announce("Something went wrong.")
            raise error
        self._list_read_columns()  # so that they can be mended
        cause = messages.cause_of(error)
        self._remedy, button = _REMEDIES.get(cause, ("", ""))
        getattr(self.Error, cause)(str(error))
        self.answer.say("This input cannot be used as it is.", str(error), button)

    def send_result(self) -> None:
        """New input is always passed on; other changes wait for Send if that is not automatic."""
        must, self._must_send = self._must_send, False
        (self.commit.now if must else self.commit.deferred)()

    def announce(self, sentence: str, notes: Notes | None = None) -> None:
        self.notes = notes or Notes()
        offers = [offer for offer in self.notes.offers if self.can_take_up(offer)]
        if self.verdict_as_version_2 and self.outcome is not None:
            offers += [_NEW_VERDICT] * self.has_a_verdict
        self.answer.say(sentence, self.notes.details, offers=offers)
        for name in names_in(messages.Warnings):
            texts = [text for cause, text in self.notes.causes if cause == name]
            getattr(self.Warning, name)("\n".join(texts), shown=bool(texts))

    def take_up(self, offer: Offer) -> None:
        if offer is not _NEW_VERDICT:
            super().take_up(offer)
            return
        self.verdict_as_version_2 = False
        self.recompute()

    def send_nothing(self) -> None:
        for output in self.get_signals("outputs"):
            getattr(self.Outputs, output.id).send(None)

    def release(self) -> None:
        """Stop the work and let go of its results, before the widget is deleted."""
        self.shutdown()
        self.forget_stages()
        self.outcome = None

    def report_finding(self, settings: Iterable[tuple[str, Any]] = ()) -> None:
        """The sentence, everything done to the data, and these settings, all as plain text."""
        self.report_raw(STYLE)
        self.report_paragraph(f"<b>{escape(self.finding)}</b>")
        offers = [line.label.text() for line in self.answer.offers]
        lines = self.answer.details.text(), self.answer.new_rows.text()
        for text in filter(None, (*lines, *self.notes.warnings, *offers)):
            self.report_paragraph(escape(text))
        if self.outcome is not None:
            self.report_items([(name, escape(str(value))) for name, value in settings if value])

    def report_picture(self, view: Any) -> None:
        """Whole, however small the window is."""
        with roomy(view):
            self.report_plot(view)

    def report_columns(self) -> None:
        if self.outcome is not None and (schema := self.outcome.schema):
            self.report_rows("Columns", column_table(schema, _REPORTED_COLUMNS))

    def report_rows(self, title: str, rows: Iterable[Iterable[str]]) -> None:
        """A table whose first row is its header."""
        cells = [[escape(cell).replace("\n", "<br>") for cell in row] for row in rows]
        self.report_table(title, cells, header_rows=1)

    def _connect_signals(self, state: Any) -> None:
        super()._connect_signals(state)
        state.status_changed.connect(self._show_status)
        state.progress_changed.connect(self._list_columns_early)

    def _disconnect_signals(self, state: Any) -> None:
        super()._disconnect_signals(state)
        state.status_changed.disconnect(self._show_status)
        state.progress_changed.disconnect(self._list_columns_early)
        self._show_status("")

    def _list_columns_early(self) -> None:
        """The user need not wait for a result to choose other columns."""
        if self.editor.schema is None:
            self._list_read_columns()

    def _list_read_columns(self) -> None:
        if (read := self.stage_result(COLUMNS_STAGE)) is not None:
            self.list_columns(read.schema)

    def _show_status(self, status: str) -> None:
        """Orange shows a status only under the icon on the canvas; put it in the window too."""
        self.Information.compiling(status, shown=bool(status))

    def _check_choices(self) -> None:
        """A saved choice has no key if it is older than keys; it then holds for the first input."""
        distances, data = self.main_inputs()
        if (main := data if distances is None else distances) is not None:
            if (key := content_key(main)) != self.choices_key and self.choices_key is not None:
                self.forget_choices()
            self.choices_key = key
        if data is not None:
            self.check_column_choices(data)

    def _apply_remedy(self) -> None:
        setattr(self, self._remedy, True)
        self._must_send = True
        self.recompute()
