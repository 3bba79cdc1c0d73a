"""What the VAT and iVAT widgets have in common, which is all but the shade of each cell."""

from dataclasses import dataclass

import numpy as np
from AnyQt.QtCore import QTimer
from Orange.misc import DistMatrix
from Orange.widgets.settings import Setting
from Orange.widgets.widget import Output

from ...algorithms._vat.cuts import JoinTree
from ...algorithms._vat.images import SquareImage
from ...jobs.ordering import ordered
from ...jobs.work import Job, Work
from ...tables import outputs
from ...tables.notes import Notes, describe_clusters, fact
from ...tables.outputs import Column, OrderedImage
from ...views.matrix_painter import Scene
from ..controls.cut import AUTOMATIC, CutControl
from ..controls.form import Form, set_quietly
from .image_widget import DistancesWidget
from .sending import lazy_distances

_REPLAY_FRAMES = 150


@dataclass(frozen=True, eq=False)
class Ordered:
    picture: OrderedImage
    image: SquareImage
    tree: JoinTree
    notes: Notes


class VatWidget(DistancesWidget, openclass=True):
    class Outputs(DistancesWidget.Outputs):
        distances = Output("Distances", DistMatrix, dynamic=False)

    cut = Setting(AUTOMATIC, schema_only=True)
    original_order = Setting(False, schema_only=True)

    improved = False
    placed = 0  # rows that the replay has put in their VAT places

    def add_controls(self) -> None:
        form = Form(self, "Clusters")
        self.add_metric_control(form)
        self.cutter = CutControl(form, "cut", "Clusters", self.changed)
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
        sampling, improved, title = self.sampling(), self.improved, self.name

        def job(work: Work) -> Ordered:
            source, image, notes = ordered(work, given.source(work, 0.2), sampling, improved, 0.9)
            weights = None if source.sample is None else source.sample.weights[image.order]
            tree = work.stage("tree", image, lambda _: JoinTree(image.joins, weights), 0.9, 1)
            return Ordered(OrderedImage(image, title, source), image, tree, source.notes + notes)

        return job

    def forget_positions(self) -> None:
        super().forget_positions()
        self.cutter.set_height(None)

    def recompute(self) -> None:
        self._pause()
        super().recompute()

    def succeeded(self, result: Ordered) -> None:
        blocked = self.replay.blockSignals(True)
        self.replay.setMaximum(len(result.image.order))
        self.replay.blockSignals(blocked)
        self._set_placed(0 if self.original_order else self.replay.maximum())
        super().succeeded(result)

    def decorate(self, scene: Scene) -> None:
        image, source = self.outcome.image, self.outcome.picture.rows
        side, noun = scene.sides[0], source.items.noun
        cut = self.cutter.cut(self.outcome.tree)
        side.joins, side.height, side.blocks = image.joins, cut.height, cut.blocks
        self.labels, self.count = cut.blocks.labels(image.order), len(cut.blocks)
        scene.quantity = "path distance" if self.improved else "distance"
        scene.placed, scene.arrangement = self.placed, None
        if self.placed < side.size:
            waiting = image.positions[image.positions >= self.placed]
            scene.arrangement = np.r_[np.arange(self.placed), waiting]

        if scene.arrangement is not None:
            sentence = self._replay_sentence(scene)
        elif self.count == 1 and self.cut["count"] is None and self.cut["height"] is None:
            sentence = f"No clear gap divides these {noun}s. Type a number to cut anyway."
            if not image.joins.any():
                sentence = (
                    f"All {noun}s are the same." if side.size > 1 else f"There is just one {noun}."
                )
        else:
            sentence = f"{describe_clusters(source.extend(self.labels), self.count, noun)}."
        self.announce(
            sentence, self.outcome.notes + self.cutter.notes(cut, noun) + self._size_note()
        )

    def columns(self) -> list[Column]:
        image = self.outcome.image
        return [
            outputs.number("VAT position", image.positions + 1, 0),
            outputs.number("Join distance", image.joins[image.positions]),
            outputs.clusters(self.labels, self.count),
        ]

    def send_outputs(self, picture: OrderedImage) -> None:
        super().send_outputs(picture)
        self.Outputs.distances.send(lazy_distances(self.outcome.image, picture.rows))

    def report_settings(self) -> list[tuple[str, object]]:
        cut = self.cutter.cut(self.outcome.tree)
        return [("Cut at", f"{cut.height:.4g}"), ("Smallest cluster", cut.min_size)]

    def onDeleteWidget(self) -> None:
        self._pause()
        super().onDeleteWidget()

    def _size_note(self) -> Notes:
        return fact(
            "too large for the Distances output",
            lazy_distances(self.outcome.image, self.outcome.picture.rows) is None,
        )

    def _replay_sentence(self, scene: Scene) -> str:
        if self.placed == 0:
            return "The original order. Press Play to watch it being rearranged."
        last = scene.sides[0].describe(self.placed - 1)
        if self.placed == 1:
            return f"Step 1: start at one end of the largest distance, {last}."
        join = self.outcome.image.joins[self.placed - 1]
        return f"Step {self.placed:,}: add the nearest, at {join:.3g}: {last}."

    def _cut_moved(self, _axis: int, height: float, done: bool) -> None:
        self.cutter.set_height(height)
        (self.changed if done else self.refresh)()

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
