"""Orange's own Canvas, opened on a workflow or on a table."""

import tempfile
from pathlib import Path
from typing import Any

from Orange.canvas.__main__ import OMain

from .. import widgets
from . import ows
from .file_source import table_nodes
from .request import Request

_CASCADE = 36  # pixels between windows


class _Example(OMain):
    """Opens a workflow as Help → Example Workflows does, so that saving cannot overwrite it."""

    def open_files(self, paths: list[str]) -> None:
        self.window.open_example_scheme(paths[0])


class _OnTable(_Example):
    """Also gives the File widget its file, and shows our widgets."""

    request: Request

    def open_files(self, paths: list[str]) -> None:
        super().open_files(paths)
        scheme = self.window.current_document().scheme()
        if hasattr(source := scheme.widget_for_node(scheme.nodes[0]), "add_path"):
            source.source = source.LOCAL_FILE
            source.add_path(str(self.request.path.resolve()))
            source.recent_paths[0].sheet = self.request.opened.sheet
            source.set_file_list()
            source.load_data()
        _show_ours(scheme, self.window.screen().availableGeometry())


def _show_ours(scheme: Any, room: Any) -> None:
    ours = [node for node in scheme.nodes if node.description.package == widgets.__name__]
    for behind, node in reversed(list(enumerate(ours))):
        window = scheme.widget_for_node(node)
        window.show()
        window.resize(window.size().boundedTo(room.size() * 0.9))
        x, y = room.right() - window.width(), room.bottom() - window.height()
        window.move(x - _CASCADE * behind, max(room.top(), y - _CASCADE * (behind + 1)))


def show(workflow: Path, as_example: bool) -> int:
    """Run the Canvas until it is closed. Windows stay shut, so that they hide no instructions."""
    return (_Example if as_example else OMain)().run(["orange", str(workflow.resolve())]) or 0


def show_table(request: Request) -> int:
    """The same, with this file wired to Cluster Tendency and Cluster Profiles."""
    canvas = _OnTable()
    canvas.request = request
    with tempfile.TemporaryDirectory() as folder:
        workflow = Path(folder, "clusters.ows")
        ows.write(workflow, f"Clusters in {request.path.name}", "", table_nodes(request))
        return canvas.run(["orange", str(workflow)]) or 0
