"""Orange's own Canvas, opened on a workflow or on a table."""

import tempfile
from dataclasses import asdict
from pathlib import Path
from typing import Any

from Orange.canvas.__main__ import OMain

from . import ows
from .request import Request

_CASCADE = 36  # pixels between windows


class _Example(OMain):
    """Opens a workflow as Help → Example Workflows does, so that saving cannot overwrite it."""

    def open_files(self, paths: list[str]) -> None:
        self.window.open_example_scheme(paths[0])


class _OnTable(_Example):
    """Also shows the widgets that have the results."""

    def open_files(self, paths: list[str]) -> None:
        super().open_files(paths)
        scheme = self.window.current_document().scheme()
        _show_results(scheme, self.window.screen().availableGeometry())


def _show_results(scheme: Any, room: Any) -> None:
    for behind, node in reversed(list(enumerate(scheme.nodes[1:]))):
        window = scheme.widget_for_node(node)
        window.show()
        window.resize(window.size().boundedTo(room.size() * 0.9))
        x = room.right() - window.width()
        y = room.bottom() - window.height()
        top = room.top() + _CASCADE  # the title bar may lie above the place that is given
        window.move(x - _CASCADE * behind, max(top, y - _CASCADE * (behind + 1)))


def show(workflow: Path, as_example: bool) -> int:
    """Run the Canvas until it is closed. Windows stay shut, so that they hide no instructions."""
    return (_Example if as_example else OMain)().run(["orange", str(workflow.resolve())]) or 0


def show_table(request: Request) -> int:
    """The same, with this file wired to Cluster Tendency and Cluster Profiles."""
    with tempfile.TemporaryDirectory() as folder:
        workflow = Path(folder, "clusters.ows")
        ows.write(workflow, f"Clusters in {request.path.name}", "", table_nodes(request))
        return _OnTable().run(["orange", str(workflow)]) or 0


def table_nodes(request: Request) -> list[ows.Node]:
    """Spreadsheet, Cluster Tendency and Cluster Profiles, as the flags set them up."""
    source = {"path": str(request.path.resolve()), **asdict(request.read_options)}
    return [
        ows.Node("Spreadsheet", 0, 0, settings=source, title=request.path.name),
        ows.Node("Cluster Tendency", 1.5, 0, (0, "Data", "Data"), request.settings()),
        ows.Node("Cluster Profiles", 3, 0, (1, "Data", "Data")),
    ]
