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


@pytest.mark.usefixtures("stage")
def test_choices_names_and_new_rows_of_version_3_come_back():
    workflow = Workflow(SAVED[0].parent / "3-segments" / "segments.ows")
    try:
        assert not workflow.errors()
        widgets = dict(workflow.widgets)
        tendency = widgets["Cluster Tendency"]
        sent = workflow.scheme.signal_manager.link_contents
        (to_profiles,) = workflow.scheme.find_links(sink_node=workflow.scheme.nodes[2])
        (data,) = sent(to_profiles).values()
        assert tendency.finding.startswith("Using 3 clusters of at least 10%, as you chose.")
        assert data.domain["Cluster"].values[:3] == ("Early birds", "Night owls", "C3")
        assert len(data) == 150
        schema = tendency.outcome.source.schema
        assert [schema[name].role for name in ("age", "joined", "weight")] == [
            "describe",
            "use",
            "weight",
        ]
        assert schema["tier"].field.levels == ("bronze", "silver", "gold")
        assert len(tendency.new_data) == 30
        assert widgets["Cluster Profiles"].compared_name == "region"
    finally:
        workflow.close()


def test_the_current_version_has_a_workflow():
    assert str(max(kind.settings_version for kind in ALL)) in [path.stem for path in SAVED]
