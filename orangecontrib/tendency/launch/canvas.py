"""Orange's own Canvas, opened on a workflow."""

from pathlib import Path

from Orange.canvas.__main__ import OMain

from .. import widgets

_CASCADE = 36  # pixels between windows


class _Example(OMain):
    """Opens a workflow as Help → Example Workflows does, so that saving cannot overwrite it."""

    def open_files(self, paths: list[str]) -> None:
        self.window.open_example_scheme(paths[0])
        scheme, screen = self.window.current_document().scheme(), self.window.screen()
        ours = [n for n in scheme.nodes if n.description.package == widgets.__name__]
        for behind, node in reversed(list(enumerate(ours))):
            window, room = scheme.widget_for_node(node), screen.availableGeometry()
            window.show()
            window.resize(window.size().boundedTo(room.size() * 0.75))
            x, y = room.right() - window.width(), room.bottom() - window.height()
            window.move(x - _CASCADE * behind, y - _CASCADE * (behind + 1))


def show(workflow: Path, open_windows: bool) -> int:
    """Run the Canvas until it is closed. With `open_windows`, our widgets show at once."""
    return (_Example if open_windows else OMain)().run(["orange", str(workflow.resolve())]) or 0
