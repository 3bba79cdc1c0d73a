"""Writing a workflow file whose settings are all literals, so that it opens with no prompt."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

OURS = "orangecontrib.tendency.widgets"
_ORANGE = "Orange.widgets"
WIDGETS = {
    "VAT": f"{OURS}.owvat.OWVAT",
    "iVAT": f"{OURS}.owivat.OWIVAT",
    "SpecVAT": f"{OURS}.owspecvat.OWSpecVAT",
    "coVAT": f"{OURS}.owcovat.OWCoVAT",
    "Dark Block Counter": f"{OURS}.owdarkblocks.OWDarkBlockCounter",
    "Sammon Map": f"{OURS}.owsammon.OWSammon",
    "CDCS": f"{OURS}.owcdcs.OWCDCS",
    "Cluster Tendency": f"{OURS}.owtendency.OWClusterTendency",
    "Cluster Profiles": f"{OURS}.owprofiles.OWClusterProfiles",
    "Spreadsheet": f"{OURS}.owspreadsheet.OWSpreadsheet",
    "File": f"{_ORANGE}.data.owfile.OWFile",
    "CSV File Import": f"{_ORANGE}.data.owcsvimport.OWCSVFileImport",
    "Paint Data": f"{_ORANGE}.data.owpaintdata.OWPaintData",
    "Data Table": f"{_ORANGE}.data.owtable.OWTable",
    "Distances": f"{_ORANGE}.unsupervised.owdistances.OWDistances",
    "k-Means": f"{_ORANGE}.unsupervised.owkmeans.OWKMeans",
    "MDS": f"{_ORANGE}.unsupervised.owmds.OWMDS",
    "PCA": f"{_ORANGE}.unsupervised.owpca.OWPCA",
    "Scatter Plot": f"{_ORANGE}.visualize.owscatterplot.OWScatterPlot",
}


_TEXT_BOX = (20.0, 0.0, 510.0, 190.0)  # as wide as a new Canvas window shows on a 1280×720 screen


@dataclass
class Node:
    """A widget at a place in a grid, fed by an earlier node's output."""

    widget: str
    column: float
    row: float
    link: tuple[int, str, str] | None = None  # the source node, its output, our input
    settings: dict[str, Any] = field(default_factory=dict)
    title: str = ""


def csv_settings(place: dict[str, str], types: Sequence[str]) -> dict[str, Any]:
    """Settings for CSV File Import, with each column's type."""
    options = {
        "delimiter": ",",
        "quotechar": '"',
        "doublequote": True,
        "skipinitialspace": True,
        "encoding": "utf-8",
        "quoting": 0,
        "columntypes": [{"start": i, "stop": i + 1, "value": kind} for i, kind in enumerate(types)],
        "rowspec": [{"start": 0, "stop": 1, "value": "Header"}],
        "decimal_separator": ".",
        "group_separator": "",
    }
    return {"_session_items_v2": [(place, options)], "__version__": 3}


def write(path: Path, title: str, description: str, nodes: list[Node], text: str = "") -> None:
    """`text`, in Markdown, stands above the widgets."""
    add = ElementTree.SubElement
    root = ElementTree.Element("scheme", version="2.0", title=title, description=description)
    placed, links, notes, properties = (
        add(root, tag) for tag in ("nodes", "links", "annotations", "node_properties")
    )
    for number, node in enumerate(nodes):
        name = WIDGETS[node.widget]
        add(
            placed,
            "node",
            id=str(number),
            name=node.widget,
            qualified_name=name,
            project_name="Orange3-Tendency" if name.startswith(OURS) else "Orange3",
            version="",
            title=node.title or node.widget,
            position=str((65.0 + 120 * node.column, 50.0 + 190 * bool(text) + 80 * node.row)),
        )
        add(properties, "properties", node_id=str(number), format="literal").text = repr(
            node.settings
        )
        if node.link:
            source, output, sink = node.link
            ends = {"source_node_id": str(source), "sink_node_id": str(number)}
            channels = {"source_channel": output, "sink_channel": sink}
            add(links, "link", {"id": str(len(links)), **ends, **channels, "enabled": "true"})
    box = {"rect": str(_TEXT_BOX), "font-size": "13"}
    if text:
        add(notes, "text", box, id="0", type="text/markdown").text = text
    ElementTree.indent(root)
    ElementTree.ElementTree(root).write(path, encoding="utf-8", xml_declaration=True)
