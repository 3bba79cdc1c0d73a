"""Writing a workflow file whose settings are all literals, so that it opens with no prompt."""

import pkgutil
import tempfile
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from Orange.widgets.visualize.utils.widget import OWDataProjectionWidget
from orangewidget.settings import set_widget_settings_dir_components

_OURS, _ORANGE = "orangecontrib.tendency.widgets", "Orange.widgets"
WIDGETS = {
    "VAT": f"{_OURS}.owvat.OWVAT",
    "iVAT": f"{_OURS}.owivat.OWIVAT",
    "SpecVAT": f"{_OURS}.owspecvat.OWSpecVAT",
    "coVAT": f"{_OURS}.owcovat.OWCoVAT",
    "Dark Block Counter": f"{_OURS}.owdarkblocks.OWDarkBlockCounter",
    "Sammon Map": f"{_OURS}.owsammon.OWSammon",
    "CDCS": f"{_OURS}.owcdcs.OWCDCS",
    "Cluster Tendency": f"{_OURS}.owtendency.OWClusterTendency",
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


@dataclass
class Node:
    """A widget at a place in a grid, fed by an earlier node's output."""

    widget: str
    column: float
    row: float
    link: tuple[int, str, str] | None = None  # the source node, its output, our input
    settings: dict[str, Any] = field(default_factory=dict)
    title: str = ""


def csv_settings(path: str, columns: int) -> dict[str, Any]:
    """Settings for CSV File Import, for a path relative to the workflow."""
    dialect = {"delimiter": ",", "quotechar": '"', "doublequote": True, "skipinitialspace": True}
    options = dialect | {
        "encoding": "utf-8",
        "quoting": 0,
        "columntypes": [{"start": 0, "stop": columns, "value": "Auto"}],
        "rowspec": [{"start": 0, "stop": 1, "value": "Header"}],
        "decimal_separator": ".",
        "group_separator": "",
    }
    place = {"type": "VarPath", "name": "basedir", "relpath": path}
    return {"_session_items_v2": [(place, options)], "__version__": 3}


def defaults(qualified_name: str) -> dict[str, Any]:
    """Our widget's settings as shipped. One left out of a file takes the user's last value."""
    if not qualified_name.startswith(_OURS):
        return {}
    with tempfile.TemporaryDirectory() as empty:
        set_widget_settings_dir_components(empty, "lessons")
        widget = pkgutil.resolve_name(qualified_name)
    inherited = dir(OWDataProjectionWidget)
    settings = widget.settingsHandler.provider.settings.items()
    own = {n: s.default for n, s in settings if not s.schema_only and n not in inherited}
    return {**own, "auto_commit": True, "__version__": widget.settings_version}


def write(path: Path, title: str, description: str, nodes: list[Node], text: str) -> None:
    """`text`, in Markdown, stands below the widgets."""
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
            project_name="Orange3-Tendency" if name.startswith(_OURS) else "Orange3",
            version="",
            title=node.title or node.widget,
            position=str((70.0 + 190 * node.column, 50.0 + 100 * node.row)),
        )
        add(properties, "properties", node_id=str(number), format="literal").text = repr(
            defaults(name) | node.settings
        )
        if node.link:
            source, output, sink = node.link
            ends = {"source_node_id": str(source), "sink_node_id": str(number)}
            channels = {"source_channel": output, "sink_channel": sink}
            add(links, "link", {"id": str(len(links)), **ends, **channels, "enabled": "true"})
    top = 120.0 + 100 * max(node.row for node in nodes)
    box = {"rect": str((30.0, top, 820.0, 230.0)), "font-size": "14"}
    add(notes, "text", box, id="0", type="text/markdown").text = text
    ElementTree.indent(root)
    ElementTree.ElementTree(root).write(path, encoding="utf-8", xml_declaration=True)
