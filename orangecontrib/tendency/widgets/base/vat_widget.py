"""What the VAT and iVAT widgets have in common, which is all but the shade of each cell."""

from functools import partial
from typing import Any

from AnyQt.QtCore import QTimer
from Orange.misc import DistMatrix
from Orange.widgets.settings import Setting
from Orange.widgets.widget import Output

from ...jobs import vat
from ...judging.work import Job
from ...views.matrix_painter import Scene
from ..controls.cut import AUTOMATIC, CutControl
from ..controls.form import Form, set_quietly
from .image_widget import DistancesWidget
from .sending import lazy_distances

_REPLAY_FRAMES = 150


class VatWidget(DistancesWidget, openclass=True):
    class Outputs(DistancesWidget.Outputs):
        distances = Output("Distances", DistMatrix, dynamic=False)

    cut = Setting(AUTOMATIC, schema_only=True)
    linkage = Setting(False, schema_only=True)
    original_order = Setting(False, schema_only=True)

    improved = False
    placed = 0  # rows that the replay has put in their VAT places

    @classmethod
    def migrate_settings(cls, settings: dict[str, Any], version: int | None) -> None:
        super().migrate_settings(settings, version)
        if version == 1:
            settings["linkage"] = True  # so that its cut keeps the clusters it gave

    def add_controls(self) -> None:
        form = Form(self, "Clusters")
        self.add_metric_control(form)
        self.cutter = CutControl(form, "cut", "Clusters", self.recompute)
        form.check(
            "Cut only at gaps (single linkage)",
            "linkage",
            self.recompute,
            "Otherwise, where no gaps give the number that you type,\n"
            "the groups are those that Cluster Tendency finds.",
        )
        self.panel.cut_moved.connect(self._cut_moved)

        form = Form(self, "Reordering")
        form.check("Show the original order", "original_order", self._flip)
        self.replay = form.slider(
            "", "placed", 0, 1, self._scrub, "How many rows are in their VAT places."
        )
        _, self.play_button, _ = form.buttons(
            ("Back", lambda: self._step(-1), "Undo one step."),
            ("Play", self._play, "Watch the rows being put in order."),
            ("Step", lambda: self._step(1), "Add the row nearest to those already placed."),
        )
        self._timer = QTimer(self, interval=50)
        self._timer.timeout.connect(lambda: self._step(-(-self.replay.maximum() // _REPLAY_FRAMES)))

    def job(self) -> Job | None:
        if (given := self.given()) is None:
            return None
        settings = vat.Settings(
            self.sampling(), self.improved, self.cutter.settings, self.clusters_as_version_2
        )
        return partial(vat.run, given=given, settings=settings)

    def adjusted(self, found: vat.VatClustering) -> vat.VatClustering:
        return found.order.clustering(self.cutter.settings)

    def forget_positions(self) -> None:
        super().forget_positions()
        self.cutter.set_height(None)

    def recompute(self) -> None:
        self._pause()
        super().recompute()

    def succeeded(self, result: Any) -> None:
        if self.outcome is None:  # a replay goes on when the verdict arrives
            blocked = self.replay.blockSignals(True)
            self.replay.setMaximum(len(result.picture.row_order))
            self.replay.blockSignals(blocked)
            self._set_placed(0 if self.original_order else self.replay.maximum())
        super().succeeded(result)

    def decorate(self, scene: Scene) -> None:
        super().decorate(scene)
        found, side = self.outcome, scene.sides[0]
        image = found.order.image
        self.cutter.show(found.cut)
        side.joins, side.height = image.joins, None if found.blocks is None else found.cut.height
        scene.quantity = "path distance" if self.improved else "distance"
        scene.placed, scene.arrangement = self.placed, vat.replay_arrangement(image, self.placed)
        if scene.arrangement is not None:
            last = side.describe(self.placed - 1)
            self.announce(vat.replay_sentence(image, self.placed, last), found.notes)

    def send_outputs(self, found: vat.VatClustering) -> None:
        super().send_outputs(found)
        self.Outputs.distances.send(lazy_distances(found.order.image, found.picture.rows))

    def report_settings(self) -> list[tuple[str, object]]:
        cut = self.outcome.cut
        settings = [("Cut at", f"{cut.height:.4g}"), ("Smallest cluster", cut.min_size)]
        return [] if self.outcome.blocks is None else settings

    def onDeleteWidget(self) -> None:
        self._pause()
        super().onDeleteWidget()

    def _cut_moved(self, _axis: int, height: float, done: bool) -> None:
        self.cutter.set_height(height)
        self.changed(done)

    def _set_placed(self, placed: int) -> None:
        set_quietly(self.replay, placed)
        self.placed = self.replay.value()
        box = self.controls.original_order
        blocked = box.blockSignals(True)
        self.original_order = self.placed == 0
        box.blockSignals(blocked)

    def _flip(self) -> None:
        self._pause()
        if self.outcome is not None:
            self._set_placed(0 if self.original_order else self.replay.maximum())
            self.refresh()

    def _scrub(self) -> None:
        self._set_placed(self.placed)
        self.refresh()

    def _step(self, rows: int) -> None:
        if self.outcome is not None:
            ended = self.placed == self.replay.maximum()
            self._set_placed(1 if ended and rows > 0 else self.placed + rows)
            self.refresh()
        if self.outcome is None or self.placed == self.replay.maximum():
            self._pause()

    def _play(self) -> None:
        if self._timer.isActive():
            self._pause()
        elif self.outcome is not None:
            self._timer.setInterval(max(50, min(600, 7500 // self.replay.maximum())))
            self._timer.start()
            self.play_button.setText("Pause")

    def _pause(self) -> None:
        self._timer.stop()
        self.play_button.setText("Play")
