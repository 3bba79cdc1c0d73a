"""The tab that shows the solutions for each count, or says why it does not."""

from collections.abc import Callable, Sequence
from typing import Any

from ...judging.solution_tree import Level
from ...views.canvas import Canvas
from ...views.solution_tree import Line, SolutionTree
from ...wording.solutions import BRIEF_HEADER, TREE_KEY
from ..base.colours import qt_colours


class SolutionsTab(Canvas):
    """A click calls back with that count."""

    def __init__(self, callback: Callable[[int], Any]) -> None:
        super().__init__((430, 520))
        self.levels: Sequence[Level] = ()
        self.tree = SolutionTree(BRIEF_HEADER, TREE_KEY)
        self.tree.chosen.connect(callback)
        self.ci.addItem(self.tree, 0, 0)

    def show_levels(self, levels: Sequence[Level]) -> None:
        if len(levels) < 2:
            self.say("These rows cannot be divided.")
        else:
            self.levels = levels
            self.tree.title = "Segments" if levels[-1].figures.segments else "Clusters"
            self.tree.show_lines([_line(level) for level in levels])

    def show_progress(self, percent: float) -> None:
        self.say(f"Comparing other numbers of clusters… {percent:.0f}%")

    def say(self, message: str) -> None:
        """In place of the tree."""
        self.levels = ()
        self.tree.show_lines((), message)


def _line(level: Level) -> Line:
    figures = level.figures
    return Line(
        clusters=figures.clusters,
        suggested=figures.rank is not None,
        shares=level.shares,
        places=level.places,
        flows=level.flows,
        colours=qt_colours(figures.clusters),
        figures=figures.in_brief(),
        tooltip=figures.tooltip(),
    )
