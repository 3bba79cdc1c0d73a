"""The tabs that compare the clusters: on every column, and with one category."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np
from AnyQt.QtCore import Qt
from AnyQt.QtGui import QColor
from AnyQt.QtWidgets import QHBoxLayout, QLabel, QSplitter, QVBoxLayout, QWidget

from ...judging.comparison_table import BEFORE, ComparisonTable, Entry
from ...judging.crossing import Crossed
from ...views.canvas import Canvas
from ...views.distribution import DistributionPanel
from ...views.shaded_table import Cell, Content, Heading, ShadedTable
from ...views.side import Clusters
from ...wording import comparison as words
from ...wording.agreement import RAND_MEANS
from .form import name_in_tooltip, narrow_combo

_KEY = "Orange: above the total. Blue: below it. Bold: more than chance, in a describing column."


class ComparisonTab(QSplitter):
    """A click on a line calls back with its column's place in the comparison."""

    def __init__(self, callback: Callable[[int], Any]) -> None:
        super().__init__(childrenCollapsible=False)
        self.comparison: ComparisonTable | None = None
        self.table = ShadedTable()
        self.table.chosen.connect(
            lambda line: self.comparison and callback(self.comparison[line].place)
        )
        self.canvas = Canvas((260, 200))
        self.histograms = DistributionPanel()
        self.canvas.ci.addItem(self.histograms, 0, 0)
        self.addWidget(_stacked(self.table, _plain_label(_KEY)))
        self.addWidget(self.canvas)
        self.setStretchFactor(0, 3)
        self.setStretchFactor(1, 1)
        self.setSizes([820, 180])

    def picture(self) -> Canvas:
        """The distribution with more room than it has beside the table, for a report."""
        canvas = Canvas((520, 340))
        panel = DistributionPanel()
        canvas.ci.addItem(panel, 0, 0)
        panel.show_distribution(self.histograms.distribution, self.histograms.clusters)
        return canvas

    def show_comparison(self, comparison: ComparisonTable | None, clusters: Clusters) -> None:
        self.comparison = comparison
        if comparison is None:
            self.table.show_content(Content())
            return
        colours = [*[None] * len(BEFORE), *clusters.colours[: len(comparison.names)]]
        tooltips = {"Effect": words.EFFECT_MEANS, "p": words.TESTS_MEAN}
        headings = [
            Heading(text, (*colours[place:], None)[0], tooltips.get(text, ""))
            for place, text in enumerate(comparison.header)
        ]
        line = partial(_compared_cells, comparison)
        self.table.show_content(Content(headings, len(comparison), line, comparison.sort_keys))


class CrossTab(QWidget):
    """Choosing a column calls back with its name."""

    def __init__(self, callback: Callable[[str], Any]) -> None:
        super().__init__()
        self.combo = narrow_combo()
        name_in_tooltip(self.combo)
        self.combo.textActivated.connect(callback)
        self.sentence = _plain_label("")
        self.sentence.setToolTip(RAND_MEANS)
        self.table = ShadedTable()
        row = QHBoxLayout()
        row.addWidget(QLabel("Compare with:"))
        row.addWidget(self.combo)
        row.addStretch()
        layout = QVBoxLayout(self)
        layout.addLayout(row)
        layout.addWidget(self.sentence)
        layout.addWidget(self.table, 1)

    def show_crossed(
        self, crossed: Crossed | None, offered: Sequence[str], clusters: Clusters
    ) -> None:
        self.combo.clear()
        if crossed is None:
            self.sentence.setText("This needs two groups or more, and another category.")
            self.table.show_content(Content())
            return
        self.combo.addItems(offered)
        self.combo.setCurrentText(crossed.column.name)
        self.sentence.setText(" ".join(crossed.sentences(clusters.names)))
        header, *lines = crossed.rows(clusters.names)
        shares = np.pad(crossed.shares, (0, 1)).tolist()

        def cells(number: int) -> list[Cell]:
            name, *counts = lines[number]
            pairs = zip(counts, shares[number], strict=True)
            return [Cell(str(name)), *(Cell(f"{n:,}", True, _shade(own)) for n, own in pairs)]

        self.table.show_content(Content([Heading(str(text)) for text in header], len(lines), cells))


def _compared_cells(comparison: ComparisonTable, line: int) -> list[Cell]:
    entry = comparison[line]
    figures = zip(entry.texts(), entry.leads, entry.differs, strict=True)
    effect, size, chance, role = entry.remarks()
    return [
        Cell(entry.name),
        Cell(entry.value, brief=_brief_value(entry)),
        *(Cell(text, True, _shade(lead), differs) for text, lead, differs in figures),
        Cell(effect, True),
        Cell(size),
        Cell(chance, True),
        Cell(role),
    ]


def _brief_value(entry: Entry) -> str:
    """The mean of a rating, without the words at the ends of its scale."""
    points = getattr(entry.line.field, "points", ())
    if entry.line.is_share or not points:
        return ""
    return f"mean, {min(points):g} to {max(points):g}"


def _shade(lead: float) -> QColor | None:
    if (found := words.shade(lead)) is None:
        return None
    *channels, opacity = found
    return QColor(*channels, round(255 * opacity))


def _plain_label(text: str) -> QLabel:
    return QLabel(text, wordWrap=True, textFormat=Qt.TextFormat.PlainText)


def _stacked(above: QWidget, below: QWidget) -> QWidget:
    box = QWidget()
    layout = QVBoxLayout(box)
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(2)
    layout.addWidget(above, 1)
    layout.addWidget(below)
    return box
