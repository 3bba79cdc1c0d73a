"""Workflows saved by each released format version still open whole.

Beside each is what its widgets said when it was saved, and the rows that they had selected.
"""

import json
from pathlib import Path

import pytest

from orangecontrib.tendency.launch.workflow import Workflow

from ..widgets.catalogue import ALL

SAVED = sorted(Path(__file__).with_name("saved").glob("*.ows"))


@pytest.mark.usefixtures("stage")
@pytest.mark.parametrize("path", SAVED, ids=lambda path: path.stem)
def test_findings_and_selections_come_back(path):
    workflow = Workflow(path)
    try:
        assert not workflow.errors()
        widgets, found = dict(workflow.widgets), {}
        for title, widget in workflow.ours():
            names = widgets[f"Selected in {title}"].input.table.get_column("name")
            rows = sorted(int(name.removeprefix("row ")) for name in names)
            found[title] = {"finding": widget.finding, "selected": rows}
    finally:
        workflow.close()
    saved = json.loads(path.with_suffix(".json").read_text("utf-8"))
    if path.stem == "1":  # its sentences did not go on to say where the verdict differs
        for own in found.values():
            own["finding"] = own["finding"].partition(" Cluster Tendency finds")[0]
    if path.stem == "2":  # this reason was given without being checked
        counter = saved["Dark Block Counter"]
        counter["finding"] = counter["finding"].replace(
            "since it also counts narrower gaps", "which divide these further"
        )
    assert found == saved


def test_the_current_version_has_a_workflow():
    assert str(max(kind.settings_version for kind in ALL)) in [path.stem for path in SAVED]
